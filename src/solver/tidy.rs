//! Makes the search's model fit to show: no needless parameter, and nothing from a popped scope.

use super::engine::{Asked, Engine, Tidied};
use super::export::{Numbering, named};
use super::graph::{Graph, Op};
use super::shorten::shorten;
use crate::Stop;
use crate::limits::{Limited, Meter};
use crate::term::{Assignment, Atom, Evaluator, Kind, Pool, Prop, Sum, atoms};
use crate::theory::Context;

/// The work that simplifying may take. Past it, the model is shown as far as it got.
const EFFORT: u64 = 2_000_000;
/// The same for shortening the attacker's terms, where each trial saturates its knowledge again.
const SHORTENING_EFFORT: u64 = 20_000_000;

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
    make_parameters(&mut used, &mut assignment, &mut engine.context)?;

    let facts = engine.search.facts();
    Meter::budgeted(&mut engine.context, EFFORT, |context| simplify(&mut assignment, &used, facts, context))?;

    if (0..asked.assertions.len() + asked.assumptions.len())
        .any(|it| asked.graph[asked.formula(it)].deductions.any())
    {
        Meter::budgeted(engine, SHORTENING_EFFORT, |engine| shorten(&mut assignment, asked, engine))?;
    }

    let mut tidied = Tidied { assignment, numbering: Numbering::default(), declarations: 0 };
    complete(&mut tidied, asked.graph, engine)?;
    Ok(tidied)
}

/// Gives a parameter to each new unknown that has no value and cannot be 0, and numbers the parameters.
pub(super) fn complete(tidied: &mut Tidied, graph: &Graph, engine: &mut Engine) -> Limited<()> {
    let (Engine { lowering, context, .. }, mut values) = (engine, Vec::new());
    for id in graph.declared_since(Op::Unknown, tidied.declarations) {
        if !context.pool.sorts().holds_zero(graph[id].sort) {
            let unknown = lowering.lower(graph, id, context)?.atom;
            tidied.assignment.entry(unknown).or_insert_with(|| context.pool.parameter(graph[id].sort));
        }
        values.extend(lowering.get(id).and_then(|unknown| tidied.assignment.get(&unknown.atom)));
    }
    tidied.numbering.extend(&values, graph, lowering, context)?;
    tidied.declarations = graph.declarations();
    Ok(())
}

/// The values of the unknowns that the facts mention, and the atoms in those values.
fn relevant_model(engine: &mut Engine, asked: Asked<'_>) -> Limited<(Assignment, Vec<Atom>)> {
    if !asked.solve(engine)? {
        return Err(Stop::Fault);
    }
    let Context { pool, meter, .. } = &mut engine.context;
    let unknowns = pool.contents(engine.search.facts(), meter)?.unknowns(pool);
    let model = engine.search.model();
    let value = |unknown: Atom| Some((unknown, *model.get(&unknown)?));
    let mut assignment: Assignment = unknowns.into_iter().filter_map(value).collect();
    if engine.carriers.is_used() {
        let facts = engine.search.facts();
        engine.carriers.replace(
            &mut assignment,
            facts,
            asked.graph,
            &mut engine.lowering,
            &mut engine.context,
        )?;
    }
    let Context { pool, meter, .. } = &mut engine.context;
    if !pool.is_well_sorted(&assignment, meter)? {
        return Err(Stop::Fault);
    }
    let used = pool.atoms_below(assignment.values().flat_map(|&value| atoms(&pool[value])), meter)?;
    Ok((assignment, used))
}

/// Replaces each popped constant by a parameter. It prints as one, and so the attacker must know it.
fn make_parameters(
    undeclared: &mut [Atom],
    assignment: &mut Assignment,
    context: &mut Context,
) -> Limited<()> {
    let (Context { pool, meter, .. }, mut parameters) = (context, Assignment::new());
    for atom in undeclared {
        if matches!(pool[*atom], Kind::Named(_)) {
            let parameter = pool.fresh_of_sort(Kind::Parameter, pool.sort(*atom));
            parameters.insert(std::mem::replace(atom, parameter), pool.lone(parameter));
        }
    }
    if !parameters.is_empty() {
        let mut unknowns = Vec::from_iter(assignment.keys().copied());
        unknowns.sort_unstable();
        let mut renaming = Evaluator::renaming(&parameters);
        for unknown in unknowns {
            let value = renaming.value(assignment[&unknown], pool, meter)?;
            assignment.insert(unknown, pool.sum(value));
        }
    }
    Ok(())
}

pub(super) fn is_solution(
    trial: &Assignment,
    facts: &[Prop],
    pool: &mut Pool,
    meter: &mut Meter,
) -> Limited<bool> {
    // An atomic unknown only says that another one is an atom, which the sorts of the values show.
    let mut values = trial.clone();
    values.retain(|&unknown, _| !pool.is_atomic(unknown));
    Ok(Evaluator::new(trial).all_hold(facts, pool, meter)?
        && pool.is_well_sorted(&values, meter)?
        && pool.admits(&values, meter)?)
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
        if trial != *assignment && is_solution(&trial, facts, pool, meter)? {
            *assignment = trial;
        }
    }
    for unknown in unknowns {
        meter.charge(assignment.len())?;
        let mut trial = assignment.clone();
        if trial.insert(unknown, Sum::ZERO) != Some(Sum::ZERO) && is_solution(&trial, facts, pool, meter)? {
            *assignment = trial;
        }
    }
    Ok(())
}
