; A test problem of Maude-NPA's asymmetric XOR unification.
; Source: canhminhdo/parallel-maude-npa@e8f8a1e7 maude-npa-3.1.5.maude, module AsyXorUnif, example
; q10
(declare-var G Term)
(declare-var F Term)
(declare-var M Term)
(declare-var O Term)
(declare-var N Term)
(declare-fun f (Term) Term)
(assert (asym= (+ G F) (+ (f (+ M O)) N O)))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
