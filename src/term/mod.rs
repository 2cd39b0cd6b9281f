//! Terms in normal form, formulas over them, and their meaning under a substitution.
//!
//! ACUNh terms form a free module over GF(2)\[h\] whose basis is the *atoms*: unknowns, constants
//! and applications of free symbols. So a normal form is a vector indexed by atoms.

mod evaluate;
mod formula;
mod pool;
mod quote;
mod rewrite;
mod trace;
mod walk;

pub(crate) use evaluate::{Assignment, Evaluator};
pub(crate) use formula::{Node, Prop, Test};
pub(crate) use pool::{Atom, Kind, Mark, Pool, Sum, atoms};
pub(crate) use quote::{Printable, Quoted};
pub(crate) use walk::Contents;
