; The two summands can overlap only if the applications are equal, which a guess must bring about.
(declare-var x Term)
(declare-var y Term)
(declare-free a Term)
(declare-fun f (Term) Term)
(assert (not (irreducible (+ (f x) (f y)))))
(check-sat)
(assert (distinct x y))
(check-sat)
