//! The object behind Python's `Solver`.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use acunh::expression::{Answer, Error, Expression, Problem, Statement};
use acunh::{Count, HomomorphismKind, Interrupter, Modulo, Statistics, Step, Verdict};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{Expr, unwrap, wrap};
use crate::errors::{exceptions, exclusive, raise, reason, stopped, undrawn};
use crate::listing::Listing;
use crate::signals::interruptible;

#[derive(IntoPyObject)]
enum Value {
    Term(Expr),
    Truth(bool),
}

impl From<Answer> for Value {
    fn from(answer: Answer) -> Value {
        match answer {
            Answer::Term(term) => Value::Term(Expr(term)),
            Answer::Truth(truth) => Value::Truth(truth),
        }
    }
}

/// The kind of a statement, its expressions and its name.
type Stated = (&'static str, Vec<Expr>, Option<String>);

/// The kind of a step, its premises, the numbers that it has, and its parameter or function.
type Stepped = (&'static str, Vec<usize>, Vec<usize>, Option<Expr>);

const KINDS: [(&str, HomomorphismKind); 3] = [
    ("public", HomomorphismKind::Public),
    ("private", HomomorphismKind::Private),
    ("divisible", HomomorphismKind::Divisible),
];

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
        let problem = Mutex::new(Problem::new(homomorphism).map_err(raise)?);
        Ok(Engine { problem, interrupter: Mutex::default(), statistics: Mutex::default() })
    }

    fn limits(&self) -> PyResult<(Option<f64>, Option<u64>)> {
        let (timeout, memory) = exclusive(&self.problem)?.limits();
        Ok((timeout.map(|timeout| timeout.as_secs_f64()), memory))
    }

    fn set_limits(&self, timeout: Option<f64>, memory: Option<u64>) -> PyResult<()> {
        let (timeout, memory) = limits(timeout, memory)?;
        exclusive(&self.problem).map(|mut problem| problem.set_limits(timeout, memory))
    }

    fn homomorphism_kind(&self) -> PyResult<Option<&'static str>> {
        Ok(name_of(exclusive(&self.problem)?.homomorphism_kind()))
    }

    fn set_homomorphism_kind(&self, kind: &str) -> PyResult<()> {
        let Some(&(_, kind)) = KINDS.iter().find(|entry| entry.0 == kind) else {
            let known = r#""public", "private" or "divisible""#;
            return Err(PyValueError::new_err(format!(
                "the kind of the homomorphism is {known}, not {kind:?}"
            )));
        };
        self.state([Statement::Homomorphism(kind)])
    }

    fn declare(&self, symbols: Vec<Expr>) -> PyResult<()> {
        self.state(symbols.into_iter().map(|symbol| Statement::Declare(symbol.0)))
    }

    fn add_rule(&self, left: Expr, right: Expr) -> PyResult<()> {
        self.state([Statement::Rule(left.0, right.0)])
    }

    fn add(&self, formulas: Vec<Expr>, name: Option<String>) -> PyResult<()> {
        self.state(formulas.into_iter().map(|formula| Statement::Assert(formula.0, name.clone())))
    }

    fn read(&self, text: &str) -> PyResult<()> {
        self.state(Statement::parse(text).map_err(raise)?)
    }

    fn push(&self) -> PyResult<()> {
        self.state([Statement::Push])
    }

    fn pop(&self, count: usize) -> PyResult<()> {
        exclusive(&self.problem)?.pop(count).map_err(raise)
    }

    fn depth(&self) -> PyResult<usize> {
        Ok(exclusive(&self.problem)?.depth())
    }

    fn reset(&self) -> PyResult<()> {
        let mut problem = exclusive(&self.problem)?;
        *problem = problem.replay(0).map_err(raise)?;
        Ok(())
    }

    fn statements(&self) -> PyResult<Vec<Stated>> {
        let stated = |statement: &Statement| match statement {
            Statement::Declare(symbols) => Ok(("declare", wrap([symbols]), None)),
            Statement::Rule(left, right) => Ok(("rule", wrap([left, right]), None)),
            Statement::Assert(formula, name) => Ok(("assert", wrap([formula]), name.clone())),
            Statement::Homomorphism(kind) => {
                Ok(("homomorphism", Vec::new(), name_of(*kind).map(String::from)))
            }
            Statement::Push => Ok(("push", Vec::new(), None)),
            _ => Err(exceptions::UnsupportedError::new_err("the package has no form for a statement")),
        };
        exclusive(&self.problem)?.statements().iter().map(stated).collect()
    }

    /// "sat", "unsat", or the reason why neither is known.
    fn check(&self, py: Python<'_>, assumptions: Vec<Expr>) -> PyResult<&'static str> {
        Ok(match self.ask(py, |problem| problem.check(&unwrap(assumptions)))? {
            Verdict::Sat => "sat",
            Verdict::Unsat => "unsat",
            Verdict::Unknown(stop) => reason(stop),
        })
    }

    fn model(&self, py: Python<'_>) -> PyResult<Vec<(Expr, Value)>> {
        let model = self.ask(py, Problem::model)?;
        Ok(model.into_iter().map(|(unknown, answer)| (Expr(unknown), answer.into())).collect())
    }

    fn value(&self, py: Python<'_>, expr: Expr) -> PyResult<Value> {
        self.ask(py, |problem| problem.value(&expr.0)).map(Value::from)
    }

    fn recipe(&self, py: Python<'_>, target: Expr, generators: Vec<Expr>) -> PyResult<Option<Vec<usize>>> {
        self.ask(py, |problem| problem.recipe(&target.0, &unwrap(generators)))
    }

    fn derivation(&self, py: Python<'_>, target: Expr, known: Vec<Expr>) -> PyResult<Option<Vec<Stepped>>> {
        let steps = self.ask(py, |problem| problem.derivation(&target.0, &unwrap(known)))?;
        Ok(steps.map(|steps| steps.into_iter().map(stepped).collect()))
    }

    fn unsat_core(&self, py: Python<'_>) -> PyResult<(Vec<String>, Vec<Expr>)> {
        self.ask(py, Problem::unsat_core).map(|(names, assumptions)| (names, wrap(&assumptions)))
    }

    fn unifiers(&self, py: Python<'_>, modulo: &str) -> PyResult<Listing> {
        let modulo = order(modulo)?;
        Listing::start(py, self.snapshot()?, |problem| problem.unifiers(modulo))
    }

    fn solutions(&self, py: Python<'_>) -> PyResult<Listing> {
        Listing::start(py, self.snapshot()?, Problem::solutions)
    }

    fn variants(&self, py: Python<'_>, terms: Vec<Expr>) -> PyResult<Listing> {
        Listing::start(py, self.snapshot()?, |problem| problem.variants(&unwrap(terms)))
    }

    /// In decimal, or `None` if there are infinitely many.
    fn count_unifiers(&self, py: Python<'_>, modulo: &str) -> PyResult<Option<String>> {
        let modulo = order(modulo)?;
        match self.query(py, &mut self.snapshot()?, |problem| problem.count_unifiers(modulo))? {
            Count::Finite(count) => Ok(Some(count.to_string())),
            Count::Infinite => Ok(None),
            Count::Unknown(stop) => Err(stopped(stop)),
        }
    }

    fn solution_automaton(&self, py: Python<'_>) -> PyResult<SolutionAutomaton> {
        let drawn = self.query(py, &mut self.snapshot()?, |problem| Ok(problem.draw()))?;
        drawn.map(SolutionAutomaton).map_err(undrawn)
    }

    fn statistics(&self) -> Vec<(&'static str, f64)> {
        lock(&self.statistics).iter().collect()
    }

    fn interrupt(&self) {
        lock(&self.interrupter).interrupt();
    }
}

