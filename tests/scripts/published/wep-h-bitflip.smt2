; WEP: masks that turn one valid frame into another.
; Modelled after canhminhdo/parallel-maude-npa@e8f8a1e7
; examples/Exclusive-OR-Protocols/wired/ltv-C-wep-asy.maude with the checksum made the homomorphism
; h, and the frame split in two halves
(declare-var D1 Term)
(declare-var D2 Term)
(declare-var M Term)
(declare-free m Term)
(declare-free ks1 Term)
(declare-free ks2 Term)
(declare-fun pair (Term Term) Term)
(assert (asym= (pair (+ m ks1 D1) (+ (h m) ks2 D2)) (pair (+ M ks1) (+ (h M) ks2))))
(set-info :status sat)
(check-sat)
(get-model)
