//! Expressions as a flat table, from which they are pickled and printed without recursion.

use hashbrown::HashMap;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::expr::{Expr, Label, post_order};

/// A kind, a name, a number, and the places of the children, which are earlier rows.
type Row<Kind> = (Kind, Option<String>, usize, Vec<usize>);
pub type Table = Vec<Row<&'static str>>;

/// The rows of the roots' normal forms, and the place of each root.
#[pyfunction]
pub fn to_table(roots: Vec<Expr>) -> PyResult<(Table, Vec<usize>)> {
    let roots: Vec<&Expr> = roots.iter().map(Expr::normal).collect::<PyResult<_>>()?;
    let nodes = post_order(roots.iter().copied(), |_| true);
    let places: HashMap<&Expr, usize> = nodes.iter().copied().zip(0..).collect();
    let rows = nodes.iter().map(|node| {
        let children = node.children.iter().map(|child| places[child]).collect();
        (node.label.op.kind(), node.label.name.as_deref().map(String::from), node.label.number, children)
    });
    Ok((rows.collect(), roots.iter().map(|root| places[root]).collect()))
}

/// The expression of the last row.
#[pyfunction]
pub fn from_table(rows: Vec<Row<String>>) -> PyResult<Expr> {
    let damaged = || PyValueError::new_err("the table of an expression is damaged");
    let mut built: Vec<Expr> = Vec::with_capacity(rows.len());
    for (kind, name, number, children) in rows {
        let children = children.iter().map(|&place| built.get(place).cloned()).collect::<Option<_>>();
        built.push(Expr::new(Label::new(&kind, name.as_deref(), number)?, children.ok_or_else(damaged)?)?);
    }
    built.pop().ok_or_else(damaged)
}
