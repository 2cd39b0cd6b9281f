//! The automata of one component. This module knows polynomials, not terms.
//!
//! A component's solutions are vectors of polynomials; read one power of h at a time they form a
//! regular language. The linear part is solved first, as x = p + G·t ([`frame`]). A state is then
//! what p and the t read so far will still add to the forms that matter ([`trellis`]), which is
//! the minimal trellis of a convolutional code. States and letters are built only when reached.

mod census;
mod component;
mod emptiness;
mod frame;
mod graph;
mod language;
mod letters;
mod local;
mod refinement;
mod residues;
mod sparse;
mod states;
#[cfg(test)]
mod tests;
mod trellis;
mod walk;

pub(crate) use component::{Component, Demand, Form};
pub(crate) use emptiness::Emptiness;
#[cfg(test)]
pub(crate) use emptiness::Ends;
pub(crate) use graph::TransitionGraph;
pub(crate) use language::{Label, Language, SILENT};
pub(crate) use states::States;
