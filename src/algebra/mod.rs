//! Polynomials, vectors and linear systems over the ring GF(2)\[h\].

mod basis;
mod carryless;
mod echelon;
mod hermite;
mod modular;
mod poly;
mod system;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use basis::Basis;
pub(crate) use echelon::{Echelon, Monomial, cancel_pairs, summands};
pub(crate) use hermite::Hermite;
pub(crate) use modular::contradictory_rows;
pub(crate) use poly::Poly;
pub(crate) use system::LinearSystem;
pub(crate) use vector::{Accumulator, Vector};