impl Engine {
    fn state(&self, statements: impl IntoIterator<Item = Statement>) -> PyResult<()> {
        exclusive(&self.problem)?.state(statements).map_err(raise)
    }

    fn snapshot(&self) -> PyResult<Problem> {
        exclusive(&self.problem)?.replay(usize::MAX).map_err(raise)
    }

    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Problem) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        self.query(py, &mut *exclusive(&self.problem)?, work)
    }

    fn query<T: Send>(
        &self,
        py: Python<'_>,
        problem: &mut Problem,
        work: impl FnOnce(&mut Problem) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        *lock(&self.interrupter) = problem.interrupter();
        let result = interruptible(py, || work(problem));
        *lock(&self.statistics) = problem.statistics();
        result?.map_err(raise)
    }
}

fn name_of(kind: HomomorphismKind) -> Option<&'static str> {
    KINDS.iter().find(|entry| entry.1 == kind).map(|entry| entry.0)
}

fn stepped(step: Step<Expression, Expression>) -> Stepped {
    let premises = step.premises().to_vec();
    match step {
        Step::Known(place) => ("known", premises, vec![place], None),
        Step::Parameter(parameter) => ("parameter", premises, Vec::new(), Some(Expr(parameter))),
        Step::Sum(_) => ("sum", premises, Vec::new(), None),
        Step::Power { power, .. } => ("h", premises, vec![power], None),
        Step::Divide { powers, .. } => ("divide", premises, powers, None),
        Step::Apply(function, _) => ("application", premises, Vec::new(), Some(Expr(function))),
    }
}

/// Locks what no panic can leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A limit of 0 is none, as it is on the command line.
pub fn limits(seconds: Option<f64>, bytes: Option<u64>) -> PyResult<(Option<Duration>, Option<u64>)> {
    let timeout = seconds.filter(|&seconds| seconds != 0.0).map(Duration::try_from_secs_f64).transpose();
    let timeout = timeout.map_err(|_| {
        PyValueError::new_err("a timeout is None, or a finite number of seconds that is not negative")
    })?;
    Ok((timeout.map(|timeout| timeout.max(Duration::from_nanos(1))), bytes.filter(|&bytes| bytes != 0)))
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
