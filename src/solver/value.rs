//! The values of a solution: terms in normal form that stand alone, with shared subterms kept shared.

use std::sync::Arc;

use hashbrown::HashSet;

use super::handle::{Function, Sort, Term};
use crate::algebra::Poly;

/// A sum, as places in [`Table::heads`] with their coefficients, in the order of printing.
pub(super) type Summands = Vec<(usize, Poly)>;

pub(super) enum Head {
    Constant(Term, Arc<str>),
    Parameter(usize),
    /// The arguments are places in [`Table::rows`], and hold only earlier heads.
    Application(Function, Arc<str>, Box<[usize]>),
}

/// What the values of one solution share.
pub(super) struct Table {
    pub heads: Vec<Head>,
    pub rows: Vec<Summands>,
    pub parameters: usize,
    /// Those of any sort but `Term`, in rising order.
    pub sorted: Arc<Vec<SortedParameter>>,
    /// The name of the homomorphism, if that is not `h`.
    pub homomorphism: Option<Arc<str>>,
}

#[derive(Clone)]
pub(super) struct SortedParameter {
    pub number: usize,
    pub sort: Sort,
    pub sort_name: Arc<str>,
}

impl Table {
    pub fn sorted_parameter(&self, number: usize) -> Option<&SortedParameter> {
        self.sorted
            .binary_search_by_key(&number, |parameter| parameter.number)
            .ok()
            .map(|place| &self.sorted[place])
    }
}

/// A term in normal form, over constants, free function symbols and *parameters*.
///
/// The parameters `@0`, `@1`, ... are the variables of a solution. A value displays as SMT-LIB,
/// with `(as @0 Name)` for a parameter of any sort but `Term`, and with `let` where a tree would be far larger than the
/// graph.
#[derive(Clone)]
pub struct Value {
    pub(super) table: Arc<Table>,
    pub(super) row: usize,
}

/// What stands under the power of h in a summand of a [`Value`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Summand {
    /// A free constant.
    Constant(Term),
    /// The parameter of this number.
    Parameter(usize),
    /// A free function symbol with its arguments.
    Application(Function, Vec<Value>),
}

impl Value {
    /// Whether this is the term 0.
    pub fn is_zero(&self) -> bool {
        self.table.rows[self.row].is_empty()
    }

    /// Each summand h^k(s), as k and s.
    pub fn summands(&self) -> impl Iterator<Item = (usize, Summand)> + '_ {
        self.table.rows[self.row]
            .iter()
            .flat_map(|(head, poly)| poly.powers().map(|power| (power, self.summand(*head))))
    }

    /// The number of parameters in the whole solution that this value is part of.
    pub fn parameters(&self) -> usize {
        self.table.parameters
    }

    /// The sort of the parameter with this number.
    pub fn parameter_sort(&self, number: usize) -> Sort {
        self.table.sorted_parameter(number).map_or(Sort::TERM, |parameter| parameter.sort)
    }

    fn summand(&self, head: usize) -> Summand {
        match &self.table.heads[head] {
            Head::Constant(term, _) => Summand::Constant(*term),
            Head::Parameter(number) => Summand::Parameter(*number),
            Head::Application(function, _, rows) => Summand::Application(
                *function,
                rows.iter().map(|&row| Value { table: self.table.clone(), row }).collect(),
            ),
        }
    }

    /// The heads in the value at any depth, in rising order.
    pub(super) fn heads(&self) -> Vec<usize> {
        let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![self.row]);
        while let Some(row) = pending.pop() {
            for &(head, _) in self.table.rows[row].iter().filter(|entry| seen.insert(entry.0)) {
                found.push(head);
                pending.extend(self.table.heads[head].arguments());
            }
        }
        found.sort_unstable();
        found
    }
}

impl Head {
    pub fn arguments(&self) -> &[usize] {
        match self {
            Head::Application(_, _, rows) => rows,
            _ => &[],
        }
    }
}
