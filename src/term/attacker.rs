//! The attacker: what it is given, and the steps by which it learns more.
//!
//! It adds terms, and applies h as the [`HomomorphismKind`] allows. So what it can deduce is a *span*: of its fresh
//! values, which are the parameters, and of the results of the [`Step`]s whose premises it can deduce.

use std::sync::Arc;

use super::node::{Atom, Node, Prop, Sum};
use super::pool::Pool;

/// What the attacker can do with the homomorphism h.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum HomomorphismKind {
    /// It applies h as often as it likes, as with a CRC or homomorphic encryption.
    #[default]
    Public,
    /// It never applies h, as with multiplication by a secret hash key.
    Private,
    /// It applies h, and also gets t from p(h)·t for any polynomial p ≠ 0, as with doubling in a finite field.
    Divisible,
}

/// The *outputs* that the attacker is given: terms, each only where its *guard* holds.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Knowledge {
    /// In rising order. A term comes once for each of its guards.
    pub terms: Box<[Sum]>,
    /// Each is true, or a Boolean unknown, or the negation of one.
    pub guards: Box<[Prop]>,
}

impl Knowledge {
    pub fn outputs(&self) -> impl Iterator<Item = (Prop, Sum)> + '_ {
        self.guards.iter().copied().zip(self.terms.iter().copied())
    }
}

/// A way to get a term that need not be in the span so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Step {
    /// The attacker is given the term.
    Output(Sum),
    /// It takes a subterm out of the application, by the [opening](super::opening) of this number.
    Open(Atom, u32),
    /// It gets the ground right side of a rule, by the opening of this number.
    Yield(u32),
    /// It applies a public symbol to the arguments of the application.
    Compose(Atom),
}

/// The attacker with some knowledge, before it has taken any of some steps. To exclude a step on an application is to
/// exclude it on the application's instance, however that is written.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stage {
    pub knowledge: Arc<Knowledge>,
    /// In rising order. A formula that was asserted excludes none.
    pub excluded: Box<[Step]>,
}

impl Stage {
    /// The earlier stage that excludes more steps.
    pub fn without(&self, steps: impl Iterator<Item = Step>) -> Arc<Stage> {
        let mut excluded = Vec::from_iter(self.excluded.iter().copied().chain(steps));
        excluded.sort_unstable();
        excluded.dedup();
        Arc::new(Stage { knowledge: self.knowledge.clone(), excluded: excluded.into() })
    }

    pub fn excludes(&self, step: Step) -> bool {
        self.excluded.binary_search(&step).is_ok()
    }

    /// Whether it excludes every step that the other one does.
    pub fn excludes_all_of(&self, other: &Stage) -> bool {
        self.excluded.len() >= other.excluded.len() && other.excluded.iter().all(|&step| self.excludes(step))
    }
}

impl Pool {
    /// The attacker can make the target from the terms whose guards hold.
    pub fn deducible(&mut self, target: Sum, outputs: impl IntoIterator<Item = (Prop, Sum)>) -> Prop {
        let matters = |&(guard, term): &(Prop, Sum)| guard != Prop::FALSE && term != Sum::ZERO;
        let mut outputs = Vec::from_iter(outputs.into_iter().filter(matters));
        assert!(outputs.iter().all(|it| it.0 == Prop::TRUE || matches!(self[it.0], Node::Boolean(_))));
        if outputs.contains(&(Prop::TRUE, target)) {
            return Prop::TRUE;
        }
        outputs.sort_unstable_by_key(|&(guard, term)| (term, guard));
        outputs.dedup_by(|next, kept| next == kept || *kept == (Prop::TRUE, next.1));
        let (guards, terms): (Vec<Prop>, Vec<Sum>) = outputs.into_iter().unzip();
        let knowledge = Arc::new(Knowledge { terms: terms.into(), guards: guards.into() });
        self.deducible_at(target, &Arc::new(Stage { knowledge, excluded: Box::default() }))
    }

    pub fn deducible_at(&mut self, target: Sum, stage: &Arc<Stage>) -> Prop {
        if target == Sum::ZERO { Prop::TRUE } else { self.node(Node::Deducible(target, stage.clone())) }
    }

    /// The predicate that marks a step as taken.
    pub fn step(&mut self, step: Step, result: Sum, stage: &Arc<Stage>) -> Prop {
        self.node(Node::Step(step, result, stage.clone()))
    }
}
