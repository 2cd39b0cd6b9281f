; An endless family that only a leaf with torsion covers.
(declare-var x Term)
(declare-var y Term)
(declare-var z Term)
(declare-free c Term)
(declare-fun f (Term) Term)
(assert (= (+ x y (h z) c (f (+ x z)) (h (f (h x)))) 0))
(assert (irreducible (+ x y)))
(count-unifiers) ; => 4
(get-unifiers 9)
