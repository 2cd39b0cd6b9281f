; A test problem of Maude-NPA's asymmetric XOR unification.
; Source: canhminhdo/parallel-maude-npa@e8f8a1e7 maude-npa-3.1.5.maude, module AsyXorUnif, example
; q28
(declare-var X Term)
(declare-var Y Term)
(declare-free a Term)
(declare-free b Term)
(declare-fun f (Term) Term)
(assert (asym= (+ (f a) (f b)) (+ X (f Y))))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 2
