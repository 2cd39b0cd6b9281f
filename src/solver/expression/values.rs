//! Makes expressions of the values of one answer, in time linear in the table that they share.

use std::sync::Arc;

use super::label::{Kind, Label};
use super::node::Expression;
use super::normal_form::{normal_node, normal_sum, normal_summand};
use super::translation::Translation;
use crate::Value;
use crate::limits::{Limited, Meter};
use crate::solver::value::{Head, Summands};

/// What it costs to find or make one normal node.
const NODE_COST: usize = 32;

impl Translation {
    /// The normal form of each value. All must come from one answer of the translation's solver.
    pub(super) fn read(&self, values: &[&Value], meter: &mut Meter) -> Limited<Vec<Expression>> {
        let Some(first) = values.first() else { return Ok(Vec::new()) };
        let table = &first.table;
        assert!(values.iter().all(|value| Arc::ptr_eq(&value.table, table)), "the values share one table");
        let mut atoms = Vec::with_capacity(table.heads.len());
        for head in &table.heads {
            meter.charge(NODE_COST)?;
            atoms.push(match head {
                Head::Constant(constant, _) => self.symbols[&constant.0.id].clone(),
                Head::Parameter(number) => {
                    let sort = first.parameter_sort(*number).0;
                    let sort = sort.map_or_else(Expression::top_sort, |sort| self.symbols[&sort.id].clone());
                    normal_node(Label::numbered(Kind::Parameter, *number), vec![sort])
                }
                Head::Application(function, _, rows) => {
                    let mut children = vec![self.symbols[&function.0.id].clone()];
                    for &row in rows {
                        children.push(sum(&table.rows[row], &atoms, meter)?);
                    }
                    normal_node(Kind::Apply.into(), children)
                }
            });
        }
        values.iter().map(|value| sum(&table.rows[value.row], &atoms, meter)).collect()
    }
}

/// Different heads have different atoms, so nothing cancels.
fn sum(row: &Summands, atoms: &[Expression], meter: &mut Meter) -> Limited<Expression> {
    let mut entries = Vec::from_iter(row.iter().map(|(head, coefficient)| (&atoms[*head], coefficient)));
    entries.sort_unstable_by(|a, b| a.0.order().cmp(&b.0.order()));
    let mut summands = Vec::new();
    for (atom, coefficient) in entries {
        for power in coefficient.powers() {
            meter.charge(NODE_COST)?;
            summands.push(normal_summand(power, atom));
        }
    }
    Ok(normal_sum(summands))
}
