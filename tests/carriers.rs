//! With sorts, a term in which a constant occurs is found wherever there are enough of them.

mod common;
use common::answers;

const NAMES: &str = "(declare-subsort Name Term) (declare-subsort Key Term)
(declare-free alice Name) (declare-free bob Name)";

/// Checks the verdict, and that the formula holds in the model.
fn assert_sat(declarations: &str, formula: &str) {
    let script = format!("{NAMES}{declarations}(define-const all Bool (and {formula})) (assert all)");
    assert_eq!(answers(script + "(check-sat) (get-value (all))"), "sat\n((all true))\n", "{declarations}");
}

/// So many different keys must hold each of the constants.
fn assert_keys(symbols: &str, count: usize, constants: &[&str]) {
    let keys = Vec::from_iter((0..count).map(|number| format!("k{number}")));
    let declarations: String = keys.iter().map(|key| format!("(declare-var {key} Key)")).collect();
    let occurs = keys.iter().flat_map(|key| constants.iter().map(move |it| format!("(occurs {it} {key})")));
    let distinct = if count > 1 { format!("(distinct {})", keys.join(" ")) } else { String::new() };
    assert_sat(&format!("{symbols}{declarations}"), &(String::from_iter(occurs) + &distinct));
}

#[test]
fn a_term_that_would_make_a_redex_in_its_place_is_passed_over() {
    assert_sat(
        "(declare-var x Term) (declare-var y Term) (declare-fun once (Term) Term)
        (declare-rule ((m Term)) (once (once m)) (once m))",
        "(distinct y (once (+ alice y))) (not (occurs alice (+ x (once x)))) (occurs alice x)",
    );
    assert_sat(
        "(declare-var k Key) (declare-fun own (Name) Key) (declare-fun other (Name) Key)
        (declare-fun owner (Key) Name) (declare-rule ((n Name)) (owner (own n)) n)",
        "(occurs alice k) (irreducible (owner k))",
    );
}

#[test]
fn a_term_that_is_a_redex_itself_is_passed_over() {
    let symbols = "(declare-fun shared (Name Name) Key) (declare-free void Key)
        (declare-rule ((n Name)) (shared alice n) void)";
    assert_keys(symbols, 1, &["alice", "bob"]);
}

#[test]
fn terms_without_room_for_a_parameter_are_kept_apart() {
    assert_keys("(declare-fun own (Name) Key) (declare-fun next (Key) Key)", 20, &["alice"]);
    assert_keys("(declare-fun own (Name) Key) (declare-fun alias (Name) Name)", 20, &["alice"]);
    assert_keys("(declare-fun own (Name) Key) (declare-fun other (Name) Key)", 2, &["alice"]);
    assert_keys("(declare-fun shared (Name Name) Key)", 2, &["alice", "bob"]);
    assert_keys("(declare-fun shared (Name Name) Key) (declare-fun alias (Name) Name)", 6, &["alice", "bob"]);
}

#[test]
fn a_term_that_the_assertions_forbid_is_passed_over() {
    assert_sat(
        "(declare-var k Key) (declare-fun own (Name) Key) (declare-fun next (Key) Key)",
        "(occurs alice k) (distinct k (own alice) (next (own alice)) (next (next (own alice))))",
    );
}

#[test]
fn two_constants_share_only_an_application_that_has_room_for_both() {
    let own = "(declare-fun own (Name) Key) (declare-fun next (Key) Key)";
    let both = "(declare-var k Key) (assert (occurs alice k)) (assert (occurs bob k)) (check-sat)";
    assert_eq!(answers(format!("{NAMES}{own}{both}")), "unsat\n");
    for symbols in [
        "(declare-fun mix (Key Key) Key)",
        "(declare-fun hash (Term) Name)",
        "(declare-subsort Block Term :sums) (declare-fun pad (Key) Block) (declare-fun cut (Block) Key)",
    ] {
        assert_keys(&format!("{own}{symbols}"), 1, &["alice", "bob"]);
    }
}
