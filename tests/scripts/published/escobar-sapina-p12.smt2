; A benchmark for minimal sets of XOR unifiers.
; Source: maude-lang/Maude@46e89557 tests/Misc/filteredVariantUnification.{maude,expected} (credited
; there to Escobar & Sapina, ICLP 2019)
(declare-var V1 Term)
(declare-var V2 Term)
(declare-var V3 Term)
(declare-var V4 Term)
(declare-fun f1 (Term) Term)
(assert (= (+ (f1 V1) (f1 V2)) (+ (f1 V3) (f1 (+ V3 V4)))))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 3
