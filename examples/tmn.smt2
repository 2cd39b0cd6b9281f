; Simmons's attack on the key distribution protocol of Tatebayashi, Matsuzaki and Newman (TMN).
;
;   1. A → S: h(Ka)     2. S → B: A     3. B → S: h(Kb)     4. S → A: Ka + Kb
;
; Here h is encryption for the server S, which is homomorphic and which anyone can apply. Only S can strip it.
; Ka is a one-time pad, and Kb is the session key.
(declare-free Ka Term) (declare-free Kb Term)

; The attacker has seen an honest run.
(define-const request Term (h Ka))
(define-const response Term (h Kb))
(define-const grant Term (+ Ka Kb))
(check-sat-assuming ((deducible Kb request response grant)))   ; unsat

; It then plays both sides of a second run. The server strips h from what it gets, and answers with the sum.
(declare-var x Term) (assert (deducible (h x) request response grant))
(declare-var y Term) (assert (deducible (h y) request response grant))
(define-const answer Term (+ x y))

; The server is careful. It refuses a key that it has seen, the key 0, and the same key twice.
(assert (distinct x y Ka Kb 0))

(assert (deducible Kb request response grant answer))
(check-sat)                                         ; sat
(get-derivation (h x) request response grant)       ; (+ response (h @0))
(get-derivation (h y) request response grant)       ; (h @1)
(get-derivation Kb request response grant answer)   ; (+ @0 @1 answer)
; So the attacker blinds an old ciphertext with a value that it knows, and takes that off the server's answer.
