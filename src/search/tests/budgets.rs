//! Wherever a budget runs out, the answers stay right.

use super::generate::{Generator, seeds};
use super::modes::forgery;
use super::protocols::Protocol;
use super::signature::Signature;
use crate::Session;
use crate::limits::expiry;
use crate::theory::Tuning;

const CIPHER: &str = "(declare-free a Term) (declare-free b Term) (declare-var x Term) (declare-var y Term)
    (declare-var z Term) (declare-fun E (Term) Term) (declare-fun D (Term) Term)
    (declare-rule ((m Term)) (D (E m)) m)";

fn answers(script: &str, tuning: Tuning) -> String {
    let (mut session, mut output) = (Session::new(), Vec::new());
    session.solver().tune(tuning);
    session.run("script", script.as_bytes(), &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

/// Has each script give the same answers, wherever a budget of the file runs out. Each of the file's `budgets` must be
/// reached.
fn assert_answers_stay(file: &'static str, budgets: usize, most: usize, scripts: &[(String, Tuning)]) {
    let mut lines = std::collections::BTreeSet::new();
    for (script, tuning) in scripts {
        let expected = answers(script, *tuning);
        assert!(!expected.contains("error") && !expected.contains("unknown"), "{script}\n{expected}");
        // The checker's plain walk cannot follow the automata through h^40.
        if !script.contains("(_ h 40)") {
            super::assert_certified(script);
        }
        let query = || assert_eq!(answers(script, *tuning), expected, "{script}");
        lines.extend(expiry::at_each_step(file, most, query).into_keys());
    }
    assert_eq!(lines.len(), budgets, "{lines:?}");
}

fn with_cipher(commands: &str) -> String {
    format!("{CIPHER} {commands}")
}

fn exact() -> Tuning {
    Tuning { skip_unrolling: true, ..Tuning::default() }
}

fn sessions(count: u64) -> impl Iterator<Item = String> {
    // The last of these seeds have h, free symbols, Boolean structure and spans.
    (0..count).map(|it| Signature::plain().to_string() + &Generator::new(15 + 16 * it, 4).session(6).0)
}

/// Only the verdicts must stay, for the models may differ.
fn verdicts_only(script: String) -> String {
    let is_kept = |line: &&str| !line.contains("(get-");
    script.lines().filter(is_kept).collect::<Vec<_>>().join("\n")
}

#[test]
fn in_the_definitions() {
    let lost_list = with_cipher(
        "(assert (in-span x (E a))) (assert (distinct x 0)) (assert (distinct (+ x y) (E (E (E a)))))
        (check-sat-assuming ((irreducible (D x)))) (check-sat-assuming ((= (D x) a)))",
    );
    assert_eq!(answers(&lost_list, exact()), "unsat\nsat\n");
    // Nothing defines y, so z has only a support.
    let open = with_cipher(
        "(assert (in-span z a (E y))) (check-sat-assuming ((distinct z 0 a))) (check-sat-assuming ((= z b)))",
    );
    let scripts = [lost_list, open].into_iter().chain(seeds(4).map(forgery)).map(|it| (it, exact()));
    assert_answers_stay("definitions/mod.rs", 2, 400, &Vec::from_iter(scripts));
}

#[test]
fn in_the_meet_of_a_disjunction() {
    let script = with_cipher(
        "(assert (or (and (= x a) (= y a)) (and (= x (h z)) (= y (h z)))))
        (check-sat-assuming ((distinct x y))) (check-sat-assuming ((distinct x a)))",
    );
    assert_answers_stay("presolve/meet.rs", 1, usize::MAX, &[(script, exact())]);
}

#[test]
fn in_the_search_for_spans_that_must_hold() {
    let script = with_cipher(
        "(declare-const p Bool) (declare-const q Bool) (assert (=> p (in-span x a))) (assert (=> q (in-span y b)))
        (check-sat-assuming (p (distinct x 0 a))) (check-sat-assuming (p (= x a) (= y a)))",
    );
    assert_eq!(answers(&script, exact()), "unsat\nsat\n");
    assert_answers_stay("presolve/guarded.rs", 1, usize::MAX, &[(script, exact())]);
}

#[test]
fn in_the_turns_of_the_probe() {
    let protocol = |(_, mut protocol): (u64, Protocol)| {
        let values = protocol.values();
        let mut formulas = protocol.planted(&values, 5);
        formulas.extend([protocol.formula()]);
        formulas.retain(|formula| !formula.to_string().contains("occurs"));
        let checks = formulas.iter().map(|formula| format!("(assert {formula}) (check-sat)\n"));
        format!("{} {}", protocol.signature, String::from_iter(checks))
    };
    let scripts = sessions(4).map(verdicts_only).chain(Protocol::all(0..4, 3).map(protocol));
    assert_answers_stay("schedule.rs", 1, 60, &Vec::from_iter(scripts.map(|it| (it, exact()))));
}

/// Unsatisfiable, and then satisfiable, and both only after some lemmas.
fn with_lemmas() -> String {
    with_cipher(
        "(assert (in-span x a b)) (assert (in-span y a (h b))) (assert (= (+ (E x) (E z)) (+ (E y) (D z))))
        (assert (irreducible (+ x (h x) b))) (assert (distinct z 0 a))
        (check-sat-assuming ((distinct x y))) (check-sat)",
    )
}

#[test]
fn in_the_turns_of_the_encodings() {
    let tunings = [
        Tuning { skip_probe: true, ..exact() },
        Tuning { unroll_first: true, skip_probe: true, ..Tuning::default() },
    ];
    assert_answers_stay("schedule.rs", 3, 40, &tunings.map(|tuning| (with_lemmas(), tuning)));
}

#[test]
fn in_the_refutation_of_collisions() {
    let script = with_cipher(
        "(assert (deducible x a)) (assert (deducible y a (E (+ x b)))) (assert (deducible z a (E (+ x b)) (D y)))
        (check-sat-assuming ((deducible b a (E (+ x b)) (D y) (E (+ z (E b))))))
        (check-sat-assuming ((deducible (E b) a (E (+ x b)) (E (+ z (E b))))))",
    );
    let scripts = [(script, Tuning { collisions_first: true, ..exact() })];
    assert_answers_stay("collisions.rs", 1, 40, &scripts);
    assert_answers_stay("schedule.rs", 2, 40, &scripts);
}

#[test]
fn in_the_elimination_of_old_equations() {
    let script = with_cipher(
        "(assert (= (+ x (h x)) (+ (h y) ((_ h 3) y) (h z) z))) (assert (= ((_ h 2) z) (+ (h y) (h a)))) (check-sat)
        (check-sat-assuming ((= (h x) (h a)))) (check-sat-assuming ((distinct z 0))) (check-sat-assuming ((= y 0)))",
    );
    let tuning = Tuning { treat_as_large: true, skip_repair: true, ..exact() };
    assert_answers_stay("elimination.rs", 1, usize::MAX, &[(script, tuning)]);
}

#[test]
fn in_the_automata() {
    let scripts = [
        "(assert (irreducible (+ x ((_ h 40) y)))) (assert (not (irreducible (+ b (h y))))) (assert (= (+ x (h x)) y))",
        "(assert (not (irreducible (+ x ((_ h 40) y))))) (assert (= (+ x (h x)) y)) (assert (irreducible (+ x (h x))))",
        "(assert (irreducible (+ ((_ h 40) y) (h y) (h (h y))))) (assert (= x (+ (h y) (h (h y)))))
        (assert (not (irreducible (+ ((_ h 40) y) x)))) (assert (distinct x 0))",
        "(assert (irreducible (+ x y))) (assert (= (+ x (h x) y) a)) (assert (= (+ y (h z) z ((_ h 4) z)) (+ a (h a))))",
    ];
    let scripts = scripts.map(|it| (with_cipher(it) + "(check-sat)", exact()));
    assert_answers_stay("emptiness.rs", 5, 40, &scripts);
}

#[test]
fn in_the_shrinking_of_a_core() {
    let script = with_cipher(
        "(assert (! (in-span x (E a)) :named first)) (assert (! (distinct y x) :named idle))
        (assert (! (distinct x 0) :named second)) (assert (! (irreducible (D x)) :named third))
        (check-sat) (get-unsat-core)",
    );
    let taken = expiry::at_each_step("search/core.rs", 200, || {
        let answers = answers(&format!("(set-option :produce-unsat-cores true) {script}"), exact());
        assert!(
            ["unsat\n(first second third)\n", "unsat\n(first idle second third)\n"].contains(&&*answers),
            "{answers}"
        );
    });
    assert_eq!(taken.len(), 2);
}

#[test]
fn in_the_tidying_of_a_model() {
    let facts = "(and (= (D x) (+ y z)) (distinct y z) (irreducible (+ y (E z))))";
    let script = with_cipher(&format!(
        "(define-const facts Bool {facts}) (assert facts) (check-sat) (get-value (facts))"
    ));
    assert_eq!(answers(&script, exact()), "sat\n((facts true))\n");
    assert_answers_stay("tidy.rs", 1, usize::MAX, &[(script, exact())]);
}

#[test]
fn in_the_search_for_a_carrier() {
    let script =
        "(declare-subsort Key Term) (declare-subsort Name Term) (declare-free a Name) (declare-var k Key)
        (declare-fun shared (Name Name) Key) (assert (occurs a k)) (check-sat) (check-sat-assuming (true))";
    let taken = expiry::at_each_step("carriers.rs", usize::MAX, || {
        let answers = answers(script, exact());
        assert!(["sat\nsat\n", "unknown\nsat\n", "sat\nunknown\n"].contains(&&*answers), "{answers}");
    });
    assert!(!taken.is_empty());
}

#[test]
fn in_the_exploration_of_a_drawing() {
    let script = "(declare-free a Term) (declare-var x Term) (declare-var y Term)
        (assert (asym= (+ (h x) a) (+ x y)))";
    let mut sizes = Vec::new();
    let taken = expiry::at_each_step("explore.rs", 100, || {
        let mut session = Session::new();
        session.run("script", script.as_bytes(), Vec::new()).unwrap();
        // The states may be found, and so numbered, in another order.
        let dot = session.solution_automaton().unwrap().to_dot();
        sizes.push((dot.lines().count(), dot.matches("->").count()));
    });
    assert!(!taken.is_empty() && sizes.iter().all(|size| *size == sizes[0]), "{sizes:?}");
}

/// The rule is then refused, and leaves nothing behind.
#[test]
fn in_the_check_of_confluence() {
    let script = with_cipher("(declare-rule ((m Term)) (E (D m)) m) (check-sat-assuming ((= (E (D x)) x)))");
    let taken = expiry::at_each_step("solver/rules.rs", usize::MAX, || {
        let answers = answers(&script, exact());
        // Either rule is enough for a solution.
        assert!(
            answers.matches("(error").count() <= 1 && answers.ends_with("\nsat\n") || answers == "sat\n",
            "{answers}"
        );
    });
    assert_eq!(taken.len(), 1);
}
