//! Formulas over normal forms. Every theory atom is one of two tests, an occurrence or a span.

use std::ops::{Index, Not};

use smallvec::SmallVec;

use super::{Atom, Pool, Sum, atoms};
use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter};

/// A node of the pool, or its negation. It is greater than its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Prop(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    /// The instance of the sum is 0.
    Zero,
    /// The instances of the sum's summands share no summand.
    Disjoint,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Boolean(Atom),
    /// A test of a sum. With an atom, it looks only at the summands that are powers of that
    /// atom's instance: such a formula is a *guess* about one component.
    Test(Test, Sum, Option<Atom>),
    /// The constant is in the sum's instance, at any depth.
    Occurs(Atom, Sum),
    /// The instance of the sum is the sum of some of the instances of the *generators*, which rise.
    Span(Sum, Box<[Sum]>),
    And(SmallVec<[Prop; 4]>),
    Xor([Prop; 2]),
}

impl Prop {
    pub const TRUE: Prop = Prop(0);
    pub const FALSE: Prop = Prop(1);

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The formula without its negation.
    pub fn positive(self) -> Prop {
        Prop(self.0 & !1)
    }

    /// The formula if `truth`, and otherwise its negation.
    pub fn signed(self, truth: bool) -> Prop {
        if truth { self } else { !self }
    }

    /// The number of the node, for tables.
    pub fn index(self) -> usize {
        self.0 as usize / 2
    }
}

impl Not for Prop {
    type Output = Prop;

    fn not(self) -> Prop {
        Prop(self.0 ^ 1)
    }
}

impl Node {
    pub fn is_connective(&self) -> bool {
        matches!(self, Node::And(_) | Node::Xor(_))
    }

    pub fn parts(&self) -> &[Prop] {
        match self {
            Node::And(parts) => parts,
            Node::Xor(parts) => parts,
            _ => &[],
        }
    }

    /// The terms that stand directly in the node.
    pub fn sums(&self) -> impl Iterator<Item = Sum> + '_ {
        let (first, rest): (Option<Sum>, &[Sum]) = match self {
            Node::Test(_, sum, _) | Node::Occurs(_, sum) => (Some(*sum), &[]),
            Node::Span(target, generators) => (Some(*target), generators),
            Node::Boolean(_) | Node::And(_) | Node::Xor(_) => (None, &[]),
        };
        first.into_iter().chain(rest.iter().copied())
    }
}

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

    /// Two different applications are equal.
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

    pub fn occurs(&mut self, constant: Atom, sum: Sum) -> Prop {
        self.node(Node::Occurs(constant, sum))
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

    /// The options of a formula that is a disjunction.
    pub fn disjuncts(&self, formula: Prop) -> Option<impl ExactSizeIterator<Item = Prop> + Clone + '_> {
        match &self[formula] {
            Node::And(parts) if !formula.is_positive() => Some(parts.iter().map(|&part| !part)),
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
