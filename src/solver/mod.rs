//! The library's face: terms in; verdicts, models and unifiers out.
//!
//! What the caller builds is kept as written, in a [`Graph`]. Everything derived from it lives in
//! the [`Engine`], which is a cache: it can be dropped at any time, and is when garbage piles up.

mod check;
mod construct;
mod core;
mod draw;
mod engine;
mod error;
mod expand;
mod export;
mod graph;
mod handle;
mod listing;
mod lower;
mod model;
mod print;
mod scopes;
mod tidy;
mod value;

use std::fmt;
use std::time::Duration;

pub use self::core::Core;
use check::Answer;
pub use check::Verdict;
use engine::Engine;
pub use error::Error;
pub use graph::MAX_POWER;
use graph::{Graph, Id};
pub(crate) use handle::Expr;
pub use handle::{Formula, Function, Term};
pub use listing::{Substitution, Substitutions};
pub use model::Model;
use scopes::Scope;
pub use value::{Summand, Value};

use crate::limits::{Interrupter, Statistics};

/// An incremental solver for asymmetric unification modulo XOR with a homomorphism.
///
/// A solver can move between threads, and separate solvers share nothing. The
/// [crate's front page](crate) is a tutorial.
#[derive(Default)]
pub struct Solver {
    graph: Graph,
    assertions: Vec<Assertion>,
    scopes: Vec<Scope>,
    global_declarations: bool,
    /// Those of the last check, while its answer stands.
    assumptions: Vec<Id>,
    answer: Answer,
    engine: Engine,
}

struct Assertion {
    formula: Id,
    label: Option<Box<str>>,
}

impl Solver {
    /// A solver with nothing declared and no limits.
    pub fn new() -> Solver {
        Solver::default()
    }

    /// A new solver that this one's interrupters reach.
    pub(crate) fn successor(&self) -> Solver {
        let mut next = Solver::new();
        next.engine.context.meter.interrupter = self.interrupter();
        next
    }

    /// Limits the time of each later query. A listing is one query, from its start to its end.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.engine.context.meter.timeout = timeout;
    }

    /// Ends later queries before the resident memory of the whole process passes `bytes`.
    pub fn set_memory_limit(&mut self, bytes: Option<u64>) {
        self.engine.context.meter.memory_limit = bytes;
    }

    /// A handle with which another thread can end a running query.
    pub fn interrupter(&self) -> Interrupter {
        self.engine.context.meter.interrupter.clone()
    }

    /// Where the time of the last check, listing or count went.
    pub fn statistics(&self) -> Statistics {
        self.engine.context.meter.statistics().clone()
    }

    #[cfg(test)]
    pub(crate) fn tune(&mut self, tuning: crate::theory::Tuning) {
        self.engine.context.tune(tuning);
    }

    #[cfg(test)]
    pub(crate) fn inside(&mut self) -> (&crate::search::Search, &mut crate::theory::Context) {
        (&self.engine.search, &mut self.engine.context)
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solver")
            .field("assertions", &self.assertions.len())
            .field("depth", &self.depth())
            .finish_non_exhaustive()
    }
}
