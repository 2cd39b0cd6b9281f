; Exploring one step of a protocol with push and pop, as a protocol analyser does.
;
; In the style of the LAK06 protocol for RFID tags, a reader sends a challenge, and the tag
; answers with a nonce and hash(challenge + nonce + key). The attacker has recorded one run.
(set-logic QF_ACUNH)
(declare-free key Term)
(declare-free old-challenge Term)
(declare-free old-nonce Term)
(declare-free challenge Term)
(declare-fun hash (Term) Term)

; What holds in every branch: the attacker picks the nonce, and does not know the key.
(declare-var nonce Term)
(assert (! (not (occurs key nonce)) :named key-is-secret))

(define-const recorded Term (hash (+ old-challenge old-nonce key)))
(define-const expected Term (hash (+ challenge nonce key)))

(echo "1. Replay the recorded hash, with nothing cancelling in the reader's sum")
(push 1)
(assert (asym= recorded expected))
(check-sat)              ; unsat
(pop 1)

(echo "2. Replay it, and let the nonce cancel the new challenge")
(push 1)
(assert (= recorded expected))
(check-sat)              ; sat: an attack
(get-value (nonce))
(pop 1)

(echo "3. Replay a hash from a tag with another key")
(push 1)
(declare-free other-key Term)
(assert (! (= (hash (+ old-challenge old-nonce other-key)) expected) :named hashes-match))
(check-sat)              ; unsat
(get-unsat-core)         ; the hashes could match, but only with the key in the nonce
(pop 1)

(echo "4. Repair the protocol: pair the challenge with the nonce")
(push 1)
(declare-fun pair (Term Term) Term)
(assert (= (hash (+ (pair old-challenge old-nonce) key)) (hash (+ (pair challenge nonce) key))))
(check-sat)              ; unsat
(pop 1)
