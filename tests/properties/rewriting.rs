//! The meaning of formulas, straight from the paper's rewrite rules and the declared ones.
//!
//! The rules x+x → 0, x+0 → x, x+(y+x) → y and h(0) → 0 apply modulo ACh and commutativity. A term stands
//! for its class when h is pushed through every sum, and sums and commutative arguments are sorted.

use super::read::Substitution;
use super::signature::{Rule, Signature};
use super::tree::{Formula, Term};

pub fn substitute(term: &Term, values: &Substitution) -> Term {
    let all = |parts: &[Term]| parts.iter().map(|part| substitute(part, values)).collect();
    match term {
        Term::Zero => Term::Zero,
        Term::Name(name) => values.get(name).unwrap_or(term).clone(),
        Term::H(inner) => substitute(inner, values).under_h(1),
        Term::Plus(parts) => Term::Plus(all(parts)),
        Term::Apply(symbol, parts) => Term::Apply(symbol.clone(), all(parts)),
    }
}

/// The term and all of its subterms.
pub fn subterms(term: &Term) -> Vec<&Term> {
    let parts = match term {
        Term::Zero | Term::Name(_) => &[],
        Term::H(inner) => std::slice::from_ref(&**inner),
        Term::Plus(parts) | Term::Apply(_, parts) => &parts[..],
    };
    parts.iter().flat_map(subterms).chain([term]).collect()
}

impl Signature {
    /// The summands modulo ACh. Nothing cancels.
    fn summands(&self, term: &Term) -> Vec<Term> {
        match term {
            Term::Plus(parts) => parts.iter().flat_map(|part| self.summands(part)).collect(),
            Term::H(inner) => self.summands(inner).into_iter().map(|part| part.under_h(1)).collect(),
            Term::Apply(name, parts) => {
                let mut parts = Vec::from_iter(parts.iter().map(|part| self.modulo_axioms(part)));
                if self.symbol(name).is_some_and(|symbol| symbol.commutes) {
                    parts.sort();
                }
                vec![Term::Apply(name.clone(), parts)]
            }
            leaf => vec![leaf.clone()],
        }
    }

    fn modulo_axioms(&self, term: &Term) -> Term {
        let mut parts = self.summands(term);
        parts.sort();
        if parts.len() == 1 { parts.remove(0) } else { Term::Plus(parts) }
    }

    fn matches(&self, rule: &Rule, pattern: &Term, term: &Term, found: &mut Substitution) -> bool {
        match (pattern, term) {
            (Term::Name(name), _) => match rule.variables.iter().find(|variable| variable.0 == name) {
                Some((_, sort)) => {
                    self.has_sort(term, sort) && found.entry(name.clone()).or_insert(term.clone()) == term
                }
                None => pattern == term,
            },
            (Term::Apply(ours, patterns), Term::Apply(theirs, terms)) => {
                ours == theirs
                    && patterns
                        .iter()
                        .zip(terms)
                        .all(|(pattern, term)| self.matches(rule, pattern, term, found))
            }
            _ => false,
        }
    }

    /// Applies one rule somewhere in a term that stands for its class, a declared one innermost. Says whether any
    /// applied.
    fn rewrite(&self, term: &mut Term) -> bool {
        match term {
            Term::H(inner) if **inner == Term::Zero => *term = Term::Zero,
            Term::H(inner) => return self.rewrite(inner),
            Term::Plus(parts) if parts.contains(&Term::Zero) => drop(parts.remove(0)),
            Term::Plus(parts) => match parts.windows(2).position(|pair| pair[0] == pair[1]) {
                Some(_) if parts.len() == 2 => *term = Term::Zero,
                Some(place) => drop(parts.drain(place..place + 2)),
                None => return parts.iter_mut().any(|part| self.rewrite(part)),
            },
            Term::Apply(_, parts) => {
                return parts.iter_mut().any(|part| self.rewrite(part))
                    || self.rules.iter().any(|rule| {
                        let mut found = Substitution::new();
                        let applies = self.matches(rule, &rule.left, term, &mut found);
                        applies.then(|| *term = substitute(&rule.right, &found)).is_some()
                    });
            }
            Term::Zero | Term::Name(_) => return false,
        }
        true
    }

    pub fn normal_form(&self, term: &Term) -> Term {
        let mut term = self.modulo_axioms(term);
        while self.rewrite(&mut term) {
            term = self.modulo_axioms(&term);
        }
        term
    }

    /// Whether the term is a well-sorted normal form of the sort.
    pub fn is_value(&self, term: &Term, sort: &str) -> bool {
        !self.rewrite(&mut self.modulo_axioms(term)) && self.has_sort(term, sort) && self.is_well_sorted(term)
    }

    /// The values must be in normal form.
    pub fn holds(&self, formula: &Formula, values: &Substitution) -> bool {
        let value = |term| self.normal_form(&substitute(term, values));
        let is_irreducible =
            |term| !self.rewrite(&mut self.modulo_axioms(&substitute(&self.normal_form(term), values)));
        match formula {
            Formula::Equal(left, right) => value(left) == value(right),
            Formula::AsymEqual(left, right) => value(left) == value(right) && is_irreducible(right),
            Formula::Irreducible(term) => is_irreducible(term),
            Formula::Occurs(constant, term) => {
                subterms(&value(term)).contains(&&Term::Name(constant.to_string()))
            }
            Formula::InSpan(target, generators) => (0..1 << generators.len()).any(|subset: u32| {
                let chosen = generators.iter().zip(0..).filter(|(_, place)| subset >> place & 1 == 1);
                let total = Term::Plus(chosen.map(|pair| pair.0).chain([target]).cloned().collect());
                self.normal_form(&substitute(&total, values)) == Term::Zero
            }),
            Formula::Not(inner) => !self.holds(inner, values),
            Formula::Connective(name, parts) => {
                let count = parts.iter().filter(|part| self.holds(part, values)).count();
                matches!((*name, count), ("and", 2) | ("or", 1 | 2) | ("xor", 1))
            }
        }
    }
}
