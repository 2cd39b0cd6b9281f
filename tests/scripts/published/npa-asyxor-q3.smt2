; A test problem of Maude-NPA's asymmetric XOR unification.
; Source: canhminhdo/parallel-maude-npa@e8f8a1e7 maude-npa-3.1.5.maude, module AsyXorUnif, example
; q3
(declare-var A Term)
(declare-var B Term)
(declare-var C Term)
(assert (asym= A (+ A B C)))
(set-info :status unsat)
(check-sat)
(count-unifiers) ; => 0
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => 0
