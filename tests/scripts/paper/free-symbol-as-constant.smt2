; An application of a free symbol plays the part of the constant b.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(declare-var y Term)
(declare-var z Term)
(declare-fun f (Term) Term)
(assert (asym= (+ (h x) (f z)) (+ x y)))
(set-info :status sat)
(check-sat)
(get-model)
