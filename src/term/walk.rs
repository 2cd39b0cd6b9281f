//! Walks over the graphs of formulas and terms, each node once and without recursion.

use hashbrown::HashSet;

use super::{Atom, Node, Pool, Prop, atoms};
use crate::limits::{Limited, Meter};

/// Everything below some formulas.
#[derive(Default)]
pub(crate) struct Contents {
    /// The nodes that are no connectives, unsigned.
    pub predicates: Vec<Prop>,
    /// The atoms of terms at any depth, in rising order.
    pub atoms: Vec<Atom>,
}

impl Contents {
    /// The unknowns of every kind.
    pub fn unknowns(&self, pool: &Pool) -> Vec<Atom> {
        let booleans = self.predicates.iter().filter_map(|&predicate| match pool[predicate] {
            Node::Boolean(unknown) => Some(unknown),
            _ => None,
        });
        self.atoms.iter().copied().filter(|&atom| pool.takes_a_value(atom)).chain(booleans).collect()
    }
}

impl Pool {
    /// The parts of nested conjunctions, each once.
    pub fn conjuncts(&self, formula: Prop) -> Vec<Prop> {
        let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![formula]);
        while let Some(prop) = pending.pop() {
            match &self[prop] {
                Node::And(parts) if prop.is_positive() => {
                    pending.extend(parts.iter().rev().filter(|&&part| seen.insert(part)));
                }
                _ => found.push(prop),
            }
        }
        found
    }

    /// The atoms that a node names itself, outside its parts and their arguments.
    pub fn mentions(&self, prop: Prop) -> impl Iterator<Item = Atom> + '_ {
        let (atom, carriers) = match self[prop] {
            Node::Boolean(atom) | Node::Test(_, _, Some(atom)) => (Some(atom), None),
            Node::Occurs(atom, _, carriers) => (Some(atom), Some(carriers)),
            _ => (None, None),
        };
        let guards =
            if let Node::Deducible(_, stage) = &self[prop] { &stage.knowledge.guards[..] } else { &[] };
        let guards = guards.iter().filter_map(|&guard| match self[guard] {
            Node::Boolean(unknown) => Some(unknown),
            _ => None,
        });
        self[prop].sums().chain(carriers).flat_map(|sum| atoms(&self[sum])).chain(atom).chain(guards)
    }

    /// The nodes below the formulas that are no connectives, unsigned.
    pub fn predicates(&self, formulas: &[Prop], meter: &mut Meter) -> Limited<Vec<Prop>> {
        let mut seen = HashSet::with_capacity(formulas.len());
        let (mut predicates, mut pending) = (Vec::new(), formulas.to_vec());
        while let Some(prop) = pending.pop() {
            meter.charge(2)?;
            match &self[prop] {
                _ if !seen.insert(prop.positive()) => {}
                Node::And(_) | Node::Xor(_) => pending.extend(self[prop].parts()),
                _ => predicates.push(prop.positive()),
            }
        }
        Ok(predicates)
    }

    /// Whether the formula is about Boolean unknowns alone.
    pub fn is_propositional(&self, formula: Prop, meter: &mut Meter) -> Limited<bool> {
        Ok(self
            .predicates(&[formula], meter)?
            .into_iter()
            .all(|predicate| matches!(self[predicate], Node::Boolean(_))))
    }

    /// The predicates below the formulas, with each sign that they can be asked to have.
    pub fn literals(&self, formulas: &[Prop], meter: &mut Meter) -> Limited<Vec<Prop>> {
        let (mut literals, mut seen, mut pending) = (Vec::new(), HashSet::new(), formulas.to_vec());
        while let Some(prop) = pending.pop() {
            meter.charge(2)?;
            match &self[prop] {
                _ if !seen.insert(prop) => {}
                Node::And(parts) => pending.extend(parts.iter().map(|part| part.signed(prop.is_positive()))),
                Node::Xor(parts) => pending.extend(parts.iter().flat_map(|&part| [part, !part])),
                _ => literals.push(prop),
            }
        }
        Ok(literals)
    }

    pub fn contents(&self, formulas: &[Prop], meter: &mut Meter) -> Limited<Contents> {
        let predicates = self.predicates(formulas, meter)?;
        let of_terms = predicates.iter().filter(|&&predicate| !matches!(self[predicate], Node::Boolean(_)));
        let atoms = self.atoms_below(of_terms.flat_map(|&predicate| self.mentions(predicate)), meter)?;
        Ok(Contents { predicates, atoms })
    }

    /// The given atoms and those in their arguments at any depth, in rising order.
    pub fn atoms_below(
        &self,
        roots: impl IntoIterator<Item = Atom>,
        meter: &mut Meter,
    ) -> Limited<Vec<Atom>> {
        self.closure(roots, |atom| atom, meter)
    }

    /// The roots, and for each atom that is found the children of its `stand_in`, in rising order.
    pub(super) fn closure(
        &self,
        roots: impl IntoIterator<Item = Atom>,
        stand_in: impl Fn(Atom) -> Atom,
        meter: &mut Meter,
    ) -> Limited<Vec<Atom>> {
        let mut seen = HashSet::with_capacity(14);
        let mut found: Vec<Atom> = roots.into_iter().filter(|&atom| seen.insert(atom)).collect();
        let mut next = 0;
        while let Some(&atom) = found.get(next) {
            meter.charge(3)?;
            found.extend(self.children(stand_in(atom)).filter(|&child| seen.insert(child)));
            next += 1;
        }
        found.sort_unstable();
        Ok(found)
    }
}
