; A second power of h against a sum of four unknowns.
; Source: ajayeeralla/Unification_ACh@73cdd99b UnifModuloACh.maude, p36
(declare-var X Term)
(declare-var V Term)
(declare-var W Term)
(declare-var Y Term)
(declare-var Z Term)
(assert (= (h (h X)) (+ V W Y Z)))
(set-info :status sat)
(check-sat)
(get-model)
