//! Lists and counts the unifiers, the variants and the ground solutions of the assertions.

use std::fmt;
use std::sync::Arc;

use hashbrown::HashSet;

use super::error::Error;
use super::export::{Numbering, export};
use super::graph::Op;
use super::handle::{Id, Term};
use super::problem::{Workspace, first_refused};
use super::state::Solver;
use super::value::Value;
use crate::limits::{Limited, release_free_memory};
use crate::unifiers::{self, Listing};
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

/// The normal forms of some terms under a substitution, with that substitution. It outlives the solver.
#[derive(Clone, Debug)]
pub struct Variant {
    terms: Vec<Value>,
    substitution: Substitution,
}

impl Variant {
    /// In the order in which the terms were given. They share their parameters with the substitution.
    pub fn terms(&self) -> &[Value] {
        &self.terms
    }

    /// The substitution.
    pub fn substitution(&self) -> &Substitution {
        &self.substitution
    }
}

/// A lazy list of variants, which may be endless.
///
/// If it ends without an error, the list was complete. An error is its last item.
pub struct Variants<'a> {
    solver: &'a mut Solver,
    /// `None` once it has ended.
    running: Option<Box<(Workspace, Listing)>>,
    unknowns: Arc<[(Term, Arc<str>)]>,
}

/// A lazy list of unifiers or solutions, which may be endless.
///
/// If it ends without an error, the list was complete. An error is its last item.
pub struct Substitutions<'a>(Variants<'a>);

impl<'a> Substitutions<'a> {
    /// Each substitution, as the variant of no terms.
    pub(crate) fn into_variants(self) -> Variants<'a> {
        self.0
    }
}

impl Variants<'_> {
    fn advance(&mut self) -> Limited<Option<Variant>> {
        let Some((workspace, listing)) = self.running.as_deref_mut() else { return Ok(None) };
        workspace.run(self.solver, |Workspace { lowering, context }, solver| {
            let Some(mut sums) = listing.next(&lowering.flattening, context)? else { return Ok(None) };
            // The terms are shown first.
            let (mut numbering, count) = (Numbering::default(), sums.len() - self.unknowns.len());
            sums.rotate_right(count);
            numbering.extend(&sums, &solver.graph, lowering, context)?;
            let mut values = export(&sums, &numbering, &solver.graph, lowering, context)?;
            let terms = values.drain(..count).collect();
            Ok(Some(Variant {
                terms,
                substitution: Substitution { unknowns: self.unknowns.clone(), values },
            }))
        })
    }
}

impl Iterator for Variants<'_> {
    type Item = Result<Variant, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = self.advance();
        if !matches!(item, Ok(Some(_))) {
            self.running = None;
        }
        item.inspect_err(give_back_memory).transpose()
    }
}

impl Iterator for Substitutions<'_> {
    type Item = Result<Substitution, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|item| item.map(|variant| variant.substitution))
    }
}

impl std::iter::FusedIterator for Variants<'_> {}

impl std::iter::FusedIterator for Substitutions<'_> {}

impl fmt::Debug for Variants<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Variants").finish_non_exhaustive()
    }
}

impl fmt::Debug for Substitutions<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Substitutions").finish_non_exhaustive()
    }
}

fn give_back_memory(stop: &Stop) {
    if *stop == Stop::Memory {
        release_free_memory();
    }
}

/// # Unifiers
///
/// These need no check before them and change nothing. A list depends only on the live declarations and
/// assertions. Those may be any formulas, except that none may ask for [`occurs`](Solver::occurs) to hold, or for
/// [`irreducible`](Solver::irreducible) or [`in_span`](Solver::in_span) to fail, and none may hold a
/// [`deducible`](Solver::deducible). Boolean unknowns are left out of the answers.
impl Solver {
    /// A complete set of asymmetric unifiers, in a fair order: every member comes in the end. A list that ends
    /// is minimal.
    pub fn unifiers(&mut self, modulo: Modulo) -> Result<Substitutions<'_>, Error> {
        self.list(Some(modulo), &[]).map(Substitutions)
    }

    /// The most general variants of the terms together, under the assertions. These are the unifiers modulo
    /// [`ACh`](Modulo::ACh), with one more unknown that equals each term.
    ///
    /// ```
    /// let mut solver = acunh::Solver::new();
    /// let (x, c) = (solver.unknown("x"), solver.constant("c"));
    /// let term = solver.sum(&[x, c])?;
    /// let mut forms = Vec::new();
    /// for variant in solver.variants(&[term])? {
    ///     forms.push(variant?.terms()[0].to_string());
    /// }
    /// forms.sort();
    /// assert_eq!(forms, ["(+ c @0)", "0", "@0", "c"]);
    /// # Ok::<(), acunh::Error>(())
    /// ```
    pub fn variants(&mut self, terms: &[Term]) -> Result<Variants<'_>, Error> {
        let terms: Vec<Id> =
            terms.iter().map(|term| self.graph.find_closed(term.0)).collect::<Result<_, _>>()?;
        terms.iter().try_for_each(|&term| self.graph.require_no_denial(term))?;
        let mut seen = HashSet::new();
        if let Some(term) =
            terms.iter().position(|&it| first_refused(&self.graph, it, true, &mut seen).is_some())
        {
            return Err(Error::NoVariants { term });
        }
        self.list(Some(Modulo::ACh), &terms)
    }

    /// The ground solutions over the declared constants and the parameter `@0`, by rising degree. With
    /// sorts, there is one more parameter for the sort of each unknown.
    /// The assertions must use no free function symbol.
    pub fn solutions(&mut self) -> Result<Substitutions<'_>, Error> {
        self.list(None, &[]).map(Substitutions)
    }

    /// The number of members that [`unifiers`](Solver::unifiers) would give.
    pub fn count_unifiers(&mut self, modulo: Modulo) -> Result<Count, Error> {
        self.require_unifiable(true)?;
        let count = self.workspace().run(self, |workspace, solver| {
            let problem = workspace.problem(solver, Some(modulo), &[])?;
            unifiers::count(&problem, &workspace.lowering.flattening, &mut workspace.context)
        });
        Ok(count.inspect_err(give_back_memory).unwrap_or_else(Count::Unknown))
    }

    fn list(&mut self, modulo: Option<Modulo>, terms: &[Id]) -> Result<Variants<'_>, Error> {
        self.require_unifiable(modulo.is_some())?;
        let mut workspace = self.workspace();
        let problem = workspace.run(self, |workspace, solver| workspace.problem(solver, modulo, terms))?;
        let graph = &self.graph;
        let unknowns =
            graph.declared(Op::Unknown).map(|id| (Term(graph.handle(id)), graph.name(id).clone())).collect();
        Ok(Variants { solver: self, running: Some(Box::new((workspace, Listing::new(problem)))), unknowns })
    }
}
