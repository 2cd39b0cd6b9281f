(declare-var x Term) (declare-var y Term) (declare-free a Term) (declare-free b Term) (declare-fun f (Term) Term)
; A span is over GF(2): it holds 0, and h of a generator only if that is listed.
(check-sat-assuming ((in-span 0))) ; => sat
(check-sat-assuming ((in-span a))) ; => unsat
(check-sat-assuming ((in-span (h a) a b))) ; => unsat
(check-sat-assuming ((in-span (+ a (h a)) a (h a)))) ; => sat
(check-sat-assuming ((in-span x a b) (distinct x 0 a b))) ; => sat
(get-value (x)) ; => ((x (+ a b)))
(check-sat-assuming ((in-span x a b) (distinct x 0 a b (+ a b)))) ; => unsat
; Either polarity, with unknowns among the generators.
(check-sat-assuming ((not (in-span x a y)) (in-span x a b) (in-span b y))) ; => unsat
(check-sat-assuming ((not (in-span (f x) (f a) (f 0))) (in-span x a))) ; => unsat
(check-sat-assuming ((in-span (f b) (f x) a))) ; => sat
(get-value (x (in-span x b) (in-span x a))) ; => ((x b) ((in-span x b) true) ((in-span x a) false))
; A recipe is made of the generators as they are written.
(get-recipe (+ a x) (+  a   a) |b| (xor a 0)) ; => (b (xor a 0))
(get-recipe (f b) a (ite (= x b) (f x) a)) ; => ((ite (= x b) (f x) a))
(get-recipe 0 a) ; => ()
(get-recipe x) ; => none
(get-recipe x a (h b)) ; => none
(get-recipe)
(get-recipe x true)
(assert (in-span true a))
(assert (in-span x a))
(get-recipe x a)
(reset)
; A script may have a symbol of its own with this name.
(declare-fun in-span (Term) Term) (declare-var get-recipe Term)
(check-sat-assuming ((= (in-span get-recipe) (in-span 0)))) ; => sat
