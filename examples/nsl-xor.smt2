; A step of the attack on Needham-Schroeder-Lowe with XOR, a protocol from Maude-NPA's examples.
;
;   1. A → B: pk(B, (Na, A))     2. B → A: pk(A, (Nb, Na + B))     3. A → B: pk(B, Nb)
;
; Lowe's repair puts B's name into message 2, so that A can tell who made it. Joined by XOR, it cannot.
(declare-subsort Msg Term)
(declare-subsort Block Msg :sums)
(declare-subsort Name Block)
(declare-subsort Nonce Block)
(declare-fun pair (Msg Msg) Msg)
(declare-fun pk (Name Msg) Msg)
(declare-fun sk (Name Msg) Msg)
(declare-rule ((k Name) (m Msg)) (sk k (pk k m)) m)
(declare-rule ((k Name) (m Msg)) (pk k (sk k m)) m)
(declare-free alice Name) (declare-free bob Name) (declare-free eve Name)
(declare-free na Nonce) (declare-free nb Nonce)

; Alice starts a run with Eve, who opens it. In Alice's name, Eve sends Bob a block made of what she knows.
(declare-var forged Block)
(assert (in-span forged na alice bob eve))
(define-const reply Msg (pk alice (pair nb (+ forged bob))))

; Eve passes Bob's reply on. Alice decrypts it and expects her nonce with Eve's name.
(declare-var n Nonce)
(assert (= (sk alice reply) (pair n (+ na eve))))
(check-sat)                            ; sat
(get-recipe forged na alice bob eve)   ; (na bob eve)
(get-value (n))                        ; ((n nb))
; So Alice sends pk(eve, nb), and Eve learns Bob's nonce.

; If Bob can tell a nonce from a sum, the step fails.
(declare-var checked Nonce)
(check-sat-assuming ((= forged checked)))   ; unsat
