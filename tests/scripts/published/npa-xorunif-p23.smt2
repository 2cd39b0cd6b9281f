; A test problem of Maude-NPA's XOR unification with free symbols.
; Source: canhminhdo/parallel-maude-npa@e8f8a1e7 maude-npa-3.1.5.maude, module XorUnif, test p23
(declare-var X Term)
(declare-var Y Term)
(declare-var W Term)
(declare-var Z Term)
(declare-free c Term)
(declare-free a Term)
(declare-fun f (Term Term) Term)
(declare-fun g (Term Term) Term)
(assert (= (+ (f X (g Y W)) (f c (g a Z)) W (g a c)) 0))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
