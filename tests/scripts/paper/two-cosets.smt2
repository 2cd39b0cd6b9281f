; Adding h(a) splits the multiples of 1 + h into two families.
; After the examples and definitions of Lynch et al., arXiv 1907.00227.
(declare-var x Term)
(declare-var y Term)
(declare-free a Term)
(assert (= y (+ x (h x) ((_ h 2) x) (h a))))
(assert (irreducible (+ y (h x))))
(set-info :status sat)
(check-sat)
(get-model)
(get-unifiers 3)
(count-unifiers) ; => 2
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => infinite
