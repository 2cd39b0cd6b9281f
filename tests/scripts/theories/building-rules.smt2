; Rules that build their right side.
(declare-fun sig (Term Term) Term) (declare-fun hide (Term Term) Term) (declare-fun reveal (Term Term) Term)
(declare-rule ((m Term) (s Term)) (reveal (hide m s) s) m)
(declare-rule ((m Term) (s Term) (k Term)) (reveal (sig (hide m s) k) s) (sig m k))
(declare-free bank Term) (declare-free coin Term) (declare-free owner Term) (declare-free r Term)
(declare-var x Term)
(push)
(assert (= (reveal (sig x bank) r) (sig (+ coin owner) bank)))
(check-sat) ; => sat
(get-value (x (reveal (sig x coin) r)))
(get-unifiers 9)
(check-sat-assuming ((not (occurs r x)))) ; => unsat
(pop)
(get-variants 9 (reveal x r))

; Sums and h, and a constant that only the rule brings in.
(declare-fun seal (Term) Term) (declare-fun open (Term) Term)
(push)
(declare-rule ((m Term)) (open (seal m)) (+ m (h m) coin))
(check-sat-assuming ((= (open x) 0))) ; => unsat
(check-sat-assuming ((= (open x) (h coin)))) ; => sat
(get-value (x (open x) (open (seal (open x)))))
(check-sat-assuming ((not (occurs coin x)) (occurs coin (open x)))) ; => sat
(pop)
(push)
(declare-rule ((m Term)) (open (seal m)) (+ m coin))
(get-variants 9 (open x))
(pop)

; What is refused.
(declare-rule ((m Term)) (sig m m) m)
(declare-rule ((m Term)) (open (seal m)) (reveal m m))
(declare-rule ((m Term)) (open (seal m)) (seal (open m)))
(declare-rule ((m Term) (s Term)) (open (seal m)) (+ m s))
(declare-rule ((m Term)) (open (seal m)) (+ m x))
(declare-rule ((m Term) (s Term) (k Term)) (reveal (sig m k) s) (sig (+ m s) k))
(declare-subsort Key Term) (declare-fun derive (Key) Key) (declare-fun next (Key) Key)
(declare-rule ((k Key)) (derive (next k)) (h k))

; These overlap, and agree only because the sums cancel.
(declare-fun mix (Term Term) Term)
(declare-rule ((m Term)) (mix m m) 0)
(declare-rule ((m Term) (s Term)) (mix (seal m) (seal s)) (h (+ m s)))
(check-sat-assuming ((= (mix x (seal r)) 0) (distinct x (seal r)))) ; => unsat
