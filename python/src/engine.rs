//! The object behind Python's `Solver`.

use std::sync::Mutex;
use std::time::Duration;

use acunh::{Count, Interrupter, Modulo, Solver, Statistics, Verdict};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{exclusive, raise, reason, stopped};
use crate::expr::{Class, Expr, is_name};
use crate::listing::{Listing, with_terms, without_terms};
use crate::problem::{Limits, Problem, Statement};
use crate::signals::{interruptible, lock};
use crate::translation::Handle;
use crate::values;

/// The kind of a statement, its expressions and its name.
type Stated = (&'static str, Vec<Expr>, Option<String>);

#[pyclass(frozen, module = "acunh._native")]
pub struct Engine {
    problem: Mutex<Problem>,
    /// That of the latest query.
    interrupter: Mutex<Interrupter>,
    statistics: Mutex<Statistics>,
}

#[pymethods]
impl Engine {
    #[new]
    fn new(homomorphism: &str) -> PyResult<Engine> {
        if !is_name(homomorphism) || homomorphism == "+" {
            return Err(PyValueError::new_err(format!("the homomorphism cannot be named {homomorphism:?}")));
        }
        let problem = Mutex::new(Problem::new(homomorphism, Limits::default())?);
        Ok(Engine { problem, interrupter: Mutex::default(), statistics: Mutex::default() })
    }

    fn limits(&self) -> PyResult<(Option<f64>, Option<u64>)> {
        let limits = exclusive(&self.problem)?.limits();
        Ok((limits.timeout.map(|timeout| timeout.as_secs_f64()), limits.memory))
    }

    fn set_limits(&self, timeout: Option<f64>, memory: Option<u64>) -> PyResult<()> {
        exclusive(&self.problem)?.set_limits(Limits { timeout: duration(timeout)?, memory });
        Ok(())
    }

    fn declare(&self, symbols: Vec<Expr>) -> PyResult<()> {
        exclusive(&self.problem)?.state(symbols.into_iter().map(Statement::Declare))
    }

    fn add_rule(&self, left: Expr, right: Expr) -> PyResult<()> {
        exclusive(&self.problem)?.state([Statement::Rule(left, right)])
    }

    fn add(&self, formulas: Vec<Expr>, name: Option<String>) -> PyResult<()> {
        exclusive(&self.problem)?
            .state(formulas.into_iter().map(|formula| Statement::Assert(formula, name.clone())))
    }

    fn push(&self) -> PyResult<()> {
        exclusive(&self.problem)?.state([Statement::Push])
    }

    fn pop(&self, count: usize) -> PyResult<()> {
        let mut problem = exclusive(&self.problem)?;
        if count > problem.solver.depth() {
            return Err(raise(acunh::Error::NoScope));
        }
        (0..count).try_for_each(|_| problem.pop())
    }

    fn depth(&self) -> PyResult<usize> {
        Ok(exclusive(&self.problem)?.solver.depth())
    }

    fn reset(&self) -> PyResult<()> {
        let mut problem = exclusive(&self.problem)?;
        *problem = problem.replay(0)?;
        Ok(())
    }

    fn statements(&self) -> PyResult<Vec<Stated>> {
        let problem = exclusive(&self.problem)?;
        let stated = problem.statements().iter().cloned().map(|statement| match statement {
            Statement::Declare(expr) => ("declare", vec![expr], None),
            Statement::Rule(left, right) => ("rule", vec![left, right], None),
            Statement::Assert(formula, name) => ("assert", vec![formula], name),
            Statement::Push => ("push", Vec::new(), None),
        });
        Ok(stated.collect())
    }

    /// "sat", "unsat", or the reason why neither is known.
    fn check(&self, py: Python<'_>, assumptions: Vec<Expr>) -> PyResult<&'static str> {
        let mut problem = exclusive(&self.problem)?;
        let handles = problem.assumptions(&assumptions)?;
        let Problem { solver, assumed, .. } = &mut *problem;
        let check = |solver: &mut Solver| solver.check_assuming(&handles).inspect(|_| *assumed = assumptions);
        Ok(match self.query(py, solver, check)? {
            Verdict::Sat => "sat",
            Verdict::Unsat => "unsat",
            Verdict::Unknown(stop) => reason(stop),
        })
    }

    fn model(&self, py: Python<'_>) -> PyResult<Vec<(Expr, Py<PyAny>)>> {
        let Problem { solver, translation, .. } = &mut *exclusive(&self.problem)?;
        let (model, mut bindings) = (self.query(py, solver, Solver::model)?, Vec::new());
        for (unknown, handle) in translation.unknowns() {
            let value = match handle {
                Handle::Formula(formula) => model.truth(formula).into_py_any(py)?,
                Handle::Term(term) => {
                    model.get(term).map(|it| values::read(it, translation)).transpose()?.into_py_any(py)?
                }
                _ => continue,
            };
            bindings.push((unknown.clone(), value));
        }
        Ok(bindings)
    }

    fn value(&self, py: Python<'_>, expr: Expr) -> PyResult<Py<PyAny>> {
        let mut problem = exclusive(&self.problem)?;
        problem.require_declared_sorts(&expr)?;
        let Problem { solver, translation, .. } = &mut *problem;
        if expr.class == Class::Formula {
            let formula = translation.formula(&expr, solver)?;
            return self.query(py, solver, |solver| solver.holds(formula))?.into_py_any(py);
        }
        let term = translation.term(&expr, solver)?;
        values::read(&self.query(py, solver, |solver| solver.value(term))?, translation)?.into_py_any(py)
    }

    fn recipe(&self, py: Python<'_>, target: Expr, generators: Vec<Expr>) -> PyResult<Option<Vec<usize>>> {
        let mut problem = exclusive(&self.problem)?;
        generators.iter().chain([&target]).try_for_each(|term| problem.require_declared_sorts(term))?;
        let Problem { solver, translation, .. } = &mut *problem;
        let target = translation.term(&target, solver)?;
        let generators: Vec<_> =
            generators.iter().map(|term| translation.term(term, solver)).collect::<PyResult<_>>()?;
        self.query(py, solver, |solver| solver.recipe(target, &generators))
    }

    fn unsat_core(&self, py: Python<'_>) -> PyResult<(Vec<String>, Vec<Expr>)> {
        let Problem { solver, assumed, .. } = &mut *exclusive(&self.problem)?;
        let core = self.query(py, solver, Solver::unsat_core)?;
        Ok((core.labels().to_vec(), core.assumptions().iter().map(|&place| assumed[place].clone()).collect()))
    }

    fn unifiers(&self, py: Python<'_>, modulo: &str) -> PyResult<Listing> {
        let modulo = order(modulo)?;
        Listing::start(py, self.snapshot()?, |solver| solver.unifiers(modulo).map(without_terms))
    }

    fn solutions(&self, py: Python<'_>) -> PyResult<Listing> {
        Listing::start(py, self.snapshot()?, |solver| solver.solutions().map(without_terms))
    }

    fn variants(&self, py: Python<'_>, terms: Vec<Expr>) -> PyResult<Listing> {
        let mut problem = self.snapshot()?;
        let Problem { solver, translation, .. } = &mut problem;
        let terms: Vec<_> =
            terms.iter().map(|term| translation.term(term, solver)).collect::<PyResult<_>>()?;
        Listing::start(py, problem, |solver| solver.variants(&terms).map(with_terms))
    }

    /// In decimal, or `None` if there are infinitely many.
    fn count_unifiers(&self, py: Python<'_>, modulo: &str) -> PyResult<Option<String>> {
        let modulo = order(modulo)?;
        match self.query(py, &mut self.snapshot()?.solver, |solver| solver.count_unifiers(modulo))? {
            Count::Finite(count) => Ok(Some(count.to_string())),
            Count::Infinite => Ok(None),
            Count::Unknown(stop) => Err(stopped(stop)),
        }
    }

    fn solution_automaton(&self, py: Python<'_>) -> PyResult<SolutionAutomaton> {
        self.query(py, &mut self.snapshot()?.solver, Solver::solution_automaton).map(SolutionAutomaton)
    }

    fn statistics(&self) -> Vec<(&'static str, f64)> {
        lock(&self.statistics).iter().collect()
    }

    fn interrupt(&self) {
        lock(&self.interrupter).interrupt();
    }
}

impl Engine {
    fn snapshot(&self) -> PyResult<Problem> {
        exclusive(&self.problem)?.snapshot()
    }

    fn query<T: Send>(
        &self,
        py: Python<'_>,
        solver: &mut Solver,
        work: impl FnOnce(&mut Solver) -> Result<T, acunh::Error> + Send,
    ) -> PyResult<T> {
        let interrupter = solver.interrupter();
        *lock(&self.interrupter) = interrupter.clone();
        let result = interruptible(py, move || interrupter.interrupt(), || work(solver));
        *lock(&self.statistics) = solver.statistics();
        result?.map_err(raise)
    }
}

pub fn duration(seconds: Option<f64>) -> PyResult<Option<Duration>> {
    let duration = seconds.map(Duration::try_from_secs_f64).transpose();
    duration.map_err(|_| {
        PyValueError::new_err("a timeout is None, or a finite number of seconds that is not negative")
    })
}

fn order(name: &str) -> PyResult<Modulo> {
    match name {
        "ACUNh" => Ok(Modulo::ACUNh),
        "ACh" => Ok(Modulo::ACh),
        _ => Err(PyValueError::new_err(format!("modulo is \"ACUNh\" or \"ACh\", not {name:?}"))),
    }
}

/// An automaton with one accepted path for each ground solution. A notebook shows it as a picture.
#[pyclass(frozen, module = "acunh")]
pub struct SolutionAutomaton(pub acunh::SolutionAutomaton);

#[pymethods]
impl SolutionAutomaton {
    /// The picture in Graphviz's DOT language.
    fn to_dot(&self) -> String {
        self.0.to_dot()
    }

    /// The picture as an SVG document.
    fn to_svg(&self) -> String {
        self.0.to_svg()
    }

    fn _repr_svg_(&self) -> String {
        self.0.to_svg()
    }
}
