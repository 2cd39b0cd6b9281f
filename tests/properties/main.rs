//! Seeded properties of the solver, against the rewrite rules and against brute force.

mod ask;
mod confluence;
mod generate;
mod listings;
mod protocols;
mod read;
mod rewriting;
mod signature;
mod theories;
mod tree;

use std::sync::LazyLock;

use ask::assertions;
use generate::{Generator, seeds};
use read::Substitution;
use signature::Signature;
use tree::{Formula, Term};

static PLAIN: LazyLock<Signature> = LazyLock::new(Signature::plain);

fn name(text: &str) -> Term {
    Term::Name(text.to_owned())
}

fn sum(mut parts: Vec<Term>) -> Term {
    parts.push(Term::Zero);
    PLAIN.normal_form(&Term::Plus(parts))
}

fn random_values(generator: &mut Generator) -> Substitution {
    generator.values().into_iter().map(|(unknown, value)| (unknown, PLAIN.normal_form(&value))).collect()
}

fn is_satisfiable(formulas: &[Formula]) -> bool {
    PLAIN.decide(formulas).unwrap()
}

#[test]
fn formulas_mean_what_the_rewrite_rules_say() {
    let mut seen = [0; 2];
    for seed in seeds(2000) {
        let mut generator = Generator::new(seed, 4);
        let (values, formula) = (random_values(&mut generator), generator.formula());
        let mut formulas: Vec<_> =
            values.iter().map(|(unknown, value)| Formula::Equal(name(unknown), value.clone())).collect();
        let truth = PLAIN.holds(&formula, &values);
        formulas.push(formula);
        assert_eq!(is_satisfiable(&formulas), truth, "{}", assertions(&formulas));
        seen[usize::from(truth)] += 1;
    }
    assert!(seen[0] > 0 && seen[1] > 0);
}

#[test]
fn a_planted_solution_makes_a_problem_satisfiable() {
    for seed in seeds(600) {
        let mut generator = Generator::new(seed, 4);
        let values = random_values(&mut generator);
        let candidates = std::iter::repeat_with(|| generator.formula());
        let (mut equations, mut others): (Vec<_>, Vec<_>) = candidates
            .take(300)
            .filter(|formula| PLAIN.holds(formula, &values))
            .partition(|formula| matches!(formula, Formula::Equal(..) | Formula::AsymEqual(..)));
        equations.truncate(3);
        others.truncate(5);
        equations.extend(others);
        assert!(is_satisfiable(&equations), "{}", assertions(&equations));
    }
}

#[test]
fn brute_force_finds_no_solution_where_the_answer_is_unsat() {
    let mut refuted = 0;
    for seed in seeds(240) {
        let mut generator = Generator::new(seed, 2);
        let formulas: Vec<Formula> = (0..2 + seed % 3 / 2).map(|_| generator.formula()).collect();
        if is_satisfiable(&formulas) {
            continue;
        }
        refuted += 1;
        let mut atoms = vec![name("a"), name("@0")];
        atoms.extend(match (generator.highest_power, generator.applications.len()) {
            (0, 0) => [name("b"), name("@1"), name("@2")],
            (_, 0) => [name("b"), name("a").under_h(1), name("a").under_h(2)],
            (power, _) => {
                [name("b").under_h(power / 2), Term::free(vec![name("a")]), Term::free(vec![Term::Zero])]
            }
        });
        let subset = |bits: u32| {
            atoms.iter().zip(0..).filter(|(_, bit)| bits >> bit & 1 == 1).map(|pair| pair.0.clone()).collect()
        };
        let terms: Vec<Term> = (0..1 << atoms.len()).map(|bits| sum(subset(bits))).collect();
        for (x, y) in terms.iter().flat_map(|x| terms.iter().map(move |y| (x, y))) {
            let values = Substitution::from([("x".to_owned(), x.clone()), ("y".to_owned(), y.clone())]);
            assert!(
                !formulas.iter().all(|formula| PLAIN.holds(formula, &values)),
                "{}{values:?}",
                assertions(&formulas)
            );
        }
    }
    assert!(refuted > 0);
}

#[test]
fn push_and_pop_answer_as_a_fresh_solver_does() {
    for seed in seeds(200) {
        let (script, checks) = Generator::new(seed, 4).session(16);
        let fresh: String = checks
            .iter()
            .map(|formulas| if is_satisfiable(formulas) { "sat\n" } else { "unsat\n" })
            .collect();
        assert_eq!(PLAIN.answers(&script), fresh, "{script}");
    }
}

#[test]
fn a_core_is_unsatisfiable_and_each_label_in_it_is_needed() {
    let mut cores = 0;
    for seed in seeds(200) {
        let mut generator = Generator::new(seed, 4);
        let formulas: Vec<Formula> = (0..5).map(|_| generator.formula()).collect();
        let given = &formulas[..seed as usize / 8 % 3];
        let labelled = formulas
            .iter()
            .enumerate()
            .skip(given.len())
            .map(|(number, formula)| format!("(assert (! {formula} :named n{number}))\n"));
        let script = labelled.collect::<String>() + &assertions(given) + "(check-sat) (get-unsat-core)";
        let output = PLAIN.answers(&script);
        let Some(labels) = output.strip_prefix("unsat\n") else {
            assert!(output.starts_with("sat\n"), "{script}\n{output}");
            continue;
        };
        let core: Vec<Formula> = labels
            .chars()
            .filter_map(|digit| digit.to_digit(10))
            .map(|number| formulas[number as usize].clone())
            .collect();
        assert!(!is_satisfiable(&[given, &core].concat()), "{script}\n{output}");
        for dropped in 0..core.len() {
            assert!(
                is_satisfiable(&[given, &core[..dropped], &core[dropped + 1..]].concat()),
                "{script}\n{output}"
            );
        }
        cores += 1;
    }
    assert!(cores > 0);
}
