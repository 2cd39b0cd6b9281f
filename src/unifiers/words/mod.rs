//! Regular sets of solutions of one component, counted and listed.

mod catalogue;
mod minimal;
mod names;
mod reader;

pub(super) use catalogue::Catalogue;
pub(super) use minimal::Homogeneous;
pub(super) use names::Naming;
