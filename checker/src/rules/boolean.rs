//! The rules that take every formula but a conjunction for a Boolean.

use std::collections::HashSet;

use super::Step;
use crate::fuel::spend;
use crate::store::{Formula, Literal};
use crate::{Result, require};

/// A hypothesis denies an assertion or an assumption of the check.
pub fn assertion(step: &Step<'_, '_>, assertions: &HashSet<Literal>) -> Result<()> {
    let denies = |&it: &Literal| assertions.contains(&!it);
    require(
        step.hypotheses.iter().any(denies),
        "no literal denies an assertion or an assumption of this check",
    )
}

/// A conjunction holds and one of its parts does not, or it fails and all of them hold.
pub fn conjunction(step: &Step<'_, '_>, gate: Literal) -> Result<()> {
    let Formula::And(parts) = &*step.hypothesis(gate, gate.is_positive())? else {
        return Err("it is no conjunction".into());
    };
    spend(step.hypotheses.len())?;
    let is_contradicted = match gate.is_positive() {
        true => step.hypotheses.iter().any(|&it| parts.binary_search(&!it).is_ok()),
        false => parts.iter().all(|&part| step.has(part)),
    };
    require(is_contradicted, "the parts agree with the conjunction")
}

/// Unit propagation. Where all literals of an earlier nogood but one hold, that one fails. In the last, all hold.
pub fn propagation(step: &mut Step<'_, '_>, hints: &[&Vec<Literal>]) -> Result<()> {
    for hint in hints {
        spend(4 * hint.len())?;
        let mut open = hint.iter().copied().filter(|&literal| !step.has(literal));
        let Some(first) = open.next() else { return Ok(()) };
        require(open.all(|other| other == first), "a hint has two literals that are not known to hold")?;
        step.hypotheses.insert(!first);
    }
    Err("the hints end without a contradiction".into())
}
