//! Complete sets of unifiers.

use crate::Stop;
use crate::limits::Limited;
use crate::search::Context;
use crate::term::{Assignment, Atom, Prop};

/// When one unifier covers another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Modulo {
    /// An instance may cancel.
    #[default]
    ACUNh,
    /// Nothing cancels.
    ACh,
}

/// The size of a set of unifiers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    /// This many.
    Finite(Natural),
    /// No finite set is complete.
    Infinite,
    /// A limit was reached.
    Unknown(Stop),
}

/// A natural number of any size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Natural(num_bigint::BigUint);

impl std::fmt::Display for Natural {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(out)
    }
}

pub(crate) struct Problem {
    pub facts: Vec<Prop>,
    pub unknowns: Vec<Atom>,
    pub constants: Vec<Atom>,
}

pub(crate) struct Listing;

impl Listing {
    pub fn unifiers(_: Problem, _: Modulo) -> Listing {
        Listing
    }

    pub fn solutions(_: Problem) -> Listing {
        Listing
    }

    pub fn next(&mut self, _: &mut Context) -> Limited<Option<Assignment>> {
        Err(Stop::Effort)
    }
}

pub(crate) fn count(_: &Problem, _: Modulo, _: &mut Context) -> Limited<Count> {
    Err(Stop::Effort)
}
