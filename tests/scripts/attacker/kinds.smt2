(declare-free a Term)
(push)
(declare-homomorphism h :private)
(check-sat-assuming ((deducible (h a) a))) ; => unsat
(pop)
(push)
(declare-homomorphism double :divisible)
(check-sat-assuming ((deducible a (+ a (double a))))) ; => sat
(get-derivation a (+ a (double a))) ; => ((_ divide 3) (+ a (double a)))
(get-derivation (double a) (+ a ((_ double 70) a)))
(pop)
(push)
(declare-homomorphism h :public)
(check-sat-assuming ((deducible (h a) a))) ; => sat
(check-sat-assuming ((deducible a (+ a (h a))))) ; => unsat
(pop)
; A new kind ends the model, and cannot come under an assertion about the attacker.
(push)
(check-sat-assuming ((deducible a a))) ; => sat
(declare-homomorphism h :private)
(get-derivation (h a) a)
(pop)
(push)
(assert (deducible a a))
(declare-homomorphism h :divisible)
(declare-homomorphism crc)
(check-sat-assuming ((deducible a (crc a)))) ; => unsat
(pop)
(declare-homomorphism h :private :divisible)
(declare-homomorphism h :secret)
(declare-homomorphism h :private true)
(set-option :global-declarations true)
(push)
(declare-homomorphism h :private)
(pop)
(check-sat-assuming ((deducible (h a) a))) ; => unsat
