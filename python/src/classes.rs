//! The Python classes of expressions, and their operators.

use acunh::expression::{self, Class, Kind, Label};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyInt, PyMapping, PyTuple};

use crate::convert::{Datum, Expr, Table, build, make, subexpressions, to_table, wrap};
use crate::errors::raise;

const MAX_ARITY: usize = 1 << 16;

/// What sorts, functions, terms and formulas share: each is an immutable value that belongs to no solver.
///
/// It hashes, pickles, prints and comes apart as its normal form modulo ACUNh and commutativity.
#[pyclass(frozen, subclass, module = "acunh")]
pub struct Expression(pub expression::Expression);

#[pymethods]
impl Expression {
    /// What stands at the top, such as "unknown", "application", "sum" or "equal".
    #[getter]
    fn kind(&self) -> PyResult<&'static str> {
        Ok(self.normal()?.kind().name())
    }

    /// The name of a sort, a function, an unknown, a constant or a variable, and else None.
    #[getter]
    fn name(&self) -> PyResult<Option<&str>> {
        Ok(self.normal()?.label().name())
    }

    /// The terms and formulas right below the top.
    #[getter]
    fn arguments<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, wrap(self.normal()?.children().iter().filter(|it| it.has_value())))
    }

    /// Every term and formula in this one, itself included: each once, and after its arguments.
    fn subexpressions(&self) -> PyResult<Vec<Expr>> {
        subexpressions(vec![self.expr()])
    }

    /// Replaces each key of the mapping by its value, all at once. No key may be a sum or a power of h.
    fn substitute(&self, mapping: &Bound<'_, PyMapping>) -> PyResult<Expr> {
        let pairs: Vec<(Datum, Datum)> = mapping.items()?.extract()?;
        self.0.substitute(pairs.into_iter().map(|(key, image)| (key.0.0, image.0.0))).map(Expr).map_err(raise)
    }

    fn __eq__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.compare(other, true)
    }

    fn __ne__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.compare(other, false)
    }

    /// What equals `0`, `False` or `True` hashes like it.
    fn __hash__(&self) -> PyResult<u64> {
        let normal = self.normal()?;
        match (normal.kind(), normal.children().len()) {
            (Kind::Sum | Kind::Or, 0) => Ok(0),
            (Kind::And, 0) => Ok(1),
            _ => normal.fingerprint().map_err(raise),
        }
    }

    fn __repr__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("acunh._notation")?.call_method1("show", (this,))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (Table,))> {
        Ok((py.import("acunh._native")?.getattr("from_table")?, (to_table(vec![Datum(self.expr())])?.0,)))
    }
}

impl Expression {
    fn expr(&self) -> Expr {
        Expr(self.0.clone())
    }

    fn normal(&self) -> PyResult<&expression::Expression> {
        self.0.normal().map_err(raise)
    }

    /// What is no formula comes as a `Mismatch`: were it a `bool`, asserting it would decide another problem.
    fn compare(&self, other: &Bound<'_, PyAny>, is_equality: bool) -> PyResult<Py<PyAny>> {
        static MISMATCH: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (py, class) = (other.py(), self.0.class());
        let is_comparable = match other.cast::<Expression>() {
            Ok(other) => other.get().0.class() == class,
            Err(_) if other.is_instance_of::<PyBool>() => class == Class::Formula,
            Err(_) => other.is_instance_of::<PyInt>() && class == Class::Term,
        };
        if !is_comparable {
            let mismatch = MISMATCH.import(py, "acunh._comparisons", "mismatch")?;
            return mismatch.call1((self.expr(), other, is_equality)).map(Bound::unbind);
        }
        let Datum(other) = other.extract()?;
        if !self.0.has_value() {
            return ((self.0 == other.0) == is_equality).into_py_any(py);
        }
        let equation = build(Kind::Equal, vec![self.expr(), other])?;
        if is_equality { equation } else { build(Kind::Not, vec![equation])? }.into_py_any(py)
    }
}

/// What an instance of any subclass holds.
fn base<'a, T: pyo3::PyClass<BaseType = Expression>>(this: &'a Bound<'_, T>) -> &'a Expression {
    this.as_super().get()
}

fn top_sort() -> Expr {
    Expr(expression::Expression::top_sort())
}

/// A sort of terms, below its parents, or right below `TERM` if it has none.
///
/// With `sums`, it holds 0 and is closed under XOR and h. Sorts that are declared alike are one sort.
#[pyclass(frozen, extends = Expression, module = "acunh")]
pub struct Sort;

#[pymethods]
impl Sort {
    #[new]
    #[pyo3(signature = (name, *parents, sums = false))]
    fn new(name: &str, mut parents: Vec<Expr>, sums: bool) -> PyResult<PyClassInitializer<Self>> {
        if parents.is_empty() {
            parents.push(top_sort());
        }
        let sort = make("sort", parents, Some(name), if sums { Label::SUMS } else { 0 })?;
        Ok(PyClassInitializer::from(Expression(sort.0)).add_subclass(Sort))
    }

    /// The sorts right above this one.
    #[getter]
    fn parents<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(this.py(), wrap(base(this).0.children()))
    }

    /// Whether it holds 0 and is closed under XOR and h.
    #[getter]
    fn sums(this: &Bound<'_, Self>) -> bool {
        base(this).0.label().has(Label::SUMS)
    }
}

/// A free function symbol: injective, and distinct from every other. Call it to apply it.
///
/// `domain` is the number of arguments, or the sort of each. A commutative symbol has two of one sort.
/// The attacker of `deducible` may apply a public one.
#[pyclass(frozen, extends = Expression, module = "acunh")]
pub struct Function;

