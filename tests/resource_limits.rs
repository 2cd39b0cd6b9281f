//! `--timeout` and `--memory` end every phase of a query, and the next query is answered.

mod common;
use common::{NOT_FINITARY, acunh, declare, pigeons};

const TIME: [&str; 2] = ["--timeout", "200"];
const MEMORY: [&str; 2] = ["--memory", "80"];

/// The answers to `script`, which runs in a scope of its own before two easy queries.
fn answers_under(limit: [&str; 2], script: &str) -> String {
    let easy = "(set-option :timeout 0) (declare-const p Bool) (declare-const q Bool) (assert (xor p q))
        (check-sat) (check-sat-assuming ((not (occurs b y))))";
    let run = acunh(&limit, &format!("(push) {script} (pop) {NOT_FINITARY} {easy}"));
    match run.stdout.strip_suffix("\nsat\nunsat\n") {
        Some(answers) if run.stderr.is_empty() => answers.to_owned(),
        _ => panic!("{limit:?} left the next queries unanswered: {run:?}"),
    }
}

/// Requires the query to end in `ending` under each of the limits, and to say why.
fn assert_stopped(limits: &[[&str; 2]], script: &str, ending: &str) {
    for &limit in limits {
        let reason = if limit == TIME { "timeout" } else { "memout" };
        let answers = answers_under(limit, &format!("{script} (get-info :reason-unknown)"));
        assert!(answers.ends_with(&format!("{ending}\n(:reason-unknown {reason})")), "{limit:?}");
    }
}

/// Makes x the sum of all powers of h below 2^20, over each of so many constants.
fn dense(constants: usize) -> String {
    let (declarations, names) = declare("declare-free", "c", constants);
    let doublings: String = (0..20).map(|k| format!("(let ((t (+ t ((_ h {}) t)))) ", 1 << k)).collect();
    let term = format!("(let ((t (+ {names}))) {doublings}t{})", ")".repeat(20));
    format!("{declarations}(declare-var x Term) (assert (= x {term}))")
}

#[test]
fn in_normalising() {
    let (declarations, names) = declare("declare-var", "x", 20_000);
    assert_stopped(
        &[TIME, MEMORY],
        &format!("{declarations}(assert (distinct {names})) (check-sat)"),
        "unknown",
    );
    assert_stopped(&[TIME, MEMORY], &(dense(40_000) + "(check-sat)"), "unknown");
}

#[test]
fn in_elimination() {
    const SIZE: usize = 400;
    let mut script = declare("declare-var", "x", SIZE).0 + "(declare-free a Term)";
    for row in 0..SIZE {
        let summand = |k: usize| {
            format!(" ((_ h {}) x{})", (row + 1) * (k + 1) * 7919 % 5003, (row * k + k * k) % SIZE)
        };
        script += &format!("(assert (= a (+ (h x{row}){})))", String::from_iter((1..9).map(summand)));
    }
    assert_stopped(&[TIME], &(script + "(check-sat)"), "unknown");
}

/// The shortest solution has a degree of 2^41 - 1, the period of h^41 + h^3 + 1.
#[test]
fn in_the_automata() {
    let script = "(declare-free a Term) (declare-var q Term) (declare-var far Term) (declare-var run Term)
        (assert (asym= (+ (h run) a) (+ run far)))
        (assert (= (+ ((_ h 41) q) ((_ h 3) q) q) (+ a far)))
        (check-sat)";
    assert_stopped(&[TIME, MEMORY], script, "unknown");
}

#[test]
fn in_z3() {
    assert_stopped(&[TIME], &(pigeons(20) + "(check-sat)"), "unknown");
    assert_stopped(&[MEMORY], &(pigeons(60) + "(check-sat)"), "unknown");
}

#[test]
fn in_a_listing() {
    assert_stopped(&[TIME], &format!("{NOT_FINITARY}(get-unifiers 1000000000)"), " :unknown)");
}

#[test]
fn in_printing() {
    let script = dense(50);
    assert_stopped(&[TIME, MEMORY], &format!("{script}(get-unifiers 1)"), "(unifiers :unknown)");
    for (limit, cause) in [("200", "the time limit"), ("0", "the memory limit")] {
        let queries = format!("(check-sat) (set-option :timeout {limit}) (get-model) (get-value (x))");
        let answers = answers_under(
            if limit == "0" { MEMORY } else { ["--memory", "0"] },
            &format!("{script}{queries}"),
        );
        let lines: Vec<&str> = answers.lines().collect();
        assert!(matches!(lines[..], ["sat", _, _]), "{} lines", lines.len());
        assert!(lines[1..].iter().all(|line| line.starts_with("(error") && line.contains(cause)), "{limit}");
    }
}

/// A 3-colouring that takes Z3 long to load, to solve and to free.
fn colouring(vertices: usize) -> String {
    let mut script = declare("declare-var", "v", vertices).0 + &declare("declare-free", "c", 3).0;
    for (vertex, step) in (0..vertices).flat_map(|vertex| [(vertex, 7), (vertex, 101)]) {
        let (other, edge) = ((vertex * step + vertex * vertex + 1) % vertices, format!("e{vertex}-{step}"));
        if other != vertex {
            script += &format!(
                "(declare-var {edge} Term) (assert (asym= (+ c0 c1 c2) (+ v{vertex} v{other} {edge})))"
            );
        }
    }
    script
}

#[cfg(target_os = "linux")]
#[test]
fn the_peak_of_memory_stays_near_the_limit_while_z3_runs() {
    use std::io::{BufRead, BufReader, Write};
    let mut child = common::start(&["--memory", "200"]);
    let mut stdin = child.stdin.take().unwrap();
    writeln!(stdin, "{} (check-sat) (get-info :reason-unknown)", colouring(20_000)).unwrap();
    let lines =
        Vec::from_iter(BufReader::new(child.stdout.take().unwrap()).lines().take(2).map(Result::unwrap));
    assert_eq!(lines, ["unknown", "(:reason-unknown memout)"]);
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap();
    assert!(peak.parse::<u64>().unwrap() < 210 << 10, "{peak} KiB");
    drop(stdin);
    child.wait().unwrap();
}

#[test]
fn what_an_abandoned_z3_holds_does_not_count_against_the_next_query() {
    let script = format!("(push) {} (check-sat) (pop) {} (check-sat)", colouring(20_000), pigeons(7));
    assert_eq!(acunh(&["--memory", "200"], &script).stdout, "unknown\nunsat\n");
}

#[cfg(target_os = "linux")]
#[test]
fn more_address_space_never_hurts_and_too_little_is_a_memout() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, pigeons(7) + "(check-sat)").unwrap();
    let verdict = |megabytes: u32| {
        let command = format!("ulimit -v {}; exec \"$0\" \"$1\"", megabytes << 10);
        let run = std::process::Command::new("sh")
            .args(["-c", &command, common::PROGRAM])
            .arg(file.path())
            .output()
            .unwrap();
        assert!(run.status.success() && run.stderr.is_empty(), "{megabytes} MB: {run:?}");
        String::from_utf8(run.stdout).unwrap()
    };
    let mut verdicts = Vec::from_iter((60..=260).step_by(10).map(verdict));
    verdicts.dedup();
    assert_eq!(verdicts, ["unknown\n", "unsat\n"]);
}
