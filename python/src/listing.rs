//! Lazy lists of unifiers, solutions and variants.
//!
//! The library's iterators borrow their solver. Each listing therefore owns a solver of its own, built from
//! the statements in force when it began, and what happens to the first solver later does not touch it.

use std::sync::Mutex;

use acunh::expression::{Error, Members, Problem};
use acunh::{Interrupter, Stop};
use pyo3::prelude::*;
use self_cell::{MutBorrow, self_cell};

use crate::convert::{Expr, wrap};
use crate::errors::{exclusive, raise, stopped};
use crate::signals::interruptible;

/// The terms of a variant, if it is one, and a substitution.
type Member = (Vec<Expr>, Vec<(Expr, Expr)>);

self_cell!(
    struct Source {
        owner: MutBorrow<Problem>,
        #[not_covariant]
        dependent: Members,
    }
);

#[pyclass(frozen, module = "acunh._native")]
pub struct Listing {
    /// A list that was cut short says so at every later step, since a quiet end means that it was complete.
    source: Mutex<Result<Source, Stop>>,
    interrupter: Interrupter,
}

impl Listing {
    pub fn start(
        py: Python<'_>,
        problem: Problem,
        start: impl FnOnce(&mut Problem) -> Result<Members<'_>, Error> + Send,
    ) -> PyResult<Listing> {
        let interrupter = problem.interrupter();
        let work = || Source::try_new(MutBorrow::new(problem), |problem| start(problem.borrow_mut()));
        Ok(Listing { source: Mutex::new(Ok(interruptible(py, work)?.map_err(raise)?)), interrupter })
    }
}

#[pymethods]
impl Listing {
    fn advance(&self, py: Python<'_>) -> PyResult<Option<Member>> {
        let mut guard = exclusive(&self.source)?;
        let source = guard.as_mut().map_err(|stop| stopped(*stop))?;
        let work = || source.with_dependent_mut(|_, members| members.next()).transpose();
        let member = interruptible(py, work)
            .inspect_err(|_| *guard = Err(Stop::Interrupted))?
            .inspect_err(|&stop| *guard = Err(stop))
            .map_err(stopped)?;
        let binding = |(unknown, value)| (Expr(unknown), Expr(value));
        Ok(member.map(|it| (wrap(&it.terms), it.substitution.into_iter().map(binding).collect())))
    }

    fn interrupt(&self) {
        self.interrupter.interrupt();
    }
}