#[pymethods]
impl Function {
    #[new]
    #[pyo3(signature = (name, domain, sort = None, *, commutative = false, public = false))]
    fn new(
        name: &str,
        domain: &Bound<'_, PyAny>,
        sort: Option<Expr>,
        commutative: bool,
        public: bool,
    ) -> PyResult<PyClassInitializer<Self>> {
        let mut sorts: Vec<Expr> = match domain.is_instance_of::<PyInt>() {
            true => (0..domain.extract().unwrap_or(0).min(MAX_ARITY + 1)).map(|_| top_sort()).collect(),
            false => domain.extract()?,
        };
        if !(1..=MAX_ARITY).contains(&sorts.len()) {
            return Err(PyValueError::new_err(format!("a function has from 1 to {MAX_ARITY} arguments")));
        }
        sorts.push(sort.unwrap_or_else(top_sort));
        let flags = usize::from(commutative) * Label::COMMUTATIVE + usize::from(public) * Label::PUBLIC;
        let function = make("function", sorts, Some(name), flags)?;
        Ok(PyClassInitializer::from(Expression(function.0)).add_subclass(Function))
    }

    /// The sort of each argument.
    #[getter]
    fn domain<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let sorts = base(this).0.children();
        PyTuple::new(this.py(), wrap(&sorts[..sorts.len() - 1]))
    }

    /// The sort of its applications.
    #[getter]
    fn sort(this: &Bound<'_, Self>) -> Option<Expr> {
        base(this).0.children().last().cloned().map(Expr)
    }

    /// Whether f(s, t) = f(t, s).
    #[getter]
    fn commutative(this: &Bound<'_, Self>) -> bool {
        base(this).0.label().has(Label::COMMUTATIVE)
    }

    /// Whether the attacker may apply it.
    #[getter]
    fn public(this: &Bound<'_, Self>) -> bool {
        base(this).0.label().has(Label::PUBLIC)
    }

    #[pyo3(signature = (*arguments))]
    fn __call__(this: &Bound<'_, Self>, mut arguments: Vec<Expr>) -> PyResult<Expr> {
        arguments.insert(0, base(this).expr());
        build(Kind::Apply, arguments)
    }
}

/// A term. `^` and `+` are XOR, and `==` and `!=` make formulas. The number 0 may stand for the term 0.
#[pyclass(frozen, extends = Expression, module = "acunh")]
pub struct Term;

#[pymethods]
impl Term {
    /// The pairs (k, atom) such that this term is the XOR of the `h(atom, k)`. There are none in 0.
    #[getter]
    fn summands<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let summands = base(this).normal()?.summands().map(|(power, atom)| (power, Expr(atom.clone())));
        PyTuple::new(this.py(), Vec::from_iter(summands))
    }

    /// The symbol of an application, and else None.
    #[getter]
    fn function(this: &Bound<'_, Self>) -> PyResult<Option<Expr>> {
        Ok(base(this)
            .normal()?
            .children()
            .first()
            .filter(|it| it.class() == Class::Function)
            .cloned()
            .map(Expr))
    }

    /// The declared sort of an unknown, a constant, a variable, a parameter or an application, and else None.
    #[getter]
    fn sort(this: &Bound<'_, Self>) -> PyResult<Option<Expr>> {
        let normal = base(this).normal()?;
        let declared = if normal.kind() == Kind::Apply { &normal.children()[0] } else { normal };
        Ok(declared.children().last().filter(|it| it.class() == Class::Sort).cloned().map(Expr))
    }

    /// Only 0 is false.
    fn __bool__(this: &Bound<'_, Self>) -> PyResult<bool> {
        Ok(base(this).normal()?.summands().next().is_some())
    }

    fn __xor__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        build(Kind::Sum, vec![base(this).expr(), other])
    }

    fn __rxor__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        Self::__xor__(this, other)
    }

    fn __add__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        Self::__xor__(this, other)
    }

    fn __radd__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        Self::__xor__(this, other)
    }
}

/// A formula. `&`, `|`, `^`, `~` and `==` are the connectives. `True` and `False` may stand for formulas.
///
/// The truth value of `s == t` is whether the two have one normal form. Most other formulas have none.
#[pyclass(frozen, extends = Expression, module = "acunh")]
pub struct Formula;

#[pymethods]
impl Formula {
    fn __bool__(this: &Bound<'_, Self>) -> PyResult<bool> {
        static NOTE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (mut formula, mut sign) = (&base(this).0, true);
        while formula.kind() == Kind::Not {
            (formula, sign) = (&formula.children()[0], !sign);
        }
        match (formula.kind(), formula.children()) {
            (Kind::Equal, [left, right])
                if left.normal().map_err(raise)? == right.normal().map_err(raise)? =>
            {
                Ok(sign)
            }
            (Kind::Equal, _) => {
                NOTE.import(this.py(), "acunh._comparisons", "note_test")?.call0().map(|_| !sign)
            }
            (Kind::And, []) => Ok(sign),
            (Kind::Or, []) => Ok(!sign),
            _ => Err(PyTypeError::new_err(
                "only a solver can tell whether this formula holds; to combine formulas, use &, | and ~",
            )),
        }
    }

    fn __invert__(this: &Bound<'_, Self>) -> PyResult<Expr> {
        build(Kind::Not, vec![base(this).expr()])
    }

    fn __and__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        build(Kind::And, vec![base(this).expr(), other])
    }

    fn __rand__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        build(Kind::And, vec![other, base(this).expr()])
    }

    fn __or__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        build(Kind::Or, vec![base(this).expr(), other])
    }

    fn __ror__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        build(Kind::Or, vec![other, base(this).expr()])
    }

    fn __xor__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        build(Kind::Xor, vec![base(this).expr(), other])
    }

    fn __rxor__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        build(Kind::Xor, vec![other, base(this).expr()])
    }
}
