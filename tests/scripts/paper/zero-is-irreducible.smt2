; The right side is a lone unknown, so 0 is a fine value for it.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(assert (asym= (h x) x))
(set-info :status sat)
(check-sat)
(get-model)
(get-unifiers 3)
(count-unifiers) ; => 1
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => 1
