//! Below the stated limits nothing overflows the stack; past them the script goes on.
//!
//! The scripts run on test threads, whose stacks hold 2 MiB.

use std::io::{self, Read};

use acunh::Session;

mod common;
use common::answers;

const DEEP: usize = 100_000;

const DECLARATIONS: &str = "(declare-var x Term) (declare-free a Term) (declare-const p Bool)
(declare-fun f (Term) Term) (declare-fun g (Term Term) Term)\n";

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

fn run(script: &str) -> String {
    answers(format!("{DECLARATIONS}{script}"))
}

#[test]
fn a_deep_term_is_solved_and_printed() {
    let term = nest("(f ", "a", ")", DEEP);
    let output = run(&format!("(assert (= x {term})) (check-sat) (get-value (x)) (get-assertions)"));
    assert!(output == format!("sat\n((x {term}))\n((= x {term}))\n"));
}

#[test]
fn a_deep_formula_is_solved() {
    let formula = nest("(not (and p ", "p", "))", DEEP / 2);
    let script = format!("(assert (and p {formula})) (check-sat) (assert (not {formula})) (check-sat)");
    assert_eq!(run(&script), "sat\nunsat\n");
}

#[test]
fn a_chain_of_h_is_one_power() {
    let term = nest("(h ", "a", ")", DEEP);
    let output = run(&format!("(assert (= x {term})) (check-sat) (get-value (x))"));
    assert_eq!(output, format!("sat\n((x ((_ h {DEEP}) a)))\n"));
}

#[test]
fn a_chain_of_sums_over_distinct_constants_is_one_sum() {
    let declarations: String = (0..DEEP).map(|i| format!("(declare-free c{i} Term)")).collect();
    let opening: String = (0..DEEP).map(|i| format!("(+ c{i} ")).collect();
    let sum = format!("{opening}x{}", ")".repeat(DEEP));
    let script = format!("{declarations}(assert (= 0 {sum})) (check-sat) (get-value ((occurs c7 x)))");
    assert_eq!(run(&script), "sat\n(((occurs c7 x) true))\n");
}

#[test]
fn a_long_chain_of_let_is_solved() {
    let shadowing = nest("(let ((t (+ t a))) ", "(= x t)", ")", DEEP + 1);
    let script = format!("(assert (let ((t 0)) {shadowing})) (check-sat) (get-value (x))");
    assert_eq!(run(&script), "sat\n((x a))\n");

    let opening: String = (0..DEEP).map(|i| format!("(let ((t{} (f t{i}))) ", i + 1)).collect();
    let fresh = format!("{opening}(= x t{DEEP}){}", ")".repeat(DEEP));
    assert_eq!(run(&format!("(assert (let ((t0 x)) {fresh})) (check-sat)")), "unsat\n");
}

#[test]
fn deep_data_and_deep_mistakes_are_survived() {
    let (list, term) = (nest("(", "", ")", DEEP), nest("(f ", "y", ")", DEEP));
    let output = run(&format!("(set-info :deep {list})\n(assert {term})(check-sat)"));
    let column = 3 * DEEP + 9;
    assert_eq!(output, format!("(error \"script:4:{column}: y is not declared\")\nsat\n"));
}

#[test]
fn nesting_is_refused_just_past_its_limit() {
    let command = |depth: usize| format!("(assert {})\n", nest("(not ", "p", ")", depth - 1));
    let output = run(&(command(1_000_000) + &command(1_000_001) + "(check-sat) (get-value (p))"));
    let error = "script:4:1: the command nests deeper than the limit of 1000000 parentheses";
    assert_eq!(output, format!("(error \"{error}\")\nsat\n((p false))\n"));
}

#[test]
fn an_overlong_command_is_refused() {
    let filler = io::repeat(b' ').take(129 << 20);
    let script = b"(assert false".chain(filler).chain(&b")\n(check-sat)"[..]);
    let mut output = Vec::new();
    Session::new().run("script", script, &mut output).unwrap();
    let error = "script:1:1: the command is longer than the limit of 128 MiB";
    assert_eq!(String::from_utf8(output).unwrap(), format!("(error \"{error}\")\nsat\n"));
}

#[test]
fn powers_reach_two_to_the_twenty() {
    let output = run("(assert (= x ((_ h 1048576) a))) (check-sat) (get-value (x))");
    assert_eq!(output, "sat\n((x ((_ h 1048576) a)))\n");
    for term in ["((_ h 1048577) a)", "((_ h 99999999999999999999) a)", "(h ((_ h 1048576) a))"] {
        let output = run(&format!("(assert (= x {term})) (check-sat)"));
        assert!(output.starts_with("(error \"script:3:") && output.contains("1048576"), "{output}");
        assert!(output.ends_with(")\nsat\n"), "{output}");
    }
}

#[test]
fn push_is_bounded() {
    let output = answers(
        "(push 1000000000)\n(push 1000000)\n(push)\n(assert false) (check-sat)
        (pop 1000000) (check-sat)",
    );
    let error = "cannot push: the limit is 1000000 levels";
    let expected = format!("(error \"script:1:7: {error}\")\n(error \"script:3:1: {error}\")\nunsat\nsat\n");
    assert_eq!(output, expected);
}

/// Sixty definitions, each of which uses the one before as `body` says.
fn doubling(body: &str) -> String {
    let mut script = "(define-fun d0 ((t Term)) Term (f t))\n".to_owned();
    for level in 1..=60 {
        let body = body.replace('D', &format!("d{}", level - 1));
        script += &format!("(define-fun d{level} ((t Term)) Term {body})\n");
    }
    script
}

#[test]
fn a_definition_that_doubles_as_a_tree_stays_a_graph() {
    let output = run(&(doubling("(g (D t) (D t))") + "(assert (= x (d60 a))) (check-sat) (get-value (x))"));
    assert!(output.starts_with("sat\n((x (let ") && output.len() < 10_000, "{output}");
}

#[test]
fn a_definition_that_doubles_as_a_graph_is_refused() {
    let output = run(&(doubling("(D (D t))") + "(assert (= x a)) (check-sat)"));
    let first = output.lines().next().unwrap();
    assert!(first.contains(&acunh::Error::TooLarge.to_string()), "{first}");
    assert!(output.ends_with(")\nsat\n"), "{output}");
}
