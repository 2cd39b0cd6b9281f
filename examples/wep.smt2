; Forging a WEP frame without the key, after Borisov, Goldberg and Wagner (2001).
;
; WEP sends a message and its checksum, each XORed with a part of the key stream.
; The checksum is linear over XOR, so h can stand for it.
(set-logic QF_ACUNH)
(declare-free message Term)  ; these three are secret
(declare-free stream1 Term)
(declare-free stream2 Term)
(declare-free change Term)   ; the bits that the attacker wants to flip
(declare-fun frame (Term Term) Term)

; The attacker XORs a mask into each half of the frame, and uses no secret to make the masks.
(declare-var mask1 Term)
(declare-var mask2 Term)
(define-fun public ((t Term)) Bool
  (not (or (occurs message t) (occurs stream1 t) (occurs stream2 t))))
(assert (and (public mask1) (public mask2)))

(define-fun sealed ((text Term) (check Term)) Term
  (frame (+ text stream1) (+ check stream2)))
(define-const forged Term (+ message change))

; Can the masked frame be a valid frame for the changed message?
(push 1)
(assert (= (sealed (+ message mask1) (+ (h message) mask2))
           (sealed forged (h forged))))
(check-sat)                  ; sat
(get-value (mask1 mask2))    ; the change, and its checksum
(pop 1)

; A hash in place of the checksum stops this attack.
(declare-fun hash (Term) Term)
(assert (= (sealed (+ message mask1) (+ (hash message) mask2))
           (sealed forged (hash forged))))
(check-sat)                  ; unsat
