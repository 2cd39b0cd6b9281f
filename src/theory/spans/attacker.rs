//! The steps of the theory check for literals that ask something of the attacker, in their order.

use super::contradiction::sorted;
use super::exact::Exact;
use super::members::{Members, Ring};
use super::relaxation::Relaxation;
use super::steps::needless_step;
use super::tracks::Tracks;
use super::{Spans, demands, relaxed};
use crate::limits::Limited;
use crate::term::{Atom, Node, Pool, Prop, atoms};
use crate::theory::atom_sorts::AtomSorts;
use crate::theory::check::Premises;
use crate::theory::classes::Rivals;
use crate::theory::cluster::Cluster;
use crate::theory::constraint::gather;
use crate::theory::context::Context;
use crate::theory::lemma::Lemma;
use crate::theory::solved_form::SolvedForm;
use crate::theory::valuation::Values;

impl Spans {
    /// The lemmas that linear algebra finds, if it finds any.
    pub fn refute(
        &self,
        literals: &[Prop],
        solved: &mut SolvedForm,
        premises: Premises<'_>,
        context: &mut Context,
    ) -> Limited<Vec<Lemma>> {
        let Context { pool, meter, .. } = context;
        let mut members = Members::new(&self.literals, literals, premises.inputs, solved, pool, meter)?;
        if let Some(conflict) = needless_step(&members, solved, pool, meter)? {
            return Ok(vec![conflict]);
        }
        members.add_pads(&premises.classes.pads, solved, pool, meter)?;
        let rivals = Rivals::new(premises.classes, solved, meter)?;
        // With the inputs as premises, the stages of one knowledge tell the whole story, and need no order of the steps.
        let is_staged = |&space: &usize| members.stage(space).is_some_and(|stage| !stage.excluded.is_empty());
        let staged = (0..members.spaces.len()).filter(is_staged).filter(|_| !premises.inputs.is_empty());
        let mut views = Vec::from_iter(staged.rev().map(|space| members.knowledge(space)));
        views.dedup();
        for view in views.into_iter().chain([None]) {
            let is_in_view = |space: usize| view.is_none() || members.knowledge(space) == view;
            let chosen = members.chosen(|member| member.space.is_none_or(is_in_view));
            let mut relaxation =
                Relaxation::new(&members, chosen, solved, &context.pool, &mut context.meter)?;
            match relaxed(&mut relaxation, &rivals, context)? {
                Err(lemmas) => return Ok(lemmas),
                // With h at hand, the attacker's own values meet each demand that the equations let anything meet.
                Ok(mut solutions) if view.is_none() && members.ring == Ring::Bits => {
                    if let Some(lemma) =
                        demands::meet(literals, &mut solutions, &mut relaxation, &rivals, context)?
                    {
                        return Ok(vec![lemma]);
                    }
                }
                Ok(_) => {}
            }
            if !premises.classes.fresh.is_empty() {
                relaxation.add_late_equations(premises.classes, &context.pool, &mut context.meter)?;
            }
            if !relaxation.horizons.is_empty()
                && let Err(lemmas) = relaxed(&mut relaxation, &rivals, context)?
            {
                return Ok(lemmas);
            }
        }
        Ok(Vec::from_iter(open_reduct(literals, &members, &mut context.pool)))
    }

    /// Values that pass the tests of the literals and let the attacker make each target, or else a lemma.
    pub fn satisfy_attacker(
        &self,
        literals: &[Prop],
        solved: &mut SolvedForm,
        sorts: &AtomSorts,
        premises: Premises<'_>,
        context: &mut Context,
    ) -> Limited<Result<Values, Lemma>> {
        let members = Members::new(
            &self.literals,
            literals,
            premises.inputs,
            solved,
            &context.pool,
            &mut context.meter,
        )?;
        let constraints = gather(literals, solved, context)?;
        let Context { pool, meter, .. } = context;
        let unknowns: Vec<Atom> =
            solved.unknowns.iter().copied().filter(|&it| !solved.is_bound(it)).collect();
        let cluster = Cluster { constraints: constraints.iter().collect(), unknowns };
        let (tracks, rivals) =
            (Tracks::new(&cluster, sorts, meter)?, Rivals::new(premises.classes, solved, meter)?);
        let mut relaxation =
            Relaxation::new(&members, (0..members.all.len()).collect(), solved, pool, meter)?;
        let mut exact = Exact::new(&mut relaxation, &rivals, pool, meter)?;

        // An unknown may be unbounded only because a choice is yet to be made.
        let choice = match exact.is_unbounded() || exact.is_doubtful() || premises.is_hasty {
            true if premises.has_open_choices || premises.is_hasty => {
                Some(Lemma { is_doubtful: true, ..Lemma::conflict(sorted(literals.to_vec())) })
            }
            true => open_guard(literals, &members, context)
                .or_else(|| self.literals.first().map(|_| self.split(0))),
            false => None,
        };
        match (exact.search(&tracks, choice.is_none(), context)?, choice) {
            (Some(values), _) => Ok(Ok(values)),
            (None, Some(choice)) => Ok(Err(choice)),
            (None, None) => exact.lemma(literals, &tracks, &mut context.pool, &mut context.meter).map(Err),
        }
    }
}

/// The choice of a guard that the literals leave open. It may show that one knowledge is a part of another.
fn open_guard(literals: &[Prop], members: &Members<'_>, context: &Context) -> Option<Lemma> {
    let stages = literals.iter().filter_map(|&literal| match &context.pool[literal] {
        Node::Deducible(_, stage) => Some(stage),
        _ => None,
    });
    let guard = stages
        .flat_map(|stage| &stage.knowledge.guards)
        .find(|&&it| !members.holds(it) && !members.holds(!it))?;
    Some(Lemma::new(Vec::new(), vec![!*guard, *guard]))
}

/// The choice whether a rule applies, for the latest reduct in a target that the literals leave open. Until that is
/// made, the reduct can be anything, and so the target asks nothing of the attacker.
fn open_reduct(literals: &[Prop], members: &Members<'_>, pool: &mut Pool) -> Option<Lemma> {
    let targets =
        members.all[..members.all.len() - members.pads.len()].iter().flat_map(|it| atoms(&it.target));
    let reducts = sorted(targets.filter_map(|atom| Some((atom, pool.reduced(atom)?))).collect());
    let mut kept = reducts.into_iter().rev().map(|(reduct, application)| pool.same(reduct, application));
    let kept = kept.find(|&kept| !literals.contains(&kept) && !literals.contains(&!kept))?;
    Some(Lemma::new(Vec::new(), vec![kept, !kept]))
}
