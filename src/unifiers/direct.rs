//! Finds the one most general unifier that most problems have, with no automaton.
//!
//! What the equations force holds in every solution. So if it leaves no equation, every solution is
//! an instance of the substitution that makes the other unknowns parameters. If that is a solution
//! itself, it is a complete set.

use hashbrown::HashSet;

use super::Modulo;
use super::block::Member;
use super::realise::realise;
use crate::limits::Limited;
use crate::term::{Assignment, Atom, Evaluator, Kind, Prop, atoms};
use crate::theory::{Context, SolvedForm};

pub(super) enum Direct {
    Unsolvable,
    /// A complete set of one member, which has passed the evaluator.
    Unique(Member),
    Undecided,
}

pub(super) fn solve(
    facts: &[Prop],
    unknowns: &[Atom],
    modulo: Modulo,
    context: &mut Context,
) -> Limited<Direct> {
    if facts.contains(&Prop::FALSE) {
        return Ok(Direct::Unsolvable);
    }
    let Ok(mut settled) = SolvedForm::new(context, facts)? else {
        return Ok(Direct::Unsolvable);
    };
    if !settled.equations.is_empty() {
        return Ok(Direct::Undecided);
    }
    let Some(member) = realise(unknowns, context, |term, meter| Ok(settled.resolve(term, meter)?.0))? else {
        return Ok(Direct::Undecided);
    };
    let assignment: Assignment = unknowns.iter().copied().zip(member.iter().copied()).collect();
    let is_complete = (modulo == Modulo::ACUNh || never_cancels(&member, context)?)
        && Evaluator::new(&assignment).all_hold(facts, &mut context.pool, &mut context.meter)?;
    Ok(if is_complete { Direct::Unique(member) } else { Direct::Undecided })
}

/// Whether all instances are in normal form as they stand: no parameter is under a `+` or an `h`.
fn never_cancels(member: &Member, Context { pool, meter, .. }: &mut Context) -> Limited<bool> {
    let mut varying = HashSet::new();
    let below = pool.atoms_below(member.iter().flat_map(|&value| atoms(&pool[value])), meter)?;
    for &atom in &below {
        meter.charge(4)?;
        if matches!(pool[atom], Kind::Parameter) || pool.children(atom).any(|child| varying.contains(&child))
        {
            varying.insert(atom);
        }
    }
    let sums = member.iter().chain(below.iter().flat_map(|&atom| pool.arguments(atom)));
    Ok(sums.map(|&sum| &pool[sum]).all(|sum| {
        matches!(sum.entries(), [(_, poly)] if poly.is_one())
            || atoms(sum).all(|atom| !varying.contains(&atom))
    }))
}
