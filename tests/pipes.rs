//! The program as the child of a client.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

use easy_smt::{ContextBuilder, Response};

mod common;
use common::{NOT_FINITARY, PROGRAM, acunh, finish, pigeons, start};

#[test]
fn easy_smt_drives_the_solver() -> std::io::Result<()> {
    let mut smt = ContextBuilder::new().solver(PROGRAM).solver_args(["-smt2", "-in"]).build()?;
    smt.set_logic("QF_ACUNH")?;
    let term = smt.atom("Term");
    let x = smt.declare_const("x", term)?;
    let a = smt.atom("a");
    smt.raw_send(smt.list(vec![smt.atom("declare-free"), a, term]))?;
    assert_eq!(smt.raw_recv()?, smt.atoms().success);
    let h_a = smt.list(vec![smt.atom("h"), a]);

    smt.push()?;
    smt.assert(smt.named("fixed", smt.eq(smt.plus(x, a), h_a)))?;
    assert_eq!(smt.check()?, Response::Sat);
    let value = smt.get_value(vec![x])?[0].1;
    assert_eq!(smt.display(value).to_string(), "(+ a (h a))");
    assert_eq!(smt.check_assuming([smt.eq(x, a)])?, Response::Unsat);
    let core = smt.get_unsat_core()?;
    assert_eq!(smt.display(core).to_string(), "(fixed)");
    smt.pop()?;

    smt.assert(smt.eq(x, a))?;
    assert_eq!(smt.check()?, Response::Sat);
    smt.exit()
}

/// Sends `text`, with no line end and the pipe left open, and reads one answer.
fn ask(child: &mut Child, text: &str) -> String {
    child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    let mut answer = String::new();
    let mut stdout = BufReader::with_capacity(1, child.stdout.as_mut().unwrap());
    stdout.read_line(&mut answer).unwrap();
    answer
}

fn interrupt(child: &Child) {
    // SAFETY: `kill` takes no pointers, and the id is that of a child not yet waited for.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGINT) }, 0);
}

#[test]
fn a_command_is_answered_at_its_closing_parenthesis() {
    let mut child = start(&[]);
    assert!(ask(&mut child, "()").starts_with("(error "));
    assert_eq!(ask(&mut child, "(check-sat) (assert (not"), "sat\n");
    assert_eq!(ask(&mut child, " true)) (check-sat)"), "unsat\n");
    child.stdin.as_mut().unwrap().write_all(b"(exit)").unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn an_endless_listing_streams_and_a_closed_pipe_ends_it_quietly() {
    let mut child = start(&[]);
    let script = format!("{NOT_FINITARY}(get-unifiers 1000000000000)");
    child.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    let mut first = [0; 28];
    child.stdout.take().unwrap().read_exact(&mut first).unwrap();
    assert_eq!(&first, b"(unifiers ((x b) (y (h b))) ");
    let run = finish(child);
    assert_eq!((run.status, &*run.stderr), (Some(0), ""));
}

#[test]
fn an_interrupt_ends_a_query_also_after_reset() {
    let mut child = start(&[]);
    let script = format!("(reset){NOT_FINITARY}(get-unifiers 1000000000000) (get-info :reason-unknown)");
    child.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    interrupt(&child);
    let run = finish(child);
    assert!(run.stdout.ends_with(" :unknown)\n(:reason-unknown interrupted)\n"));
    assert_eq!(run.status, Some(0));
}

#[test]
fn an_interrupt_between_queries_ends_the_program() {
    let mut child = start(&[]);
    assert_eq!(ask(&mut child, "(check-sat)"), "sat\n");
    let _open = child.stdin.take();
    interrupt(&child);
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGINT));
}

#[test]
fn a_pipe_gets_no_excerpt_suggestion_or_progress() {
    let script = format!("(declare-const nonce Bool) (assert nonse) (chek-sat) {}(check-sat)", pigeons(20));
    let run = acunh(&["-t:1500"], &script);
    assert_eq!(
        run.stdout,
        "(error \"<stdin>:1:36: nonse is not declared\")
(error \"<stdin>:1:44: chek-sat is not a command\")\nunknown\n"
    );
    assert_eq!(run.stderr, "");
}

#[test]
fn a_second_interrupt_ends_a_script_of_many_hard_checks() {
    let mut child = start(&[]);
    let script = format!("{}(echo \"go\") {}", pigeons(20), "(check-sat) ".repeat(100));
    assert_eq!(ask(&mut child, &script), "\"go\"\n");
    drop(child.stdin.take());
    while child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(200));
        interrupt(&child);
    }
    let run = finish(child);
    assert!(run.status.is_none() && run.stdout.lines().count() < 50, "{run:?}");
}

#[test]
fn a_client_may_interrupt_one_query_after_another() {
    let mut child = start(&[]);
    assert_eq!(ask(&mut child, &format!("{NOT_FINITARY}(check-sat)")), "sat\n");
    for _ in 0..5 {
        child.stdin.as_mut().unwrap().write_all(b"(get-unifiers 1000000000000)").unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(50));
        interrupt(&child);
        assert!(ask(&mut child, "").ends_with(" :unknown)\n"));
    }
    assert_eq!(finish(child).status, Some(0));
}
