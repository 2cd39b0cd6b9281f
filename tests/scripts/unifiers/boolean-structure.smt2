(declare-var x Term)
(declare-var y Term)
(declare-var z Term)
(declare-var p Bool)
(declare-free a Term)
(declare-free b Term)
(push)
; The first option covers the second, and the Boolean unknown is left out.
(assert (or (= x y) (and p (= x y a))))
(count-unifiers) ; => 1
(get-unifiers)
(pop)
(push)
(assert (= x (ite p a (h y))))
(count-unifiers) ; => 2
(get-unifiers)
(pop)
; A member that several options lead to is listed once, though it satisfies only one of them.
(assert (or (in-span (+ y b) a x) (irreducible (+ y a b))))
(assert (in-span a y z))
(count-unifiers)
(get-unifiers)
(reset-assertions)
(declare-free a Term)
(declare-var x Term)
(declare-var z Term)
(assert (or (and (= z a) (in-span x a)) (and (= z a) (distinct x a))))
(count-unifiers) ; => 1
