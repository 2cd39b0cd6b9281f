//! What a solver holds, and its limits.

use std::fmt;
use std::time::Duration;

use super::answer::Answer;
use super::engine::{Asked, Assertion, Engine};
use super::graph::Graph;
use super::handle::Id;
use crate::limits::{Interrupter, Limited, Statistics};

/// An incremental solver for asymmetric unification modulo XOR with a homomorphism.
///
/// A solver can move between threads, and separate solvers share nothing. The
/// [crate's front page](crate) is a tutorial.
#[derive(Default)]
pub struct Solver {
    pub(super) graph: Graph,
    pub(super) assertions: Vec<Assertion>,
    pub(super) scopes: Vec<ScopeStart>,
    pub(super) global_declarations: bool,
    /// Those of the last check, while its answer stands.
    pub(super) assumptions: Vec<Id>,
    pub(super) answer: Answer,
    pub(super) engine: Engine,
    /// Whether Z3 stays after a query until [`rest`](Solver::rest), so that no pause changes what later ones answer.
    pub(crate) keeps_z3: bool,
}

/// The sizes to which `pop` cuts back.
#[derive(Clone, Copy, Default)]
pub(super) struct ScopeStart {
    pub nodes: usize,
    pub assertions: usize,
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

    pub(super) fn forget_answer(&mut self) {
        self.answer = Answer::None;
        self.assumptions.clear();
        self.engine.retract(self.assertions.len());
    }

    /// Runs `work` under the limits.
    pub(super) fn with_engine<T>(
        &mut self,
        work: impl FnOnce(&mut Engine, Asked<'_>) -> Limited<T>,
    ) -> Limited<T> {
        let asked =
            Asked { graph: &self.graph, assertions: &self.assertions, assumptions: &self.assumptions };
        let result = self.engine.limited(|engine| work(engine, asked));
        if !self.keeps_z3 {
            self.rest();
        }
        result
    }

    /// Lets Z3 end, unless a query soon needs it again.
    pub(crate) fn rest(&mut self) {
        self.engine.search.rest();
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
            .field("depth", &self.scopes.len())
            .finish_non_exhaustive()
    }
}
