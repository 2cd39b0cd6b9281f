; Features that meet the attacker in unusual ways.

; A symbol may be public and commutative, in either order.
(declare-fun mix (Term Term) Term :public :commutative) (declare-fun xim (Term Term) Term :commutative :public)
(declare-free a Term) (declare-free b Term)
(assert (deducible (+ (mix a b) (xim b a)) a b))
(check-sat) ; => sat

(reset)
; No value puts a constant into 0.
(declare-homomorphism h :private)
(declare-free a Term) (declare-fun P (Term) Term) (declare-var x Term)
(assert (deducible x)) (assert (occurs a 0))
(check-sat) ; => unsat
