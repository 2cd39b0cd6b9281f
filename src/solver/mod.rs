//! The library's face: terms in; verdicts, models and unifiers out.
//!
//! What the caller builds is kept as written, in a [`graph`] with its [`signature`]. Everything derived from
//! that lives in the [`engine`], which is a cache: it can be dropped at any time, and is when garbage piles up.
//! It has the graph's terms [`lower`]ed into a pool, and [`export`] copies a [`value`] out again.
//!
//! A [`Solver`] is those two and the assertions: see [`state`]. The files above it add its methods, by subject.
//! On top of that, [`expression`] has terms that belong to no solver.

mod answer;
mod attacker;
mod carriers;
mod check;
mod construct;
mod core;
mod declare;
mod derivation;
mod draw;
mod engine;
mod error;
mod expand;
mod export;
pub mod expression;
mod graph;
mod guards;
mod handle;
mod import;
mod listing;
mod lower;
mod model;
mod parameters;
mod print;
mod problem;
mod rules;
mod scopes;
mod shorten;
mod signature;
mod state;
mod tidy;
mod value;

pub use answer::{Core, Verdict};
pub use derivation::{Derivation, Step};
pub use draw::DrawError;
pub use error::{Error, MAX_POWER};
pub(crate) use handle::Expr;
pub use handle::{Formula, Function, Sort, Term};
pub use listing::{Substitution, Substitutions, Variant, Variants};
pub use model::Model;
pub use state::Solver;
pub use value::{Summand, Value};
