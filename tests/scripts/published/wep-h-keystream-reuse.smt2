; WEP: the key stream cancels from two frames that share it.
; Modelled after canhminhdo/parallel-maude-npa@e8f8a1e7
; examples/Exclusive-OR-Protocols/wired/ltv-C-wep-asy.maude with the checksum made the homomorphism
; h, and the frame split in two halves
(declare-var M1 Term)
(declare-var V1 Term)
(declare-var M2 Term)
(declare-var V2 Term)
(declare-free k Term)
(declare-free m1 Term)
(declare-free m2 Term)
(declare-fun rc4 (Term Term) Term)
(assert (asym= (+ (h M1) (rc4 V1 k) (h M2) (rc4 V2 k)) (+ (h m1) (h m2))))
(set-info :status sat)
(check-sat)
(get-model)
