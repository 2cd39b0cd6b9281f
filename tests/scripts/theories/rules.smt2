; Rules, and what they do to normal forms, irreducibility and occurrences.
(declare-subsort Key Term)
(declare-fun enc (Term Term) Term)
(declare-fun dec (Term Term) Term)
(declare-fun shared (Term Term) Key :commutative)
(declare-free key Key)
(declare-free a Term)
(declare-free b Term)
(declare-var x Term)
(declare-var y Term)
(push)
(declare-rule ((k Term) (m Term)) (dec k (enc k m)) m)
(check-sat-assuming ((= (+ (h (dec key x)) (dec key y)) (+ a (h b))) (not (occurs b y)) (not (occurs a x)))) ; => sat
(get-value (x y (dec key x) (irreducible (dec key x))))
(check-sat-assuming ((= (dec key x) a) (irreducible (dec key x)))) ; => unsat
(check-sat-assuming ((not (irreducible (dec key x))) (not (occurs key x)))) ; => unsat
(check-sat-assuming ((irreducible (dec key (enc key x))))) ; => sat
(check-sat-assuming ((= x (enc key a)) (occurs key (dec key x)))) ; => unsat
(check-sat-assuming ((= (dec key x) (dec key y)) (distinct x y))) ; => sat
(declare-rule ((k Term) (m Term)) (enc k (dec k m)) m)
(check-sat-assuming ((= (dec key x) (dec key y)) (distinct x y))) ; => unsat
(pop)
(check-sat-assuming ((= (dec key x) a))) ; => unsat

; A variable matches only what has its sort.
(declare-rule ((k Key) (m Term)) (dec k (enc k m)) m)
(check-sat-assuming ((= (dec a x) b))) ; => unsat
(check-sat-assuming ((= (dec y x) b))) ; => sat
(check-sat-assuming ((irreducible (dec y x)) (= x (enc y b)))) ; => sat
(check-sat-assuming ((irreducible (dec y x)) (= x (enc y b)) (= y (shared a b)))) ; => unsat

; Commutativity is an axiom, and never a redex.
(check-sat-assuming ((asym= (shared a b) (shared x y)) (distinct x a))) ; => sat
(get-value (x y)) ; => ((x b) (y a))
(check-sat-assuming ((distinct (shared x a) (shared a y)) (= x y))) ; => unsat
