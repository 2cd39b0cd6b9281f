; WEP: the intruder builds a ciphertext as the XOR of two terms.
; Modelled after canhminhdo/parallel-maude-npa@e8f8a1e7
; examples/Exclusive-OR-Protocols/wired/ltv-C-wep-asy.maude
(declare-var X Term)
(declare-var Y Term)
(declare-var V Term)
(declare-var B Term)
(declare-free a Term)
(declare-free r Term)
(declare-fun blk (Term Term) Term)
(declare-fun n (Term Term) Term)
(declare-fun c (Term) Term)
(declare-fun rc4 (Term Term) Term)
(declare-fun k (Term Term) Term)
(assert (asym= (+ X Y) (+ (blk (n a r) (c (n a r))) (rc4 V (k a B)))))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
