//! The program's files, flags and exit status.

use std::fs;

use tempfile::TempDir;

mod common;
use common::{NOT_FINITARY, acunh, pigeons, shell, snapshot};

fn path(folder: &TempDir, name: &str) -> String {
    folder.path().join(name).to_str().unwrap().to_owned()
}

fn file(folder: &TempDir, name: &str, text: &str) -> String {
    let path = path(folder, name);
    fs::write(&path, text).unwrap();
    path
}

#[test]
fn standard_input_is_read_also_under_other_solvers_flags() {
    for arguments in [&[][..], &["-"], &["-in", "-smt2"], &["--incremental", "-t:0"]] {
        let run = acunh(arguments, "(check-sat)");
        assert_eq!((run.status, &*run.stdout, &*run.stderr), (Some(0), "sat\n", ""));
    }
}

#[test]
fn each_file_is_a_script_of_its_own() {
    let folder = TempDir::new().unwrap();
    let script = "(set-logic QF_UF) (declare-const p Bool) (check-sat) (assert false)
        (set-option :print-success true) (exit) (check-sat)";
    let script = file(&folder, "one.smt2", script);
    let run = acunh(&[&script, "-", &script], "(check-sat)");
    assert_eq!(run.stdout, "sat\nsuccess\nsuccess\nsat\nsat\nsuccess\nsuccess\n");
    assert_eq!(run.status, Some(0));
}

#[test]
fn an_error_names_its_file_and_sets_the_status() {
    let folder = TempDir::new().unwrap();
    let script = file(&folder, "a \"b\".smt2", "\n (assert p)");
    let run = acunh(&[&script, "-"], "(pop)(check-sat)");
    let lines: Vec<_> = run.stdout.lines().collect();
    let place = script.replace('"', "'");
    assert_eq!(lines[0], format!("(error \"{place}:2:10: p is not declared\")"));
    assert!(lines[1].starts_with("(error \"<stdin>:1:1: "));
    assert_eq!((run.status, lines[2], &*run.stderr), (Some(1), "sat", ""));
}

#[test]
fn unsupported_is_no_error() {
    let run = acunh(&[], "(get-proof)");
    assert_eq!((run.status, &*run.stdout), (Some(0), "unsupported\n"));
}

#[test]
fn a_missing_file_and_a_folder_are_named_and_the_other_files_run() {
    let folder = TempDir::new().unwrap();
    for (name, cause) in [("missing.smt2", "no such file"), ("", "it is a folder")] {
        let path = path(&folder, name);
        let run = acunh(&[&path, "-"], "(check-sat)");
        assert!(run.stderr.starts_with(&format!("acunh: cannot read {path}: {cause}")), "{run:?}");
        assert_eq!((run.status, &*run.stdout), (Some(1), "sat\n"));
    }
}

#[test]
fn wrong_usage_is_named_and_runs_nothing() {
    for (arguments, cause) in [
        (&["--frobnicate"][..], "--frobnicate"),
        (&["-version"], "'-version'"),
        (&["-explain"], "'-explain'"),
        (&["-x"], "'-x'"),
        (&["-e"], "'-e'"),
        (&["--timeout"], "--timeout"),
        (&["--timeout", "soon"], "milliseconds"),
        (&["-t:-5"], "milliseconds"),
        (&["--memory", "4G"], "megabytes"),
        (&["--pretty=yes"], "--pretty"),
        (&["--draw", "picture.png"], ".dot or .svg"),
        (&["--draw", "picture.svg", "a", "b"], "one script"),
    ] {
        let run = acunh(arguments, "(check-sat)");
        assert_eq!((run.status, &*run.stdout), (Some(2), ""));
        assert!(run.stderr.contains(cause), "{run:?}");
    }
}

#[test]
fn help_and_version_go_to_standard_output() {
    let (help, version) = (acunh(&["--help"], ""), acunh(&["--version"], ""));
    assert!(help.stdout.contains("Usage: acunh"));
    assert_eq!(acunh(&["-help"], "").stdout, help.stdout);
    assert_eq!(version.stdout, format!("acunh {}\n", env!("CARGO_PKG_VERSION")));
    assert_eq!((help.status, version.status), (Some(0), Some(0)));
}

#[test]
fn the_examples_in_the_help_run() {
    let help = acunh(&["--help"], "").stdout;
    let examples = help.split("Examples:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    for example in examples.lines() {
        assert!(shell(example).starts_with("sat\n"), "{example}");
    }
}

#[test]
fn all_after_two_dashes_is_a_file() {
    let run = acunh(&["--", "-in", "--strict", "-"], "(check-sat)");
    assert!(
        run.stderr.contains("cannot read -in:") && run.stderr.contains("cannot read --strict:"),
        "{run:?}"
    );
    assert_eq!(run.stdout, "sat\n");
}

