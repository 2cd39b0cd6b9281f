//! Complete sets of unifiers, and ground solutions. `docs/unifiers.md` gives the mathematics.
//!
//! From the top down:
//!
//! - [`listing`] and [`count()`] multiply the sets of independent [`block`]s.
//! - [`direct`] finds the one unifier that most problems have. Otherwise [`source`] picks a method:
//!   [`cosets`] modulo ACUNh, with [`covering`] over it for free symbols, and [`cases`] modulo ACh.
//! - Each method builds [`family`]s: [`product`]s of regular sets of [`words`], one for each piece
//!   of the block's [`linear`] constraints. [`realise`] makes terms of a choice of words.

mod block;
mod cases;
mod cosets;
mod count;
mod covering;
mod direct;
mod family;
mod linear;
mod listing;
mod product;
mod realise;
mod source;
mod words;

use block::Block;
use count::Size;
pub use count::{Count, Natural};
use direct::Direct;
pub(crate) use listing::Listing;
use source::{Goal, Source};

use crate::limits::{Limited, Stop};
use crate::term::{Atom, Prop};
use crate::theory::Context;

/// With free symbols a count may have to list: modulo ACUNh unifiers, modulo ACh whole families.
/// It gives up after this many in one block.
const MOST_LISTED: usize = 100_000;

/// The work that a listing modulo ACUNh spends on a family before it turns to the search for a member.
const PATIENCE: u64 = 1 << 21;

/// When a unifier σ covers a solution θ: some instance of σ must equal θ modulo this theory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Modulo {
    /// The whole theory, so summands may cancel in an instance. This gives the smallest sets.
    #[default]
    ACUNh,
    /// Associativity, commutativity and the homomorphism only, so nothing cancels. A caller that
    /// matches modulo those axioms needs this.
    ACh,
}

pub(crate) struct Problem {
    /// Equations, disequations, disjointness and negated occurrences, or [`Prop::FALSE`].
    pub facts: Vec<Prop>,
    /// All that are declared, in order.
    pub unknowns: Vec<Atom>,
    /// All that are declared, in order.
    pub constants: Vec<Atom>,
}

/// The length of the list that [`Listing::unifiers`] gives.
pub(crate) fn count(problem: &Problem, modulo: Modulo, context: &mut Context) -> Limited<Count> {
    let sources = match direct::solve(&problem.facts, &problem.unknowns, modulo, context)? {
        Direct::Unsolvable => None,
        Direct::Unique(_) => Some(Vec::new()),
        Direct::Undecided => Source::all(Block::all(problem, context)?, &Goal::Unifiers(modulo), context)?,
    };
    let Some(sources) = sources else {
        return Ok(Size::ZERO.into());
    };
    // Every block has a member, so one infinite block decides, even beside one that was given up.
    let (mut total, mut is_exact) = (Size::from(1), true);
    for source in sources {
        match source.size(context) {
            Ok(Size::Infinite) => return Ok(Count::Infinite),
            Ok(size) => total = total.times(&size, &mut context.meter)?,
            Err(Stop::Effort) => is_exact = false,
            Err(stop) => return Err(stop),
        }
    }
    Ok(if is_exact { total.into() } else { Count::Unknown(Stop::Effort) })
}
