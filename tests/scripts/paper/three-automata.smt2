; The example on which the paper runs its automata. It declares no constant.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var u Term)
(declare-var v Term)
(declare-var w Term)
(declare-var y Term)
(assert (asym= u (+ v y)))
(assert (= w (h v)))
(assert (asym= y (h w)))
(set-info :status sat)
(check-sat)
(get-model)
(get-unifiers 3)
(count-unifiers) ; => 1
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => 1
