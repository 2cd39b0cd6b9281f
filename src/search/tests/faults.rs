//! With any one inference broken, no certificate passes for a script that has a solution.

use std::collections::BTreeSet;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use super::generate::{Generator, seeds};
use super::signature::Signature;
use crate::term::Inference;
use crate::theory::{Fault, Tuning};
use crate::{Session, Settings};

/// Release 572eb01 said `unsat`: its presolve let the two summands cancel, and took the sum to be disjoint.
const CANCELLING: &str = "(declare-free a Term) (declare-free b Term) (declare-var x Term)
    (declare-fun E (Term) Term) (declare-fun D (Term) Term) (declare-rule ((m Term)) (D (E m)) m)
    (assert (in-span x a b)) (assert (= (D x) (D b))) (assert (not (irreducible (+ (D x) (D b))))) (check-sat)";

const DECLARATIONS: &str = "(declare-fun f (Term) Term) (declare-fun g (Term Term) Term :commutative)
    (declare-fun un (Term) Term) (declare-rule ((m Term)) (un (f m)) m) (declare-free a Term) (declare-free b Term)
    (declare-var x Term) (declare-var y Term) (declare-var z Term) (declare-var p Bool) (declare-var q Bool)";

/// Each has a solution, but only just, and takes an inference that random problems seldom do.
const NARROW: [&str; 19] = [
    "(=> p (in-span x a)) p",
    "(or (and (= x a) (= y a)) (and (= x b) (= y b)))",
    "(not (occurs a x)) (= y (un x))",
    "(= x (+ (ite p a 0) (ite q b 0))) (= x (+ a b))",
    "(or (asym= (+ a b) (+ x y z)) (= x y)) (= z 0) (distinct x a)",
    "(asym= (+ (f z) b) (+ x y a)) (or (= (f z) (f a)) p)",
    "(= (g x a) (g b y)) (distinct x a)",
    "(= (g x y) (g a b)) (distinct x b)",
    "(= (+ x y) (f x)) (irreducible (+ y (h a)))",
    "(not (in-span x a b)) (in-span x a b (h a))",
    "(not (in-span x a b)) (or (= x a) (and p q))",
    "(distinct (f x) (f y)) (in-span x a) (in-span y a)",
    "(distinct x 0) (distinct y 0) (= (+ x (h x) y (h y)) 0) (in-span x a b)",
    "(irreducible (+ x y)) (= (+ x y) (+ a b)) (distinct x a) (distinct y (f z))",
    "(or (= x (f x)) (and p q))",
    "(= (+ a b) (+ x y z)) (distinct x 0) (distinct y 0) (distinct z 0) (or (irreducible (+ x y z)) (and p q))",
    "(= (+ a b) (+ x y z)) (distinct x 0) (distinct y 0) (distinct z 0) (or (and p q) (irreducible (+ x y z)))",
    "(in-span x a) (in-span y a (f x)) (in-span (f y) a (f x))",
    "(in-span x a b) (in-span y a b) (= (+ x (h y)) (+ a (h b)))",
];

/// The unknown d must have the sort Both, and so cannot be k.
const SORTED: &str = "(declare-subsort Block Term :sums) (declare-subsort Data Term) (declare-subsort Key Term)
    (declare-subsort Both Block Data) (declare-subsort Secret Data Key) (declare-free c Block) (declare-var u Block)
    (declare-var d Data) (declare-var k Key) (declare-var p Bool) (declare-var q Bool)
    (assert (= u (+ d c))) (assert (or (= d k) (and p q))) (check-sat)";

/// The inferences that the theory check draws, and those of the presolve.
const LEMMAS: &str = "linear congruence injectivity separation split recipe component witness summand occurrence cycle \
    sort-clash redex deduction counting decision";
const PRESOLVE: &str = "propagation linear separation inclusion occurrence";

/// The answers and the certificates, unless the fault has upset an assertion.
fn run(script: &str, tuning: Tuning, certifies: bool) -> Option<(String, String)> {
    let settings = Settings::default().timeout(Some(Duration::from_millis(500))).certificates(certifies);
    let (mut session, mut output) = (Session::with_settings(settings), Vec::new());
    session.solver().tune(tuning);
    catch_unwind(AssertUnwindSafe(|| session.run("script", script.as_bytes(), &mut output).unwrap())).ok()?;
    Some((String::from_utf8(output).unwrap(), session.take_certificates()))
}

