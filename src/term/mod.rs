//! Terms in normal form, formulas over them, and their meaning under a substitution.
//!
//! ACUNh terms form a free module over GF(2)\[h\] whose basis is the *atoms*: unknowns, constants
//! and applications of free symbols. So a normal form is a vector indexed by atoms.
//!
//! From the bottom up: [`sorts`] and [`node`] say what there is, the [`pool`] makes terms and [`formula`]
//! makes formulas. [`evaluate`] gives them their meaning with every symbol free. [`rules`] rewrites,
//! [`confluence`] checks the rules, and [`flatten`] restates sorts and rules as formulas for the search.
//! [`attacker`] says what is deducible, [`derivation`] decides that for ground terms, and [`opening`] states the
//! attacker's use of a rule as a formula.

mod attacker;
mod cases;
mod confluence;
mod derivation;
mod evaluate;
mod flatten;
mod formula;
mod inference;
mod interner;
mod node;
mod opening;
mod pool;
mod quote;
mod rewrite;
mod rules;
mod sorts;
mod trace;
mod walk;

pub use attacker::HomomorphismKind;
pub(crate) use attacker::{Knowledge, Stage, Step};
pub(crate) use derivation::{Move, Saturation};
pub(crate) use evaluate::{Assignment, Evaluator};
pub(crate) use flatten::Flattening;
pub(crate) use inference::Inference;
pub(crate) use node::{Atom, Kind, Node, Prop, Sum, Test, atoms};
pub(crate) use pool::{Mark, Pool, RewriteRule};
pub(crate) use quote::{Printable, Quoted};
pub(crate) use sorts::{SortId, SortSet, Sorts};
pub(crate) use walk::Contents;
