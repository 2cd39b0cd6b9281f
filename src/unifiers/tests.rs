//! Each budget in this folder runs out at each of its steps, and no member is lost.

use std::collections::BTreeSet;

use crate::Session;
use crate::limits::expiry::at_each_step;

const DECLARATIONS: &str = "(declare-fun f (Term) Term) (declare-free a Term) (declare-free b Term)
    (declare-var x Term) (declare-var y Term) (declare-var u Term) (declare-var v Term)";
const MODULO_ACH: &str = "(set-option :unifiers-modulo ACh)";

/// Six members, which is more than a set of words has without its automaton.
const SHARING: &str = "(asym= (+ a (h a) ((_ h 2) a)) (+ x y))";
const TWO_LEAVES: &str = "(assert (asym= (+ (f u) (f v) a b) (+ x y)))";

fn answers(script: &str) -> String {
    let mut output = Vec::new();
    Session::new().run("script", format!("{DECLARATIONS}{script}").as_bytes(), &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

/// The members of a list that is complete.
fn members(script: &str) -> BTreeSet<String> {
    let answer = answers(&format!("{script}(get-unifiers 100)"));
    let list = answer.strip_suffix(":complete)\n").unwrap_or_else(|| panic!("{answer}"));
    list.split("((x ").skip(1).map(str::to_owned).collect()
}

/// Runs a check at each step of the one budget that the file makes.
fn at_all_steps(file: &'static str, check: impl FnMut()) {
    let steps = Vec::from_iter(at_each_step(file, usize::MAX, check).into_values());
    assert!(matches!(steps[..], [count] if count >= 10), "{steps:?}");
}

#[test]
fn a_leaf_keeps_its_members_when_the_questions_about_endless_ones_run_out() {
    let script = format!("(assert (or (asym= (+ (h x) b) (+ x y)) {SHARING}))(get-unifiers 16)");
    let expected = answers(&script);
    assert_eq!(expected.matches("((x ").filter(|_| expected.ends_with(":more)\n")).count(), 16);
    at_all_steps("unifiers/infinite.rs", || assert_eq!(answers(&script), expected));
}

#[test]
fn a_count_is_right_or_unknown_when_the_questions_about_endless_leaves_run_out() {
    let script = "(assert (= (+ x y (h u) a (f (+ x u)) (h (f (h x)))) 0)) (assert (irreducible (+ x y)))
        (count-unifiers)";
    let mut counts = BTreeSet::new();
    at_each_step("unifiers/infinite.rs", 300, || counts.extend([answers(script)]));
    assert_eq!(Vec::from_iter(counts), ["4\n", "unknown\n"]);
}

#[test]
fn cosets_are_split_off_when_a_family_runs_out() {
    let script = format!("(assert {SHARING})");
    let expected = members(&script);
    assert_eq!(expected.len(), 6);
    at_all_steps("unifiers/split/linear.rs", || assert_eq!(members(&script), expected));
}

#[test]
fn a_family_that_was_not_counted_in_time_is_listed_and_counted_later() {
    let script = format!("(assert {SHARING})(count-unifiers)(get-unifiers 9)");
    let expected = answers(&script);
    assert!(expected.starts_with("6\n"));
    at_all_steps("unifiers/family/mod.rs", || assert_eq!(answers(&script), expected));
    // Such a leaf is not searched ahead for a cover, so covered members may stay.
    let minimal = members(TWO_LEAVES);
    assert_eq!(minimal.len(), 14);
    at_all_steps("unifiers/family/mod.rs", || assert!(members(TWO_LEAVES).is_superset(&minimal)));
}

#[test]
fn the_search_matches_when_backtracking_runs_out() {
    let general = "(and (= x (+ (f y) (f u))) (= v a))";
    let special = "(and (= x (+ (f b) (f u))) (= y b) (= v a))";
    let script = format!("{MODULO_ACH}(assert (or {special} {general}))");
    let expected = members(&script);
    assert_eq!(expected.len(), 2, "the two members of the general option cover those of the other");
    at_all_steps("unifiers/matching.rs", || assert_eq!(members(&script), expected));
}
