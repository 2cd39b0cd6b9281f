; A test problem of Maude-NPA's XOR unification with free symbols.
; Source: canhminhdo/parallel-maude-npa@e8f8a1e7 maude-npa-3.1.5.maude, module XorUnif, test p28
(declare-var X Term)
(declare-var Y Term)
(declare-free b Term)
(declare-fun f (Term) Term)
(assert (= (+ (f b) (f 0) (f X) (f Y)) 0))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 2
