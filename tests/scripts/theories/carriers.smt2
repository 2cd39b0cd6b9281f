; A constant may have to occur inside an application that the assertions do not mention.
(declare-subsort Key Term)
(declare-subsort Name Term)
(declare-free alice Name)
(declare-free bob Name)
(declare-free nonce Term)
(declare-var k Key)
(declare-var l Key)
(assert (occurs alice k))
(check-sat) ; => unsat
(push)
(declare-fun own (Name) Key)
(check-sat) ; => sat
(get-value (k)) ; => ((k (own alice)))
(check-sat-assuming ((occurs nonce k))) ; => unsat
; Only one key holds alice, and the solver cannot tell that.
(check-sat-assuming ((occurs alice l) (distinct k l))) ; => unknown
(get-info :reason-unknown) ; => (:reason-unknown incomplete)
(pop)
(check-sat) ; => unsat
(declare-fun shared (Name Name) Key)
(check-sat-assuming ((occurs bob k) (occurs alice l) (distinct k l))) ; => sat
(get-value (k l))
