; The forgery on OCB2 of Inoue, Iwata, Minematsu and Poettering (CRYPTO 2019). E is the block cipher, + is XOR,
; h is doubling, N is the nonce and len encodes a block's length. The repair, OCB2f, masks the last pad too.
(declare-homomorphism h :divisible)
(declare-fun E (Term) Term) (declare-free N Term) (declare-free len Term) (declare-var repaired Bool)
(define-const L Term (E N))
(define-fun XEX ((mask Term) (x Term)) Term (+ mask (E (+ mask x))))
(define-fun pad ((mask Term)) Term (ite repaired (XEX mask len) (E (+ mask len))))
(define-fun tag ((mask Term) (checksum Term)) Term (E (+ (h mask) mask checksum)))
; The attacker adds, doubles and divides at will. It makes a message of two blocks, and sees C1, C2 and the tag T.
(declare-var M1 Term) (assert (deducible M1 N len))
(declare-var M2 Term) (assert (deducible M2 N len))
(define-const C1 Term (XEX (h L) M1))
(define-const C2 Term (+ M2 (pad (h (h L)))))
(define-const T Term (tag (h (h L)) (+ M1 M2)))
; Can it then make a ciphertext C* of one block, and a valid tag T* for it?
(declare-var C* Term) (assert (deducible C* N len C1 C2 T))
(declare-var T* Term) (assert (deducible T* N len C1 C2 T))
(assert (= T* (tag (h L) (+ C* (pad (h L))))))
(check-sat-assuming ((not repaired)))   ; sat
(get-derivation M1 N len)               ; len
(get-derivation M2 N len)               ; 0
(get-derivation C* N len C1 C2 T)       ; (+ len C1)
(get-derivation T* N len C1 C2 T)       ; C2
(check-sat-assuming (repaired))         ; unsat
; So the repair has no algebraic attack of this size, which is no proof of security.
