; An infinite family of solutions counts only as far as finer unifiers leave it uncovered.
(declare-var x Term)
(declare-var y Term)
(declare-var w Term)
(declare-free b Term)
(declare-fun f (Term) Term)
(push)
(assert (= w (+ (f (+ (h x) b x y)) (f 0))))
(assert (irreducible (+ x y)))
(count-unifiers) ; => 1
(get-unifiers 3)
; Now the applications must cancel, and nothing finer is left.
(assert (= w 0))
(count-unifiers) ; => infinite
(pop)
; The finer unifiers differ by a remainder alone, and cover the case where x is b.
(assert (= y (+ x (h x) ((_ h 2) x) (h b))))
(assert (irreducible (+ y (h x))))
(assert (= w (+ (f x) (f b))))
(count-unifiers) ; => 2
(get-unifiers 3)
