//! What the attacker can make from ground terms.
//!
//! It learns a term only by a step that the manual allows, so each "yes" is right. It tries every rule on every way of
//! laying the subterms at hand over the rule's left side, and keeps the results that hold no new atom.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::text::Text;
use super::theory::{Homomorphism, Rule, Theory, Values};
use super::value::{Atom, Polynomial, Value, quotient};

/// A triangular basis. Each row is filed under its last atom, and with a private h under that one's degree too.
#[derive(Clone)]
pub struct Span {
    homomorphism: Homomorphism,
    rows: BTreeMap<(Rc<Atom>, u32), Value>,
}

impl Span {
    pub fn new(homomorphism: Homomorphism, generators: impl IntoIterator<Item = Value>) -> Span {
        let mut span = Span { homomorphism, rows: BTreeMap::new() };
        generators.into_iter().for_each(|generator| span.insert(generator));
        span
    }

    fn leader(&self, value: &Value) -> Option<((Rc<Atom>, u32), Polynomial)> {
        let (atom, &coefficient) = value.0.last_key_value()?;
        let degree = if self.homomorphism == Homomorphism::Private { coefficient.ilog2() } else { 0 };
        Some(((atom.clone(), degree), coefficient))
    }

    /// Keeps the degrees low where the attacker can divide.
    fn add_multiple(&self, value: Value, factor: Polynomial, row: &Value) -> Value {
        let sum = value.plus(&row.times(factor));
        if self.homomorphism == Homomorphism::Divisible { sum.primitive() } else { sum }
    }

    /// Euclid's algorithm, where a row has the same place.
    fn insert(&mut self, mut value: Value) {
        while let Some((place, ours)) = self.leader(&value) {
            let row = self.rows.entry(place.clone()).or_default();
            match row.0.get(&place.0).map_or(0, |&theirs| quotient(ours, theirs)) {
                0 => std::mem::swap(row, &mut value),
                factor => value = self.add_multiple(value, factor, &self.rows[&place]),
            }
        }
    }

    pub fn contains(&self, value: &Value) -> bool {
        let mut rest = value.clone();
        while let Some((place, ours)) = self.leader(&rest) {
            let Some(row) = self.rows.get(&place) else { return false };
            rest = match quotient(ours, row.0[&place.0]) {
                0 if self.homomorphism == Homomorphism::Divisible => rest.times(row.0[&place.0]),
                0 => return false,
                factor => self.add_multiple(rest, factor, row),
            };
        }
        true
    }
}

pub struct Attacker<'a> {
    theory: &'a Theory,
    span: Span,
}

impl<'a> Attacker<'a> {
    pub fn new(theory: &'a Theory, known: Vec<Value>, target: &Value) -> Self {
        let rules = Vec::from_iter(theory.rules.iter().filter(|rule| theory.is_public(rule.left.head())));
        let ground = rules.iter().filter(|rule| !rule.variables.keys().any(|it| rule.right.mentions(it)));
        let ground = Vec::from_iter(ground.map(|rule| theory.value(&rule.right, &Values::new())));
        let atoms = BTreeSet::from_iter(known.iter().chain(&ground).chain([target]).flat_map(Value::atoms));
        let mut uses = Vec::new();
        for rule in rules {
            for mut values in overlays(theory, rule, &rule.left, &atoms, Values::new()) {
                for (number, (variable, sort)) in rule.variables.iter().enumerate() {
                    values.entry(variable.clone()).or_insert_with(|| Value::parameter(900 + number, sort));
                }
                let arguments =
                    Vec::from_iter(rule.left.arguments().iter().map(|it| theory.value(it, &values)));
                let result = theory.apply(rule.left.head(), arguments.clone());
                if result.0.keys().all(|atom| atoms.contains(atom)) {
                    uses.push((arguments, result));
                }
            }
        }
        let own = atoms.iter().filter(|atom| atom.name.starts_with('@') || theory.is_public(&atom.name));
        uses.extend(own.map(|atom| (atom.arguments.clone(), Value::of(atom))));

        let mut attacker = Attacker { theory, span: Span::new(theory.homomorphism, known.iter().cloned()) };
        loop {
            let before = uses.len();
            uses.retain(|(arguments, result)| {
                let is_possible = arguments.iter().all(|argument| attacker.can_make(argument));
                if is_possible {
                    attacker.span.insert(result.clone());
                }
                !is_possible
            });
            if uses.len() == before {
                return attacker;
            }
        }
    }

    /// Complete for the target that it was made with, and for instances of patterns.
    pub fn can_make(&self, value: &Value) -> bool {
        self.span.contains(value)
            || value.as_atom().is_some_and(|atom| {
                atom.name.starts_with('@')
                    || (self.theory.is_public(&atom.name)
                        && atom.arguments.iter().all(|it| self.can_make(it)))
            })
    }
}

/// The values that variables get when any of the applications below the top of a pattern are among the atoms.
fn overlays(
    theory: &Theory,
    rule: &Rule,
    pattern: &Text,
    atoms: &BTreeSet<&Rc<Atom>>,
    values: Values,
) -> BTreeSet<Values> {
    let mut all = BTreeSet::from([values]);
    for part in pattern.arguments().iter().filter(|part| !part.arguments().is_empty()) {
        for values in std::mem::take(&mut all) {
            for atom in atoms.iter().filter(|atom| atom.name == part.head()) {
                let mut found = values.clone();
                all.extend(theory.matches(rule, part, &Value::of(atom), &mut found).then_some(found));
            }
            all.extend(overlays(theory, rule, part, atoms, values));
        }
    }
    all
}
