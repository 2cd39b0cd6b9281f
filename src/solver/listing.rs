//! Lists and counts the unifiers and the ground solutions of the assertions.

use std::fmt;
use std::sync::Arc;

use hashbrown::HashSet;

use super::answer::Answer;
use super::engine::Engine;
use super::error::Error;
use super::export::{Numbering, export};
use super::graph::{Graph, Op};
use super::handle::{Id, Term};
use super::state::Solver;
use super::value::Value;
use crate::limits::{Limited, Meter, Phase};
use crate::term::{Atom, Prop};
use crate::unifiers::{self, Listing, Problem};
use crate::{Count, Modulo, Stop};

/// A value for each declared unknown term. It outlives the solver.
#[derive(Clone)]
pub struct Substitution {
    unknowns: Arc<[(Term, Arc<str>)]>,
    values: Vec<Value>,
}

impl Substitution {
    /// The value of an [unknown](Solver::unknown).
    pub fn get(&self, unknown: Term) -> Option<&Value> {
        let place = self.unknowns.binary_search_by_key(&unknown.0.id, |entry| entry.0.0.id).ok()?;
        (self.unknowns[place].0 == unknown).then(|| &self.values[place])
    }

    /// Each unknown's name and value, in the order of declaration.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.unknowns.iter().map(|entry| &*entry.1).zip(&self.values)
    }

    /// The number of parameters in the values.
    pub fn parameters(&self) -> usize {
        self.values.first().map_or(0, Value::parameters)
    }
}

impl fmt::Debug for Substitution {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_map().entries(self.iter()).finish()
    }
}

/// A lazy list of unifiers or solutions, which may be endless.
///
/// If it ends without an error, the list was complete. An error is its last item.
pub struct Substitutions<'a> {
    solver: &'a mut Solver,
    /// `None` once it has ended.
    listing: Option<Listing>,
    unknowns: Arc<[(Term, Arc<str>)]>,
    atoms: Vec<Atom>,
}

impl Substitutions<'_> {
    fn advance(&mut self) -> Limited<Option<Substitution>> {
        let (Some(listing), Solver { engine, graph, .. }) = (&mut self.listing, &mut *self.solver) else {
            return Ok(None);
        };
        let Some(member) =
            Meter::timed(&mut engine.context, Phase::Enumerate, |context| listing.next(context))?
        else {
            return Ok(None);
        };
        let sums: Vec<_> =
            self.atoms.iter().map(|atom| member.get(atom).copied().unwrap_or_default()).collect();
        let mut numbering = Numbering::default();
        numbering.extend(&sums, graph, &engine.lowering, &mut engine.context)?;
        Ok(Some(Substitution {
            unknowns: self.unknowns.clone(),
            values: export(&sums, &numbering, graph, &engine.lowering, &mut engine.context)?,
        }))
    }
}

impl Iterator for Substitutions<'_> {
    type Item = Result<Substitution, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = self.advance();
        if !matches!(item, Ok(Some(_))) && self.listing.take().is_some() {
            self.solver.engine.finish(item.as_ref().err().copied());
        }
        item.transpose()
    }
}

impl std::iter::FusedIterator for Substitutions<'_> {}

impl fmt::Debug for Substitutions<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Substitutions").finish_non_exhaustive()
    }
}

