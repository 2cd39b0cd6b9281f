; The shortest two-bit error that a CRC misses.
;
; Read h as a shift by one bit. A sum of terms h^k(bit) is then a string of bits, and a CRC
; misses exactly the error patterns that are multiples of its generator polynomial.
(set-logic QF_ACUNH)
(declare-free bit Term)

; USB's five-bit CRC has the generator h^5 + h^2 + 1.
(declare-var quotient Term)
(define-const missed Term (+ ((_ h 5) quotient) ((_ h 2) quotient) quotient))

; This says that far is a single bit h^n(bit), for some n > 0; run is then the n bits before it.
(declare-var far Term)
(declare-var run Term)
(assert (asym= (+ (h run) bit) (+ run far)))

; No error of one bit is missed, in a message of any length.
(check-sat-assuming ((= missed far)))  ; unsat

; Two flipped bits can be missed. Solutions come by rising degree, so the first is the shortest.
(assert (= missed (+ bit far)))
(check-sat)                            ; sat
(get-solutions 1)                      ; far is h^31(bit)
