; YubiHSM: matching a block of authenticated encryption.
; Modelled after canhminhdo/parallel-maude-npa@e8f8a1e7
; examples/API-Protocols/YubiHSM/YubiHSM-attack(d).maude
(declare-var KS Term)
(declare-var K Term)
(declare-var DATA Term)
(declare-var X Term)
(declare-var Y Term)
(declare-free ks Term)
(declare-free k Term)
(declare-fun pair (Term Term) Term)
(declare-fun senc (Term Term) Term)
(declare-fun mac (Term Term) Term)
(assert (asym= (pair (+ (senc KS K) DATA) (mac DATA K)) (pair (+ (senc ks k) X) (mac Y k))))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
