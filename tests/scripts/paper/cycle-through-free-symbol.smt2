; Each of f(x) and f(y) would have to lie inside the other.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(declare-var y Term)
(declare-free a Term)
(declare-fun f (Term) Term)
(assert (= x (+ (h (f y)) a)))
(assert (= y (f x)))
(set-info :status unsat)
(check-sat)
(get-unifiers 3)
(count-unifiers) ; => 0
