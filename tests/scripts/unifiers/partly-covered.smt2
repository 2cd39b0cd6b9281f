; The applications are equal when h(x) + x + y = s + k + h(k). That leaves infinitely many choices
; for each constant that s has and x may have. Only when they are equal may t hold b.
(declare-var x Term)
(declare-var y Term)
(declare-var s Term)
(declare-var t Term)
(declare-var w Term)
(declare-free b Term)
(declare-free c Term)
(declare-free d Term)
(declare-free k Term)
(declare-fun f (Term) Term)
(push)
(assert (irreducible (+ x y)))
(assert (asym= (+ b c d) (+ s t)))
(assert (= w (+ (f (+ (h x) x y s k (h k) t)) (f t))))
(assert (not (occurs b w)))
(assert (not (occurs c t)))
(assert (not (occurs d s)))
(assert (not (occurs k (+ x k))))
; With b in t, the choices for c are covered by no finer unifier.
(count-unifiers) ; => infinite
; Without them, the choices for b in s are all covered, and b in t leaves one unifier.
(assert (not (occurs c x)))
(count-unifiers) ; => 2
(get-unifiers 3)
(pop)
; Here only a remainder of t keeps the finer unifier from covering the infinite family.
(assert (irreducible (+ x y)))
(assert (= s (+ t (h t) ((_ h 2) t) (h b))))
(assert (irreducible (+ s (h t))))
(assert (= w (+ (f (+ (h x) x y b t)) (f t))))
(assert (not (occurs b w)))
(count-unifiers) ; => infinite
(get-unifiers 3)
