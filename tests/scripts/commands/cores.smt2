; A core holds only labels, and unsat assumptions only assumptions.
(declare-free a Term)
(declare-var x Term)
(declare-var y Term)
(declare-const p Bool)
(declare-const q Bool)
(assert (! (= x (h a)) :named |x is h(a)|))
(assert (! (or p q) :named beside-the-point))
(assert (=> p (= y x)))
(check-sat-assuming (q   (not (occurs a ; a comment
   |y|)) p)) ; => unsat
(get-unsat-core) ; => (|x is h(a)|)
(get-unsat-assumptions) ; => ((not (occurs a y)) p)
(get-model)
(check-sat-assuming ()) ; => sat
(get-unsat-core)
(get-unsat-assumptions)
(assert (let ((t x)) (! (= t 0) :named vanishes)))
(check-sat) ; => unsat
(get-unsat-core) ; => (|x is h(a)| vanishes)
(get-unsat-assumptions) ; => ()
