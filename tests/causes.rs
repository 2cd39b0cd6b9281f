//! Each message names the cause that applies, and no other.

use acunh::{Error, Session};

mod common;
use common::{acunh, answers, declare};

const DECLARATIONS: &str = "(declare-var x Term) (declare-var y Term) (declare-free a Term)
(declare-const p Bool) (declare-fun f (Term) Term)\n";

/// The message, and the error that it converts into.
fn refusal(entry: &str) -> (String, Error) {
    let mut session = Session::new();
    assert_eq!(session.run_entry("entry", 1, entry, std::io::sink()).unwrap().errors(), 0);
    let error = session.draw().unwrap_err();
    (error.to_string(), error.into())
}

#[test]
fn a_picture_names_the_limit_that_it_would_pass() {
    let options: String = (0..9).map(|power| format!("(= x ((_ h {power}) a))")).collect();
    for (entry, limit) in [
        ("f(X) + f(Y) = Z", "it has more than 80 substitutions on its arrows"),
        ("X = h^50(a)", "it has more than 40 states"),
        (
            "f(X) + g(X) + i(X) + j(X) + k(X) = a",
            "the problem has more than 4 applications with an unknown inside",
        ),
        (&declare("declare-var", "x", 13).0, "more than 12 unknowns are declared"),
        (&declare("declare-free", "c", 33).0, "more than 32 constants are declared"),
        (
            &format!("{DECLARATIONS}(assert (= y 0)) (assert (or {options}))"),
            "the problem splits into more than 8 cases",
        ),
    ] {
        let message = format!("the solution automaton is too large to read: {limit}");
        assert_eq!(refusal(entry), (message, Error::AutomatonTooLarge));
    }
}

#[test]
fn a_picture_names_the_construct_that_it_cannot_show() {
    for (formula, construct) in [
        ("(occurs a x)", "asks for occurs to hold"),
        ("(not (irreducible (+ x y)))", "asks for irreducible to fail"),
        ("(=> (asym= x y) false)", "asks for asym= to fail"),
        ("(in-span x a)", "uses in-span"),
        ("(or (= x a) p)", "uses a Boolean unknown"),
        ("(xor (= x a) (= y a))", "uses xor, = or distinct between formulas"),
        ("(= x (ite (= y a) a 0))", "uses ite"),
    ] {
        let message = format!("assertion 1 is not of the kind that has a picture: it {construct}");
        let refusal = refusal(&format!("{DECLARATIONS}(assert {formula})"));
        assert_eq!(refusal, (message, Error::NotAConjunction { assertion: 0 }));
    }
}

#[test]
fn the_attribute_that_is_wrong_is_blamed() {
    for (attributes, error) in [
        (":associative :commutative", "1:33: the attribute :associative is not supported"),
        (":commutative :associative", "1:46: the attribute :associative is not supported"),
        (":identity (f 0) :commutative", "1:33: the attribute :identity is not supported"),
        (":commutative true", "1:46: the attribute :commutative takes no value"),
    ] {
        let answer = answers(format!("(declare-fun m (Term Term) Term {attributes})"));
        assert!(answer.contains(error), "{answer}");
    }
    assert!(answers("(declare-subsort S Term :closed :sums)").contains("1:25: the attribute :closed is not"));
}

#[test]
fn a_rule_for_a_name_suggests_a_definition() {
    for (rule, definition) in
        [("() a 0", "(define-const a Term 0)"), ("() x (f a)", "(define-const x Term (f a))")]
    {
        let answer = answers(format!("{DECLARATIONS}(declare-rule {rule})"));
        assert!(answer.contains(definition), "{answer}");
    }
    let variable = answers(format!("{DECLARATIONS}(declare-rule ((a Term)) a 0)"));
    assert!(variable.contains("must be an application") && !variable.contains("define-const"), "{variable}");
}

#[test]
fn a_one_liner_without_an_unknown_says_so() {
    let run = acunh(&["-e", "x + y = 0"], "");
    let hint = "hint: the one-liner has no unknown: x is a constant, and an unknown starts with a capital, as in X\n";
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (Some(0), "unsat\nno unifiers\n", hint));
    assert!(acunh(&["-e", "a = b"], "").stderr.contains("no unknown"));
    assert_eq!(acunh(&["-e", "x + Y = 0"], "").stderr, "");
}

#[test]
fn an_entry_is_read_in_the_notation_that_it_is_written_in() {
    for (entry, start) in [
        ("(h(X) + a) + b = Y", "sat\n"),
        (" ((X)) = a", "sat\n"),
        ("(h^2(X) ⊕ 0) = a", "unsat\n"),
        ("(g(X, Y)) != a", "sat\n"),
        ("(top + exit) = X", "sat\n"),
        ("(X + a = b", "(error \"e:1:1: the one-liner ends before"),
        ("(X = a)", "(error \"e:1:4: expected + or a closing parenthesis"),
        ("(assert (x = y))", "(error \"e:1:12: = is not infix"),
        ("(simplify (+ a b))", "unsupported\n"),
        ("(check-sat) ; X = a", "sat\n"),
    ] {
        let mut output = Vec::new();
        Session::new().run_entry("e", 1, entry, &mut output).unwrap();
        let answer = String::from_utf8(output).unwrap();
        assert!(answer.starts_with(start) && !Session::is_unfinished(entry), "{entry}: {answer}");
    }
}
