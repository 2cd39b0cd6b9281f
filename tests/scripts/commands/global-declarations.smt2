; Under :global-declarations names outlive pop and reset-assertions, and assertions do not.
(set-option :global-declarations true)
(push 1)
(declare-free a Term)
(declare-var x Term)
(define-fun twice ((t Term)) Term (h (h t)))
(assert (! (= x a) :named first))
(pop 1)
(assert (= x (twice a)))
(check-sat) ; => sat
(get-model)
(get-assignment)
(reset-assertions)
(get-assertions) ; => ()
(assert first)
(check-sat) ; => sat
(get-model)
(declare-var x Term)
(reset)
(get-option :global-declarations) ; => false
(assert first)
