; The CH07 RFID protocol: the tag's response.
; Modelled after tamarin-prover/tamarin-prover@58d9e8d3 examples/csf18-xor/CH07.spthy
(declare-var R1 Term)
(declare-var R2 Term)
(declare-var H Term)
(declare-free r2 Term)
(declare-free id Term)
(declare-free k Term)
(declare-free r1 Term)
(declare-fun pair (Term Term) Term)
(declare-fun lh (Term) Term)
(declare-fun rot (Term Term) Term)
(declare-fun hash (Term) Term)
(assert (asym= (pair r2 (lh (+ (rot id (hash (+ R1 r2 k))) (hash (+ R1 r2 k))))) (pair R2 (lh (+ (rot id H) H)))))
(assert (= (hash (+ r1 R2 k)) H))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
