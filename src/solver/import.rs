//! Builds a value as a term again.

use hashbrown::HashMap;

use super::error::Error;
use super::handle::Term;
use super::state::Solver;
use super::value::{Head, Summands, Value};

impl Solver {
    /// Builds a value as a term again, with `parameters[k]` in the place of `@k`.
    ///
    /// There must be [`Value::parameters`] of them, each of its [sort](Value::parameter_sort), and the value's names
    /// must still be declared.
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

    fn import_row(&mut self, row: &Summands, terms: &HashMap<usize, Term>) -> Result<Term, Error> {
        let summands = row.iter().flat_map(|(head, poly)| poly.powers().map(|power| (power, terms[head])));
        let summands =
            summands.map(|(power, term)| self.h_power(power, term)).collect::<Result<Vec<_>, _>>()?;
        self.sum(&summands)
    }
}
