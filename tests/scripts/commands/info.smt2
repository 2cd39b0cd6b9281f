; :status speaks of the next check alone, and other information is taken in silence.
(set-info :smt-lib-version 2.7)
(set-info :date 2019-06-29)
(set-info :notes (let forall ! :named "(" |)| #x1F))
(set-info :flag)
(get-info :name) ; => (:name "acunh")
(get-info :error-behavior) ; => (:error-behavior continued-execution)
(get-info :colour) ; => unsupported
(set-info :status unsat)
(check-sat-assuming (undeclared))
(check-sat)
(check-sat)
(get-info :reason-unknown)
(set-info :status unsat)
(set-info :status unknown)
(check-sat)
(echo "a ""quoted"" word; and a (") ; => "a ""quoted"" word; and a ("
(get-proof) ; => unsupported
(declare-sort U 0) ; => unsupported
