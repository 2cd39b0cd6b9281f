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
fn a_typed_error_is_shown_in_its_line() {
    let mut terminal = on_terminal(&[]);
    terminal.send_line("(declare-const nonce Bool)").unwrap();
    terminal.send_line("(assert nonse)").unwrap();
    // Some terminals echo what was typed.
    let answers = std::iter::repeat_with(|| terminal.read_line().unwrap());
    let lines: Vec<_> = answers.skip_while(|line| !line.starts_with("(error")).take(4).collect();
    let expected = [
        "(error \"<stdin>:2:9: nonse is not declared\")",
        " 2 | (assert nonse)",
        "   |         ^^^^^",
        "   did you mean nonce?",
    ];
    assert_eq!(lines, expected);
    terminal.send_control('d').unwrap();
    assert_eq!(terminal.exp_eof().unwrap(), "");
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
