//! States the assertions as a problem for the unifiers, in a pool of its own.
//!
//! That pool is filled in the order in which things were declared and written. So a list depends on nothing but
//! the live declarations and assertions, and on no earlier query.

use hashbrown::HashSet;

use super::error::Error;
use super::graph::{Graph, Op};
use super::handle::Id;
use super::lower::Lowering;
use super::state::Solver;
use crate::limits::{Limited, Meter, Phase};
use crate::term::{Atom, Kind, Pool};
use crate::theory::Context;
use crate::unifiers::{Goal, Modulo, Problem};

/// Where one listing, count or drawing works.
pub(super) struct Workspace {
    pub lowering: Lowering,
    pub context: Context,
}

impl Workspace {
    /// The unifiers in one order, or else the ground solutions. Each of the terms adds an unknown that equals it.
    pub fn problem(&mut self, solver: &Solver, modulo: Option<Modulo>, terms: &[Id]) -> Limited<Problem> {
        let (Workspace { lowering, context }, graph) = (self, &solver.graph);
        let (mut unknowns, mut constants, mut facts) = (Vec::new(), Vec::<Atom>::new(), Vec::new());
        for id in graph.declared(Op::Unknown) {
            let lowered = lowering.lower(graph, id, context)?;
            unknowns.push(lowered.atom);
            facts.push(lowered.definitions);
        }
        for id in graph.declared(Op::Constant) {
            constants.push(lowering.lower(graph, id, context)?.atom);
        }
        let formulas = Vec::from_iter(solver.assertions.iter().map(|assertion| assertion.formula));
        for id in in_written_order(graph, &[&formulas, terms].concat(), &mut context.meter)? {
            lowering.lower(graph, id, context)?;
        }
        for id in formulas {
            facts.push(lowering.formula(graph, id, context)?);
        }
        for &term in terms {
            let lowered = lowering.lower(graph, term, context)?;
            let Context { pool, meter, .. } = context;
            let flat = lowering.flattening.flatten(lowered.sum, &mut facts, pool, meter)?;
            let unknown = pool.fresh(Kind::Unknown);
            let lone = pool.lone(unknown);
            unknowns.push(unknown);
            facts.extend([lowered.definitions, pool.equal(lone, flat, meter)?]);
        }
        let pool = &mut context.pool;
        if modulo.is_none() {
            let sorts = pool.sorts().of_fresh_constants(unknowns.iter().map(|&unknown| pool.sort(unknown)));
            constants.extend(sorts.into_iter().map(|sort| pool.fresh_of_sort(Kind::Parameter, sort)));
        }
        let all = pool.and(facts);
        Ok(Problem {
            facts: pool.conjuncts(all),
            unknowns,
            goal: modulo.map_or(Goal::Solutions(constants), Goal::Unifiers),
        })
    }

    /// Runs one step of the query, and shows its statistics in the solver.
    pub fn run<T>(
        &mut self,
        solver: &mut Solver,
        work: impl FnOnce(&mut Workspace, &Solver) -> Limited<T>,
    ) -> Limited<T> {
        let result = Meter::timed(self, Phase::Enumerate, |workspace| work(workspace, solver));
        solver.engine.context.meter.copy_statistics(&self.context.meter);
        result
    }
}

impl AsMut<Meter> for Workspace {
    fn as_mut(&mut self) -> &mut Meter {
        &mut self.context.meter
    }
}

impl Solver {
    /// Starts a query, under the solver's limits.
    pub(super) fn workspace(&mut self) -> Workspace {
        let meter = &mut self.engine.context.meter;
        meter.clear_statistics();
        meter.start();
        let (pool, emptiness, tuning) =
            (Pool::new(self.graph.signature.sorts.clone()), Default::default(), Default::default());
        Workspace {
            lowering: Lowering::default(),
            context: Context { pool, meter: meter.clone(), emptiness, tuning },
        }
    }

    /// Fails if an assertion asks for what no instance need keep: an occurrence, a redex, or a term outside a span.
    pub(super) fn require_unifiable(&self, with_free_symbols: bool) -> Result<(), Error> {
        self.require_no_deduction()?;
        let mut seen = HashSet::new();
        for (assertion, root) in self.assertions.iter().map(|assertion| assertion.formula).enumerate() {
            match first_refused(&self.graph, root, with_free_symbols, &mut seen) {
                None => {}
                Some(Op::Apply) => return Err(Error::FreeSymbol { assertion }),
                Some(_) => return Err(Error::NotAConjunction { assertion }),
            }
        }
        Ok(())
    }
}

/// `seen` has the nodes that were looked at, each with a polarity.
pub(super) fn first_refused(
    graph: &Graph,
    root: Id,
    with_free_symbols: bool,
    seen: &mut HashSet<(Id, bool)>,
) -> Option<Op> {
    let mut pending = vec![(root, true)];
    while let Some((id, is_positive)) = pending.pop() {
        let node = &graph[id];
        match (node.op, is_positive) {
            (Op::Occurs, true) | (Op::Irreducible | Op::AsymEqual | Op::Span, false) => return Some(node.op),
            (Op::Apply, _) if !with_free_symbols => return Some(node.op),
            (Op::Not | Op::And | Op::Or | Op::Xor | Op::Ite, _) => {}
            _ if with_free_symbols && !node.chooses => continue,
            _ => {}
        }
        for (place, &part) in node.arguments.iter().enumerate() {
            let has_both = node.op.reads_both_ways(place);
            let polarities = [is_positive != (node.op == Op::Not), !is_positive]
                .into_iter()
                .take(1 + usize::from(has_both));
            pending.extend(polarities.map(|polarity| (part, polarity)).filter(|&it| seen.insert(it)));
        }
    }
    None
}

/// The applications and choices below the roots, from the left and from the inside out.
fn in_written_order(graph: &Graph, roots: &[Id], meter: &mut Meter) -> Limited<Vec<Id>> {
    let (mut order, mut seen) = (Vec::new(), HashSet::new());
    let mut pending = Vec::from_iter(roots.iter().rev().map(|&root| (root, false)));
    while let Some((id, is_done)) = pending.pop() {
        meter.charge(4)?;
        if is_done {
            order.push(id);
        } else if !graph[id].arguments.is_empty() && seen.insert(id) {
            pending.extend(matches!(graph[id].op, Op::Apply | Op::Select).then_some((id, true)));
            pending.extend(graph[id].arguments.iter().rev().map(|&part| (part, false)));
        }
    }
    Ok(order)
}
