; An XOR equation with an irreducibility constraint on its left side.
; Source: maude-lang/Maude@46e89557 tests/Misc/variantUnification.{maude,expected}
(declare-var X Term)
(declare-var Y Term)
(declare-free cst1 Term)
(declare-free cst2 Term)
(assert (= (+ X cst1) (+ Y cst2)))
(assert (irreducible (+ X cst1)))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => 3
