; Lowe's attack on the Needham-Schroeder protocol, found one step at a time with push and pop.
;
;   1. A → B: {Na, A}pk(B)     2. B → A: {Na, Nb}pk(A)     3. A → B: {Nb}pk(B)
;
; The attacker is the network. It pairs, splits, encrypts and decrypts, and it has Eve's secret key.
(declare-fun pair (Term Term) Term :public)
(declare-fun fst (Term) Term :public) (declare-rule ((s Term) (t Term)) (fst (pair s t)) s)
(declare-fun snd (Term) Term :public) (declare-rule ((s Term) (t Term)) (snd (pair s t)) t)
(declare-fun pk (Term) Term :public) (declare-fun sk (Term) Term)
(declare-fun enc (Term Term) Term :public) (declare-fun dec (Term Term) Term :public)
(declare-rule ((owner Term) (m Term)) (dec (sk owner) (enc (pk owner) m)) m)
(declare-free alice Term) (declare-free bob Term) (declare-free eve Term)
(declare-free Na Term) (declare-free Nb Term)

; Alice starts a run with a peer. Bob then gets a first message in her name, with some nonce x.
(declare-var peer Term) (assert (or (= peer bob) (= peer eve)))
(define-const m1 Term (enc (pk peer) (pair Na alice)))
(declare-var x Term)
(define-const to-bob Term (enc (pk bob) (pair x alice)))
(assert (deducible to-bob alice bob eve (sk eve) m1))

; The original protocol. Bob's answer alone does not give his nonce away.
(push)
(define-const m2 Term (enc (pk alice) (pair x Nb)))
(check-sat-assuming ((deducible Nb alice bob eve (sk eve) m1 m2)))   ; unsat

; One step more: Alice gets her nonce back beside some y, and sends y to her peer.
(declare-var y Term)
(define-const to-alice Term (enc (pk alice) (pair Na y)))
(assert (deducible to-alice alice bob eve (sk eve) m1 m2))
(define-const m3 Term (enc (pk peer) y))
(assert (deducible Nb alice bob eve (sk eve) m1 m2 m3))
(check-sat)                                              ; sat
(get-value (peer))                                       ; ((peer eve))
(get-derivation to-bob alice bob eve (sk eve) m1)        ; (enc (pk bob) (dec (sk eve) m1))
(get-derivation to-alice alice bob eve (sk eve) m1 m2)   ; m2
(get-derivation Nb alice bob eve (sk eve) m1 m2 m3)      ; (dec (sk eve) m3)

; The attack needs Alice to talk to Eve.
(check-sat-assuming ((= peer bob)))   ; unsat
(pop)

; Lowe's repair: Bob puts his name into the answer, and Alice checks that it is her peer's.
(push)
(define-const m2 Term (enc (pk alice) (pair x (pair Nb bob))))
(declare-var y Term)
(assert (deducible (enc (pk alice) (pair Na (pair y peer))) alice bob eve (sk eve) m1 m2))
(assert (deducible Nb alice bob eve (sk eve) m1 m2 (enc (pk peer) y)))
(check-sat)   ; unsat
(pop)
; So with one run of each role, in this order, the repair keeps Nb secret, whatever the attacker sends.
