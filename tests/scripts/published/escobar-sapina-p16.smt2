; A benchmark for minimal sets of XOR unifiers.
; Source: maude-lang/Maude@46e89557 tests/Misc/filteredVariantUnification.{maude,expected} (credited
; there to Escobar & Sapina, ICLP 2019)
(declare-var V1 Term)
(declare-var V2 Term)
(declare-free a Term)
(declare-free b Term)
(assert (= V1 (+ a b V2)))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => 8
