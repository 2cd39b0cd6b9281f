//! The ways in which linear algebra refutes the spans among some literals, in their order.

use super::contradiction::{Contradiction, sorted};
use super::elements::{Elements, Ring};
use super::hull::Hulls;
use super::relaxation::Relaxation;
use super::steps::needless_step;
use super::system::{Solutions, System};
use super::{demands, steps};
use crate::limits::Limited;
use crate::term::{Atom, Inference, Pool, Prop, atoms};
use crate::theory::check::Premises;
use crate::theory::classes::Rivals;
use crate::theory::context::Context;
use crate::theory::lemma::Lemma;
use crate::theory::reasons::Why;
use crate::theory::solved_form::SolvedForm;

/// The lemmas that linear algebra finds, if it finds any.
pub(in crate::theory) fn refute(
    spans: &[Prop],
    literals: &[Prop],
    solved: &mut SolvedForm,
    premises: Premises<'_>,
    context: &mut Context,
) -> Limited<Vec<Lemma>> {
    let Context { pool, meter, .. } = context;
    let mut elements = Elements::new(spans, literals, premises.inputs, solved, pool, meter)?;
    if let Some(conflict) = needless_step(&elements, solved, pool, meter)? {
        return Ok(vec![conflict]);
    }
    elements.add_pads(&premises.freshness.pads, solved, pool, meter)?;
    let rivals = premises.rivals(solved, meter)?;
    // With the inputs as premises, the stages of one knowledge tell the whole story, and need no order of the steps.
    let is_staged = |&space: &usize| elements.stage(space).is_some_and(|stage| !stage.excluded.is_empty());
    let staged = (0..elements.spaces.len()).filter(is_staged).filter(|_| !premises.inputs.is_empty());
    let mut views = Vec::from_iter(staged.rev().map(|space| elements.knowledge(space)));
    views.dedup();
    for view in views.into_iter().chain([None]) {
        let is_in_view = |space: usize| view.is_none() || elements.knowledge(space) == view;
        let chosen = elements.chosen(|element| element.space.is_none_or(is_in_view));
        let mut relaxation = Relaxation::new(&elements, chosen, solved, &context.pool, &mut context.meter)?;
        match relaxed(&mut relaxation, &rivals, context)? {
            Err(lemmas) => return Ok(lemmas),
            // With h at hand, the attacker's own values meet each demand that the equations let anything meet.
            Ok(mut solutions) if view.is_none() && elements.ring == Ring::Bits => {
                if let Some(lemma) =
                    demands::meet(literals, &mut solutions, &mut relaxation, &rivals, context)?
                {
                    return Ok(vec![lemma]);
                }
            }
            Ok(_) => {}
        }
        if let Some(lemma) = indivisible(&mut relaxation, &rivals, context)? {
            return Ok(vec![lemma]);
        } else if !premises.freshness.fresh.is_empty() {
            relaxation.add_late_equations(premises.freshness, &context.pool, &mut context.meter)?;
        }
        if !relaxation.horizons.is_empty()
            && let Err(lemmas) = relaxed(&mut relaxation, &rivals, context)?
        {
            return Ok(lemmas);
        }
    }
    Ok(Vec::from_iter(open_reduct(literals, &elements, &mut context.pool)))
}

/// Solves the equations among the elements, or gives a lemma for each of some that fail.
pub(super) fn relaxed(
    relaxation: &mut Relaxation<'_>,
    rivals: &Rivals<'_>,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Result<Solutions, Vec<Lemma>>> {
    let Relaxation { elements, equations, horizons, hulls, .. } = &*relaxation;
    match System::new(equations, horizons, hulls, rivals, pool, meter)?.solve(
        elements.ring,
        elements.all.len(),
        pool,
        meter,
    )? {
        Ok(solutions) => Ok(Ok(solutions)),
        Err(mut contradictions) => {
            contradictions.sort_by_cached_key(|it| it.pairs.iter().map(|pair| rivals.rank(pair)).max());
            let lemmas =
                contradictions.into_iter().map(|it| steps::lemma(it, &[], relaxation, rivals, pool, meter));
            lemmas.collect::<Limited<_>>().map(Err)
        }
    }
}

/// The lemma for an equation p·x = r + elements, in which p does not divide the coefficient of an atom in r, and the
/// elements lack that atom. Elimination has solved it for x, and so the system does not see it.
fn indivisible(
    relaxation: &mut Relaxation<'_>,
    rivals: &Rivals<'_>,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Option<Lemma>> {
    for (divisor, rest) in relaxation.elimination.congruences(meter)? {
        let equation = relaxation.without_equations(rest, Why::default());
        if !relaxation.bound(&equation.0, pool, meter)? {
            continue;
        }
        let hulls = Hulls::elements(&equation.0).filter_map(|it| relaxation.hulls.get(it.0));
        let in_hulls = sorted(hulls.flat_map(|hull| relaxation.atoms_of(hull.all())).collect());
        meter.charge(10 * in_hulls.len())?;
        let fixed = Hulls::atoms(&equation.0);
        for (index, factor) in fixed.iter().filter(|entry| in_hulls.binary_search(&Atom(entry.0)).is_err()) {
            if !factor.divided(&divisor, meter)?.1.is_zero() {
                let (atom, others) =
                    (Atom(*index), in_hulls.into_iter().chain(fixed.iter().map(|it| Atom(it.0))));
                let pairs = others.filter(|&it| it != atom).map(|it| (it.max(atom), it.min(atom))).collect();
                let contradiction = Contradiction { equations: Vec::new(), watched: Some(vec![atom]), pairs };
                return steps::lemma(contradiction, &[equation], relaxation, rivals, pool, meter).map(Some);
            }
        }
    }
    Ok(None)
}

/// The choice whether a rule applies, for the latest reduct in a target that the literals leave open. Until that is
/// made, the reduct can be anything, and so the target asks nothing of the attacker.
fn open_reduct(literals: &[Prop], elements: &Elements<'_>, pool: &mut Pool) -> Option<Lemma> {
    let targets =
        elements.all[..elements.all.len() - elements.pads.len()].iter().flat_map(|it| atoms(&it.target));
    let reducts = sorted(targets.filter_map(|atom| Some((atom, pool.reduced(atom)?))).collect());
    let mut kept = reducts.into_iter().rev().map(|(reduct, application)| pool.same(reduct, application));
    let kept = kept.find(|&kept| !literals.contains(&kept) && !literals.contains(&!kept))?;
    Some(Lemma::new(Inference::Decision, Vec::new(), vec![kept, !kept]))
}
