//! The meaning of formulas, straight from the paper's rewrite rules.
//!
//! The rules x+x → 0, x+0 → x, x+(y+x) → y and h(0) → 0 apply modulo ACh. A term stands for its
//! class when h is pushed through every sum, and sums are flat and sorted.

use std::collections::BTreeMap;

use super::tree::{Formula, Term};

pub type Substitution = BTreeMap<String, Term>;

fn substitute(term: &Term, values: &Substitution) -> Term {
    let all = |parts: &[Term]| parts.iter().map(|part| substitute(part, values)).collect();
    match term {
        Term::Zero => Term::Zero,
        Term::Name(name) => values.get(name).unwrap_or(term).clone(),
        Term::H(inner) => substitute(inner, values).under_h(1),
        Term::Plus(parts) => Term::Plus(all(parts)),
        Term::Apply(parts) => Term::Apply(all(parts)),
    }
}

/// The summands modulo ACh. Nothing cancels.
fn summands(term: &Term) -> Vec<Term> {
    match term {
        Term::Plus(parts) => parts.iter().flat_map(summands).collect(),
        Term::H(inner) => summands(inner).into_iter().map(|part| part.under_h(1)).collect(),
        Term::Apply(parts) => vec![Term::Apply(parts.iter().map(modulo_ach).collect())],
        leaf => vec![leaf.clone()],
    }
}

fn modulo_ach(term: &Term) -> Term {
    let mut parts = summands(term);
    parts.sort();
    if parts.len() == 1 { parts.remove(0) } else { Term::Plus(parts) }
}

/// Applies one rule somewhere in a term that stands for its class. Says whether any applied.
fn rewrite(term: &mut Term) -> bool {
    match term {
        Term::H(inner) if **inner == Term::Zero => *term = Term::Zero,
        Term::H(inner) => return rewrite(inner),
        Term::Plus(parts) if parts.contains(&Term::Zero) => drop(parts.remove(0)),
        Term::Plus(parts) => match parts.windows(2).position(|pair| pair[0] == pair[1]) {
            Some(_) if parts.len() == 2 => *term = Term::Zero,
            Some(place) => drop(parts.drain(place..place + 2)),
            None => return parts.iter_mut().any(rewrite),
        },
        Term::Apply(parts) => return parts.iter_mut().any(rewrite),
        Term::Zero | Term::Name(_) => return false,
    }
    true
}

pub fn normal_form(term: &Term) -> Term {
    let mut term = modulo_ach(term);
    while rewrite(&mut term) {
        term = modulo_ach(&term);
    }
    term
}

fn mentions(term: &Term, constant: &str) -> bool {
    match term {
        Term::Zero => false,
        Term::Name(name) => name == constant,
        Term::H(inner) => mentions(inner, constant),
        Term::Plus(parts) | Term::Apply(parts) => parts.iter().any(|part| mentions(part, constant)),
    }
}

/// The values must be in normal form.
pub fn holds(formula: &Formula, values: &Substitution) -> bool {
    let value = |term| normal_form(&substitute(term, values));
    let is_irreducible = |term| !rewrite(&mut modulo_ach(&substitute(&normal_form(term), values)));
    match formula {
        Formula::Equal(left, right) => value(left) == value(right),
        Formula::AsymEqual(left, right) => value(left) == value(right) && is_irreducible(right),
        Formula::Irreducible(term) => is_irreducible(term),
        Formula::Occurs(constant, term) => mentions(&value(term), constant),
        Formula::InSpan(target, generators) => (0..1 << generators.len()).any(|subset: u32| {
            let chosen = generators.iter().zip(0..).filter(|(_, place)| subset >> place & 1 == 1);
            let total = Term::Plus(chosen.map(|pair| pair.0).chain([target]).cloned().collect());
            normal_form(&substitute(&total, values)) == Term::Zero
        }),
        Formula::Not(inner) => !holds(inner, values),
        Formula::Connective(name, parts) => {
            let count = parts.iter().filter(|part| holds(part, values)).count();
            matches!((*name, count), ("and", 2) | ("or", 1 | 2) | ("xor", 1))
        }
    }
}
