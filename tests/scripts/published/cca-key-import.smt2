; IBM CCA: a key import whose type and key-encrypting key cannot both match.
; Modelled after canhminhdo/parallel-maude-npa@e8f8a1e7 examples/API-Protocols/CCA-0/CCA-0.maude
(declare-var KEK Term)
(declare-var T Term)
(declare-var K Term)
(declare-free km1 Term)
(declare-free km2 Term)
(declare-free km3 Term)
(declare-free pin Term)
(declare-free pdk Term)
(declare-free imp Term)
(declare-free km Term)
(declare-fun e (Term Term) Term)
(assert (asym= (e (+ km1 km2 km3 pin) pdk) (e (+ KEK T) K)))
(assert (asym= (e (+ imp km) (+ pin km1 km2 km3)) (e (+ km imp) KEK)))
(set-info :status unsat)
(check-sat)
(count-unifiers) ; => 0
