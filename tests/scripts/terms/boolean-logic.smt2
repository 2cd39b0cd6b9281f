; Under another logic the theory's names are out of scope, and free for other uses.
(set-logic QF_UF)
(declare-var x Term)
(declare-free a Term)
(assert (irreducible 0))
(assert (= 0 0))
(declare-const h Bool)
(define-fun + ((p Bool) (q Bool)) Bool (xor p q))
(assert (+ h true))
(check-sat) ; => sat
(get-model) ; => ((define-fun h () Bool false))
(set-logic ALL)
