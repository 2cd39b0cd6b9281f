; = chains, => associates to the right, and xor is also a sum.
(declare-const p Bool)
(declare-const q Bool)
(declare-const r Bool)
(declare-free a Term)
(declare-free b Term)
(declare-var x Term)
(check-sat-assuming ((= p q r) p (not r))) ; => unsat
(check-sat-assuming ((= p q r) (not p))) ; => sat
(check-sat-assuming ((distinct (=> p q r) (=> p (=> q r))))) ; => unsat
(check-sat-assuming ((distinct (=> p q r) (=> (=> p q) r)))) ; => sat
(check-sat-assuming ((distinct p q r))) ; => unsat
(check-sat-assuming ((xor p (xor q r)) p q r)) ; => sat
(check-sat-assuming ((= a x b))) ; => unsat
(check-sat-assuming ((distinct a b a))) ; => unsat
(check-sat-assuming ((and) (not (or)) (or p) (= (+ a) a))) ; => sat
(assert (= x (xor a (+ b (xor a (h (h ((_ h 2) ((_ h 0) b)))))) ((as h Term) (as a Term)))))
(check-sat) ; => sat
(get-value ((+ x (h a)))) ; => (((+ x (h a)) (+ b ((_ h 4) b))))
