//! Under a cap on the address space, a large command of any shape gets an answer or an error.

#![cfg(target_os = "linux")]

use std::fs;
use std::process::Command;

use tempfile::TempDir;

mod common;
use common::PROGRAM;

/// The cap and the length are a fifth of 1.5 GB and of the longest command.
const CAP_KIB: usize = 300_000;
const LENGTH: usize = 24 << 20;

/// The start of the command's answer. The program must go on after it.
fn answer(start: &str, item: impl Fn(usize) -> String, end: &str) -> String {
    let mut script = format!("(declare-var x Term) (declare-const p Bool) (check-sat) {start}");
    for number in 0.. {
        if script.len() > LENGTH {
            break;
        }
        script += &item(number);
    }
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("large.smt2");
    fs::write(&path, script + end + "(reset) (check-sat)").unwrap();
    let capped = format!("ulimit -v {CAP_KIB} && exec \"$0\" \"$1\"");
    let output = Command::new("sh").args(["-c", &capped, PROGRAM]).arg(&path).output().unwrap();
    assert!(
        output.status.code().is_some() && output.stdout.ends_with(b"\nsat\n"),
        "{start}: {}",
        output.status
    );
    String::from_utf8_lossy(&output.stdout[4..]).chars().take(300).collect()
}

#[test]
fn a_command_of_too_many_parts_is_refused() {
    for (start, item, end) in [
        ("(assert (= x (+", " x", ")))"),
        ("(assert (=>", " p", "))"),
        ("(get-value (", " x", "))"),
        ("(get-variants 1", " x                                      ", ")"),
        ("(check-sat-assuming (", " p", "))"),
        ("(declare-fun f (", " Term", ") Term)"),
        ("(define-fun f (", "(v# Term)", ") Term x)"),
        ("(assert (let (", "(v# x)", ") p))"),
        ("(assert (and", "(! p :named n#)", "))"),
    ] {
        let answer = answer(start, |number| item.replace('#', &number.to_string()), end);
        assert!(answer.starts_with("(error ") && answer.contains("memory"), "{start}: {answer}");
    }
}

#[test]
fn a_command_that_is_only_long_is_answered() {
    for (start, item, end, expected) in [
        ("(echo \"", "a", "\")", "\"aaa"),
        ("(set-info :data (", " 1", "))", "sat"),
        ("(declare-var ", "a", " Term)", "sat"),
        ("(assert |", "\x01", "|)", "(error "),
        ("(declare-var z |", "\x01", "|)", "(error "),
        ("(", "a", ")", "unsupported"),
    ] {
        let answer = answer(start, |_| item.repeat(1000), end);
        assert!(answer.starts_with(expected), "{start}: {answer}");
    }
}
