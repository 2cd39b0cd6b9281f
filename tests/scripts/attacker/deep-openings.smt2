; The attacker may have to compose the top of what a rule opens, and its inputs come back to it.

; It has no application of P.
(declare-free a Term) (declare-free s Term) (declare-fun P (Term) Term) (declare-var x Term)
(declare-fun coat (Term) Term :public) (declare-fun strip (Term Term) Term :public)
(declare-rule ((u Term) (v Term)) (strip (coat (coat u)) (P v)) u)
(check-sat-assuming ((deducible x) (deducible s (coat s) x))) ; => unsat
(check-sat-assuming ((deducible (+ x (coat (coat a)))) (deducible x (+ x s)))) ; => unsat

(reset)
; It cannot get the box alone.
(declare-free a Term)
(declare-fun wrap (Term Term) Term :public)
(declare-fun box (Term Term) Term)
(declare-fun peel (Term) Term :public)
(declare-rule ((u Term) (v Term)) (peel (wrap (box u v) v)) u)
(declare-var x15 Term)
(assert (deducible (+ x15 a)))
(assert (deducible x15 (+ (h x15) (box x15 0))))
(check-sat) ; => unsat
