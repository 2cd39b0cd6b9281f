//! Makes certificates: refutes some formulas again, by rules that `acunh-check` can check.
//!
//! A check keeps no record, so it pays nothing for this. The refutation is a search of its own, which knows only
//! inferences that have a witness. `docs/certificates.md` has the format and the rules. From the bottom up:
//!
//! 1. [`logic`] has the certificate's literals, over the pool's terms. [`record`] keeps the steps, and
//!    [`write`](mod@write) prints those that the refutation uses.
//! 2. [`nogoods`] propagates and learns. [`axioms`] gives it what holds of each new formula and term.
//! 3. A [`branch`] solves the equations among the literals that hold, and composes steps into a *lemma*: a nogood whose
//!    literals hold or are merely supposed. The negations of the supposed ones are its *options*.
//! 4. Lemmas come from the [`conflicts`] of those equations; from the [`relaxation`] of the spans and of the
//!    [`attacker`], by a [`separation`]; from the [`components`]; from what is wrong with a [`candidate`]; and from a
//!    [`last_resort`](mod@last_resort). In a [`game`] whose outputs have pads, they come first from the
//!    [`independence`] of those, which rests on the [`freshness`] of atoms.
//! 5. The [`search`] follows them, and may [`play`] through a game first. [`refute`](mod@refute) gives those two turns,
//!    and names the [`obstacle`] if both fail.

mod attacker;
mod axioms;
mod branch;
mod candidate;
mod components;
mod conflicts;
mod freshness;
mod game;
mod independence;
mod last_resort;
mod logic;
mod nogoods;
mod obstacle;
mod play;
mod record;
mod refute;
mod relaxation;
mod search;
mod separation;
mod write;

pub(crate) use logic::{Formula, Lit, Logic};
pub use obstacle::Obstacle;
pub(crate) use refute::refute;
pub(crate) use write::{Lines, Names};
