; reset-assertions keeps the logic and the options; reset keeps nothing.
(set-option :unifiers-modulo ACh)
(set-logic QF_UF)
(declare-const p Bool)
(push 2)
(assert false)
(reset-assertions)
(get-info :assertion-stack-levels) ; => (:assertion-stack-levels 0)
(check-sat) ; => sat
(get-model) ; => ()
(assert p)
(declare-var x Term)
(get-option :unifiers-modulo) ; => ACh
(set-info :status unsat)
(reset)
(set-logic ALL)
(declare-var p Term)
(get-option :unifiers-modulo) ; => ACUNh
(check-sat) ; => sat
