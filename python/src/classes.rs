//! The Python classes of expressions, and their operators.

use hashbrown::HashMap;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyInt, PyMapping, PyTuple};

use crate::expr::{Class, Expr, Label, Op, post_order};
use crate::table::{Table, to_table};

const MAX_ARITY: usize = 1 << 16;

/// Python's `0` is a term, and its `True` and `False` are formulas.
impl<'py> FromPyObject<'_, 'py> for Expr {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Expr> {
        if let Ok(expression) = object.cast::<Expression>() {
            Ok(expression.get().0.clone())
        } else if let Ok(truth) = object.cast::<PyBool>() {
            Expr::new(if truth.is_true() { Op::And } else { Op::Or }, Vec::new())
        } else if !object.is_instance_of::<PyInt>() {
            Err(PyTypeError::new_err(format!("expected an expression, found {}", object.get_type().name()?)))
        } else if object.is_truthy()? {
            Err(PyTypeError::new_err("the only number that is a term is 0"))
        } else {
            Expr::new(Op::Sum, Vec::new())
        }
    }
}

impl<'py> IntoPyObject<'py> for Expr {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let (class, base) = (self.class, PyClassInitializer::from(Expression(self)));
        Ok(match class {
            Class::Sort => Bound::new(py, base.add_subclass(Sort))?.into_any(),
            Class::Function => Bound::new(py, base.add_subclass(Function))?.into_any(),
            Class::Term => Bound::new(py, base.add_subclass(Term))?.into_any(),
            Class::Formula => Bound::new(py, base.add_subclass(Formula))?.into_any(),
        })
    }
}

/// Any expression, from its kind and its children.
#[pyfunction]
#[pyo3(signature = (kind, children, name = None, number = 0))]
pub fn make(kind: &str, children: Vec<Expr>, name: Option<&str>, number: usize) -> PyResult<Expr> {
    Expr::new(Label::new(kind, name, number)?, children)
}

/// What sorts, functions, terms and formulas share: each is an immutable value that belongs to no solver.
///
/// It hashes, pickles, prints and comes apart as its normal form modulo ACUNh and commutativity.
#[pyclass(frozen, subclass, module = "acunh")]
pub struct Expression(Expr);

#[pymethods]
impl Expression {
    /// What stands at the top, such as "unknown", "application", "sum" or "equal".
    #[getter]
    fn kind(&self) -> PyResult<&'static str> {
        Ok(self.0.normal()?.label.op.kind())
    }

    /// The name of a sort, a function, an unknown, a constant or a variable, and else None.
    #[getter]
    fn name(&self) -> PyResult<Option<&str>> {
        Ok(self.0.normal()?.label.name.as_deref())
    }

    /// The terms and formulas right below the top.
    #[getter]
    fn arguments<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, Vec::from_iter(self.0.normal()?.children.iter().filter(|it| is_value(it)).cloned()))
    }

    /// Every term and formula in this one, itself included: each once, and after its arguments.
    fn subexpressions(&self) -> PyResult<Vec<Expr>> {
        Ok(post_order([self.0.normal()?], is_value).into_iter().cloned().collect())
    }

    /// Replaces each key of the mapping by its value, all at once. No key may be a sum or a power of h.
    fn substitute(&self, mapping: &Bound<'_, PyMapping>) -> PyResult<Expr> {
        let mut images = HashMap::new();
        for item in mapping.items()? {
            let (key, image): (Expr, Expr) = item.extract()?;
            let key = key.normal()?;
            if key.label.op.is_linear() || !is_value(key) {
                return Err(PyValueError::new_err("only an atom or a formula can be replaced"));
            }
            images.insert(key.clone(), image.require(key.class)?.clone());
        }
        let root = self.0.normal()?;
        for node in post_order([root], |node| is_value(node) && !images.contains_key(node)) {
            let children = node.children.iter().map(|child| images.get(child).unwrap_or(child).clone());
            let image = Expr::new(node.label.clone(), children.collect())?;
            images.insert(node.clone(), image);
        }
        Ok(images.get(root).unwrap_or(root).clone())
    }

    fn __eq__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.compare(other, true)
    }

    fn __ne__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.compare(other, false)
    }

    /// What equals `0`, `False` or `True` hashes like it.
    fn __hash__(&self) -> PyResult<u64> {
        let normal = self.0.normal()?;
        Ok(match (normal.label.op, normal.children.len()) {
            (Op::Sum | Op::Or, 0) => 0,
            (Op::And, 0) => 1,
            _ => normal.fingerprint().1,
        })
    }

    fn __repr__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("acunh._notation")?.call_method1("show", (this,))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (Table,))> {
        Ok((py.import("acunh._native")?.getattr("from_table")?, (to_table(vec![self.0.clone()])?.0,)))
    }
}

impl Expression {
    fn compare(&self, other: &Bound<'_, PyAny>, is_equality: bool) -> PyResult<Py<PyAny>> {
        let py = other.py();
        let other = match other.extract::<Expr>() {
            Ok(other) if other.class == self.0.class => other,
            // Were `x == 1` just False, asserting it would give a verdict on another problem.
            Err(error) if self.0.class == Class::Term && other.is_instance_of::<PyInt>() => {
                return Err(error);
            }
            _ => return Ok(py.NotImplemented()),
        };
        if !is_value(&other) {
            return ((self.0 == other) == is_equality).into_py_any(py);
        }
        let equation = Expr::new(Op::Equal, vec![self.0.clone(), other])?;
        if is_equality { equation } else { Expr::new(Op::Not, vec![equation])? }.into_py_any(py)
    }
}

