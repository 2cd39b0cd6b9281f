//! Decides whether the assertions can all be true.

use super::engine::Engine;
use super::graph::{Graph, Id};
use super::{Assertion, Core, Error, Formula, Solver};
use crate::Stop;
use crate::limits::Limited;

/// The answer to a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub enum Verdict {
    /// There is a solution, and [`Solver::model`] gives one.
    Sat,
    /// There is no solution of any size.
    Unsat,
    /// A limit or an interrupt ended the search.
    Unknown(Stop),
}

/// What the last check still lets a caller ask for.
#[derive(Default)]
pub(super) enum Answer {
    #[default]
    None,
    Model,
    /// With the core, once it is computed.
    Core(Option<Core>),
}

/// # Checking
impl Solver {
    /// Decides whether the assertions have a solution.
    pub fn check(&mut self) -> Verdict {
        self.check_under(Vec::new())
    }

    /// Decides whether the assertions have a solution in which the assumptions hold too.
    pub fn check_assuming(&mut self, assumptions: &[Formula]) -> Result<Verdict, Error> {
        let assumptions = assumptions.iter().map(|formula| self.graph.find(formula.0));
        Ok(self.check_under(assumptions.collect::<Result<_, _>>()?))
    }

    fn check_under(&mut self, assumptions: Vec<Id>) -> Verdict {
        self.forget_answer();
        self.assumptions = assumptions;
        self.engine.collect_garbage(&self.graph);
        self.engine.context.meter.clear_statistics();
        let (verdict, answer) = match self.with_engine(|engine, asked| asked.solve(engine)) {
            Ok(true) => (Verdict::Sat, Answer::Model),
            Ok(false) => (Verdict::Unsat, Answer::Core(None)),
            Err(stop) => (Verdict::Unknown(stop), Answer::None),
        };
        self.answer = answer;
        verdict
    }

    /// Runs `work` under the limits.
    pub(super) fn with_engine<T>(
        &mut self,
        work: impl FnOnce(&mut Engine, Asked<'_>) -> Limited<T>,
    ) -> Limited<T> {
        let asked =
            Asked { graph: &self.graph, assertions: &self.assertions, assumptions: &self.assumptions };
        self.engine.limited(|engine| work(engine, asked))
    }
}

/// The question of the last check: the assertions, and after them the assumptions.
#[derive(Clone, Copy)]
pub(super) struct Asked<'a> {
    pub graph: &'a Graph,
    pub assertions: &'a [Assertion],
    assumptions: &'a [Id],
}

impl Asked<'_> {
    pub fn formula(self, place: usize) -> Id {
        match place.checked_sub(self.assertions.len()) {
            Some(place) => self.assumptions[place],
            None => self.assertions[place].formula,
        }
    }

    /// This takes no time if the engine still has the answer.
    pub fn solve(self, engine: &mut Engine) -> Limited<bool> {
        let places = engine.fact_counts.len()..self.assertions.len() + self.assumptions.len();
        engine.solve(self.graph, places.map(|place| self.formula(place)))
    }
}
