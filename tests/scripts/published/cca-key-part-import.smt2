; IBM CCA: importing a key in parts.
; Modelled after canhminhdo/parallel-maude-npa@e8f8a1e7 examples/API-Protocols/CCA-0/CCA-0.maude
(declare-var T Term)
(declare-var K2 Term)
(declare-var K3 Term)
(declare-var KEK Term)
(declare-free km Term)
(declare-free imp Term)
(declare-free kp Term)
(declare-free km1 Term)
(declare-free km2 Term)
(declare-fun e (Term Term) Term)
(assert (asym= (e (+ km T) (+ K2 K3)) (e (+ km imp) KEK)))
(assert (asym= (e (+ km kp imp) (+ km1 km2)) (e (+ km kp T) K2)))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
