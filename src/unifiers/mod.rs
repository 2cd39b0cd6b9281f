//! Complete sets of unifiers, and ground solutions. `docs/unifiers.md` has the arguments, in the same words.
//!
//! The solutions of a problem are split into *cases*, until each case has one most general unifier or is a
//! linear problem. A linear case has a *family* of unifiers: one *word* for each atom, which says where that
//! atom stands, and some parameters. The *members* of all the cases, less those that another *covers*, are a
//! minimal complete set. A *leaf* is a case that is not split. A formula without connectives is a *literal*.
//!
//! From the top down, each file using only those after it:
//!
//! 1. [`listing`] multiplies the sets of the [`problem`]'s independent blocks, lazily or as a [`count`](mod@count).
//! 2. [`minimal`] lists one block. It takes the members from the leaves of the [`tree`] of cases, and drops those
//!    that fail the [`subsumption`] test, which ends in [`matching`]. [`infinite`] deals with endless leaves.
//! 3. [`split`] says how one [`case`] is split, or that it is a [`leaf`].
//! 4. A linear case has a [`system`] of constraints, and must have no improper [`nesting`]. Its [`family`] is
//!    a [`product`] of regular sets of [`words`]: cosets modulo ACUNh, minimal supports modulo ACh.
//! 5. A [`congruence`] tells cosets apart.

mod case;
mod congruence;
mod count;
mod family;
mod infinite;
mod leaf;
mod listing;
mod matching;
mod minimal;
mod nesting;
mod problem;
mod product;
mod split;
mod subsumption;
mod system;
#[cfg(test)]
mod tests;
mod tree;
mod words;

pub use count::{Count, Natural};
pub(crate) use listing::{Listing, count};
pub use problem::Modulo;
pub(crate) use problem::{Goal, Problem};
