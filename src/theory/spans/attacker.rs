//! Finds values for literals that ask something of the attacker, once linear algebra has not refuted them.

use super::elements::Elements;
use super::exact::Exact;
use super::listed::Spans;
use super::relaxation::Relaxation;
use super::tracks::Tracks;
use crate::limits::Limited;
use crate::term::{Atom, Inference, Node, Prop};
use crate::theory::atom_sorts::AtomSorts;
use crate::theory::check::Premises;
use crate::theory::cluster::Cluster;
use crate::theory::constraint::gather;
use crate::theory::context::Context;
use crate::theory::lemma::Lemma;
use crate::theory::solved_form::SolvedForm;
use crate::theory::valuation::Values;

/// Values that pass the tests of the literals and let the attacker make each target, or else a lemma.
pub(in crate::theory) fn satisfy_attacker(
    spans: &Spans,
    literals: &[Prop],
    solved: &mut SolvedForm,
    sorts: &AtomSorts,
    premises: Premises<'_>,
    context: &mut Context,
) -> Limited<Result<Values, Lemma>> {
    let elements = Elements::new(
        spans.literals(),
        literals,
        premises.inputs,
        solved,
        &context.pool,
        &mut context.meter,
    )?;
    let constraints = gather(literals, solved, context)?;
    let Context { pool, meter, .. } = context;
    let unknowns: Vec<Atom> = solved.unknowns.iter().copied().filter(|&it| !solved.is_bound(it)).collect();
    let cluster = Cluster { constraints: constraints.iter().collect(), unknowns };
    let (tracks, rivals) = (Tracks::new(&cluster, sorts, meter)?, premises.rivals(solved, meter)?);
    let mut relaxation = Relaxation::new(&elements, (0..elements.all.len()).collect(), solved, pool, meter)?;
    let mut exact = Exact::new(&mut relaxation, &rivals, pool, meter)?;

    // An unknown may be unbounded only because a choice is yet to be made.
    let choice = match exact.is_unbounded() || exact.is_doubtful() || premises.is_hasty {
        true if premises.has_open_choices || premises.is_hasty => Some(Lemma::doubt(literals)),
        true => open_guard(literals, &elements, context)
            .or_else(|| spans.literals().first().map(|_| spans.split(0))),
        false => None,
    };
    match (exact.search(&tracks, choice.is_none(), context)?, choice) {
        (Some(values), _) => Ok(Ok(values)),
        (None, Some(choice)) => Ok(Err(choice)),
        (None, None) => exact.lemma(cluster, sorts, context).map(Err),
    }
}

/// The choice of a guard that the literals leave open. It may show that one knowledge is a part of another.
fn open_guard(literals: &[Prop], elements: &Elements<'_>, context: &Context) -> Option<Lemma> {
    let stages = literals.iter().filter_map(|&literal| match &context.pool[literal] {
        Node::Deducible(_, stage) => Some(stage),
        _ => None,
    });
    let guard = stages
        .flat_map(|stage| &stage.knowledge.guards)
        .find(|&&it| !elements.holds(it) && !elements.holds(!it))?;
    Some(Lemma::new(Inference::Decision, Vec::new(), vec![!*guard, *guard]))
}
