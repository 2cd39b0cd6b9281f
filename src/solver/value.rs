//! The values of a solution: terms in normal form that stand alone, with shared subterms kept shared.

use std::fmt;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::print::{Printed, Style};
use super::{Error, Function, Solver, Term};
use crate::algebra::Poly;

/// A sum, as places in [`Table::heads`] with their coefficients, in the order of printing.
pub(super) type Row = Vec<(usize, Poly)>;

pub(super) enum Head {
    Constant(Term, Arc<str>),
    Parameter(usize),
    /// The arguments are places in [`Table::rows`], and hold only earlier heads.
    Application(Function, Arc<str>, Box<[usize]>),
}

/// What the values of one solution share.
pub(super) struct Table {
    pub heads: Vec<Head>,
    pub rows: Vec<Row>,
    pub parameters: usize,
}

/// A term in normal form, over constants, free function symbols and *parameters*.
///
/// The parameters `@0`, `@1`, ... are the variables of a solution. A value displays as SMT-LIB,
/// with `let` where a tree would be far larger than the graph.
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

    /// Displays the value for people: `b + h(b)`.
    pub fn pretty(&self) -> impl fmt::Display + '_ {
        Printed { value: self, style: Style::Pretty }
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

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printed { value: self, style: Style::SmtLib }.fmt(out)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl Solver {
    /// Builds a value as a term again, with `parameters[k]` in the place of `@k`.
    ///
    /// There must be [`Value::parameters`] of them, and the value's names must still be declared.
    pub fn import(&mut self, value: &Value, parameters: &[Term]) -> Result<Term, Error> {
        if parameters.len() != value.parameters() {
            return Err(Error::Arity { expected: value.parameters(), found: parameters.len() });
        }
        let (table, mut terms) = (&*value.table, HashMap::new());
        for head in value.heads() {
            let term = match &table.heads[head] {
                Head::Constant(term, _) => *term,
                Head::Parameter(number) => parameters[*number],
                Head::Application(function, _, rows) => {
                    let arguments = rows.iter().map(|&row| self.import_row(&table.rows[row], &terms));
                    let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
                    self.apply(*function, &arguments)?
                }
            };
            terms.insert(head, term);
        }
        self.import_row(&table.rows[value.row], &terms)
    }

    fn import_row(&mut self, row: &Row, terms: &HashMap<usize, Term>) -> Result<Term, Error> {
        let summands = row.iter().flat_map(|(head, poly)| poly.powers().map(|power| (power, terms[head])));
        let summands =
            summands.map(|(power, term)| self.h_power(power, term)).collect::<Result<Vec<_>, _>>()?;
        self.sum(&summands)
    }
}
