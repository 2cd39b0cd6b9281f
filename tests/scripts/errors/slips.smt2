; What newcomers and clients send.
(declare-sort Term 0)
(define-sort Msg () Term)
(declare-const x Msg)
(assert (distinct x 0))
(asert (= x 0))
(check-sat) ; => sat
(get-value (x)) ; => ((x @0))
(get-value ((= x @0))) ; => (((= x @0) true))

; Near misses are errors.
(checksat)
(CHECK_SAT)
(delcare-fnu f (Term) Term)
(get-unifier 1)
(psuh)

; The commands of the standard and of other solvers are not.
(get-proof) ; => unsupported
(declare-datatype D ((d))) ; => unsupported
(define-fun-rec f () Bool true) ; => unsupported
(assert-soft true) ; => unsupported
(check-sat-using smt) ; => unsupported
(declare-rel r ()) ; => unsupported
(quit) ; => unsupported
