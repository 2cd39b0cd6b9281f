; The forgery on OCB2 of Inoue, Iwata, Minematsu and Poettering (CRYPTO 2019). E is the block cipher, + is XOR,
; h is doubling, N is the nonce and len encodes a block's length. The repair, OCB2f, masks the last pad too.
(declare-fun E (Term) Term) (declare-free N Term) (declare-free len Term) (declare-var repaired Bool)
(define-const L Term (E N))
(define-fun XEX ((mask Term) (x Term)) Term (+ mask (E (+ mask x))))
(define-fun pad ((mask Term)) Term (ite repaired (XEX mask len) (E (+ mask len))))
(define-fun tag ((mask Term) (checksum Term)) Term (E (+ (h mask) mask checksum)))
; The attacker makes a message of two blocks by XOR from what it knows, and sees C1, C2 and the tag T.
(declare-var M1 Term) (assert (in-span M1 N len))
(declare-var M2 Term) (assert (in-span M2 N len))
(define-const C1 Term (XEX (h L) M1))
(define-const C2 Term (+ M2 (pad (h (h L)))))
(define-const T Term (tag (h (h L)) (+ M1 M2)))
; Can it then make a ciphertext C* of one block, and a valid tag T* for it?
(declare-var C* Term) (assert (in-span C* N len C1 C2 T))
(declare-var T* Term) (assert (in-span T* N len C1 C2 T))
(assert (= T* (tag (h L) (+ C* (pad (h L))))))
(check-sat-assuming ((not repaired)))   ; sat
(get-recipe M1 N len)                   ; (len)
(get-recipe M2 N len)                   ; ()
(get-recipe C* N len C1 C2 T)           ; (len C1)
(get-recipe T* N len C1 C2 T)           ; (C2)
(check-sat-assuming (repaired))         ; unsat
; So the repair has no algebraic attack of this size, which is no proof of security.
