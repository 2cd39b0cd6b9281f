//! Random rules that build their right side: those that are accepted are confluent.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::generate::seeds;
use super::read::{self, Substitution};
use super::rewriting::substitute;
use super::signature::{Rule, Signature, Symbol};

/// They overlap at the root and below it.
const LEFT: [&str; 6] =
    ["(p s t)", "(p s s)", "(p (f s) t)", "(p (f s) (f t))", "(p s (q (f t)))", "(q (f s))"];
const RIGHT: [&str; 8] = ["0", "s", "(f s)", "(h s)", "(+ s a)", "(+ s t)", "(h (+ s t))", "(f (+ s t))"];
/// Values for the variables, which make the left sides overlap.
const VALUES: [&str; 7] = ["b", "c", "(f b)", "(f c)", "(q (f b))", "(q (f c))", "(f (f b))"];

#[test]
fn accepted_rules_give_both_sides_one_normal_form() {
    let mut seen = [0; 2];
    for seed in seeds(600) {
        let (rng, mut signature) = (&mut ChaCha8Rng::seed_from_u64(seed), Signature::plain());
        signature
            .symbols
            .extend([Symbol::new("p", &["Term", "Term"], "Term"), Symbol::new("q", &["Term"], "Term")]);
        for left in Vec::from_iter((0..rng.random_range(2..4)).map(|_| *LEFT.choose(rng).unwrap())) {
            let fitting =
                Vec::from_iter(RIGHT.into_iter().filter(|it| left.contains('t') || !it.contains('t')));
            let (left, right) = (read::term(left), read::term(fitting.choose(rng).unwrap()));
            signature.rules.push(Rule { variables: vec![("s", "Term"), ("t", "Term")], left, right });
        }
        let answer = signature.answers("");
        assert!(answer.lines().all(|line| line.contains("would not be confluent")), "{signature}{answer}");
        let joins = |rule: &Rule, s: &str, t: &str| {
            let values =
                Substitution::from([("s".to_owned(), read::term(s)), ("t".to_owned(), read::term(t))]);
            let [left, right] =
                [&rule.left, &rule.right].map(|it| signature.normal_form(&substitute(it, &values)));
            left == right
        };
        let is_confluent = signature
            .rules
            .iter()
            .all(|rule| VALUES.iter().all(|s| VALUES.iter().all(|t| joins(rule, s, t))));
        assert!(is_confluent || !answer.is_empty(), "{signature}");
        seen[usize::from(answer.is_empty())] += 1;
    }
    assert!(seen[0] > 0 && seen[1] > 0, "{seen:?}");
}
