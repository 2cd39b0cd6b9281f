//! Forgeries on random modes of operation, in which only the mode's equations bound the forged message.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Session;
use crate::search::definitions::Definitions;

const DECLARATIONS: &str = "(declare-fun E (Term) Term) (declare-fun G (Term Term) Term)
    (declare-free a Term) (declare-free key Term) (declare-var y0 Term) (declare-var y1 Term)";

/// A term in which `block` stands once, under some applications and masks.
fn hidden(block: &str, masks: &[&str], rng: &mut ChaCha8Rng) -> String {
    (0..rng.random_range(1..=2)).fold(block.to_owned(), |inner, _| {
        let [before, after] = [(); 2].map(|()| masks.choose(rng).unwrap());
        match rng.random_range(0..8) {
            0 => format!("(+ {inner} (E {after}))"),
            1 => format!("(G {before} {inner})"),
            2 => format!("(h (E (+ {inner} {before})))"),
            _ => format!("(+ (E (+ {inner} {before})) {after})"),
        }
    })
}

/// The attacker has one or two messages of two blocks encrypted, and must make the ciphertext of another.
pub(super) fn forgery(seed: u64) -> String {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let first = hidden("m0", &["0", "key", "(h key)", "a"], rng);
    let second = hidden("m1", &["0", "key", "m0", "(c0 m0 m1)"], rng);
    let mut script = format!(
        "{DECLARATIONS}
        (define-fun c0 ((m0 Term) (m1 Term)) Term {first})
        (define-fun c1 ((m0 Term) (m1 Term)) Term {second})\n"
    );
    let mut known = "a".to_owned();
    for query in 0..rng.random_range(1..=2) {
        let [x0, x1] = [0, 1].map(|block| format!("x{query}{block}"));
        for block in [&x0, &x1] {
            script += &format!("(declare-var {block} Term) (assert (in-span {block} {known}))\n");
        }
        script += &format!("(assert (not (and (= y0 {x0}) (= y1 {x1}))))\n");
        known += &format!(" (c0 {x0} {x1}) (c1 {x0} {x1})");
    }
    script
        + &format!("(assert (in-span (c0 y0 y1) {known})) (assert (in-span (c1 y0 y1) {known})) (check-sat)")
}

#[test]
fn an_application_that_must_be_a_known_one_defines_its_arguments() {
    let script = format!(
        "{DECLARATIONS}
        (assert (in-span (E (+ key (E y0))) a (E (+ key (E a))) (E (+ key (E (h a))))))
        (assert (distinct (E y1) a))
        (check-sat)"
    );
    let mut session = Session::new();
    session.run("script", script.as_bytes(), Vec::new()).unwrap();
    let (search, context) = session.solver().inside();
    let contents = context.pool.contents(search.facts(), &mut context.meter).unwrap();
    let mut definitions = Definitions::of(search.facts(), &contents.atoms, context).unwrap();
    let supports = contents.unknowns(&context.pool).into_iter().map(|unknown| {
        definitions.support(unknown, &mut context.meter).unwrap().map(|support| support.len())
    });
    // y0 is made of a and h(a), and nothing bounds y1.
    assert_eq!(Vec::from_iter(supports), [Some(2), None]);
}
