//! Asks the solver of a problem, and gives its answers as expressions.

use std::fmt;

use super::error::{Error, Result};
use super::label::{Class, Kind};
use super::node::Expression;
use super::problem::Problem;
use super::translation::{Handle, Translation};
use crate::limits::{Limited, Meter, release_free_memory};
use crate::{
    Count, DrawError, Modulo, SolutionAutomaton, Solver, Step, Stop, Substitutions, Term, Value, Variant,
    Variants, Verdict,
};

/// The value of a term or of a formula in a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// A normal form.
    Term(Expression),
    /// A truth value.
    Truth(bool),
}

/// A unifier, a solution or a variant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// The normal forms of a variant's terms, and else nothing.
    pub terms: Vec<Expression>,
    /// Each unknown term and its value, in the order of declaration.
    pub substitution: Vec<(Expression, Expression)>,
}

/// A lazy list, which may be endless. If it ends without an error, it was complete. An error is its last item.
pub struct Members<'a> {
    /// `None` after an error.
    variants: Option<Variants<'a>>,
    translation: &'a Translation,
    /// Holds the building of expressions to the limits of the listing.
    meter: Meter,
}

/// # Queries
///
/// Each does what the method of [`Solver`] with its name does.
impl Problem {
    /// Decides whether the assertions have a solution in which the assumptions hold too.
    pub fn check(&mut self, assumptions: &[Expression]) -> Result<Verdict> {
        let formulas: Vec<_> = self.declaring_sorts(|translation, solver| {
            assumptions.iter().map(|formula| translation.formula(formula, solver)).collect()
        })?;
        let verdict = self.solver.check_assuming(&formulas)?;
        self.assumed = assumptions.to_vec();
        Ok(verdict)
    }

    /// Each unknown and its value, in the order of declaration. The values share their subterms.
    pub fn model(&mut self) -> Result<Vec<(Expression, Answer)>> {
        let model = self.solver.model()?;
        let values = Vec::from_iter(self.translation.declared().filter_map(|(_, handle)| match handle {
            Handle::Term(term) => model.get(term),
            _ => None,
        }));
        let mut terms = self.read(&values)?.into_iter();
        let bindings = self.translation.declared().filter_map(|(symbol, handle)| match handle {
            Handle::Term(_) if symbol.kind() == Kind::Unknown => {
                Some((symbol.clone(), Answer::Term(terms.next()?)))
            }
            Handle::Formula(formula) => Some((symbol.clone(), Answer::Truth(model.truth(formula)?))),
            _ => None,
        });
        Ok(bindings.collect())
    }

    /// The value of a term in the model, or the truth of a formula.
    pub fn value(&mut self, expression: &Expression) -> Result<Answer> {
        if expression.class() == Class::Formula {
            self.require_declared_sorts(expression)?;
            let formula = self.translation.formula(expression, &mut self.solver)?;
            return Ok(Answer::Truth(self.solver.holds(formula)?));
        }
        let term = self.term_in_model(expression)?;
        let value = self.solver.value(term)?;
        Ok(Answer::Term(self.read(&[&value])?.remove(0)))
    }

    /// The places of some generators whose sum is the target in the model.
    pub fn recipe(&mut self, target: &Expression, generators: &[Expression]) -> Result<Option<Vec<usize>>> {
        let target = self.term_in_model(target)?;
        let generators: Vec<_> =
            generators.iter().map(|term| self.term_in_model(term)).collect::<Result<_>>()?;
        Ok(self.solver.recipe(target, &generators)?)
    }

    /// The [steps](crate::Derivation::steps) by which the attacker makes the target in the model, if it can.
    pub fn derivation(
        &mut self,
        target: &Expression,
        known: &[Expression],
    ) -> Result<Option<Vec<Step<Expression, Expression>>>> {
        let target = self.term_in_model(target)?;
        let known: Vec<_> = known.iter().map(|term| self.term_in_model(term)).collect::<Result<_>>()?;
        let Some(derivation) = self.solver.derivation(target, &known)? else { return Ok(None) };
        let parameters = Vec::from_iter(derivation.steps().iter().filter_map(|step| match step {
            Step::Parameter(value) => Some(value),
            _ => None,
        }));
        let mut parameters = self.read(&parameters)?.into_iter();
        let symbol = |function: crate::Function| Ok(self.translation.symbols[&function.0.id].clone());
        let steps = derivation.steps.into_iter();
        let steps = steps.map(|step| step.map(|_| parameters.next().ok_or(Stop::Fault), symbol));
        Ok(Some(steps.collect::<Limited<_>>()?))
    }

