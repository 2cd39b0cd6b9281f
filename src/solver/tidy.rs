//! Makes the search's model fit to show: no needless parameter, and nothing from a popped scope.

use super::check::Asked;
use super::engine::Engine;
use super::export::{Numbering, named};
use super::graph::Op;
use crate::Stop;
use crate::limits::{Limited, Meter};
use crate::term::{Assignment, Atom, Evaluator, Kind, Prop, Sum, atoms};
use crate::theory::Context;

/// The work that simplifying may take. Past it, the model is shown as far as it got.
const EFFORT: u64 = 2_000_000;

pub(super) struct Tidied {
    pub assignment: Assignment,
    pub numbering: Numbering,
}

pub(super) fn tidy(engine: &mut Engine, asked: Asked<'_>) -> Limited<Tidied> {
    let (mut assignment, mut used) = relevant_model(engine, asked)?;
    let is_undeclared = |engine: &Engine, atom| named(atom, &engine.lowering, &engine.context.pool).is_none();
    // A popped constant can be shown as a parameter, but a popped function symbol cannot.
    if used
        .iter()
        .filter_map(|&atom| engine.context.pool.symbol(atom))
        .any(|symbol| is_undeclared(engine, symbol))
    {
        engine.clear();
        (assignment, used) = relevant_model(engine, asked)?;
    }
    used.retain(|&atom| {
        atom != Atom::TRUTH
            && !matches!(engine.context.pool[atom], Kind::Application(..))
            && is_undeclared(engine, atom)
    });

    let facts = engine.search.facts();
    Meter::budgeted(&mut engine.context, EFFORT, |context| simplify(&mut assignment, &used, facts, context))?;

    let unknowns = asked.graph.declared(Op::Unknown).filter_map(|id| engine.lowering.get(id));
    let values: Vec<Sum> = unknowns.filter_map(|unknown| assignment.get(&unknown.atom).copied()).collect();
    let mut numbering = Numbering::default();
    numbering.extend(&values, &engine.lowering, &mut engine.context)?;
    Ok(Tidied { assignment, numbering })
}

/// The values of the unknowns that the facts mention, and the atoms in those values.
fn relevant_model(engine: &mut Engine, asked: Asked<'_>) -> Limited<(Assignment, Vec<Atom>)> {
    if !asked.solve(engine)? {
        return Err(Stop::Fault);
    }
    let Context { pool, meter, .. } = &mut engine.context;
    let unknowns = pool.contents(engine.search.facts(), meter)?.unknowns(pool);
    let model = engine.search.model();
    let assignment: Assignment =
        unknowns.iter().filter_map(|unknown| Some((*unknown, *model.get(unknown)?))).collect();
    let used = pool.atoms_below(assignment.values().flat_map(|&value| atoms(&pool[value])), meter)?;
    Ok((assignment, used))
}

/// Tries 0 for all the parameters, then for each, and then for each unknown.
fn simplify(
    assignment: &mut Assignment,
    parameters: &[Atom],
    facts: &[Prop],
    context: &mut Context,
) -> Limited<()> {
    let Context { pool, meter, .. } = context;
    let mut unknowns: Vec<Atom> = assignment.keys().copied().collect();
    unknowns.sort_unstable();
    for dropped in [parameters].into_iter().chain(parameters.chunks(1)).filter(|dropped| !dropped.is_empty())
    {
        let zeros = dropped.iter().map(|&parameter| (parameter, Sum::ZERO)).collect();
        let (mut renaming, mut trial) = (Evaluator::renaming(&zeros), Assignment::new());
        for unknown in &unknowns {
            let value = renaming.value(assignment[unknown], pool, meter)?;
            trial.insert(*unknown, pool.sum(value));
        }
        if trial != *assignment && Evaluator::new(&trial).all_hold(facts, pool, meter)? {
            *assignment = trial;
        }
    }
    for unknown in unknowns {
        meter.charge(assignment.len())?;
        let mut trial = assignment.clone();
        if trial.remove(&unknown) != Some(Sum::ZERO) && Evaluator::new(&trial).all_hold(facts, pool, meter)? {
            *assignment = trial;
        }
    }
    Ok(())
}
