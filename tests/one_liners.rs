//! Problems in the paper's notation, given with `-e`.

use std::fs;

use acunh::Session;
use tempfile::TempDir;

mod common;
use common::{NOT_FINITARY, acunh, hard_one_liner, snapshot};

fn answer(text: &str) -> String {
    let mut output = Vec::new();
    Session::new().run_one_liner("e", text, &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

fn transcript(texts: &[&str]) -> String {
    texts.iter().map(|text| format!("> {text}\n{}", answer(text))).collect()
}

#[test]
fn answers() {
    let texts = [
        "f(X) + f(Y) = f(a) + f(b)",
        "X + Y = 0",
        "h(X) = a",
        "a = a",
        "h^2(X) = h^5(k') + h(h(g(a, 0 + b))) ; a comment",
        "X' + let = hash(H)",
    ];
    snapshot("answers", &transcript(&texts));
}

#[test]
fn ten_unifiers_are_shown_and_all_are_counted() {
    let run = acunh(&["-e", "h(X) + b =| X + Y"], "");
    let lines: Vec<_> = run.stdout.lines().collect();
    assert_eq!((run.status, lines.len(), &*run.stderr), (Some(0), 12, ""));
    assert_eq!([lines[0], lines[1], lines[11]], ["sat", "1. {X ↦ b, Y ↦ h(b)}", "infinitely many unifiers"]);

    let permutations = answer("f(W) + f(X) + f(Y) + f(Z) = f(a) + f(b) + f(c) + f(d)");
    assert_eq!((permutations.lines().count(), permutations.lines().last()), (12, Some("24 unifiers")));
}

#[test]
fn every_spelling_means_the_same() {
    let plain = answer("h(h(X)) + a + b =| X + Y, Y != a");
    assert!(plain.starts_with("sat\n1. "), "{plain}");
    assert_eq!(answer("h^2(X)^a^b=↓X^Y,Y≠a"), plain);
    assert_eq!(answer("(h ^ 2 (X) ⊕ (a ⊕ b)) ^ 0 =| h^0(X) ⊕ Y,\n Y != a"), plain);
}

#[test]
fn only_the_right_side_must_stay_irreducible() {
    assert_eq!(answer("X + a =| 0"), "sat\n1. {X ↦ a}\n1 unifier\n");
    assert_eq!(answer("0 =| X + a"), "unsat\nno unifiers\n");
}

#[test]
fn errors() {
    let texts = [
        "",
        " ; nothing",
        "X",
        "X =",
        "X == a",
        "X = a,",
        "X = a b",
        "X = Y = Z",
        "f(X = a",
        "f(X)) = a",
        "f(X Y) = a",
        "f() = a",
        "f(a) = f(a, b)",
        "f(a) = f",
        "X(a) = b",
        "h = a",
        "h(a, b) = X",
        "h^(a) = X",
        "f^2(a) = X",
        "h^1048577(X) = a",
        "h^99999999999999999999999(X) = a",
        "h^1048576(h(X)) = a",
        "X = 1",
        "X ⊕ é = a",
        "X ≤ a",
        "X - a = 0",
        "X = @0",
        "check-sat",
        "(assert (= x y))",
    ];
    snapshot("errors", &transcript(&texts));
}

#[test]
fn depth_and_length_have_limits() {
    let nested = |depth| format!("{}X{} = {0}a{1}", "f(".repeat(depth), ")".repeat(depth));
    assert_eq!(answer(&nested(1000)), "sat\n1. {X ↦ a}\n1 unifier\n");
    assert!(answer(&nested(100_000)).starts_with("(error \"e:1:2002: the one-liner nests deeper than"));
    assert_eq!(answer(&format!("X = a{}", " + b".repeat(100_000))), "sat\n1. {X ↦ a}\n1 unifier\n");
    assert!(answer(&"X = a, ".repeat(200_000)).starts_with("(error \"e:1:1: the one-liner is longer than"));
}

#[test]
fn each_is_a_problem_of_its_own_and_an_error_sets_the_status() {
    let run = acunh(&["-e", "X = a", "-e", "-t:5", "-eX = b"], "(check-sat)");
    let lines: Vec<_> = run.stdout.lines().collect();
    assert!(lines[3].starts_with("(error \"<one-liner>:1:1: unexpected character -"), "{run:?}");
    assert_eq!(lines[4..], [" 1 | -t:5", "   | ^", "sat", "1. {X ↦ b}", "1 unifier"]);
    assert_eq!(run.status, Some(1));
}

#[test]
fn a_script_is_left_as_it_was() {
    let (mut session, mut output) = (Session::new(), Vec::new());
    let entries =
        ["(declare-free X Term) (assert false) (check-sat)", "X = a", "(get-unsat-core) (assert a)"];
    for (index, entry) in entries.into_iter().enumerate() {
        session.run_entry("typed", index + 1, entry, &mut output).unwrap();
    }
    let expected = "unsat\nsat\n1. {X ↦ a}\n1 unifier\n()\n(error \"typed:3:26: a is not declared\")\n";
    assert_eq!(String::from_utf8(output).unwrap(), expected);
}

#[test]
fn the_picture_is_that_of_the_same_script() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("picture.dot");
    let picture = path.to_str().unwrap();
    assert_eq!(acunh(&["--draw", picture, "-e", "X ="], "").status, Some(1));
    assert!(!path.exists());
    acunh(&["--draw", picture], &NOT_FINITARY.replace('x', "X").replace(" y", " Y"));
    let of_script = fs::read_to_string(&path).unwrap();
    fs::remove_file(&path).unwrap();
    assert_eq!(acunh(&["--draw", picture, "-e", "h(X) + b =| X + Y"], "").status, Some(0));
    assert_eq!(fs::read_to_string(&path).unwrap(), of_script);
}

#[test]
fn the_timeout_and_the_statistics_apply() {
    let run = acunh(&["--timeout", "200", "--stats", "-e", &hard_one_liner()], "");
    assert!(
        run.stdout.ends_with("the time limit was reached\n") && run.stdout.contains("unknown"),
        "{run:?}"
    );
    assert!(run.stderr.contains("-seconds "), "{run:?}");
    assert_eq!(run.status, Some(0));
}
