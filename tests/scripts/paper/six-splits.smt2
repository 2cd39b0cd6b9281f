; x and y divide three summands between them, and each gets at least one.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(declare-var y Term)
(declare-free a Term)
(assert (asym= (+ a (h a) ((_ h 2) a)) (+ x y)))
(set-info :status sat)
(check-sat)
(get-model)
(get-unifiers 3)
(count-unifiers) ; => 6
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => 6
