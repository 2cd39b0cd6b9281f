; What a sort holds.
(declare-subsort Msg Term)
(declare-subsort Block Msg :sums)
(declare-subsort Key Msg)
(declare-subsort Public Msg)
(declare-subsort Name Key Block)
(define-sort Word () Block)
(declare-sort Term 0)
(declare-sort U 0) ; => unsupported
(declare-free alice Name)
(declare-free bob Name)
(declare-free master Key)
(declare-var m Msg)
(declare-var u Word)
(declare-var k Key)
(declare-var p Public)
(declare-var n Name)
(check-sat) ; => sat
(get-model)
(check-sat-assuming ((= m (+ alice (h bob))))) ; => sat
(check-sat-assuming ((= m (+ alice master)))) ; => unsat
(check-sat-assuming ((= m 0))) ; => sat
(check-sat-assuming ((= n 0))) ; => unsat
(check-sat-assuming ((= n (h alice)))) ; => unsat
(check-sat-assuming ((= u master))) ; => unsat
(check-sat-assuming ((distinct n alice bob))) ; => sat
(check-sat-assuming ((= k (+ u alice)) (distinct u 0))) ; => sat
(get-value (k u))

; Two sorts meet only in a common subsort, or in 0, and a check speaks of the sorts that there are.
(assert (= k p))
(check-sat) ; => unsat
(push)
(declare-subsort Certificate Key Public)
(check-sat) ; => sat
(get-value (k)) ; => ((k (as @0 Certificate)))
(pop)
(check-sat) ; => unsat
(declare-subsort NoKey Key :sums)
(declare-subsort NoOne Public :sums)
(check-sat) ; => sat
(get-value (k)) ; => ((k 0))
