; The parameters that a model prints may be used in get-value and get-recipe.
(declare-subsort Name Term)
(declare-fun f (Name) Term)
(declare-var x Term) (declare-var n Name)
(assert (distinct x 0 n))
(get-value (@0))
(check-sat) ; => sat
(get-value (x n)) ; => ((x @0) (n (as @1 Name)))
(get-value ((+ x @0) (= n @0))) ; => (((+ x @0) 0) ((= n @0) false))
(get-value ((= (f n) (f (as @1 Name))))) ; => (((= (f n) (f (as @1 Name))) true))
(get-value ((h @1) (irreducible (+ x @0)) (irreducible (+ x @1))))
(get-recipe (+ x n) @1 (h @0) @0) ; => (@1 @0)
(get-value ((let ((@7 x)) @7))) ; => (((let ((@7 x)) @7) @0))

(get-value (@2))
(get-value (@00))
(get-value ((as @0 Name)))
(get-value ((! @0 :named kept)))
(assert (= x @0))

; They leave nothing behind.
(declare-var m Name)
(get-value (m (= m @2))) ; => ((m (as @2 Name)) ((= m @2) true))
(get-model)
(get-unifiers 1)
