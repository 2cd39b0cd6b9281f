//! The rules about equations.

use super::Step;
use crate::poly::{Poly, add_scaled};
use crate::store::{Base, Formula, Literal, Term, Vector};
use crate::{Result, require};

/// An `ite` equals the branch that its condition picks.
pub fn choice(step: &mut Step<'_, '_>, ite: Term) -> Result<()> {
    let Some(&Base::Ite(condition, then, otherwise)) = step.store.only_base(ite).as_deref() else {
        return Err("the term is no ite".into());
    };
    let differs = (step.has(condition) && step.unequal(ite, then)?)
        || (step.has(!condition) && step.unequal(ite, otherwise)?);
    require(differs, "the ite is not said to differ from its branch")
}

/// Multiples of some terms add up to 0. All are 0 but one, whose factor is not 0. That cannot be, as values form a free
/// module over an integral domain.
pub fn linear(step: &mut Step<'_, '_>, multiples: &[(Literal, Poly)]) -> Result<()> {
    let (mut total, mut denied) = (Vector::new(), Vec::new());
    for (literal, factor) in multiples {
        let Formula::Zero(term) = *step.hypothesis(*literal, literal.is_positive())? else {
            return Err("a literal is no equation".into());
        };
        add_scaled(&mut total, factor, &step.store.vector(term))?;
        denied.extend((!literal.is_positive()).then_some(factor));
    }
    require(matches!(denied[..], [factor] if !factor.is_zero()), "just one equation must be denied")?;
    require(step.rewritten(&total)?.is_empty(), "the multiples do not add up to 0")
}

/// The ways to pair the arguments of two applications of one symbol: in order, and crossed if it commutes.
fn pairings(step: &Step<'_, '_>, a: Term, b: Term) -> Result<Vec<Vec<(Term, Term)>>> {
    let applications = step.store.application(a).zip(step.store.application(b)).filter(|(a, b)| a.0 == b.0);
    let ((symbol, ours), (_, theirs)) = applications.ok_or("the terms are no applications of one symbol")?;
    let mut all = vec![Vec::from_iter(ours.iter().copied().zip(theirs.iter().copied()))];
    all.extend(
        step.store.signature.symbols[symbol]
            .commutes
            .then(|| vec![(ours[0], theirs[1]), (ours[1], theirs[0])]),
    );
    Ok(all)
}

/// Applications with equal arguments have the same normal form.
pub fn congruence(step: &mut Step<'_, '_>, a: Term, b: Term) -> Result<()> {
    require(step.unequal(a, b)?, "the applications are not said to differ")?;
    for pairs in pairings(step, a, b)? {
        if pairs
            .into_iter()
            .try_fold(true, |all, (ours, theirs)| step.equal(ours, theirs).map(|it| all && it))?
        {
            return Ok(());
        }
    }
    Err("the arguments are not known to be equal".into())
}

/// Two normal applications that are equal are one atom, so their arguments are equal in some pairing.
pub fn injectivity(step: &mut Step<'_, '_>, a: Term, b: Term) -> Result<()> {
    step.require_shape(a).and(step.require_shape(b))?;
    require(step.equal(a, b)?, "the applications are not known to be equal")?;
    for pairs in pairings(step, a, b)? {
        let differs = pairs
            .into_iter()
            .try_fold(false, |any, (ours, theirs)| step.unequal(ours, theirs).map(|it| any || it));
        require(differs?, "no pair of arguments is said to differ")?;
    }
    Ok(())
}

/// `within` and `occurs` depend only on a term's value, so they cannot hold of one term and fail of an equal one.
pub fn replacement(step: &mut Step<'_, '_>, held: Literal, failed: Literal) -> Result<()> {
    let (ours, theirs) = match (&*step.hypothesis(held, true)?, &*step.hypothesis(failed, false)?) {
        (Formula::Within(ours, a), Formula::Within(theirs, b)) if a == b => (*ours, *theirs),
        (Formula::Occurs(a, ours), Formula::Occurs(b, theirs)) if a == b => (*ours, *theirs),
        _ => return Err("the literals say different things".into()),
    };
    require(step.equal(ours, theirs)?, "the terms are not known to be equal")
}
