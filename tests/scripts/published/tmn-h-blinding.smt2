; TMN: a nonce blinded under homomorphic encryption.
; Modelled after canhminhdo/parallel-maude-npa@e8f8a1e7
; examples/Exclusive-OR-Protocols/tmn/ltv-F-tmn-asy.maude with enc made the homomorphism h
(declare-var R Term)
(declare-var B Term)
(declare-var NA Term)
(declare-free b Term)
(declare-free a Term)
(declare-free r Term)
(declare-fun pair (Term Term) Term)
(declare-fun n (Term Term) Term)
(assert (asym= (pair b (+ (h (n a r)) (h R))) (pair B (h NA))))
(set-info :status sat)
(check-sat)
(get-model)
