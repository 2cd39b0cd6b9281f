; A power that is merely written down costs nothing.
(declare-var x Term)
(declare-free a Term)
(get-variants 9 ((_ h 20) x)) ; => (variants ((0) ((x 0))) ((((_ h 20) @0)) ((x @0))) :complete)
(get-variants 9 (+ ((_ h 1000) x) ((_ h 1040) a)))
(get-variants 3 (+ x ((_ h 1000) x)))
(declare-var y Term)
(get-variants 9 (+ x ((_ h 1000) y)))
(get-variants 3 (+ x (h x) ((_ h 40) y)))
(push)
(assert (= y ((_ h 1000) x)))
(get-solutions 5)
(pop)
(push)
(assert (= y (+ x ((_ h 1000) x))))
(get-solutions 5)
(pop)
(push)
(assert (asym= (+ ((_ h 1000) x) a) (+ x y)))
(count-unifiers) ; => infinite
(get-unifiers 2)
(pop)
; Only one of the 40 strands has a constant.
(push)
(assert (asym= (+ x ((_ h 81) a)) (+ ((_ h 40) x) y)))
(count-unifiers) ; => 2
(get-unifiers 3)
(get-solutions 3)
(pop)
; With torsion: x is a multiple of 1 + h^40.
(push)
(assert (= y (+ x ((_ h 40) x) ((_ h 80) x))))
(assert (irreducible (+ y ((_ h 40) x))))
(count-unifiers) ; => 1
(get-unifiers 2)
(pop)
(set-option :unifiers-modulo ACh)
(assert (= y (+ a ((_ h 1000) x))))
(count-unifiers) ; => 2
