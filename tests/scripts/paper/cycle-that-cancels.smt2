; An occurs check would refuse this, but x can cancel out of the argument of f.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(declare-var y Term)
(declare-var z Term)
(declare-fun f (Term) Term)
(assert (= x (+ z (f (+ x y)))))
(set-info :status sat)
(check-sat)
(get-model)
(get-unifiers 3)
(count-unifiers) ; => 1
