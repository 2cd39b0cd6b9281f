//! Expressions as a flat table, in which they can be stored and printed without recursion.

use hashbrown::HashMap;

use super::error::{Error, Result};
use super::label::Label;
use super::node::Expression;

/// A label, and the places of the children, which are earlier rows.
pub type Row = (Label, Vec<usize>);

impl Expression {
    /// One row for each node in the normal forms of the roots, and the place of each root.
    pub fn to_table(roots: &[Expression]) -> Result<(Vec<Row>, Vec<usize>)> {
        Ok(tabulate(&roots.iter().map(Expression::normal).collect::<Result<Vec<_>>>()?))
    }

    /// The expressions at these places of a table.
    pub fn from_table(rows: impl IntoIterator<Item = Row>, places: &[usize]) -> Result<Vec<Expression>> {
        let at = |built: &[Expression], places: &[usize]| -> Result<Vec<Expression>> {
            places.iter().map(|&place| built.get(place).cloned().ok_or(Error::DamagedTable)).collect()
        };
        let mut built = Vec::new();
        for (label, children) in rows {
            built.push(Expression::new(label, at(&built, &children)?)?);
        }
        at(&built, places)
    }
}

pub(super) fn tabulate(roots: &[&Expression]) -> (Vec<Row>, Vec<usize>) {
    let nodes = Expression::below(roots.iter().copied(), |_| true);
    let places: HashMap<&Expression, usize> = nodes.iter().copied().zip(0..).collect();
    let row =
        |node: &&Expression| (node.label().clone(), node.children().iter().map(|it| places[it]).collect());
    (nodes.iter().map(row).collect(), roots.iter().map(|root| places[root]).collect())
}
