; D(x) is never a redex here, so the presolve replaces its reduct. Summands that become the same must still overlap.
(declare-free a Term) (declare-free b Term) (declare-var x Term) (declare-var y Term)
(declare-fun E (Term) Term) (declare-fun D (Term) Term) (declare-fun f (Term) Term)
(declare-rule ((m Term)) (D (E m)) m)
(assert (in-span x a b))
(check-sat-assuming ((asym= y (+ y (D x) (D b))))) ; => unsat
(assert (= (D x) (D b)))
(check-sat-assuming ((not (irreducible (+ (D x) (D b)))))) ; => sat
(check-sat-assuming ((irreducible (+ (D x) (D b))))) ; => unsat
(check-sat-assuming ((irreducible (+ (D x) (h (D b)))))) ; => sat
(check-sat-assuming ((not (irreducible (+ (f (D x)) (f (D b))))))) ; => sat
(check-sat-assuming ((irreducible (+ a (f (D x)) (f (D b)))))) ; => unsat
