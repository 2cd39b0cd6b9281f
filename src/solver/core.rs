//! Explains an `unsat` by a small set of labels and assumptions.

use super::check::Asked;
use super::engine::Engine;
use super::{Answer, Error, Solver};
use crate::Stop;
use crate::limits::Limited;
use crate::search::shrink_core;

/// Labelled assertions and assumptions that, with the unlabelled assertions, have no solution.
///
/// Each member is needed, unless showing that would take far longer than the check did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Core {
    labels: Vec<String>,
    assumptions: Vec<usize>,
}

impl Core {
    /// The labels, in the order of their assertions.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// The assumptions, as rising positions in the list that was given to the check.
    pub fn assumptions(&self) -> &[usize] {
        &self.assumptions
    }
}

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
    if asked.solve(engine)? {
        return Err(Stop::Fault);
    }
    let (facts, effort) = engine.search.refutation();
    let mut places: Vec<usize> = facts
        .iter()
        .map(|&fact| engine.fact_counts.partition_point(|&count| count <= fact as usize))
        .collect();
    places.dedup();
    let is_given =
        |place: usize| asked.assertions.get(place).is_some_and(|assertion| assertion.label.is_none());
    let (mut given, mut doubtful) = (Vec::new(), Vec::new());
    for &place in &places {
        let formula = engine.lowering.formula(asked.graph, asked.formula(place), &mut engine.context)?;
        if is_given(place) { &mut given } else { &mut doubtful }.push(formula);
    }
    places.retain(|&place| !is_given(place));

    let mut core = Core::default();
    for kept in shrink_core(&given, &doubtful, effort, &mut engine.context)? {
        match asked.assertions.get(places[kept]) {
            Some(assertion) => core.labels.extend(assertion.label.as_deref().map(String::from)),
            None => core.assumptions.push(places[kept] - asked.assertions.len()),
        }
    }
    Ok(core)
}
