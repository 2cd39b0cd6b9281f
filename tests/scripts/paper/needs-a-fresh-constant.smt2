; x may neither be 0 nor hold a, so a solution needs a parameter.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(declare-var y Term)
(declare-var z Term)
(declare-free a Term)
(assert (asym= z (+ x y a)))
(assert (not (occurs a x)))
(set-info :status sat)
(check-sat)
(get-model)
(get-unifiers 3)
(count-unifiers) ; => 1