fn is_value(expr: &Expr) -> bool {
    matches!(expr.class, Class::Term | Class::Formula)
}

/// The expression of an instance of any subclass.
fn inner<'a, T: pyo3::PyClass<BaseType = Expression>>(this: &'a Bound<'_, T>) -> &'a Expr {
    &this.as_super().get().0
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
            parents.push(Expr::top_sort());
        }
        let sort = make("sort", parents, Some(name), sums.into())?;
        Ok(PyClassInitializer::from(Expression(sort)).add_subclass(Sort))
    }

    /// The sorts right above this one.
    #[getter]
    fn parents<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(this.py(), inner(this).children.clone())
    }

    /// Whether it holds 0 and is closed under XOR and h.
    #[getter]
    fn sums(this: &Bound<'_, Self>) -> bool {
        inner(this).label.number != 0
    }
}

/// A free function symbol: injective, and distinct from every other. Call it to apply it.
///
/// `domain` is the number of arguments, or the sort of each. A commutative symbol has two of one sort.
#[pyclass(frozen, extends = Expression, module = "acunh")]
pub struct Function;

#[pymethods]
impl Function {
    #[new]
    #[pyo3(signature = (name, domain, sort = None, *, commutative = false))]
    fn new(
        name: &str,
        domain: &Bound<'_, PyAny>,
        sort: Option<Expr>,
        commutative: bool,
    ) -> PyResult<PyClassInitializer<Self>> {
        let mut sorts: Vec<Expr> = match domain.is_instance_of::<PyInt>() {
            true => vec![Expr::top_sort(); domain.extract().unwrap_or(0).min(MAX_ARITY + 1)],
            false => domain.extract()?,
        };
        if !(1..=MAX_ARITY).contains(&sorts.len()) {
            return Err(PyValueError::new_err(format!("a function has from 1 to {MAX_ARITY} arguments")));
        }
        if commutative && !matches!(&sorts[..], [left, right] if left == right) {
            return Err(PyValueError::new_err("a commutative function has two arguments of one sort"));
        }
        sorts.push(sort.unwrap_or_else(Expr::top_sort));
        let function = make("function", sorts, Some(name), commutative.into())?;
        Ok(PyClassInitializer::from(Expression(function)).add_subclass(Function))
    }

    /// The sort of each argument.
    #[getter]
    fn domain<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let sorts = &inner(this).children;
        PyTuple::new(this.py(), sorts[..sorts.len() - 1].to_vec())
    }

    /// The sort of its applications.
    #[getter]
    fn sort(this: &Bound<'_, Self>) -> Option<Expr> {
        inner(this).children.last().cloned()
    }

    /// Whether f(s, t) = f(t, s).
    #[getter]
    fn commutative(this: &Bound<'_, Self>) -> bool {
        inner(this).label.number != 0
    }

    #[pyo3(signature = (*arguments))]
    fn __call__(this: &Bound<'_, Self>, mut arguments: Vec<Expr>) -> PyResult<Expr> {
        arguments.insert(0, inner(this).clone());
        Expr::new(Op::Apply, arguments)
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
        let summands = inner(this).normal()?.summands().map(|(power, atom)| (power, atom.clone()));
        PyTuple::new(this.py(), Vec::from_iter(summands))
    }

    /// The symbol of an application, and else None.
    #[getter]
    fn function(this: &Bound<'_, Self>) -> PyResult<Option<Expr>> {
        Ok(inner(this).normal()?.children.first().filter(|it| it.class == Class::Function).cloned())
    }

    /// The declared sort of an unknown, a constant, a variable, a parameter or an application, and else None.
    #[getter]
    fn sort(this: &Bound<'_, Self>) -> PyResult<Option<Expr>> {
        let normal = inner(this).normal()?;
        let declared = if normal.label.op == Op::Apply { &normal.children[0] } else { normal };
        Ok(declared.children.last().filter(|it| it.class == Class::Sort).cloned())
    }

    /// Only 0 is false.
    fn __bool__(this: &Bound<'_, Self>) -> PyResult<bool> {
        Ok(inner(this).normal()?.summands().next().is_some())
    }

    fn __xor__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        Expr::new(Op::Sum, vec![inner(this).clone(), other])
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
        let (mut formula, mut sign) = (inner(this), true);
        while formula.label.op == Op::Not {
            (formula, sign) = (&formula.children[0], !sign);
        }
        match (formula.label.op, &formula.children[..]) {
            (Op::Equal, [left, right]) => Ok((left.normal()? == right.normal()?) == sign),
            (Op::And, []) => Ok(sign),
            (Op::Or, []) => Ok(!sign),
            _ => Err(PyTypeError::new_err(
                "only a solver can tell whether this formula holds; to combine formulas, use &, | and ~",
            )),
        }
    }

    fn __invert__(this: &Bound<'_, Self>) -> PyResult<Expr> {
        Expr::new(Op::Not, vec![inner(this).clone()])
    }

    fn __and__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        Expr::new(Op::And, vec![inner(this).clone(), other])
    }

    fn __rand__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        Expr::new(Op::And, vec![other, inner(this).clone()])
    }

    fn __or__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        Expr::new(Op::Or, vec![inner(this).clone(), other])
    }

    fn __ror__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        Expr::new(Op::Or, vec![other, inner(this).clone()])
    }

    fn __xor__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        Expr::new(Op::Xor, vec![inner(this).clone(), other])
    }

    fn __rxor__(this: &Bound<'_, Self>, other: Expr) -> PyResult<Expr> {
        Expr::new(Op::Xor, vec![other, inner(this).clone()])
    }
}
