; let binds in parallel and may shadow; a definition sees the names of its own place.
(declare-free a Term)
(declare-free b Term)
(declare-fun pair (Term Term) Term)
(declare-var push Term)
(define-fun with-b ((a Term) (flip Bool)) Term (ite flip (pair b a) (pair a b)))
(define-fun tagged ((t Term)) Term (pair t (! (h a) :named tag)))
(check-sat) ; => sat
(get-value ((let ((a b) (b a)) (pair a b))))
(get-value ((let ((a b)) (let ((a (h a))) a)) (pair (let ((a b)) a) a)))
(get-value ((let ((b a)) (with-b b true)) (with-b (h b) false)))
(get-value ((let ((h a) (true false)) (ite true 0 h))))
(get-value ((+ a (let ((s (+ a b))) (pair s s))) (+ (! (+ a b) :named both) b) both))
(get-value ((tagged tag)))
