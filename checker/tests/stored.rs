//! The certificates in `stored/` are of versions 1 and 2, and must pass for ever. Damaged, they must be refused.

use std::collections::BTreeSet;

use acunh_check::check;

const STORED: [(&str, &str); 4] = [
    (include_str!("stored/equations.smt2"), include_str!("stored/equations.proof")),
    (include_str!("stored/theories.smt2"), include_str!("stored/theories.proof")),
    (include_str!("stored/attacker.smt2"), include_str!("stored/attacker.proof")),
    (include_str!("stored/games.smt2"), include_str!("stored/games.proof")),
];

const RULES: &str = "assertion conjunction propagation choice linear congruence injectivity replacement separation span \
    split recipe inclusion component witness summand occurrence cycle sorted sort-clash narrowing redex deduction support \
    induction counting freshness pad independence grading";

fn refusal(script: &str, certificate: &str) -> String {
    check(script.as_bytes(), certificate.as_bytes()).expect_err(certificate).to_string()
}

fn certificates(file: &str) -> impl Iterator<Item = String> {
    file.split("(certificate").skip(1).map(|rest| format!("(certificate{rest}"))
}

#[test]
fn each_check_is_refuted() {
    for (script, file) in STORED {
        let checks = Vec::from_iter(1..=script.matches("(check-sat").count());
        assert_eq!(check(script.as_bytes(), file.as_bytes()), Ok(checks));
    }
}

/// A nogood with a literal less, or with one of the other sign, claims what its rule has not shown.
#[test]
fn each_rule_refuses_a_step_that_claims_too_much() {
    let mut refusing = BTreeSet::new();
    for (script, certificate) in
        STORED.iter().flat_map(|(script, file)| certificates(file).map(move |it| (script, it)))
    {
        for line in certificate.lines().filter(|line| line.starts_with("(n")) {
            let (start, rest) = line.split_once(" (").unwrap();
            let ((name, rule), (nogood, rest)) =
                (start[1..].split_once(' ').unwrap(), rest.split_once(')').unwrap());
            let literals = Vec::from_iter(nogood.split_whitespace());
            let is_refused = |literals: &[&str]| {
                let damaged = certificate.replace(line, &format!("{start} ({}){rest}", literals.join(" ")));
                let outcome = check(script.as_bytes(), damaged.as_bytes());
                outcome.is_err_and(|refusal| refusal.to_string().contains(&format!("step {name} ({rule})")))
            };
            let needed = (0..literals.len()).filter(|&place| {
                let other =
                    literals[place].strip_prefix('-').map_or(format!("-{}", literals[place]), String::from);
                let (before, after) = (&literals[..place], &literals[place + 1..]);
                is_refused(&[before, after].concat()) && is_refused(&[before, &[&other], after].concat())
            });
            refusing.extend((needed.count() > 0).then(|| rule.to_owned()));
        }
    }
    assert_eq!(refusing, RULES.split_whitespace().map(String::from).collect());
}

#[test]
fn a_cut_certificate_is_refused() {
    let (script, file) = STORED[2];
    let certificate = certificates(file).next().unwrap();
    for length in 0..certificate.trim_end().len() {
        assert!(!refusal(script, &certificate[..length]).is_empty());
    }
    let without_last = certificate.trim_end().rsplit_once('\n').unwrap().0;
    assert!(refusal(script, &format!("{without_last})")).contains("the last nogood is not empty"));
}

const FALSE: &str =
    "(certificate :version 1 :check 1 (p0 and) (n0 assertion (p0) ()) (n1 propagation () () n0))";

