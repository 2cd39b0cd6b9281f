; One application of h against a sum of two unknowns.
; Source: ajayeeralla/Unification_ACh@73cdd99b UnifModuloACh.maude, p6
(declare-var Y Term)
(declare-var X1 Term)
(declare-var X2 Term)
(assert (= (h Y) (+ X1 X2)))
(set-info :status sat)
(check-sat)
(get-model)
