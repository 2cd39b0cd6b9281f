//! Runs the code of a one-liner on a solver, and declares each name at its first use.

use hashbrown::HashMap;

use super::code::{Comparison, Instruction};
use super::error::OneLinerError;
use crate::syntax::{Abridged, Span};
use crate::{Function, Solver, Term};

/// What a name has been taken for.
#[derive(Clone, Copy)]
enum Vocabulary {
    /// An unknown or a constant.
    Term(Term),
    Function(Function, usize),
}

/// The unknowns and the constants of a one-liner, in the order of their first use.
#[derive(Default)]
pub(crate) struct Names<'a> {
    pub(crate) unknowns: Vec<&'a str>,
    pub(crate) constants: Vec<&'a str>,
}

struct Machine<'a, 's> {
    text: &'a str,
    solver: &'s mut Solver,
    names: Names<'a>,
    declared: HashMap<&'a str, Vocabulary>,
    stack: Vec<Term>,
}

pub(super) fn build<'a>(
    code: &[(Span, Instruction)],
    text: &'a str,
    solver: &mut Solver,
) -> Result<Names<'a>, (Span, OneLinerError)> {
    let mut machine =
        Machine { text, solver, names: Names::default(), declared: HashMap::new(), stack: Vec::new() };
    code.iter().try_for_each(|&(span, instruction)| {
        let place = match instruction {
            Instruction::Homomorphism { power: Some(power), arity: 1 } => power,
            _ => span,
        };
        machine.run(span.text(text), instruction).map_err(|error| (place, error))
    })?;
    Ok(machine.names)
}

impl<'a> Machine<'a, '_> {
    fn run(&mut self, word: &'a str, instruction: Instruction) -> Result<(), OneLinerError> {
        let term = match instruction {
            Instruction::Numeral if word == "0" => self.solver.zero(),
            Instruction::Numeral => return Err(OneLinerError::Numeral(Abridged(word).to_string())),
            Instruction::Name { arity } => self.name(word, arity)?,
            Instruction::Homomorphism { power, arity: 1 } => {
                let power = power.and_then(|it| it.numeral(self.text)).unwrap_or(1);
                let argument = self.pop(1)[0];
                self.solver.h_power(usize::try_from(power).unwrap_or(usize::MAX), argument)?
            }
            Instruction::Homomorphism { .. } => return Err(OneLinerError::Homomorphism),
            Instruction::Sum(count) => {
                let summands = self.pop(count);
                self.solver.sum(&summands)?
            }
            Instruction::Assert(comparison) => {
                let sides = self.pop(2);
                let formula = match comparison {
                    Comparison::Equal => self.solver.equal(sides[0], sides[1]),
                    Comparison::AsymEqual => self.solver.asym_equal(sides[0], sides[1]),
                    Comparison::Distinct => self.solver.distinct(&sides),
                }?;
                return Ok(self.solver.assert(formula)?);
            }
        };
        self.stack.push(term);
        Ok(())
    }

    fn name(&mut self, name: &'a str, arity: usize) -> Result<Term, OneLinerError> {
        let is_unknown = name.starts_with(|first: char| first.is_ascii_uppercase());
        if is_unknown && arity > 0 {
            return Err(OneLinerError::AppliedUnknown(Abridged(name).to_string()));
        }
        let declared = *self.declared.entry(name).or_insert_with(|| match arity {
            0 if is_unknown => {
                self.names.unknowns.push(name);
                Vocabulary::Term(self.solver.unknown(name))
            }
            0 => {
                self.names.constants.push(name);
                Vocabulary::Term(self.solver.constant(name))
            }
            _ => Vocabulary::Function(self.solver.function(name, arity), arity),
        });
        let elsewhere = match declared {
            Vocabulary::Term(term) if arity == 0 => return Ok(term),
            Vocabulary::Function(function, known) if arity == known => {
                let arguments = self.pop(arity);
                return Ok(self.solver.apply(function, &arguments)?);
            }
            Vocabulary::Term(_) => 0,
            Vocabulary::Function(_, known) => known,
        };
        Err(OneLinerError::TwoArities { name: Abridged(name).to_string(), here: arity, elsewhere })
    }

    /// The grammar sees to it that there are so many.
    fn pop(&mut self, count: usize) -> Vec<Term> {
        self.stack.split_off(self.stack.len() - count)
    }
}
