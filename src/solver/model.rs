//! Reads the solution that the last check found.

use hashbrown::HashMap;

use super::check::Asked;
use super::engine::Engine;
use super::export::export;
use super::graph::{Id, Op};
use super::handle::Handle;
use super::lower::Lowered;
use super::tidy::{Tidied, tidy};
use super::{Answer, Error, Formula, Solver, Term, Value};
use crate::limits::Limited;
use crate::term::Evaluator;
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
            let values = export(&sums, &tidied.numbering, graph, engine)?;
            let unknowns = graph.declared(Op::Unknown).map(|id| Term(graph.handle(id)));
            Ok(Model { terms: unknowns.zip(values).collect(), truths })
        })
    }

    /// The value of any term.
    pub fn value(&mut self, term: Term) -> Result<Value, Error> {
        self.evaluate([term.0], |lowered, engine, asked, tidied| {
            let Context { pool, meter, .. } = &mut engine.context;
            let value = Evaluator::new(&tidied.assignment).value(lowered[0].sum, pool, meter)?;
            let sums = [pool.sum(value)];
            tidied.numbering.extend(&sums, &engine.lowering, &mut engine.context)?;
            Ok(export(&sums, &tidied.numbering, asked.graph, engine)?.remove(0))
        })
    }

    /// The truth of any formula.
    pub fn holds(&mut self, formula: Formula) -> Result<bool, Error> {
        self.evaluate([formula.0], |lowered, engine, _, tidied| {
            let Context { pool, meter, .. } = &mut engine.context;
            Evaluator::new(&tidied.assignment).holds(lowered[0].prop, pool, meter)
        })
    }

    /// The rising positions of some generators whose values add up to the target's, or `None` if its
    /// value is not [in their span](Solver::in_span).
    pub fn recipe(&mut self, target: Term, generators: &[Term]) -> Result<Option<Vec<usize>>, Error> {
        self.evaluate([target].iter().chain(generators).map(|term| term.0), |lowered, engine, _, tidied| {
            let Context { pool, meter, .. } = &mut engine.context;
            let sums = Vec::from_iter(lowered.iter().map(|it| it.sum));
            let places = Evaluator::new(&tidied.assignment).recipe(sums[0], &sums[1..], pool, meter)?;
            Ok(places.map(|places| places.into_iter().map(|place| place as usize).collect()))
        })
    }

    fn evaluate<T>(
        &mut self,
        handles: impl IntoIterator<Item = Handle>,
        read: impl FnOnce(&[Lowered], &mut Engine, Asked<'_>, &mut Tidied) -> Limited<T>,
    ) -> Result<T, Error> {
        let ids: Vec<Id> = handles.into_iter().map(|it| self.graph.find(it)).collect::<Result<_, _>>()?;
        self.with_model(|engine, asked, tidied| {
            let mut lowered = Vec::with_capacity(ids.len());
            for id in ids {
                make_choices(id, engine, asked, tidied)?;
                lowered.push(engine.lowering.lower(asked.graph, id, &mut engine.context)?);
            }
            read(&lowered, engine, asked, tidied)
        })
    }

    fn with_model<T>(
        &mut self,
        read: impl FnOnce(&mut Engine, Asked<'_>, &mut Tidied) -> Limited<T>,
    ) -> Result<T, Error> {
        if !matches!(self.answer, Answer::Model) {
            return Err(Error::NoModel);
        }
        Ok(self.with_engine(|engine, asked| {
            let mut tidied = engine.tidied.take().map_or_else(|| tidy(engine, asked), Ok)?;
            let result = read(engine, asked, &mut tidied);
            engine.tidied = Some(tidied);
            result
        })?)
    }
}

/// Gives the hidden unknown of each choice below `root` its value, innermost first.
fn make_choices(root: Id, engine: &mut Engine, asked: Asked<'_>, tidied: &mut Tidied) -> Limited<()> {
    let graph = asked.graph;
    for id in graph.below(root, |node| node.chooses).into_iter().filter(|&id| graph[id].op == Op::Select) {
        let mut lower = |id| engine.lowering.lower(graph, id, &mut engine.context);
        let (hidden, parts) = (lower(id)?.atom, &graph[id].arguments);
        let (condition, then, otherwise) =
            (lower(parts[0])?.prop, lower(parts[1])?.sum, lower(parts[2])?.sum);
        let Context { pool, meter, .. } = &mut engine.context;
        let mut evaluator = Evaluator::new(&tidied.assignment);
        let chosen = if evaluator.holds(condition, pool, meter)? { then } else { otherwise };
        let value = evaluator.value(chosen, pool, meter)?;
        tidied.assignment.insert(hidden, pool.sum(value));
    }
    Ok(())
}
