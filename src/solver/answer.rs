//! What a check answers.

use crate::Stop;

/// The answer to a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub enum Verdict {
    /// There is a solution, and [`Solver::model`](crate::Solver::model) gives one.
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

/// Labelled assertions and assumptions that, with the unlabelled assertions, have no solution.
///
/// Each member is needed, unless showing that would take far longer than the check did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Core {
    pub(super) labels: Vec<String>,
    pub(super) assumptions: Vec<usize>,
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
