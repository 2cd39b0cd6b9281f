//! The theory check: literals go in, and a solution or some lemmas come out.
//!
//! The check supposes that applications differ unless the literals force them to be equal. Where
//! that fails, or where a choice is needed, a [`Lemma`] lists the ways on, and the caller picks one.
//!
//! 1. [`solved_form`] solves the equations as far as that takes no choice, with [`congruence`]. The
//!    merges of atomic unknowns narrow their [sorts](atom_sorts).
//! 2. [`spans`] chooses a value for each element of a span, by linear algebra, and asks for the attacker's steps.
//! 3. What is left are [`constraint`]s. They fall into [`cluster`]s that share no unknown, and each
//!    cluster into [`components`], one for each atom. Its [`forms`] go to the automata.
//! 4. That gives a [`candidate`], in which applications are still mere names. It is a solution if
//!    they have an [`ordering`], their [`instances`] come out different, and put no [`redexes`] into the values.

mod atom_sorts;
mod bindings;
mod candidate;
mod check;
mod classes;
mod cluster;
mod components;
mod congruence;
mod constraint;
mod context;
mod counting;
mod elimination;
#[cfg(test)]
mod faults;
mod forms;
mod freshness;
mod instances;
mod lemma;
mod numbering;
mod ordering;
mod reasons;
mod redexes;
mod solved_form;
mod spans;
mod valuation;

pub(crate) use atom_sorts::AtomSorts;
pub(crate) use check::{Premises, check, check_valuation};
pub(crate) use classes::Classes;
pub(crate) use cluster::{Cluster, cut};
pub(crate) use constraint::{Constraint, Extent, gather};
pub(crate) use context::Context;
#[cfg(test)]
pub(crate) use context::Tuning;
pub(crate) use elimination::Eliminated;
#[cfg(test)]
pub(crate) use faults::Fault;
pub(crate) use forms::ClusterForms;
pub(crate) use freshness::{Freshness, Pad};
pub(crate) use instances::Instances;
pub(crate) use lemma::Lemma;
pub(crate) use numbering::linear_part;
pub(crate) use ordering::{Dependencies, Edge};
pub(crate) use solved_form::SolvedForm;
pub(crate) use spans::{Hull, Hulls, Inputs};
pub(crate) use valuation::{Valuation, Values};
