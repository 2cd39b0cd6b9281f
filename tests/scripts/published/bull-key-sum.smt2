; Bull's protocol: the XOR of two key certificates.
; Modelled after http://www.lsv.ens-cachan.fr/Software/spore/bull.txt
(declare-var NB Term)
(declare-var NB2 Term)
(declare-var K Term)
(declare-free kab Term)
(declare-free kbs Term)
(declare-free kbc Term)
(declare-fun hash (Term Term) Term)
(assert (asym= (+ kab (hash NB kbs) kbc (hash NB2 kbs)) (+ K kbc)))
(set-info :status sat)
(check-sat)
(get-model)
(count-unifiers) ; => 1
