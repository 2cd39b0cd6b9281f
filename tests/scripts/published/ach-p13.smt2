; Two unknowns, each the image of the other under h.
; Source: ajayeeralla/Unification_ACh@73cdd99b UnifModuloACh.maude, p13
(declare-var Y Term)
(declare-var X Term)
(assert (= (h Y) X))
(assert (= Y (h X)))
(set-info :status sat)
(check-sat)
(get-model)
