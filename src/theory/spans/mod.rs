//! The theory of spans, for `in-span` and for `deducible`.
//!
//! Both say that a target is Σ z·g over some generators g. Call that sum a *member* of the span. The coefficients z are
//! bits for `in-span` and for a private h, and else polynomials or their fractions. They tie the components together, so
//! they are dealt with by linear algebra. From the bottom up:
//!
//! 1. [`members`] lists the spans of the literals, and the generators that the attacker has so far.
//! 2. A generator may hold an earlier member, and then coefficients are multiplied. So after an [`elimination`] of the
//!    unknowns, the [`relaxation`] lets each member range over a [`hull`], a linear space that holds its span.
//! 3. The equations among the members become a linear [`system`]. If that or the [`demands`] fail, a linear form is the
//!    [`contradiction`]. Its lemma names the merges, and the [`steps`] of the attacker, that could mend it. That is a
//!    [`refutation`]. A step on what is [`known`] already is taken without a choice.
//! 4. Otherwise values are chosen. For [`listed`] spans alone they are supposed. With an [`attacker`], an [`exact`]
//!    search finds them, with the tied components as the [`tracks`] of an automaton.

mod attacker;
mod contradiction;
mod demands;
mod elimination;
mod exact;
mod hull;
mod known;
mod listed;
mod members;
mod refutation;
mod relaxation;
mod steps;
mod system;
mod tracks;

pub(super) use attacker::satisfy_attacker;
pub(crate) use hull::{Hull, Hulls};
pub(super) use listed::Spans;
pub(crate) use members::Inputs;
pub(super) use refutation::refute;
