//! Properties of the lists of unifiers with sorts, rules, commutative symbols and disjunctions.

use std::collections::BTreeSet;

use super::ask::assertions;
use super::generate::seeds;
use super::protocols::Protocol;
use super::read::{Substitution, unifiers, variants};
use super::rewriting::{substitute, subterms};
use super::signature::Signature;
use super::tree::{Formula, Term};

/// Declares the parameters of a substitution under new names, and gives its values in those.
fn declared(values: &Substitution, command: &str, stem: &str) -> (String, Vec<Term>) {
    let names = values.values().flat_map(subterms).filter_map(|term| match term {
        Term::Name(name) if name.starts_with('@') => Some(name.clone()),
        _ => None,
    });
    let (mut declarations, mut renaming) = (String::new(), Substitution::new());
    for (number, name) in BTreeSet::from_iter(names).into_iter().enumerate() {
        declarations +=
            &format!("({command} {stem}{number} {})", name.split_once(':').map_or("Term", |it| it.1));
        renaming.insert(name, Term::Name(format!("{stem}{number}")));
    }
    (declarations, values.values().map(|value| substitute(value, &renaming)).collect())
}

/// Asks `check-sat`, which shares no code with the subsumption test's own matching.
fn covers(signature: &Signature, general: &Substitution, special: &Substitution, modulo: &str) -> bool {
    let ((unknowns, patterns), (constants, terms)) =
        (declared(general, "declare-var", "p"), declared(special, "declare-free", "q"));
    let relation = if modulo == "ACh" { "asym=" } else { "=" };
    let equations =
        patterns.iter().zip(terms).map(|(pattern, term)| format!("(assert ({relation} {term} {pattern}))"));
    let answer =
        signature.answers(&format!("{unknowns}{constants}{}(check-sat)", String::from_iter(equations)));
    assert!(answer == "sat\n" || answer == "unsat\n", "{answer}");
    answer == "sat\n"
}

fn planted((seed, mut protocol): (u64, Protocol)) -> (Signature, Substitution, Vec<Formula>) {
    protocol.takes_any_formula = false;
    let values = protocol.values();
    let formulas = protocol.planted(&values, 2 + seed as usize % 3);
    (protocol.signature, values, formulas)
}

#[test]
fn a_complete_list_is_minimal_and_covers_a_planted_solution() {
    let mut complete = 0;
    let problems = |modulo| Protocol::all(seeds(300), 3).map(move |protocol| (planted(protocol), modulo));
    for ((signature, values, formulas), modulo) in ["ACUNh", "ACh"].into_iter().flat_map(problems) {
        let script =
            format!("(set-option :unifiers-modulo {modulo}){}(get-unifiers 12)", assertions(&formulas));
        let answer = signature.answers(&script);
        let report = format!("{signature}{script}\n{answer}{values:?}");
        assert!(!answer.contains(":unknown"), "{report}");
        let (members, is_complete) = unifiers(&answer);
        assert!(members.iter().all(|member| signature.is_solution(member, &formulas)), "{report}");
        if is_complete {
            complete += 1;
            assert!(members.iter().any(|member| covers(&signature, member, &values, modulo)), "{report}");
            for member in &members {
                assert_eq!(
                    members.iter().filter(|it| covers(&signature, it, member, modulo)).count(),
                    1,
                    "{report}"
                );
            }
        }
    }
    assert!(complete > 0);
}

#[test]
fn a_short_list_is_a_prefix_of_a_longer_one_after_any_queries() {
    for (signature, _, formulas) in Protocol::all(seeds(200), 3).map(planted) {
        let (first, all) = (assertions(&formulas[1..]), assertions(&formulas));
        let long = unifiers(&signature.answers(&format!("{all}(get-unifiers 8)"))).0;
        let later =
            signature.answers(&format!("(push){first}(check-sat)(pop){all}(check-sat)(get-unifiers 3)"));
        let short = unifiers(later.lines().last().unwrap()).0;
        assert_eq!(short, long[..long.len().min(3)], "{signature}{all}");
    }
}

#[test]
fn a_complete_list_of_variants_covers_the_normal_form_of_an_instance() {
    let mut complete = 0;
    for (_, mut protocol) in Protocol::all(seeds(300), 2) {
        let (mut values, term) = (protocol.values(), protocol.term("Block", 2, true));
        let signature = &protocol.signature;
        let answer = signature.answers(&format!("(get-variants 12 {term})"));
        let report = format!("{signature}{term}\n{answer}{values:?}");
        let (members, is_complete) = variants(&answer);
        for member in &members {
            let instance = signature.normal_form(&substitute(&term, member));
            assert!(signature.is_value(&member["term"], "Block"), "{report}");
            assert_eq!(instance, signature.normal_form(&member["term"]), "{report}");
        }
        if is_complete {
            complete += 1;
            values.insert("term".to_owned(), signature.normal_form(&substitute(&term, &values)));
            values.retain(|name, _| members[0].contains_key(name));
            assert!(members.iter().any(|member| covers(signature, member, &values, "ACh")), "{report}");
        }
    }
    assert!(complete > 0);
}