    /// The names of assertions, and the assumptions, that contradict the assertions without a name.
    pub fn unsat_core(&mut self) -> Result<(Vec<String>, Vec<Expression>)> {
        let core = self.solver.unsat_core()?;
        Ok((core.labels, core.assumptions.iter().map(|&place| self.assumed[place].clone()).collect()))
    }

    /// A complete set of unifiers, in a fair order.
    pub fn unifiers(&mut self, modulo: Modulo) -> Result<Members<'_>> {
        self.list(|solver| solver.unifiers(modulo).map(Substitutions::into_variants))
    }

    /// The ground solutions, by rising degree.
    pub fn solutions(&mut self) -> Result<Members<'_>> {
        self.list(|solver| solver.solutions().map(Substitutions::into_variants))
    }

    /// The most general variants of the terms together. Their symbols become declared.
    pub fn variants(&mut self, terms: &[Expression]) -> Result<Members<'_>> {
        let terms: Vec<_> = self.declaring_sorts(|translation, solver| {
            terms.iter().map(|term| translation.term(term, solver)).collect()
        })?;
        self.list(|solver| solver.variants(&terms))
    }

    /// The number of members that [`unifiers`](Problem::unifiers) would give.
    pub fn count_unifiers(&mut self, modulo: Modulo) -> Result<Count> {
        Ok(self.solver.count_unifiers(modulo)?)
    }

    /// The automaton whose accepted paths are the [`solutions`](Problem::solutions).
    pub fn draw(&mut self) -> std::result::Result<SolutionAutomaton, DrawError> {
        self.solver.draw()
    }

    /// The clock of the query that gave the values is still running.
    fn read(&mut self, values: &[&Value]) -> Limited<Vec<Expression>> {
        self.translation.read(values, &mut self.solver.engine.context.meter).inspect_err(give_back_memory)
    }

    fn term_in_model(&mut self, term: &Expression) -> Result<Term> {
        self.require_declared_sorts(term)?;
        self.translation.term(term, &mut self.solver)
    }

    /// Declaring a sort would end the model that the expression is to be evaluated in.
    fn require_declared_sorts(&self, expression: &Expression) -> Result<()> {
        let is_subsort = |node: &&Expression| node.kind() == Kind::Sort && !node.children().is_empty();
        let sort = self.translation.missing(expression)?.into_iter().find(is_subsort);
        sort.map_or(Ok(()), |sort| Err(Error::LateSort(sort.name().into())))
    }

    fn list<'a>(
        &'a mut self,
        start: impl FnOnce(&'a mut Solver) -> std::result::Result<Variants<'a>, crate::Error>,
    ) -> Result<Members<'a>> {
        let mut meter = self.solver.engine.context.meter.clone();
        meter.start();
        Ok(Members { variants: Some(start(&mut self.solver)?), translation: &self.translation, meter })
    }
}

fn give_back_memory(stop: &Stop) {
    if *stop == Stop::Memory {
        release_free_memory();
    }
}

impl Members<'_> {
    fn read(&mut self, variant: &Variant) -> Limited<Member> {
        let (mut unknowns, mut values) = (Vec::new(), Vec::new());
        for (symbol, handle) in self.translation.declared() {
            if let Handle::Term(term) = handle
                && let Some(value) = variant.substitution().get(term)
            {
                unknowns.push(symbol.clone());
                values.push(value);
            }
        }
        values.extend(variant.terms());
        let mut values = self.translation.read(&values, &mut self.meter).inspect_err(give_back_memory)?;
        let terms = values.split_off(unknowns.len());
        Ok(Member { terms, substitution: unknowns.into_iter().zip(values).collect() })
    }
}

impl Iterator for Members<'_> {
    type Item = std::result::Result<Member, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        let member = self.variants.as_mut()?.next()?.and_then(|variant| self.read(&variant));
        self.variants.take_if(|_| member.is_err());
        Some(member)
    }
}

impl fmt::Debug for Members<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Members").finish_non_exhaustive()
    }
}
