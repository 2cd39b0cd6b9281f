; A test problem of Maude-NPA's XOR unification with free symbols.
; Source: canhminhdo/parallel-maude-npa@e8f8a1e7 maude-npa-3.1.5.maude, module XorUnif, test p4
(declare-var X Term)
(declare-var Z Term)
(declare-free a Term)
(declare-free b Term)
(declare-fun f (Term Term) Term)
(assert (= (f X (+ a b)) (f X (+ b Z))))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
