; The LAK06 RFID protocol: a replayed hash in which nothing may cancel.
; Modelled after tamarin-prover/tamarin-prover@58d9e8d3 examples/csf18-xor/LAK06.spthy
(declare-var R1 Term)
(declare-free r0old Term)
(declare-free r1old Term)
(declare-free k Term)
(declare-free r0 Term)
(declare-fun hash (Term) Term)
(assert (asym= (hash (+ r0old r1old k)) (hash (+ r0 R1 k))))
(set-info :status unsat)
(check-sat)
(count-unifiers) ; => 0
