//! Explains an `unsat` by a small set of labels and assumptions.

use super::answer::{Answer, Core};
use super::engine::{Asked, Engine};
use super::error::Error;
use super::state::Solver;
use crate::limits::Limited;
use crate::search::shrink_core;
use crate::term::Prop;

impl Solver {
    /// Explains why the last check answered [`Unsat`](crate::Verdict::Unsat).
    pub fn unsat_core(&mut self) -> Result<Core, Error> {
        let core = match &self.answer {
            Answer::Core(Some(core)) => return Ok(core.clone()),
            Answer::Core(None) => self.with_engine(find)?,
            _ => return Err(Error::NoCore),
        };
        self.answer = Answer::Core(Some(core.clone()));
        Ok(core)
    }
}

fn find(engine: &mut Engine, asked: Asked<'_>) -> Limited<Core> {
    let (places, effort) = asked.refuted(engine)?;
    let is_given = |place: &usize| asked.assertions.get(*place).is_some_and(|it| it.label.is_none());
    let (used, mut doubtful): (Vec<usize>, Vec<usize>) = places.into_iter().partition(is_given);
    let all: Vec<usize> = (0..asked.assertions.len()).filter(is_given).collect();
    // The unlabelled assertions that the refutation used are quick to try; the others may be hard.
    for given in [Some(&used), (all != used).then_some(&all)].into_iter().flatten() {
        let mut lower = |places: &[usize]| -> Limited<Vec<Prop>> {
            let formula = |&place| engine.formula(asked.graph, asked.formula(place));
            places.iter().map(formula).collect()
        };
        let (given, formulas) = (lower(given)?, lower(&doubtful)?);
        doubtful = shrink_core(&given, &formulas, effort, &mut engine.context)?
            .iter()
            .map(|&kept| doubtful[kept])
            .collect();
    }

    let mut core = Core::default();
    for place in doubtful {
        match asked.assertions.get(place) {
            Some(assertion) => core.labels.extend(assertion.label.as_deref().map(String::from)),
            None => core.assumptions.push(place - asked.assertions.len()),
        }
    }
    Ok(core)
}
