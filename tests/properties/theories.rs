//! Properties of the solver with sorts, rules and commutative symbols.

use rand::Rng;

use super::ask::assertions;
use super::generate::seeds;
use super::protocols::{NULL, Protocol, TOKEN};
use super::read::Substitution;
use super::rewriting::{substitute, subterms};
use super::signature::Signature;
use super::tree::{Formula, Term};

#[test]
fn formulas_mean_what_the_declared_rules_say() {
    let mut seen = [0; 2];
    for (_, mut protocol) in Protocol::all(seeds(1500), 3) {
        let (values, formula) = (protocol.values(), protocol.formula());
        if values.values().any(|value| value.to_string().contains('@')) {
            continue;
        }
        let truth = protocol.signature.holds(&formula, &values);
        let pins = values.iter().map(|(name, value)| Formula::Equal(Term::Name(name.clone()), value.clone()));
        let formulas = Vec::from_iter(pins.chain([formula]));
        let signature = &protocol.signature;
        assert_eq!(signature.decide(&formulas), Some(truth), "{signature}{}", assertions(&formulas));
        seen[usize::from(truth)] += 1;
    }
    assert!(seen[0] > 0 && seen[1] > 0);
}

#[test]
fn a_planted_solution_is_never_refuted() {
    let (mut decided, mut undecided) = (0, 0);
    for (seed, mut protocol) in Protocol::all(seeds(800), 4) {
        let values = protocol.values();
        let (formulas, signature) = (protocol.planted(&values, 3 + seed as usize % 9), &protocol.signature);
        let verdict = signature.decide(&formulas);
        assert_ne!(verdict, Some(false), "{signature}{}{values:?}", assertions(&formulas));
        *if verdict.is_some() { &mut decided } else { &mut undecided } += 1;
    }
    assert!(undecided * 200 <= decided, "{undecided} undecided");
}

/// Small values of the sort, and the instances of the problem's own terms.
fn candidates(
    protocol: &mut Protocol,
    unknown: usize,
    formulas: &[Formula],
    known: &Substitution,
) -> Vec<Term> {
    let sort = protocol.signature.unknowns[unknown].1;
    let mut terms = Vec::from_iter((0..60).map(|step| protocol.term(sort, step % 3, false)));
    let written = super::read::term(&format!("(all {})", assertions(formulas)));
    let is_term = |term: &&Term| match term {
        Term::Apply(name, _) => protocol.signature.symbol(name).is_some(),
        _ => true,
    };
    terms.extend(subterms(&written).into_iter().filter(is_term).map(|term| substitute(term, known)));
    let signature = &protocol.signature;
    let is_ground = |term: &Term| {
        signature.unknowns.iter().all(|it| !subterms(term).contains(&&Term::Name(it.0.clone())))
    };
    let mut values = Vec::from_iter(terms.iter().map(|term| signature.normal_form(term)));
    values.retain(|value| is_ground(value) && signature.is_value(value, sort));
    values.sort();
    values.dedup();
    values
}

#[test]
fn brute_force_finds_no_sorted_solution_where_the_answer_is_unsat() {
    let mut refuted = 0;
    for (seed, mut protocol) in Protocol::all(seeds(300), 2) {
        let formulas = Vec::from_iter((0..1 + seed % 3).map(|_| protocol.formula()));
        if protocol.signature.decide(&formulas) != Some(false) {
            continue;
        }
        refuted += 1;
        let first = seed as usize / 4 % 2;
        let names = [first, 1 - first].map(|place| protocol.signature.unknowns[place].0.clone());
        for value in candidates(&mut protocol, first, &formulas, &Substitution::new()) {
            let mut values = Substitution::from([(names[0].clone(), value)]);
            for value in candidates(&mut protocol, 1 - first, &formulas, &values) {
                values.insert(names[1].clone(), value);
                let signature = &protocol.signature;
                assert!(
                    !signature.is_solution(&values, &formulas),
                    "{signature}{}{values:?}",
                    assertions(&formulas)
                );
            }
        }
    }
    assert!(refuted > 0);
}

/// Sorts come and go under assertions that stay, and rules with the assertions that use them.
#[test]
fn pushed_sorts_and_rules_answer_as_in_a_fresh_solver() {
    for (_, mut protocol) in Protocol::all(seeds(120), 3) {
        let used = |name| protocol.signature.unknowns.iter().any(|unknown| unknown.1 == name);
        let spare = Vec::from_iter([NULL, TOKEN].into_iter().filter(|it| !used(it.name)));
        protocol.signature.subsorts.retain(|it| spare.iter().all(|spare| spare.name != it.name));
        let rules = std::mem::take(&mut protocol.signature.rules);
        let base: Signature = protocol.signature.clone();
        let (mut script, mut expected) = (String::new(), String::new());
        for _ in 0..3 {
            let mut signature = base.clone();
            signature.rules.extend(rules.iter().filter(|_| protocol.rng.random_bool(0.7)).cloned());
            let mut formulas = vec![protocol.formula()];
            script += &format!(
                "(push) {} {}",
                String::from_iter(signature.rules.iter().map(ToString::to_string)),
                assertions(&formulas)
            );
            for _ in 0..4 {
                let mut inner = signature.clone();
                let added = Vec::from_iter(spare.iter().filter(|_| protocol.rng.random_bool(0.4)).cloned());
                formulas.splice(1.., [protocol.formula()]);
                script += &format!(
                    "(push) {} {} (check-sat) (pop)\n",
                    String::from_iter(added.iter().map(ToString::to_string)),
                    assertions(&formulas[1..])
                );
                inner.subsorts.extend(added);
                expected +=
                    inner.decide(&formulas).map_or("unknown\n", |it| if it { "sat\n" } else { "unsat\n" });
            }
            script += "(pop)\n";
        }
        let answers = base.answers(&script);
        let agree = |(ours, theirs): (&str, &str)| ours == theirs || ours == "unknown" || theirs == "unknown";
        let is_whole = answers.lines().count() == expected.lines().count();
        assert!(
            is_whole && answers.lines().zip(expected.lines()).all(agree),
            "{base}{script}{answers}\n{expected}"
        );
    }
}
