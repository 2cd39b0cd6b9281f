//! The theory of spans, for `in-span` and for `deducible`.
//!
//! Both say that a target is Σ z·g over some generators g. Call that sum an *element* of the span. The coefficients z
//! are bits for `in-span` and for a private h, and else polynomials or their fractions. They tie the components
//! together, so they are dealt with by linear algebra. From the bottom up:
//!
//! 1. [`elements`] lists the spans of the literals, and the generators that the attacker has so far.
//! 2. A generator may hold an earlier element, and then coefficients are multiplied. So after an [`elimination`] of the
//!    unknowns, the [`relaxation`] lets each element range over a [`hull`], a linear space that holds its span.
//! 3. The equations among the elements become a linear [`system`]. If that or the [`demands`] fail, a linear form is
//!    the [`contradiction`]. Its lemma names the merges, and the [`steps`] of the attacker, that could mend it. That is
//!    a [`refutation`]. A step on what is [`known`] already is taken without a choice.
//! 4. Otherwise values are chosen. For [`listed`] spans alone they are supposed. With an [`attacker`], an [`exact`]
//!    search finds them, with the tied components as the [`tracks`] of an automaton.

mod attacker;
mod contradiction;
mod demands;
mod elements;
mod elimination;
mod exact;
mod hull;
mod known;
mod listed;
mod refutation;
mod relaxation;
mod steps;
mod system;
mod tracks;

pub(super) use attacker::satisfy_attacker;
pub(crate) use elements::Inputs;
pub(crate) use hull::{Hull, Hulls};
pub(super) use listed::Spans;
pub(super) use refutation::refute;