#[test]
fn a_query_warns_once_of_the_live_commands_that_were_left_out() {
    let folder = TempDir::new().unwrap();
    let one = |place| Some((place, "this command was"));
    for (script, warning) in [
        ("\n (asert false) (check-sat) (check-sat)", one("2:2")),
        ("(assert p) (check-sat-assuming (p)) (check-sat-assuming (true))", one("1:1")),
        ("(declare-sort S 0) (count-unifiers)", one("1:1")),
        ("(assert) (push) (pop) (get-unifiers 1)", one("1:1")),
        ("assert false\n(check-sat)", one("1:1")),
        (
            "(assert-soft p) (push) (define-fun) (assert p) (check-sat)",
            Some(("1:1", "this command and 2 more were")),
        ),
        (
            "(set-option :global-declarations true) (push)\n(declare-rule) (assert p) (pop) (check-sat)",
            one("2:1"),
        ),
        ("(push) (assert p) (pop) (check-sat)", None),
        ("(assert p) (reset-assertions) (check-sat)", None),
        ("(assert p) (reset) (check-sat)", None),
        ("(get-model) (get-proof) (chek-sat) (set-option :colour red) (check-sat)", None),
    ] {
        let path = file(&folder, "slips.smt2", script);
        let expected = warning.map_or(String::new(), |(place, what)| {
            format!("warning: {path}:{place}: {what} left out, so the next answer is about another problem\n")
        });
        assert_eq!(acunh(&[&path], "").stderr, expected, "{script}");
        assert_eq!(acunh(&[], script).stderr, "", "{script}");
    }
}

#[test]
fn the_warning_comes_before_the_verdict_also_for_a_redirected_file() {
    let folder = TempDir::new().unwrap();
    let shown = shell(&format!("acunh < '{}'", file(&folder, "slip.smt2", "(asert false) (check-sat)")));
    let starts: Vec<_> = shown.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(starts, ["(error", "warning:", "sat"]);
}

#[test]
fn strict_ends_a_script_at_its_first_error_or_unsupported() {
    let run = acunh(&["--strict"], "(check-sat) (assert p) (check-sat)");
    assert_eq!((run.status, &*run.stdout), (Some(1), "sat\n(error \"<stdin>:1:21: p is not declared\")\n"));
    for command in ["(get-proof)", "(set-option :colour red)", "(get-info :colour)", "(declare-sort S 0)"] {
        let run = acunh(&["--strict"], &format!("(check-sat) {command} (check-sat)"));
        assert_eq!((run.status, &*run.stdout), (Some(1), "sat\nunsupported\n"));
        assert!(run.stderr.starts_with("error: <stdin>:1:13: "), "{run:?}");
    }
    assert_eq!(acunh(&["--strict"], "(check-sat)").status, Some(0));
}

#[test]
fn pretty_covers_cores_recipes_and_the_terms_of_get_value() {
    let script = "(declare-subsort Name Term) (declare-var n Name) (declare-var x Term)
        (declare-free a Term) (declare-free |b c| Term) (declare-fun f (Term Term) Term)
        (assert (! (= x (+ a |b c|)) :named sum)) (check-sat)
        (get-value ((+ x ((_ h 2) (+ a (f x 0)))) (= n (as @0 Name)) (+ x (+ a) (xor a a)) (let ((y x)) y)
            (=> (or (distinct x a) (and)) (not (asym= a (+ x a)))) (distinct x a 0)))
        (get-recipe (+ x (h a)) (h a) n (+ a |b c|)) (get-recipe 0 a) (get-recipe x a)
        (check-sat-assuming ((distinct (h x) (h (+ a |b c|))))) (get-unsat-core) (get-unsat-assumptions)";
    snapshot("pretty_terms", &acunh(&["--pretty"], script).stdout);
}

#[test]
fn a_timeout_gives_unknown_and_the_script_goes_on() {
    let script = format!(
        "(push) {} (set-info :status unsat) (check-sat) (get-info :reason-unknown)
        (pop) (set-option :timeout 0) (check-sat)",
        pigeons(20)
    );
    for (arguments, option) in
        [(&["--timeout", "100"][..], ""), (&["-t:100"], "(reset)"), (&[], "(set-option :timeout 100)")]
    {
        let run = acunh(arguments, &format!("{option}{script}"));
        assert_eq!(run.stdout, "unknown\n(:reason-unknown timeout)\nsat\n");
        assert_eq!(run.status, Some(0));
    }
}

#[test]
fn statistics_go_to_standard_error() {
    let run = acunh(&["--stats"], &format!("{NOT_FINITARY}(check-sat) (get-info :all-statistics)"));
    assert!(run.stdout.starts_with("sat\n(:") && run.stdout.contains(" :states "), "{run:?}");
    assert!(run.stderr.contains("\nstates ") && run.stderr.contains("-seconds "), "{run:?}");
}

#[test]
fn pretty_answers_are_for_people() {
    let script = format!(
        "{NOT_FINITARY}(declare-const p Bool) (push) (assert p) (check-sat) (get-model)
        (get-value ((+ x y))) (pop) (get-unifiers 2) (assert (= x b)) (get-solutions 2)
        (assert (= y b)) (get-unifiers 1)"
    );
    snapshot("pretty", &acunh(&["--pretty"], &script).stdout);
}

#[test]
fn answers_follow_the_output_channel() {
    let folder = TempDir::new().unwrap();
    let log = file(&folder, "log", "earlier\n");
    let script = format!(
        "(set-option :regular-output-channel \"{log}\") (check-sat)
        (set-option :regular-output-channel \"stderr\") (echo \"aside\")
        (set-option :regular-output-channel \"stdout\")
        (set-option :regular-output-channel \"{log}/below\")"
    );
    let run = acunh(&[], &script);
    assert_eq!(fs::read_to_string(&log).unwrap(), "earlier\nsat\n");
    assert_eq!(run.stderr, "\"aside\"\n");
    assert!(run.stdout.contains(&format!("cannot open {log}/below")), "{run:?}");
}
