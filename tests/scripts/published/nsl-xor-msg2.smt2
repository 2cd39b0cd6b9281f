; Needham-Schroeder-Lowe with XOR: the second message.
; Modelled after canhminhdo/parallel-maude-npa@e8f8a1e7 examples/Needham_Schroeder_Lowe_XOR.maude
(declare-var A2 Term)
(declare-var XN Term)
(declare-var B2 Term)
(declare-var A Term)
(declare-var B Term)
(declare-var YN Term)
(declare-free r2 Term)
(declare-free r1 Term)
(declare-fun pk (Term Term) Term)
(declare-fun pair (Term Term) Term)
(declare-fun n (Term Term) Term)
(assert (asym= (pk A2 (pair XN (+ B2 (n B2 r2)))) (pk A (pair (n A r1) (+ B YN)))))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
