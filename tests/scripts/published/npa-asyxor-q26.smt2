; A test problem of Maude-NPA's asymmetric XOR unification.
; Source: canhminhdo/parallel-maude-npa@e8f8a1e7 maude-npa-3.1.5.maude, module AsyXorUnif, example
; q26
(declare-var X Term)
(declare-var Y Term)
(declare-var Z Term)
(declare-free a Term)
(declare-free b Term)
(declare-free c Term)
(assert (asym= (+ X Y Z) (+ a b c)))
(assert (asym= (+ Y X) (+ Y X)))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => 77
