; A benchmark for minimal sets of XOR unifiers.
; Source: maude-lang/Maude@46e89557 tests/Misc/filteredVariantUnification.{maude,expected} (credited
; there to Escobar & Sapina, ICLP 2019)
(declare-var V1 Term)
(declare-var V2 Term)
(declare-var V3 Term)
(declare-free a Term)
(declare-free b Term)
(declare-fun f2 (Term Term) Term)
(declare-fun f1 (Term) Term)
(assert (= (f2 a V1) (f2 (+ V2 V3) (f1 (+ a b)))))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