/// # Unifiers
///
/// These need no check before them and change nothing. The assertions must be conjunctions of
/// `equal`, `asym_equal`, `distinct`, `irreducible`, negated `equal` and negated `occurs`.
impl Solver {
    /// A complete set of asymmetric unifiers, in a fair order: every member comes in the end.
    pub fn unifiers(&mut self, modulo: Modulo) -> Result<Substitutions<'_>, Error> {
        self.require_conjunctions(true)?;
        self.list(|problem| Listing::unifiers(problem, modulo))
    }

    /// The ground solutions over the declared constants and the parameter `@0`, by rising degree.
    /// The assertions must use no free function symbol.
    pub fn solutions(&mut self) -> Result<Substitutions<'_>, Error> {
        self.require_conjunctions(false)?;
        self.list(Listing::solutions)
    }

    /// The number of members that [`unifiers`](Solver::unifiers) would give.
    pub fn count_unifiers(&mut self, modulo: Modulo) -> Result<Count, Error> {
        self.require_conjunctions(true)?;
        let count = self.with_problem(|problem, engine| {
            Meter::timed(&mut engine.context, Phase::Enumerate, |context| {
                unifiers::count(&problem, modulo, context)
            })
        });
        Ok(count.unwrap_or_else(Count::Unknown))
    }

    fn list(&mut self, start: impl FnOnce(Problem) -> Listing) -> Result<Substitutions<'_>, Error> {
        let (atoms, listing) =
            self.with_problem(|problem, _| Ok((problem.unknowns.clone(), start(problem))))?;
        let graph = &self.graph;
        let unknowns =
            graph.declared(Op::Unknown).map(|id| (Term(graph.handle(id)), graph.name(id).clone())).collect();
        Ok(Substitutions { solver: self, listing: Some(listing), unknowns, atoms })
    }

    /// Starts a query about the assertions in normal form.
    pub(super) fn with_problem<T>(
        &mut self,
        work: impl FnOnce(Problem, &mut Engine) -> Limited<T>,
    ) -> Limited<T> {
        if matches!(self.answer, Answer::None) {
            self.engine.collect_garbage(&self.graph);
        }
        self.engine.context.meter.clear_statistics();
        self.with_engine(|engine, asked| {
            let graph = asked.graph;
            let mut lower = |id| engine.lowering.lower(graph, id, &mut engine.context);
            let mut atoms_of =
                |op| graph.declared(op).map(|id| Ok(lower(id)?.atom)).collect::<Limited<Vec<Atom>>>();
            let (unknowns, constants) = (atoms_of(Op::Unknown)?, atoms_of(Op::Constant)?);
            let formulas = asked.assertions.iter().map(|assertion| Ok(lower(assertion.formula)?.prop));
            let formulas: Vec<Prop> = formulas.collect::<Limited<_>>()?;
            let all = engine.context.pool.and(formulas);
            work(Problem { facts: engine.context.pool.conjuncts(all), unknowns, constants }, engine)
        })
    }

    pub(super) fn require_conjunctions(&self, with_free_symbols: bool) -> Result<(), Error> {
        let signature = &self.graph.signature;
        if signature.has_sorts()
            || !signature.rules.is_empty()
            || signature.functions.iter().any(|it| it.1.commutes)
        {
            return Err(Error::Unlisted);
        }
        let (mut formulas, mut terms) = (HashSet::new(), HashSet::new());
        for (assertion, root) in self.assertions.iter().map(|assertion| assertion.formula).enumerate() {
            if !is_conjunction(&self.graph, root, &mut formulas) {
                return Err(Error::NotAConjunction { assertion });
            }
            if !with_free_symbols && uses_free_symbol(&self.graph, root, &mut terms) {
                return Err(Error::FreeSymbol { assertion });
            }
        }
        Ok(())
    }
}

fn is_conjunction(graph: &Graph, root: Id, seen: &mut HashSet<Id>) -> bool {
    let mut pending = vec![root];
    while let Some(node) = pending.pop().map(|id| &graph[id]) {
        match node.op {
            _ if node.chooses => return false,
            Op::And => pending.extend(node.arguments.iter().filter(|&&part| seen.insert(part))),
            Op::Equal | Op::AsymEqual | Op::Distinct | Op::Irreducible => {}
            Op::Not if matches!(graph[node.arguments[0]].op, Op::Equal | Op::Occurs) => {}
            Op::Or if node.arguments.is_empty() => {}
            _ => return false,
        }
    }
    true
}

fn uses_free_symbol(graph: &Graph, root: Id, seen: &mut HashSet<Id>) -> bool {
    let mut pending = vec![root];
    while let Some(node) = pending.pop().map(|id| &graph[id]) {
        if node.op == Op::Apply {
            return true;
        }
        pending.extend(node.arguments.iter().filter(|&&part| seen.insert(part)));
    }
    false
}
