; The central example of Lynch, Marshall, Meadows, Narendran and Ravishankar,
; "On Asymmetric Unification for the Theory of XOR with a Homomorphism" (arXiv 1907.00227).
(set-logic QF_ACUNH)
(declare-var x Term)   ; an unknown
(declare-var y Term)
(declare-free b Term)  ; a constant, equal only to itself

; h(x) + b must equal x + y, and nothing in x + y may cancel.
(assert (asym= (+ (h x) b) (+ x y)))
(check-sat)            ; sat
(get-model)            ; x = b and y = h(b)

; x = b + h(b) + ... + h^n(b) works for every n, and no unifier covers two of these.
(get-unifiers 2)
(count-unifiers)       ; infinite

; In all of them y holds b, so a constant restriction leaves none.
(push 1)
(assert (not (occurs b y)))
(check-sat)            ; unsat
(pop 1)
