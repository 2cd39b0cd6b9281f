; The homomorphism under another name, which frees h for a hash.
(push)
(declare-homomorphism crc)
(declare-fun h (Term) Term)
(declare-free key Term)
(declare-free old Term)
(declare-var mask Term)
(assert (not (occurs key mask)))
(check-sat-assuming ((= (+ (h (+ key old)) mask) (h key)))) ; => unsat
(check-sat-assuming ((= (+ (crc (+ key old)) mask) (+ (crc key) ((_ crc 3) old))))) ; => sat
(get-value (mask)) ; => ((mask (+ (crc old) ((_ crc 3) old))))
(assert (= mask ((_ h 2) old)))
(declare-homomorphism double)
(pop)
(declare-fun h (Term) Term)
(declare-free a Term)
(assert (distinct a (h a)))
(declare-homomorphism crc)
