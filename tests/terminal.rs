//! The program on a terminal.

use std::fs;
use std::process::Command;

use acunh::{Session, Settings};
use rexpect::session::{PtySession, spawn_command};
use tempfile::TempDir;

mod common;
use common::{PROGRAM, pigeons, snapshot};

fn on_terminal(arguments: &[&str]) -> PtySession {
    let mut command = Command::new(PROGRAM);
    command.args(arguments);
    spawn_command(command, Some(60_000)).unwrap()
}

#[test]
fn a_sat_with_declare_const_and_no_declare_free_gets_one_hint() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("script.smt2");
    let hint = "hint: declare-const makes key an unknown, which the solver may choose; \
                a key or a nonce is (declare-free key Term)\r\n";
    for (script, verdict, hint) in [
        ("(declare-const key Term)", "sat", hint),
        ("(push) (declare-const old Term) (pop) (declare-const key Term)", "sat", hint),
        ("(declare-const key Term) (assert false)", "unsat", ""),
        ("(declare-const key Term) (declare-free a Term)", "sat", ""),
        ("(declare-var key Term) (declare-const p Bool)", "sat", ""),
    ] {
        fs::write(&path, format!("{script} (check-sat) (check-sat)")).unwrap();
        let shown = on_terminal(&[path.to_str().unwrap()]).exp_eof().unwrap();
        assert_eq!(shown, format!("{verdict}\r\n{hint}{verdict}\r\n"), "{script}");
    }
}

#[test]
fn a_long_query_shows_progress_and_ctrl_c_ends_it() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("hard.smt2");
    let script = format!("(push) {}(check-sat) (get-info :reason-unknown) (pop) (check-sat)", pigeons(20));
    fs::write(&path, script).unwrap();
    let mut terminal = on_terminal(&[path.to_str().unwrap()]);
    terminal.exp_string("Ctrl-C answers unknown ").unwrap();
    terminal.send_control('c').unwrap();
    let rest = terminal.exp_eof().unwrap();
    assert!(rest.ends_with("\r\x1b[Kunknown\r\n(:reason-unknown interrupted)\r\nsat\r\n"), "{rest:?}");
}

#[test]
fn explanations() {
    let padding = "(set-info :a 0) ".repeat(5);
    let script = format!(
        "(declare-var x term)
(declare-var |鍵| Term)\t(assert (= |鍵| X))
(declare-var x Term) (assert (= x X))
(assert (irreducable x))
(assert (let ((secret x)) (= secrte x)))
(assert unlike-anything)
(chek-sat)
(set-option :produce-model true)
{padding}(assert |\x1b[31m|){padding}
(assert (= x"
    );
    let mut session = Session::with_settings(Settings::default().explain_errors(true));
    let mut output = Vec::new();
    session.run("script", script.as_bytes(), &mut output).unwrap();
    snapshot("explanations", &String::from_utf8(output).unwrap());
}
