//! Reads the solution that the last check found.

use hashbrown::HashMap;

use super::answer::Answer;
use super::engine::{Asked, Engine, Tidied};
use super::error::Error;
use super::export::export;
use super::graph::{Graph, Op};
use super::handle::{Formula, Handle, Id, Term};
use super::state::Solver;
use super::tidy::{complete, tidy};
use super::value::Value;
use crate::limits::Limited;
use crate::term::{Assignment, Evaluator, Prop, Sum};
use crate::theory::Context;

/// A value for each unknown that was declared when it was taken. It outlives the solver.
#[derive(Clone, Debug)]
pub struct Model {
    terms: HashMap<Term, Value>,
    truths: HashMap<Formula, bool>,
}

impl Model {
    /// The value of an [unknown](Solver::unknown).
    pub fn get(&self, unknown: Term) -> Option<&Value> {
        self.terms.get(&unknown)
    }

    /// The value of a [Boolean unknown](Solver::boolean).
    pub fn truth(&self, unknown: Formula) -> Option<bool> {
        self.truths.get(&unknown).copied()
    }
}

/// # Models
///
/// These answer after a check that said [`Sat`](crate::Verdict::Sat), all from the same solution.
impl Solver {
    /// The values of all unknowns.
    pub fn model(&mut self) -> Result<Model, Error> {
        self.with_model(|engine, asked, tidied| {
            let graph = asked.graph;
            let value = |id| engine.lowering.get(id).and_then(|it| tidied.assignment.get(&it.atom)).copied();
            let truth = |id| (Formula(graph.handle(id)), value(id).unwrap_or_default() != Default::default());
            let truths = graph.declared(Op::Boolean).map(truth).collect();
            let sums: Vec<_> = graph.declared(Op::Unknown).map(|id| value(id).unwrap_or_default()).collect();
            let values = export(&sums, &tidied.numbering, graph, &engine.lowering, &mut engine.context)?;
            let unknowns = graph.declared(Op::Unknown).map(|id| Term(graph.handle(id)));
            Ok(Model { terms: unknowns.zip(values).collect(), truths })
        })
    }

    /// The value of any term.
    pub fn value(&mut self, term: Term) -> Result<Value, Error> {
        self.evaluate([term.0], |sums, _, engine, graph, tidied| {
            tidied.numbering.extend(sums, graph, &engine.lowering, &mut engine.context)?;
            Ok(export(sums, &tidied.numbering, graph, &engine.lowering, &mut engine.context)?.remove(0))
        })
    }

    /// The truth of any formula.
    pub fn holds(&mut self, formula: Formula) -> Result<bool, Error> {
        self.evaluate([formula.0], |_, prop, engine, _, tidied| truth(prop, &mut tidied.assignment, engine))
    }

    /// The rising positions of some generators whose values add up to the target's, or `None` if its
    /// value is not [in their span](Solver::in_span).
    pub fn recipe(&mut self, target: Term, generators: &[Term]) -> Result<Option<Vec<usize>>, Error> {
        self.evaluate([target].iter().chain(generators).map(|term| term.0), |sums, _, engine, _, tidied| {
            let Context { pool, meter, .. } = &mut engine.context;
            let places = Evaluator::new(&tidied.assignment).recipe(sums[0], &sums[1..], pool, meter)?;
            Ok(places.map(|places| places.into_iter().map(|place| place as usize).collect()))
        })
    }

    /// `read` gets the values of the terms, and the last one lowered as a formula.
    pub(super) fn evaluate<T>(
        &mut self,
        handles: impl IntoIterator<Item = Handle>,
        read: impl FnOnce(&[Sum], Prop, &mut Engine, &Graph, &mut Tidied) -> Limited<T>,
    ) -> Result<T, Error> {
        let ids: Vec<Id> =
            handles.into_iter().map(|it| self.graph.find_closed(it)).collect::<Result<_, _>>()?;
        if ids.iter().any(|&id| self.graph[id].deductions.any()) {
            self.graph.require_decidable_attacker()?;
        }
        self.with_model(|engine, asked, tidied| {
            let (mut sums, mut prop) = (Vec::with_capacity(ids.len()), Prop::TRUE);
            for id in ids {
                make_choices(id, &mut tidied.assignment, asked.graph, engine)?;
                let lowered = engine.lowering.lower(asked.graph, id, &mut engine.context)?;
                sums.push(lowered.sum);
                prop = lowered.prop;
            }
            let values = normal_forms(&sums, &tidied.assignment, &mut engine.context)?;
            read(&values, prop, engine, asked.graph, tidied)
        })
    }

    pub(super) fn with_model<T>(
        &mut self,
        read: impl FnOnce(&mut Engine, Asked<'_>, &mut Tidied) -> Limited<T>,
    ) -> Result<T, Error> {
        if !matches!(self.answer, Answer::Model) {
            return Err(Error::NoModel);
        }
        Ok(self.with_engine(|engine, asked| {
            let mut tidied = engine.tidied.take().map_or_else(|| tidy(engine, asked), Ok)?;
            let result =
                complete(&mut tidied, asked.graph, engine).and_then(|()| read(engine, asked, &mut tidied));
            engine.tidied = Some(tidied);
            result
        })?)
    }
}

/// Gives the hidden unknown of each choice below `root` its value, innermost first.
pub(super) fn make_choices(
    root: Id,
    assignment: &mut Assignment,
    graph: &Graph,
    engine: &mut Engine,
) -> Limited<()> {
    for id in graph.below(root, |node| node.chooses) {
        engine.context.meter.charge(4 + graph[id].arguments.len())?;
        if graph[id].op == Op::Deducible {
            let formula = engine.lowering.lower(graph, id, &mut engine.context)?.prop;
            for (guard, condition) in engine.lowering.guards.hidden_in(formula, &engine.context.pool) {
                let holds = truth(condition, assignment, engine)?;
                assignment.insert(guard, if holds { engine.context.pool.truth() } else { Sum::ZERO });
            }
        }
        if graph[id].op != Op::Select {
            continue;
        }
        let mut lower = |id| engine.lowering.lower(graph, id, &mut engine.context);
        let (hidden, parts) = (lower(id)?.atom, &graph[id].arguments);
        let (condition, then, otherwise) =
            (lower(parts[0])?.prop, lower(parts[1])?.sum, lower(parts[2])?.sum);
        let chosen = if truth(condition, assignment, engine)? { then } else { otherwise };
        assignment.insert(hidden, normal_forms(&[chosen], assignment, &mut engine.context)?[0]);
    }
    Ok(())
}

/// The truth of a formula whose choices are made. Its reducts get their values first.
fn truth(formula: Prop, assignment: &mut Assignment, engine: &mut Engine) -> Limited<bool> {
    let Context { pool, meter, .. } = &mut engine.context;
    if pool.has_rules() {
        let roots = pool.contents(&[formula], meter)?.atoms;
        pool.evaluate_reducts(&pool.atoms_behind(roots, meter)?, assignment, meter)?;
    }
    Evaluator::new(assignment).holds(formula, pool, meter)
}

fn normal_forms(
    terms: &[Sum],
    assignment: &Assignment,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Vec<Sum>> {
    let (mut evaluator, mut instances) = (Evaluator::new(assignment), Vec::with_capacity(terms.len()));
    for &term in terms {
        let instance = evaluator.value(term, pool, meter)?;
        instances.push(pool.sum(instance));
    }
    pool.normalise(&instances, meter)
}
