//! The prompt, typed at through a terminal.

#![cfg(feature = "prompt")]

use std::path::Path;
use std::process::Command;

use rexpect::session::{PtySession, spawn_command};
use tempfile::TempDir;

mod common;
use common::{PROGRAM, hard_one_liner, pigeons};

const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";
const CTRL_C: &str = "\x03";

/// The editor turns bracketed paste on when it starts to read a line, and off when it has one.
const READING: &str = "\x1b[?2004h";
const READ: &str = "\x1b[?2004l";

struct Typist(PtySession);

impl Typist {
    fn with_history(history: &Path) -> Self {
        let mut command = Command::new(PROGRAM);
        command.env("TERM", "xterm").env("ACUNH_HISTORY", history);
        let mut terminal = spawn_command(command, Some(60_000)).unwrap();
        assert!(terminal.exp_string(READING).unwrap().contains("help or quit"));
        Self(terminal)
    }

    fn new() -> Self {
        Self::with_history(Path::new(""))
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// What is printed from the end of this line to the next prompt.
    fn answer(&mut self) -> String {
        self.0.exp_string(READ).unwrap();
        self.0.exp_string(READING).unwrap().replace('\r', "").trim_start_matches('\n').to_owned()
    }

    fn enter(&mut self, line: &str) -> String {
        self.press(&format!("{line}\r"));
        self.answer()
    }

    fn prompt(&mut self) -> String {
        self.0.exp_regex(r"(acunh|\.\.\.)> ").unwrap().1
    }

    fn leave(mut self, keys: &str) {
        self.press(keys);
        self.0.exp_string(READ).unwrap();
        assert_eq!(self.0.exp_eof().unwrap().trim(), "");
    }
}

#[test]
fn a_typed_error_is_shown_in_its_line_and_the_next_check_warns() {
    let mut typist = Typist::new();
    assert_eq!(typist.enter("(declare-const nonce Bool)"), "");
    let expected = "(error \"<stdin>:2:9: nonse is not declared\")
 2 | (assert nonse)
   |         ^^^^^
   did you mean nonce?\n";
    assert_eq!(typist.enter("(assert nonse)"), expected);
    let answer = typist.enter("(check-sat)");
    assert!(answer.starts_with("warning: <stdin>:2:1: ") && answer.ends_with("\nsat\n"), "{answer}");
    typist.leave("\x04");
}

#[test]
fn a_line_without_a_parenthesis_is_a_one_liner_or_a_word_of_the_prompt() {
    let mut typist = Typist::new();
    assert_eq!(typist.enter("  "), "");
    assert_eq!(typist.enter("; a comment ("), "");
    assert_eq!(typist.enter("h(X) = a"), "unsat\nno unifiers\n");
    assert!(typist.enter("help").contains("h(X) + b =| X + Y"));
    assert!(typist.enter("f(X = a").starts_with("(error \"<stdin>:5:2: the one-liner ends before"));
    typist.leave("quit\r");
}

#[test]
fn an_open_parenthesis_continues_until_it_closes_or_ctrl_c() {
    let mut typist = Typist::new();
    assert_eq!((typist.enter("(assert ; )"), typist.prompt()), (String::new(), "...> ".into()));
    assert!(typist.enter("quit)").starts_with("(error \"<stdin>:2:1: quit is not declared"));
    assert_eq!(typist.prompt(), "acunh> ");
    typist.enter("(reset) (assert");
    typist.press(&format!("false){CTRL_C}"));
    assert_eq!((typist.answer(), typist.prompt()), (String::new(), "acunh> ".into()));
    assert_eq!(typist.enter("(get-assertions)"), "()\n");
    typist.leave("(exit)\r");
}

#[test]
fn tab_completes_commands_operators_sorts_and_live_names() {
    let mut typist = Typist::new();
    typist.enter("(declare-v\t nonce Te\t) (push) (declare-fr\t nonsense Term) (pop)");
    typist.enter("(asse\t (irr\t non\t))");
    assert_eq!(typist.enter("(get-asser\t)"), "((irreducible nonce))\n");
}

#[test]
fn the_history_can_be_edited_and_outlasts_the_program() {
    let folder = TempDir::new().unwrap();
    let history = folder.path().join("history");
    let mut typist = Typist::with_history(&history);
    typist.enter("(echo");
    assert_eq!(typist.enter("\"a\")"), "\"a\"\n");
    assert_eq!(typist.enter(&format!("{UP}{LEFT}{LEFT}b")), "\"ab\"\n");
    typist.leave("quit\r");
    assert_eq!(Typist::with_history(&history).enter(UP), "\"ab\"\n");
}

#[test]
fn lines_that_are_typed_ahead_or_pasted_all_run() {
    let mut typist = Typist::new();
    typist.press("(echo \"1\")\r(echo \"2\")\r");
    assert_eq!([typist.answer(), typist.answer()], ["\"1\"\n", "\"2\"\n"]);
    assert_eq!(typist.enter("\x1b[200~(echo\n\"3\")\na = b\x1b[201~"), "\"3\"\nunsat\nno unifiers\n");
}

#[test]
fn ctrl_c_ends_a_running_check_and_a_running_one_liner() {
    let mut typist = Typist::new();
    for (entry, end) in
        [(pigeons(20) + "(check-sat)", "unknown\r\n"), (hard_one_liner(), "the query was interrupted\r\n")]
    {
        typist.press(&format!("\x1b[200~{entry}\x1b[201~\r"));
        typist.0.exp_string("Ctrl-C answers unknown ").unwrap();
        typist.press(CTRL_C);
        let answer = typist.0.exp_string(READING).unwrap();
        assert!(answer.ends_with(end), "{answer:?}");
    }
    assert_eq!(typist.enter("(reset) (check-sat)"), "sat\n");
}

#[test]
fn a_one_liner_may_start_with_a_parenthesis() {
    let mut typist = Typist::new();
    assert_eq!(typist.enter("(h(X) + a) + b = a"), "unsat\nno unifiers\n");
    assert!(typist.enter("x + y = 0").starts_with("hint: the one-liner has no unknown: x is"));
}

#[test]
fn a_second_ctrl_c_skips_the_rest_of_the_entry() {
    let mut typist = Typist::new();
    let checks = "(check-sat) ".repeat(50);
    typist.press(&format!("\x1b[200~{}{checks}\n(exit)\x1b[201~\r", pigeons(20)));
    typist.0.exp_string("Ctrl-C answers unknown ").unwrap();
    // A pair that a busy machine pulls apart is made up for by the next.
    for _ in 0..5 {
        typist.press(CTRL_C);
        std::thread::sleep(std::time::Duration::from_millis(200));
    }
    typist.0.exp_string(READING).unwrap();
    typist.press("(reset) (echo \"a\") (check-sat)\r");
    typist.0.exp_string("\"a\"\r\nsat\r\n").unwrap();
}

#[test]
fn a_dumb_terminal_gets_ctrl_c_and_no_escape_code() {
    let mut command = Command::new(PROGRAM);
    command.env("TERM", "dumb").env("ACUNH_HISTORY", "");
    let mut typist = Typist(spawn_command(command, Some(60_000)).unwrap());
    let mut shown = typist.0.exp_string("acunh> ").unwrap();
    for (keys, awaited) in [
        ("(assert (not\n", "...> "),
        (&format!("true{CTRL_C}"), "acunh> "),
        ("(get-assertions)\n", "()\r\nacunh> "),
        (&(hard_one_liner() + "\n"), "Ctrl-C answers unknown "),
        (CTRL_C, "the query was interrupted\r\nacunh> "),
    ] {
        typist.press(keys);
        shown += &typist.0.exp_string(awaited).unwrap();
    }
    typist.press("\x04");
    shown += &typist.0.exp_eof().unwrap();
    assert!(!shown.contains('\x1b'), "{shown:?}");
}
