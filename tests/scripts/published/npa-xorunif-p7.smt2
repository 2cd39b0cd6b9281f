; A test problem of Maude-NPA's XOR unification with free symbols.
; Source: canhminhdo/parallel-maude-npa@e8f8a1e7 maude-npa-3.1.5.maude, module XorUnif, test p7
(declare-var X Term)
(declare-var Y Term)
(declare-fun g (Term Term) Term)
(declare-fun f (Term) Term)
(assert (= (+ X Y (g X (f Y)) (f X) (f (g X X)) (f (f X))) 0))
(set-info :status unsat)
(check-sat)
(count-unifiers) ; => 0
