; No infinite list starves another.
(declare-var x Term)
(declare-var y Term)
(declare-var u Term)
(declare-var v Term)
(declare-free a Term)
(declare-free b Term)
(declare-fun f (Term) Term)
(push)
; Two blocks.
(assert (asym= (+ (h x) a) (+ x y)))
(assert (asym= (+ (h u) b) (+ u v)))
(get-unifiers 6)
(pop)
(push)
; Two constants in one block.
(assert (asym= (+ (h x) a b) (+ x y)))
(assert (= u v 0))
(get-unifiers 6)
(pop)
; Two partitions: u is a or b, and each leaves an infinite family.
(assert (asym= (+ (h x) a) (+ x y)))
(assert (= (+ (f u) (f (+ v x))) (+ (f a) (f b))))
(count-unifiers) ; => infinite
(get-unifiers 6)
