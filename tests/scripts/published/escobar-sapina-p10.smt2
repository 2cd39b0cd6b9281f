; A benchmark for minimal sets of XOR unifiers.
; Source: maude-lang/Maude@46e89557 tests/Misc/filteredVariantUnification.{maude,expected} (credited
; there to Escobar & Sapina, ICLP 2019)
(declare-var V1 Term)
(declare-var V2 Term)
(declare-var V3 Term)
(declare-var V4 Term)
(declare-var V5 Term)
(declare-fun f3 (Term Term Term) Term)
(declare-fun f1 (Term) Term)
(declare-fun f2 (Term Term) Term)
(assert (= (+ V1 V2) (f3 (+ V3 V4) (f1 (+ V4 V5)) (f2 V3 (f1 V5)))))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
