//! The ways to split into cases. The probe, the unifiers and the drawing all take theirs from here, and differ only in
//! how they go through them: depth first until one has a solution, fairly, or all at once. Every solution is in some
//! case.

use super::node::{Atom, Node, Prop, Sum, atoms};
use super::pool::Pool;
use crate::limits::{Limited, Meter};

impl Pool {
    /// The options of a formula that is a disjunction.
    pub fn disjuncts(&self, formula: Prop) -> Option<impl ExactSizeIterator<Item = Prop> + Clone + '_> {
        match &self[formula] {
            Node::And(parts) if !formula.is_positive() => Some(parts.iter().map(|&part| !part)),
            _ => None,
        }
    }

    /// The ways in which a formula can hold, if it leaves a choice.
    pub fn options(&mut self, formula: Prop) -> Option<Vec<Prop>> {
        if let Node::Xor([a, b]) = self[formula] {
            let b = b.signed(formula.is_positive());
            return Some(vec![self.and([!a, b]), self.and([a, !b])]);
        }
        self.disjuncts(formula).map(Iterator::collect)
    }

    /// The two ways in which a span can hold: without its last generator that has an unknown, or with it.
    pub fn split_span(&mut self, span: Prop, meter: &mut Meter) -> Limited<Option<[Prop; 2]>> {
        let Node::Span(target, generators) = &self[span] else { return Ok(None) };
        meter.charge(20 + generators.len())?;
        let holds_unknown = |&sum: &Sum| atoms(&self[sum]).any(|atom| self.is_unknown(atom));
        let (target, mut others) = (*target, generators.to_vec());
        let taken = others.remove(others.iter().rposition(holds_unknown).unwrap_or(others.len() - 1));
        let targets = [target, self.add(target, taken, meter)?];
        Ok(Some(targets.map(|target| self.span(target, others.iter().copied()))))
    }

    /// The option of a reduct's definition that no rule applies, and those that one does.
    pub fn rewrites(&mut self, reduct: Atom, definition: Prop) -> (Prop, Vec<Prop>) {
        let kept = self.same(reduct, self.reduced(reduct).expect("only a reduct has such a definition"));
        (kept, self.disjuncts(definition).into_iter().flatten().filter(|&option| option != kept).collect())
    }

    /// Those of the others that the atom may be merged with. It equals one of them, or none of the others.
    pub fn partners(&self, atom: Atom, others: impl IntoIterator<Item = Atom>) -> impl Iterator<Item = Atom> {
        others.into_iter().filter(move |&other| other != atom && self.may_merge(atom, other))
    }

    /// The ways to pair the arguments of two applications that are equal: in their order, and crossed if they commute.
    pub fn pairings(&self, a: Atom, b: Atom) -> Vec<Vec<(Sum, Sum)>> {
        let orders = [false, true].into_iter().take(1 + usize::from(self.commutes(a)));
        orders.map(|is_crossed| self.argument_pairs(a, b, is_crossed).collect()).collect()
    }
}
