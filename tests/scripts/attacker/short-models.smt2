; A model has no summand that the attack does not need.
(declare-fun f (Term) Term) (declare-free a Term) (declare-free b Term) (declare-free s Term)
(declare-var x Term) (declare-var y Term)
(assert (deducible (+ x s) a s))
(assert (deducible (h (+ y s)) a s b))
(assert (distinct x y 0))
(check-sat) ; => sat
(get-value (x y)) ; => ((x s) (y @0))
