; The two applications of f may be equal in infinitely many ways; one unifier covers them all.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(declare-var y Term)
(declare-var w Term)
(declare-free b Term)
(declare-fun f (Term) Term)
(assert (= w (+ (f (+ (h x) b x y)) (f 0))))
(assert (irreducible (+ x y)))
(set-info :status sat)
(check-sat)
(get-model)
(get-unifiers 3)
(count-unifiers) ; => 1
