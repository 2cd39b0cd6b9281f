; A failed command leaves no label, assertion or name behind, and the model stays readable.
(declare-const p Bool)
(assert p)
(check-sat) ; => sat
(assert (and (! false :named early) missing))
(define-const d Bool (and (! p :named inner) missing))
(check-sat-assuming ((! (not p) :named assumed) missing))
(pop 1)
(get-model) ; => ((define-fun p () Bool true))
(get-assignment) ; => ()
(get-assertions) ; => (p)
(declare-const early Bool)
(declare-const inner Bool)
(declare-const assumed Bool)
(declare-const d Bool)
(check-sat) ; => sat
