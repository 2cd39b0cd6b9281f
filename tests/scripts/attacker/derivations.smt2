(declare-fun senc (Term Term) Term :public) (declare-fun sdec (Term Term) Term :public)
(declare-rule ((k Term) (m Term)) (sdec k (senc k m)) m)
(declare-free key Term) (declare-free secret Term) (declare-var x Term) (declare-var p Bool)
(get-derivation key)
(assert (! (deducible x (senc key secret)) :named sends))
(assert (distinct x 0))
(define-const answer Term (+ (h key) (senc x x)))
(check-sat-assuming ((deducible (h key) answer) p)) ; => sat
(get-derivation (h key) answer) ; => (+ answer (senc @0 @0))
(get-derivation key answer) ; => none
(get-derivation 0) ; => 0
(get-derivation (+ @0 ((_ h 3) key)) key)
(get-derivation secret (senc key secret) (ite p key 0)) ; => (sdec (ite p key 0) (senc key secret))
(get-derivation (+ key secret) key secret (+ secret key)) ; => (+ secret key)
(get-value ((deducible @0) (not (deducible key answer)) (ite (deducible x) key secret)))
(get-value ((deducible secret (senc key secret) (ite (deducible key) key 0))))
(get-value ((deducible key (ite (= (sdec x (senc x key)) key) key 0))))
(get-assignment)
(get-assertions)
; A long part that is used twice gets a name, which no known term holds.
(declare-free ?d0 Term)
(define-fun twice ((t Term)) Term (senc t t))
(get-derivation (twice (twice (twice (twice (twice ?d0))))) ?d0)
(get-derivation p)
(get-derivation)
(get-derivaton key)
(assert (! (distinct key x) :named needless))
(assert (! (deducible secret (senc key secret) answer) :named learns))
(check-sat) ; => unsat
(get-unsat-core)
(reset)
; Sorts, and a symbol that is commutative too.
(declare-subsort Key Term)
(declare-fun mix (Key Key) Term :public :commutative) (declare-fun join (Term Term) Term :commutative :public)
(declare-fun box (Term) Term) (declare-fun open (Key Term Term) Term :public)
(declare-rule ((k Key) (t Term) (m Term)) (open k t (box m)) m)
(declare-free a Key) (declare-free b Key)
(check-sat-assuming ((deducible (join (mix a b) a) b a))) ; => sat
(get-derivation (mix b a) a b) ; => (mix a b)
(get-derivation a (box a)) ; => (open (as @0 Key) 0 (box a))
(get-derivation b (box b)) ; => (open (as @0 Key) 0 (box b))
(reset)
; A script's own deducible keeps its meaning.
(declare-fun deducible (Term) Term) (declare-free a Term)
(assert (not (= (deducible a) a)))
(count-unifiers) ; => 1
(reset)
(define-fun deducible ((t Term)) Bool (= t 0)) (declare-var x Term)
(check-sat-assuming ((not (deducible x)))) ; => sat
