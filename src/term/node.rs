//! What the pool holds, and the numbers by which it is named.

use std::ops::Not;
use std::sync::Arc;

use smallvec::SmallVec;

use super::attacker::{Stage, Step};
use super::sorts::SortId;
use crate::algebra::Vector;

/// A basis element of the module of terms. It is greater than the atoms in its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Atom(pub u32);

/// A term in normal form modulo ACUNh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Sum(pub(super) u32);

/// A free function symbol: an atom that stands only at the head of applications.
pub(crate) type Symbol = Atom;

impl Atom {
    /// Stands only in the value of a Boolean that is true.
    pub const TRUTH: Atom = Atom(0);
}

impl Sum {
    pub const ZERO: Sum = Sum(0);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// An unknown whose value may be any sum. Its sort binds it only through a fact that says so.
    Unknown,
    /// An unknown of sort Bool. It stands in no term.
    Boolean,
    /// An unknown whose value is one atom of its sort, by default this parameter. Like an application, it
    /// counts as an atom of its own until it is merged with another.
    Atomic(Atom),
    /// A free constant or function symbol, with a number by which its maker knows it.
    Named(u32),
    /// A variable of a solution. To the search it is one more constant.
    Parameter,
    Application(Symbol, SmallVec<[Sum; 4]>),
}

/// The atoms of a vector that stands for a term.
pub(crate) fn atoms(vector: &Vector) -> impl DoubleEndedIterator<Item = Atom> + '_ {
    vector.indices().map(Atom)
}

/// A node of the pool, or its negation. It is greater than its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Prop(pub(super) u32);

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
    /// The constant is in the first sum's instance, at any depth. The second sum only names some
    /// *carriers*: applications in which a solution may want to hide the constant.
    Occurs(Atom, Sum, Sum),
    /// Every atom of the sum's instance has the sort. That sort has sums, unless the sum is one atomic unknown.
    Within(Sum, SortId),
    /// The instance of the sum is the sum of some of the instances of the *generators*, which rise.
    Span(Sum, Box<[Sum]>),
    /// The attacker can make the instance of the sum, at the stage.
    Deducible(Sum, Arc<Stage>),
    /// The attacker has the premises of the step at the stage, which excludes it. The sum is the step's result,
    /// and is not deducible there. This only stands beside those premises, as an option of a lemma. If the stage
    /// does not exclude the step, then it is *free*: its premises were seen to be there already, and this says no more.
    Step(Step, Sum, Arc<Stage>),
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
            Node::Test(_, sum, _) | Node::Occurs(_, sum, _) | Node::Within(sum, _) => (Some(*sum), &[]),
            Node::Step(_, result, _) => (Some(*result), &[]),
            Node::Deducible(target, stage) => (Some(*target), &stage.knowledge.terms),
            Node::Span(target, generators) => (Some(*target), generators),
            Node::Boolean(_) | Node::And(_) | Node::Xor(_) => (None, &[]),
        };
        first.into_iter().chain(rest.iter().copied())
    }
}
