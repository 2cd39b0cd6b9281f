; The attacker must send a multiple of an unknown. One indivisible summand refutes that, whatever else it could do.

; No multiple of h cancels b.
(declare-free a Term)
(declare-free b Term)
(declare-free s Term)
(declare-fun pair (Term Term) Term :public)
(declare-fun fst (Term) Term :public)
(declare-fun snd (Term) Term :public)
(declare-rule ((u Term) (v Term)) (fst (pair u v)) u)
(declare-rule ((u Term) (v Term)) (snd (pair u v)) v)
(declare-var x11 Term)
(declare-var x12 Term)
(declare-var runs1 Bool)
(assert (deducible x11 a))
(assert (deducible (pair 0 (+ (h x12) b)) (pair s s) (ite runs1 s 0)))
(check-sat) ; => unsat

(reset)
; It knows only multiples of h(a).
(declare-free a Term)
(declare-fun pk (Term) Term :public)
(declare-fun aenc (Term Term) Term :public)
(declare-fun adec (Term Term) Term :public)
(declare-fun share (Term Term) Term)
(declare-fun join (Term Term) Term :public)
(declare-var x13 Term)
(declare-var x14 Term)
(assert (deducible (+ (+ a (join a a)) x13) (h a)))
(assert (deducible (+ x14 (h x14)) (h a)))
(assert (deducible (+ (pk a) (aenc (pk 0) (h a))) (h a) x13 (+ x13 0) (h (+ 0 x13)) x14))
(check-sat) ; => unsat

(reset)
; Nothing gives k.
(declare-free b Term)
(declare-free k Term)
(declare-free s Term)
(declare-fun P (Term) Term)
(declare-fun raise (Term) Term :public)
(declare-fun root (Term) Term)
(declare-rule ((u Term)) (raise (root u)) u)
(declare-fun coat (Term) Term :public)
(declare-subsort Key Term)
(declare-free key Key)
(declare-fun lock (Term Term) Term :public)
(declare-fun unlock (Term) Term :public)
(declare-rule ((u Key) (v Term)) (unlock (lock u v)) v)
(declare-var x19 Key)
(assert (deducible (h x19) (h (h k)) (lock key (+ s b)) (lock key (h b))))
(assert (deducible (lock k x19) (h (h k)) (lock key (+ s b)) (lock key (h b)) (root x19)))
(assert (distinct x19 (coat x19)))
(check-sat) ; => unsat