/// Each check of the stored scripts: with an assumption left out, with a name replaced, or with a way out beside it.
fn near_misses() -> Vec<String> {
    let mut scripts = Vec::new();
    for name in ["equations", "theories", "attacker", "games"] {
        let path = format!("{}/checker/tests/stored/{name}.smt2", env!("CARGO_MANIFEST_DIR"));
        let (text, mut before) =
            (fs::read_to_string(path).unwrap(), "(declare-const e1 Bool) (declare-const e2 Bool)".to_owned());
        for line in text.lines() {
            let Some(assumptions) = line.strip_prefix("(check-sat-assuming (") else {
                before += line;
                continue;
            };
            let mut depth = 0;
            let ends_one = |it: char| {
                depth += i32::from(it == '(') - i32::from(it == ')');
                it == ')' && depth == 0
            };
            let parts = Vec::from_iter(assumptions[..assumptions.len() - 2].split_inclusive(ends_one));
            let mut weaker =
                Vec::from_iter((0..parts.len()).map(|it| [&parts[..it], &parts[it + 1..]].concat().concat()));
            for (old, new) in
                [(" a", " x"), (" b", " y"), (" x", " y"), (" key", " x"), (" k", " l"), (" bob", " u")]
            {
                let whole = parts.concat();
                let replaced = |(at, _)| format!("{}{new}{}", &whole[..at], &whole[at + old.len()..]);
                weaker.extend(whole.match_indices(old).map(replaced));
            }
            let all = format!("(and true {})", parts.concat());
            weaker.extend([format!("(or {all} (and e1 e2))"), format!("(or (and e1 e2) {all})")]);
            scripts.extend(weaker.iter().map(|it| format!("{before} (check-sat-assuming ({it}))")));
        }
    }
    scripts
}

fn satisfiable_scripts() -> Vec<String> {
    let random = |seed| {
        let mut generator = Generator::new(seed, 4);
        let assertions = String::from_iter((0..4).map(|_| format!("(assert {})", generator.formula())));
        format!("{} {assertions} (check-sat)", Signature::plain())
    };
    let narrow = NARROW.map(|it| format!("{DECLARATIONS} (check-sat-assuming ({it}))"));
    let all = near_misses()
        .into_iter()
        .chain(narrow)
        .chain(seeds(40).map(random))
        .chain([CANCELLING, SORTED].map(String::from));
    all.filter(|script| run(script, Tuning::default(), false).unwrap().0 == "sat\n").collect()
}

fn is_certified(script: &str, certificates: &str) -> Result<(), String> {
    acunh_check::check(script.as_bytes(), certificates.as_bytes()).map(drop).map_err(|it| it.to_string())
}

#[test]
fn a_wrong_unsat_of_the_solver_gets_no_certificate() {
    let (scripts, mut caught) = (satisfiable_scripts(), BTreeSet::new());
    for &inference in Inference::ALL {
        for fault in [Fault::Lemma(inference), Fault::Presolve(inference)] {
            let tuning =
                Tuning { fault: Some(fault), only_probe: true, skip_unrolling: true, ..Tuning::default() };
            let is_wrong = |script: &&String| run(script, tuning, false).is_some_and(|it| it.0 == "unsat\n");
            for script in scripts.iter().filter(is_wrong).take(8) {
                let (answers, certificates) = run(script, tuning, true).unwrap();
                assert!(
                    answers.contains("(error") && is_certified(script, &certificates).is_err(),
                    "{fault:?}: {script}"
                );
                caught.insert((matches!(fault, Fault::Lemma(_)), inference.to_string()));
            }
        }
    }
    let named = |is_lemma, names: &'static str| names.split(' ').map(move |it| (is_lemma, it.to_owned()));
    assert_eq!(caught, named(true, LEMMAS).chain(named(false, PRESOLVE)).collect());
}

#[test]
fn the_wrong_unsat_of_release_572eb01_gets_no_certificate() {
    let (answers, certificates) =
        run(CANCELLING, Tuning { fault: Some(Fault::Cancelling), ..Tuning::default() }, true).unwrap();
    assert!(answers.starts_with("unsat\n(error") && certificates.is_empty(), "{answers}");
}

/// Here the search for the certificate is broken too, and so writes one.
#[test]
fn the_checker_refuses_the_step_of_a_broken_rule() {
    let (scripts, mut missed) = (satisfiable_scripts(), Vec::new());
    for &inference in Inference::ALL.iter().filter(|&&it| it != Inference::Decision) {
        let cases = (0..6).flat_map(|dropped| scripts.iter().map(move |script| (dropped, script)));
        let refusals = cases.filter_map(|(dropped, script)| {
            let tuning = Tuning { fault: Some(Fault::Rule(inference, dropped)), ..Tuning::default() };
            let certificates = run(script, tuning, true)?.1;
            (!certificates.is_empty()).then(|| is_certified(script, &certificates).expect_err(script))
        });
        let refusals = Vec::from_iter(refusals.take(3));
        assert!(
            refusals.iter().all(|it| it.contains(&format!("({inference})"))),
            "{inference}: {refusals:?}"
        );
        missed.extend(refusals.is_empty().then_some(inference));
    }
    // These only derive literals for other rules, so a search that breaks them finds no contradiction by it. The stored
    // certificates have their steps damaged instead.
    assert_eq!(missed, [Inference::Support, Inference::Freshness, Inference::Pad]);
}
