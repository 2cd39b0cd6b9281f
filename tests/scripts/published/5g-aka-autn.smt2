; 5G AKA: the subscriber matches an authentication token, whose sequence number is masked.
; Modelled after tamarin-prover/tamarin-prover@58d9e8d3
; examples/ccs18-5G/5G-AKA-bindingChannel/5G_AKA.spthy
(declare-var SQNNEXT Term)
(declare-var SQN Term)
(declare-var K Term)
(declare-var RAND Term)
(declare-free k Term)
(declare-free rand Term)
(declare-fun pair (Term Term) Term)
(declare-fun f5 (Term Term) Term)
(declare-fun f1 (Term Term) Term)
(assert (asym= (pair (+ SQNNEXT (f5 k rand)) (f1 k (pair SQNNEXT rand))) (pair (+ SQN (f5 K RAND)) (f1 K (pair SQN RAND)))))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
