//! Lazy lists of unifiers, solutions and variants.
//!
//! The library's iterators borrow their solver. Each listing therefore owns a solver of its own, built from
//! the statements in force when it began, and what happens to the first solver later does not touch it.

use std::sync::Mutex;

use acunh::{Interrupter, Solver, Stop, Substitution, Substitutions, Value, Variants};
use pyo3::prelude::*;
use self_cell::{MutBorrow, self_cell};

use crate::errors::{exclusive, raise, stopped};
use crate::expr::Expr;
use crate::problem::Problem;
use crate::signals::interruptible;
use crate::translation::{Handle, Translation};
use crate::values;

/// Each has the terms of a variant, if it is one, and a substitution.
pub type Members<'a> = Box<dyn Iterator<Item = Result<(Vec<Value>, Substitution), Stop>> + Send + 'a>;
type Member = (Vec<Expr>, Vec<(Expr, Expr)>);

pub fn without_terms(substitutions: Substitutions<'_>) -> Members<'_> {
    Box::new(substitutions.map(|member| member.map(|substitution| (Vec::new(), substitution))))
}

pub fn with_terms(variants: Variants<'_>) -> Members<'_> {
    Box::new(variants.map(|member| member.map(|it| (it.terms().to_vec(), it.substitution().clone()))))
}

self_cell!(
    struct Source {
        owner: MutBorrow<Solver>,
        #[not_covariant]
        dependent: Members,
    }
);

#[pyclass(frozen, module = "acunh._native")]
pub struct Listing {
    /// A list that was cut short says so at every later step, since a quiet end means that it was complete.
    source: Mutex<Result<Source, Stop>>,
    translation: Translation,
    interrupter: Interrupter,
}

impl Listing {
    pub fn start(
        py: Python<'_>,
        Problem { solver, translation, .. }: Problem,
        start: impl FnOnce(&mut Solver) -> Result<Members<'_>, acunh::Error> + Send,
    ) -> PyResult<Listing> {
        let (interrupter, watched) = (solver.interrupter(), solver.interrupter());
        let work = || Source::try_new(MutBorrow::new(solver), |solver| start(solver.borrow_mut()));
        let source = interruptible(py, move || watched.interrupt(), work)?.map_err(raise)?;
        Ok(Listing { source: Mutex::new(Ok(source)), translation, interrupter })
    }
}

#[pymethods]
impl Listing {
    fn advance(&self, py: Python<'_>) -> PyResult<Option<Member>> {
        let mut guard = exclusive(&self.source)?;
        let source = guard.as_mut().map_err(|stop| stopped(*stop))?;
        let watched = self.interrupter.clone();
        let work = || source.with_dependent_mut(|_, members| members.next()).transpose();
        let member = interruptible(py, move || watched.interrupt(), work)
            .inspect_err(|_| *guard = Err(Stop::Interrupted))?
            .inspect_err(|&stop| *guard = Err(stop))
            .map_err(stopped)?;
        let Some((terms, substitution)) = member else { return Ok(None) };
        let read = |value| values::read(value, &self.translation);
        let mut bindings = Vec::new();
        for (unknown, handle) in self.translation.unknowns() {
            if let Handle::Term(term) = handle
                && let Some(value) = substitution.get(term)
            {
                bindings.push((unknown.clone(), read(value)?));
            }
        }
        Ok(Some((terms.iter().map(read).collect::<PyResult<_>>()?, bindings)))
    }

    fn interrupt(&self) {
        self.interrupter.interrupt();
    }
}
