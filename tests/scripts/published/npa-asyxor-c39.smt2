; A test problem of Maude-NPA's asymmetric XOR unification.
; Source: canhminhdo/parallel-maude-npa@e8f8a1e7 maude-npa-3.1.5.maude, module AsyXorUnif, example
; c39
(declare-var X Term)
(declare-var Y Term)
(declare-var Z Term)
(declare-var W Term)
(declare-free a Term)
(declare-free b Term)
(declare-free c Term)
(declare-free d Term)
(assert (asym= (+ X Y Z W) (+ a b c d)))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
