//! The lemmas that are sought only when nothing else is wrong with a branch, as they are costly or many.

use hashbrown::HashSet;

use super::branch::{Branch, Draft};
use super::candidate::Candidate;
use super::components::Values;
use super::logic::{Formula, as_set};
use super::record::{StepId, Word};
use super::relaxation::Relaxation;
use crate::limits::Limited;
use crate::term::Inference;

/// The lemma for an atom that the attacker lacks, for deductions that rest on each other, or for a span that the
/// candidate gets wrong.
pub(super) fn last_resort(branch: &mut Branch<'_, '_>, values: Values) -> Limited<Option<StepId>> {
    if branch.prover.has_attacker {
        let mut relaxation = Relaxation::new(branch, true)?;
        if let Some(lemma) = relaxation.separate(&HashSet::new())? {
            return Ok(Some(lemma));
        } else if let Some(lemma) = relaxation.absence(&values)? {
            return Ok(Some(lemma));
        }
    }
    Ok(Candidate::new(branch, values)?.lemma_of_a_span()?.or_else(|| induction(branch)))
}

/// One comes first among the targets that are said to be deducible from one knowledge, and that have not come first
/// yet.
fn induction(branch: &mut Branch<'_, '_>) -> Option<StepId> {
    let (mut waiting, mut done) = (Vec::new(), HashSet::new());
    for &literal in branch.literals.iter().filter(|literal| literal.is_positive()) {
        match *branch.formula(literal) {
            Formula::Deducible(target, knowledge) => waiting.push((knowledge, target, literal)),
            Formula::First(target, knowledge, _) => done.extend([(knowledge, target)]),
            _ => {}
        }
    }
    waiting.retain(|it| !done.contains(&(it.0, it.1)));
    let &(knowledge, _, deducible) = waiting.first()?;
    let barred = as_set(waiting.iter().filter(|it| it.0 == knowledge).map(|it| it.1));
    let firsts =
        barred.iter().map(|&it| !branch.logic().literal(Formula::First(it, knowledge, barred.clone())));
    let draft = Draft::of(firsts.chain([deducible]));
    let witness =
        [Word::Literal(deducible)].into_iter().chain(barred.iter().copied().map(Word::Term)).collect();
    Some(branch.lemma(Inference::Induction, draft, witness))
}
