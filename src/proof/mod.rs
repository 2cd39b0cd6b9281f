//! Makes certificates: refutes some formulas again, by rules that `acunh-check` can check.
//!
//! A check keeps no record, so it pays nothing for this. The refutation is a search of its own, which knows only
//! inferences that have a witness. `docs/certificates.md` has the format and the rules. From the bottom up:
//!
//! 1. [`logic`] has the certificate's literals, over the pool's terms. [`record`] keeps the steps, and [`write`](mod@write) prints
//!    those that the refutation uses.
//! 2. [`nogoods`] propagates and learns. [`axioms`] gives it what holds of each new formula and term.
//! 3. A [`branch`] solves the equations among the literals that hold, and composes steps into a *lemma*: a nogood whose
//!    literals hold or are merely supposed. The negations of the supposed ones are its *options*.
//! 4. Lemmas come from the [`relaxation`] of the spans and of the [`attacker`], by a [`separation`]; from the
//!    [`components`]; and last from what is wrong with a [`candidate`].
//! 5. The [`search`] follows them.

mod attacker;
mod axioms;
mod branch;
mod candidate;
mod components;
mod logic;
mod nogoods;
mod record;
mod relaxation;
mod search;
mod separation;
mod write;

pub(crate) use logic::{Formula, Lit, Logic};
pub use search::Obstacle;
pub(crate) use search::refute;
pub(crate) use write::Names;
