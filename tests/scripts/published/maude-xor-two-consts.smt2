; Two unknowns that sum to two constants.
; Source: maude-lang/Maude@46e89557 tests/Misc/variantMatching.{maude,expected}
(declare-var X Term)
(declare-var Y Term)
(declare-free c Term)
(declare-free d Term)
(assert (= (+ X Y) (+ c d)))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
(set-option :unifiers-modulo ACh)
(count-unifiers) ; => 8
