; The standard's options are accepted at any time, and read back.
(declare-const p Bool)
(assert p)
(set-option :print-success true)
(set-option :produce-assertions true)
(set-option :produce-assignments true)
(set-option :produce-models true)
(set-option :produce-proofs true)
(set-option :produce-unsat-assumptions true)
(set-option :produce-unsat-cores false)
(set-option :interactive-mode true)
(set-option :incremental false)
(set-option :random-seed 42)
(set-option :reproducible-resource-limit 0)
(set-option :verbosity 2)
(set-option :regular-output-channel "stdout")
(set-option :diagnostic-output-channel "stdout")
(set-option :timeout 60000)
(set-option :print-success false)
(get-option :produce-models) ; => true
(get-option :produce-unsat-cores) ; => false
(get-option :random-seed) ; => 42
(get-option :timeout) ; => 60000
(get-option :diagnostic-output-channel) ; => "stdout"
(get-option :auto-config) ; => unsupported
(set-option :smt.mbqi (a "list" 1.5)) ; => unsupported
(set-option :produce-models yes)
(set-option :print-success)
(set-option :timeout -1)
(set-option :unifiers-modulo AC)
(set-option :regular-output-channel stdout)
(set-option :regular-output-channel "answers.txt")
(get-option :timeout) ; => 60000
