; Every unifier of h(x) + b =↓ x + y puts b into y, and the restriction forbids that.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(declare-var y Term)
(declare-free b Term)
(assert (asym= (+ (h x) b) (+ x y)))
(assert (not (occurs b y)))
(set-info :status unsat)
(check-sat)
(get-unifiers 3)
(count-unifiers) ; => 0
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => 0
