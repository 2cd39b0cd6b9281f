; The problem that shows the theory not to be finitary: one unifier for each length of x.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(declare-var y Term)
(declare-free b Term)
(assert (asym= (+ (h x) b) (+ x y)))
(set-info :status sat)
(check-sat)
(get-model)
(get-unifiers 3)
(count-unifiers) ; => infinite
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => infinite
