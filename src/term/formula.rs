//! Builds formulas over normal forms, and folds those whose truth is plain.

use std::ops::{Index, Not};

use smallvec::SmallVec;

use super::node::{Atom, Node, Prop, Sum, Test, atoms};
use super::pool::Pool;
use super::sorts::SortId;
use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter};

/// The node under the formula's sign.
impl Index<Prop> for Pool {
    type Output = Node;

    fn index(&self, prop: Prop) -> &Node {
        &self.nodes.values[prop.index()]
    }
}

impl Pool {
    pub(super) fn node(&mut self, node: Node) -> Prop {
        Prop(self.nodes.intern(node) * 2)
    }

    pub fn boolean(&mut self, unknown: Atom) -> Prop {
        self.node(Node::Boolean(unknown))
    }

    pub fn zero(&mut self, sum: Sum) -> Prop {
        let vector = &self[sum];
        let rigid =
            self.is_ground(sum) || matches!(vector.entries(), [(only, _)] if !self.is_unknown(Atom(*only)));
        if rigid { Prop::TRUE.signed(vector.is_zero()) } else { self.node(Node::Test(Test::Zero, sum, None)) }
    }

    pub fn equal(&mut self, a: Sum, b: Sum, meter: &mut Meter) -> Limited<Prop> {
        let difference = self.add(a, b, meter)?;
        Ok(self.zero(difference))
    }

    /// The sum that a literal says is 0, if it is an equation.
    pub fn equation(&self, literal: Prop) -> Option<Sum> {
        match self[literal] {
            Node::Test(Test::Zero, sum, None) if literal.is_positive() => Some(sum),
            _ => None,
        }
    }

    /// Two different atoms are equal.
    pub fn same(&mut self, a: Atom, b: Atom) -> Prop {
        let difference = self.sum(Vector::from_iter([(a.0, Poly::one()), (b.0, Poly::one())]));
        self.zero(difference)
    }

    /// The test passes in one component.
    pub fn guess(&mut self, test: Test, sum: Sum, component: Atom) -> Prop {
        if atoms(&self[sum]).any(|atom| self.may_become(atom, component)) {
            self.node(Node::Test(test, sum, Some(component)))
        } else {
            Prop::TRUE
        }
    }

    /// What keeps an instance of the sum free of redexes outside the arguments of its atoms.
    pub fn irreducible_at_top(&mut self, sum: Sum) -> Vec<Prop> {
        let vector = &self[sum];
        let weight = vector.weight();
        if self.is_ground(sum) || (weight == 1 && vector.degree() == 0) {
            return Vec::new();
        }
        let unknowns: Vec<Atom> = atoms(vector).filter(|&atom| self.is_unknown(atom)).collect();
        let mut parts = Vec::with_capacity(unknowns.len() + 1);
        if weight > 1 {
            parts.push(self.node(Node::Test(Test::Disjoint, sum, None)));
        }
        for unknown in unknowns {
            let lone = self.lone(unknown);
            parts.push(!self.zero(lone));
        }
        parts
    }

    /// The arguments of two applications of one symbol are equal: in their order, or crossed if it commutes.
    pub fn equal_arguments(&mut self, a: Atom, b: Atom, meter: &mut Meter) -> Limited<Prop> {
        let mut ways = SmallVec::<[Prop; 2]>::new();
        for pairs in self.pairings(a, b) {
            let equations =
                pairs.into_iter().map(|(a, b)| self.equal(a, b, meter)).collect::<Limited<Vec<_>>>()?;
            ways.push(self.and(equations));
        }
        Ok(self.or(ways))
    }

    pub fn occurs(&mut self, constant: Atom, sum: Sum, carriers: Sum) -> Prop {
        self.node(Node::Occurs(constant, sum, carriers))
    }

    pub fn within(&mut self, sum: Sum, sort: SortId) -> Prop {
        let is_inside = |atom| !self.is_unknown(atom) && self.sorts().is_below(self.sort(atom), sort);
        if sort == SortId::TERM || atoms(&self[sum]).all(is_inside) {
            Prop::TRUE
        } else if self.is_ground(sum) || self.only_atom(sum).is_some_and(|it| !self.may_have_sort(it, sort)) {
            Prop::FALSE
        } else {
            self.node(Node::Within(sum, sort))
        }
    }

    pub fn span(&mut self, target: Sum, generators: impl IntoIterator<Item = Sum>) -> Prop {
        let mut generators: Vec<Sum> = generators.into_iter().filter(|&sum| sum != Sum::ZERO).collect();
        generators.sort_unstable();
        generators.dedup();
        match generators.binary_search(&target) {
            Ok(_) => Prop::TRUE,
            Err(_) if generators.is_empty() || target == Sum::ZERO => self.zero(target),
            Err(_) => self.node(Node::Span(target, generators.into())),
        }
    }

    /// The target and the generators, if the formula says that a term is in a span.
    pub fn in_span(&self, formula: Prop) -> Option<(Sum, &[Sum])> {
        match &self[formula] {
            Node::Span(target, generators) if formula.is_positive() => Some((*target, generators)),
            _ => None,
        }
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Prop>) -> Prop {
        let mut parts: SmallVec<[Prop; 4]> = parts.into_iter().filter(|&part| part != Prop::TRUE).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [only] => only,
            [Prop::FALSE, ..] => Prop::FALSE,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => Prop::FALSE,
            _ => self.node(Node::And(parts)),
        }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Prop>) -> Prop {
        !self.and(parts.into_iter().map(Prop::not))
    }

    pub fn xor(&mut self, a: Prop, b: Prop) -> Prop {
        let (low, high) = (a.positive().min(b.positive()), a.positive().max(b.positive()));
        let plain = match low {
            _ if low == high => Prop::FALSE,
            Prop::TRUE => !high,
            _ => self.node(Node::Xor([low, high])),
        };
        plain.signed(a.is_positive() == b.is_positive())
    }

    pub fn ite(&mut self, condition: Prop, then: Prop, otherwise: Prop) -> Prop {
        let cases = [self.or([!condition, then]), self.or([condition, otherwise])];
        self.and(cases)
    }
}
