//! Takes expressions from Python and gives them to it: as objects, from their parts, as tables and as text.

use acunh::expression::{self, Class, Kind, Label};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyInt};

use crate::classes::{Expression, Formula, Function, Sort, Term};
use crate::errors::raise;

/// The library's expression, as an argument or a result.
pub struct Expr(pub expression::Expression);

/// A kind, a name, a number, and the places of the children. Pickles hold these.
type Row<Kind> = (Kind, Option<String>, usize, Vec<usize>);
pub type Table = Vec<Row<&'static str>>;

/// An argument in which `True` or `False` is plain data, such as a value of a model, and so is never doubted.
pub struct Datum(pub Expr);

/// Python's `0` is a term, and its `True` and `False` are formulas.
impl<'py> FromPyObject<'_, 'py> for Datum {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Datum> {
        if let Ok(expression) = object.cast::<Expression>() {
            return Ok(Datum(Expr(expression.get().0.clone())));
        } else if let Ok(truth) = object.cast::<PyBool>() {
            return build(if truth.is_true() { Kind::And } else { Kind::Or }, Vec::new()).map(Datum);
        } else if !object.is_exact_instance_of::<PyInt>() {
            object.py().import("acunh._comparisons")?.call_method1("require_number", (&*object,))?;
        }
        match object.is_truthy()? {
            false => build(Kind::Sum, Vec::new()).map(Datum),
            true => Err(PyTypeError::new_err("the only number that is a term is 0")),
        }
    }
}

impl<'py> FromPyObject<'_, 'py> for Expr {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Expr> {
        static DOUBT: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        if object.is_instance_of::<PyBool>() {
            DOUBT.import(object.py(), "acunh._comparisons", "doubt")?.call1((&*object,))?;
        }
        Datum::extract(object).map(|datum| datum.0)
    }
}

impl<'py> IntoPyObject<'py> for Expr {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let (class, base) = (self.0.class(), PyClassInitializer::from(Expression(self.0)));
        Ok(match class {
            Class::Sort => Bound::new(py, base.add_subclass(Sort))?.into_any(),
            Class::Function => Bound::new(py, base.add_subclass(Function))?.into_any(),
            Class::Term => Bound::new(py, base.add_subclass(Term))?.into_any(),
            Class::Formula => Bound::new(py, base.add_subclass(Formula))?.into_any(),
        })
    }
}

pub fn wrap<'a>(expressions: impl IntoIterator<Item = &'a expression::Expression>) -> Vec<Expr> {
    expressions.into_iter().cloned().map(Expr).collect()
}

pub fn unwrap(expressions: Vec<Expr>) -> Vec<expression::Expression> {
    expressions.into_iter().map(|it| it.0).collect()
}

pub fn build(label: impl Into<Label>, children: Vec<Expr>) -> PyResult<Expr> {
    expression::Expression::new(label, unwrap(children)).map(Expr).map_err(raise)
}

fn label(kind: &str, name: Option<&str>, number: usize) -> PyResult<Label> {
    kind.parse().and_then(|kind| Label::new(kind, name, number)).map_err(raise)
}

/// Any expression, from its kind and its children.
#[pyfunction]
#[pyo3(signature = (kind, children, name = None, number = 0))]
pub fn make(kind: &str, children: Vec<Expr>, name: Option<&str>, number: usize) -> PyResult<Expr> {
    build(label(kind, name, number)?, children)
}

/// The term or formula of some SMT-LIB text.
#[pyfunction]
pub fn parse(text: &str, symbols: Vec<Expr>) -> PyResult<Expr> {
    expression::Expression::parse(text, &unwrap(symbols)).map(Expr).map_err(raise)
}

/// Every term and formula in the roots' normal forms: each once, and after its arguments.
#[pyfunction]
pub fn subexpressions(roots: Vec<Expr>) -> PyResult<Vec<Expr>> {
    let roots: Vec<_> = roots.iter().map(|root| root.0.normal()).collect::<Result<_, _>>().map_err(raise)?;
    Ok(wrap(expression::Expression::below(roots, |it| it.has_value())))
}

/// The rows of the roots' normal forms, and the place of each root.
#[pyfunction]
pub fn to_table(roots: Vec<Datum>) -> PyResult<(Table, Vec<usize>)> {
    let roots = roots.into_iter().map(|root| root.0).collect();
    let (rows, places) = expression::Expression::to_table(&unwrap(roots)).map_err(raise)?;
    let row =
        |(it, children): (Label, _)| (it.kind().name(), it.name().map(String::from), it.number(), children);
    Ok((rows.into_iter().map(row).collect(), places))
}

/// The expressions at these places of a table.
#[pyfunction]
pub fn from_table_at(rows: Vec<Row<String>>, places: Vec<usize>) -> PyResult<Vec<Expr>> {
    let rows = rows.into_iter().map(|row| Ok((label(&row.0, row.1.as_deref(), row.2)?, row.3)));
    let rows: Vec<_> = rows.collect::<PyResult<_>>()?;
    Ok(wrap(&expression::Expression::from_table(rows, &places).map_err(raise)?))
}

/// The expression of the last row.
#[pyfunction]
pub fn from_table(rows: Vec<Row<String>>) -> PyResult<Expr> {
    let last = rows.len().saturating_sub(1);
    Ok(from_table_at(rows, vec![last])?.remove(0))
}
