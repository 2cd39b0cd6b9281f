; Disequalities remove the first two of the infinitely many unifiers.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(declare-var y Term)
(declare-free b Term)
(assert (asym= (+ (h x) b) (+ x y)))
(assert (distinct x b))
(assert (distinct y ((_ h 2) b)))
(set-info :status sat)
(check-sat)
(get-model)
(get-unifiers 3)
(count-unifiers) ; => infinite
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => infinite
