//! Decides whether the assertions can all be true.

use super::answer::{Answer, Verdict};
use super::engine::{Asked, Engine};
use super::error::Error;
use super::handle::{Formula, Id};
use super::state::Solver;
use super::tidy::tidy;
use crate::limits::Limited;

/// # Checking
impl Solver {
    /// Decides whether the assertions have a solution.
    pub fn check(&mut self) -> Verdict {
        self.check_under(Vec::new())
    }

    /// Decides whether the assertions have a solution in which the assumptions hold too.
    pub fn check_assuming(&mut self, assumptions: &[Formula]) -> Result<Verdict, Error> {
        let assumptions = assumptions.iter().map(|&formula| self.graph.find_assertable(formula));
        Ok(self.check_under(assumptions.collect::<Result<_, _>>()?))
    }

    fn check_under(&mut self, assumptions: Vec<Id>) -> Verdict {
        self.forget_answer();
        self.assumptions = assumptions;
        self.engine.collect_garbage(&self.graph);
        self.engine.context.meter.clear_statistics();
        let (verdict, answer) = match self.with_engine(decide) {
            Ok(true) => (Verdict::Sat, Answer::Model),
            Ok(false) => (Verdict::Unsat, Answer::Core(None)),
            Err(stop) => (Verdict::Unknown(stop), Answer::None),
        };
        self.answer = answer;
        verdict
    }
}

/// A solution with carriers counts only once they are replaced by real terms.
fn decide(engine: &mut Engine, asked: Asked<'_>) -> Limited<bool> {
    let is_satisfiable = asked.solve(engine)?;
    if is_satisfiable && engine.carriers.is_used() {
        engine.tidied = Some(tidy(engine, asked)?);
    }
    Ok(is_satisfiable)
}