#[test]
fn a_refusal_names_its_cause() {
    let script = "(assert false) (check-sat)";
    for (certificate, cause) in [
        (String::new(), "there is no certificate"),
        ("unsat".to_owned(), "line 1: no certificate starts here"),
        (FALSE.replace("version 1", "version 3"), "reads versions 1 and 2, and not version '3'"),
        (FALSE.replace("check 1", "check 2"), "check 2 is not found"),
        (FALSE.replace("check 1", "check 0"), "the order of their checks"),
        (FALSE.replace("assertion", "trust"), "step n0 (trust): no rule has this name"),
        (FALSE.replace("n0))", "n1))"), "step n1 (propagation): n1 is no earlier line"),
        (FALSE.replace("(p0 and)", "(p7 and)"), "its name is not the next one"),
        (format!("{FALSE}\n\n("), "line 3: no certificate starts here"),
    ] {
        let refusal = refusal(script, &certificate);
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn only_what_is_in_force_at_the_check_counts() {
    for script in [
        "(check-sat) (assert false) (check-sat)",
        "(push) (assert false) (pop) (check-sat)",
        "(push 2) (assert false) (pop 1) (check-sat)",
        "(assert false) (reset-assertions) (check-sat)",
        "(assert false) (reset) (check-sat)",
        "(assert false) (exit) (check-sat)",
        "; (assert false)\n(check-sat)",
        "(echo \"\"\") (assert false) (echo \"\"\") (check-sat)",
        "(set-info :a |) (assert false) (|) (check-sat)",
        "(assert (let ((false true)) false)) (check-sat)",
        "(define-fun p ((false Bool)) Bool false) (assert (p true)) (check-sat)",
    ] {
        refusal(script, FALSE);
    }
    let second = FALSE.replace("check 1", "check 2");
    refusal("(check-sat-assuming (false)) (check-sat)", &second);
    assert_eq!(check(b"(check-sat) (reset) (assert false) (check-sat)", second.as_bytes()), Ok(vec![2]));
}

#[test]
fn a_script_with_a_mistake_is_refused_until_that_is_popped() {
    let signature = "(declare-subsort S Term) (declare-fun f (S) Term) (declare-fun g (Term) Term) \
        (declare-free a Term) (declare-free b Term) (declare-var x Term)";
    for (mistake, cause) in [
        ("(assert (= (f (+ x x)) a))", "lacks the sort of its place"),
        ("(declare-free x Term)", "declared twice"),
        ("(declare-rule ((v Term)) (g v) a) (declare-rule () (g b) b)", "not confluent"),
        ("(declare-rule ((v Term)) (g (g v)) v) (declare-rule () (g a) b)", "not confluent"),
        ("(assert (= (g x) a)) (declare-rule ((v Term)) (g v) v)", "uses the rule's head"),
        ("(declare-rule ((v Term)) (g v) (g (g v)))", "builds the head of a rule"),
        ("(declare-rule ((v Term)) (g (+ v a)) v)", "not plain"),
        ("(assert (deducible a x)) (declare-homomorphism h :private)", "too late"),
        ("(assert (irreducible (ite true a x)))", "must stay irreducible"),
    ] {
        let refusal = refusal(&format!("{signature} {mistake} (assert false) (check-sat)"), FALSE);
        assert!(refusal.contains(cause), "{refusal}");
        let popped = format!("{signature} (push) {mistake} (pop) (assert false) (check-sat)");
        assert_eq!(check(popped.as_bytes(), FALSE.as_bytes()), Ok(vec![1]));
    }
}

#[test]
fn a_short_input_cannot_cost_much() {
    let (script, start) =
        ("(declare-var x Term) (check-sat)", "(certificate :version 1 :check 1 (t0 symbol x)");
    assert!(refusal(script, &format!("{start} {}", "(".repeat(1_000_000))).contains("nested too deeply"));
    assert!(refusal(script, &format!("{start} (t1 sum (t0 99999999999)))")).contains("too high"));
    let wide =
        String::from_iter((1..1000).map(|number| format!("(t{number} sum (t0 {}))", 200_000_000 + number)));
    assert!(refusal(script, &format!("{start} {wide})")).contains("more work"));
    let doubling =
        |it: usize| format!("(define-fun d{it} ((v Term)) Term (+ (d{0} (h v)) (d{0} v)))", it - 1);
    let script =
        format!("(define-fun d0 ((v Term)) Term v) {} (check-sat)", String::from_iter((1..64).map(doubling)));
    assert!(refusal(&script, FALSE).contains("more work"));
}

#[test]
fn the_deepest_term_fits_the_stack() {
    let nested =
        |depth: usize| format!("(assert {}false{}) (check-sat)", "(and ".repeat(depth), ")".repeat(depth));
    assert_eq!(check(nested(49_990).as_bytes(), FALSE.as_bytes()), Ok(vec![1]));
    assert!(refusal(&nested(50_010), FALSE).contains("nested too deeply"));
}

#[test]
fn the_program_exits_with_its_verdict() {
    let run = |arguments: &[&str]| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_acunh-check"));
        let output = command.current_dir("tests/stored").args(arguments).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    assert!(
        matches!(run(&["attacker.smt2", "attacker.proof"]), (0, text) if text.starts_with("check 1: refuted\n"))
    );
    assert!(
        matches!(run(&["theories.smt2", "attacker.proof"]), (1, text) if text.contains(": check 1: step t"))
    );
    assert!(matches!(run(&["missing.smt2", "attacker.proof"]), (1, text) if text.contains("missing.smt2")));
    assert_eq!(run(&["attacker.smt2"]).0, 2);
}
