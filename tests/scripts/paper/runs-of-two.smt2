; Irreducibility makes x a multiple of 1 + h, so a bare parameter is no unifier.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(declare-var y Term)
(assert (= y (+ x (h x) ((_ h 2) x))))
(assert (irreducible (+ y (h x))))
(set-info :status sat)
(check-sat)
(get-model)
(get-unifiers 3)
(count-unifiers) ; => 1
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => infinite
