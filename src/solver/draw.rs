//! Hands the assertions, with both sides of each equation, to the solution automaton.

use hashbrown::HashSet;

use super::engine::{Assertion, Engine};
use super::error::Error;
use super::graph::{Graph, Op};
use super::handle::Id;
use super::state::Solver;
use crate::algebra::Vector;
use crate::drawing::{Condition, MAX_SUMMANDS, Names, Relation, SolutionAutomaton};
use crate::limits::{Limited, Meter, Phase};
use crate::term::{Atom, Kind};

impl Solver {
    /// The automaton whose accepted paths are the [ground solutions](Solver::solutions).
    ///
    /// It takes the assertions that `solutions` takes, needs no check, and changes nothing. One
    /// that no reader could follow is [`Error::AutomatonTooLarge`].
    pub fn solution_automaton(&mut self) -> Result<SolutionAutomaton, Error> {
        self.require_unifiable(false)?;
        self.engine.context.meter.clear_statistics();
        let automaton = self.with_engine(|engine, asked| {
            let conditions = conditions(asked.graph, asked.assertions, engine)?;
            let unknowns = declared(asked.graph, Op::Unknown, engine)?;
            let constants = declared(asked.graph, Op::Constant, engine)?;
            let names = Names::new(&unknowns, &constants, engine.context.pool.fresh(Kind::Parameter));
            Meter::timed(&mut engine.context, Phase::Enumerate, |context| {
                SolutionAutomaton::build(conditions, &names, context)
            })
        })?;
        automaton.ok_or(Error::AutomatonTooLarge)
    }
}

fn declared<'a>(graph: &'a Graph, op: Op, engine: &mut Engine) -> Limited<Vec<(Atom, &'a str)>> {
    let named = |id| Ok((engine.lowering.lower(graph, id, &mut engine.context)?.atom, &**graph.name(id)));
    graph.declared(op).map(named).collect()
}

/// The conditions in the order of their writing, up to a number that is too large to draw.
fn conditions(graph: &Graph, assertions: &[Assertion], engine: &mut Engine) -> Limited<Vec<Condition>> {
    let mut pending: Vec<Id> = assertions.iter().rev().map(|assertion| assertion.formula).collect();
    let (mut conditions, mut seen) = (Vec::new(), HashSet::new());
    while let Some(id) = pending.pop().filter(|_| conditions.len() <= MAX_SUMMANDS) {
        if !seen.insert(id) {
            continue;
        }
        let is_negated = graph[id].op == Op::Not;
        let node = &graph[if is_negated { graph[id].arguments[0] } else { id }];
        let mut add = |relation, sides, engine: &mut Engine| {
            condition(relation, sides, graph, engine).map(|condition| conditions.push(condition))
        };
        match (node.op, &node.arguments[..]) {
            (Op::And, parts) => pending.extend(parts.iter().rev()),
            (Op::Equal, &[_, left, right]) => {
                let relation = if is_negated { Relation::Distinct } else { Relation::Equal };
                add(relation, [Some(left), Some(right)], engine)?;
            }
            (Op::AsymEqual, &[_, left, right]) => {
                add(Relation::AsymEqual, [Some(left), Some(right)], engine)?
            }
            (Op::Irreducible, &[term]) => add(Relation::Irreducible, [None, Some(term)], engine)?,
            (Op::Occurs, &[constant, term]) => {
                let constant = engine.lowering.lower(graph, constant, &mut engine.context)?.atom;
                add(Relation::Lacks(constant), [None, Some(term)], engine)?;
            }
            (Op::Distinct, terms) => {
                let pairs =
                    (0..terms.len()).flat_map(|b| (0..b).map(move |a| [Some(terms[a]), Some(terms[b])]));
                pairs.take(MAX_SUMMANDS + 1).try_for_each(|sides| add(Relation::Distinct, sides, engine))?;
            }
            // The only other member of a conjunction is `false`.
            _ => add(Relation::Distinct, [None, None], engine)?,
        }
    }
    Ok(conditions)
}

/// A missing side is 0.
fn condition(
    relation: Relation,
    sides: [Option<Id>; 2],
    graph: &Graph,
    engine: &mut Engine,
) -> Limited<Condition> {
    let [left, right] = sides.map(|side| -> Limited<Vector> {
        let Some(id) = side else { return Ok(Vector::default()) };
        let sum = engine.lowering.lower(graph, id, &mut engine.context)?.sum;
        Ok(engine.context.pool[sum].clone())
    });
    Ok(Condition { relation, left: left?, right: right? })
}
