; A test problem of Maude-NPA's asymmetric XOR unification.
; Source: canhminhdo/parallel-maude-npa@e8f8a1e7 maude-npa-3.1.5.maude, module AsyXorUnif, example
; c50
(declare-var Z1 Term)
(declare-var Z2 Term)
(declare-var X Term)
(declare-var Y Term)
(assert (asym= (+ Z1 Z2) (+ X Y)))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => 18
