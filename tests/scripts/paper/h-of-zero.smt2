; x = h(x) forces x to 0, which turns the right side into the redex h(0).
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(assert (asym= x (h x)))
(set-info :status unsat)
(check-sat)
(get-unifiers 3)
(count-unifiers) ; => 0
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => 0
