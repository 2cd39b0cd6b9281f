//! Turns a command's steps into terms of the solver: resolves names, and binds `let` and labels.

use super::apply::{Call, Callee};
use super::builtin::{Builtin, Sort, foreign_theory};
use super::fault::{Cause, Fault, Result};
use super::names::Names;
use super::run::Run;
use super::state::Meaning;
use crate::solver::Expr;
use crate::syntax::{Identifier, Span, Step, SyntaxError};
use crate::{Formula, MAX_POWER, Term};

/// An elaborated term or formula.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub(super) expr: Expr,
    /// Its name or its operator, where errors about it point.
    pub(super) span: Span,
    /// Whether it uses a parameter of the definition that it is in.
    pub(super) open: bool,
}

impl Operand {
    pub(super) fn is_term(self) -> bool {
        matches!(self.expr, Expr::Term(_))
    }

    pub(super) fn of_sort(self, expected: Sort) -> Result<Expr> {
        match expected {
            Sort::Term => self.term().map(Expr::Term),
            Sort::Bool => self.formula().map(Expr::Formula),
        }
    }

    pub(super) fn term(self) -> Result<Term> {
        match self.expr {
            Expr::Term(term) => Ok(term),
            Expr::Formula(_) => self.mismatch(Sort::Term),
        }
    }

    pub(super) fn formula(self) -> Result<Formula> {
        match self.expr {
            Expr::Formula(formula) => Ok(formula),
            Expr::Term(_) => self.mismatch(Sort::Bool),
        }
    }

    fn mismatch<T>(self, expected: Sort) -> Result<T> {
        let found = Sort::of(self.expr);
        Err(Fault::at(self.span, Cause::WrongSort { expected, found }))
    }
}

/// The elaborator's memory, kept between commands for its capacity.
#[derive(Default)]
pub(super) struct Stacks {
    pub(super) operands: Vec<Operand>,
    pub(super) calls: Vec<Call>,
    /// The names bound by `let` and the parameters of a definition.
    pub(super) locals: Names<Operand>,
    /// Bindings whose `let` has not reached its body.
    bindings: Vec<(Span, Operand)>,
}

/// What a name in a term stands for.
enum Resolved {
    Operand(Operand),
    Callee(Callee),
}

impl Run<'_, '_> {
    /// The value of each root of the tree, given the sorts of the tree's parameters.
    pub(super) fn elaborate(&mut self, parameters: &[Sort]) -> Result<&[Operand]> {
        let stacks = &mut self.state.stacks;
        stacks.operands.clear();
        stacks.calls.clear();
        stacks.locals.truncate(0);
        stacks.bindings.clear();
        for (index, (&(span, _), sort)) in self.tree.parameters.iter().zip(parameters).enumerate() {
            let expr = match sort {
                Sort::Term => Expr::Term(self.state.solver.placeholder_term(index)),
                Sort::Bool => Expr::Formula(self.state.solver.placeholder_formula(index)),
            };
            stacks.bindings.push((span, Operand { expr, span, open: true }));
        }
        self.bind(parameters.len())?;
        let mut steps = self.tree.steps.as_slice();
        while let [step, rest @ ..] = steps {
            self.step(*step, rest.first())?;
            steps = rest;
        }
        Ok(&self.state.stacks.operands)
    }

    fn step(&mut self, step: Step, next: Option<&Step>) -> Result<()> {
        match step {
            Step::Name(identifier) => {
                let operand = self.operand(identifier)?;
                self.state.stacks.operands.push(operand);
            }
            Step::Literal(span) => {
                let expr = Expr::Term(self.literal(span)?);
                self.state.stacks.operands.push(Operand { expr, span, open: false });
            }
            Step::Open(identifier) => {
                let call = Call {
                    callee: self.callee(identifier, next)?,
                    span: identifier.name,
                    first: self.state.stacks.operands.len(),
                };
                self.state.stacks.calls.push(call);
            }
            Step::Close => self.close(next)?,
            Step::Binding(name) => {
                let stacks = &mut self.state.stacks;
                stacks.bindings.extend(stacks.operands.pop().map(|operand| (name, operand)));
            }
            Step::Bind(count) => self.bind(count)?,
            Step::Unbind(count) => {
                let locals = &mut self.state.stacks.locals;
                locals.truncate(locals.len() - count);
            }
            Step::Label(span) => {
                let (name, operand) = (self.fresh_name(span)?, self.top());
                if operand.open {
                    return Err(Fault::at(span, Cause::OpenLabel(name.into())));
                }
                self.state.names.push(name, Meaning::Label(operand.expr));
            }
            Step::Ascribe(sort) => {
                self.top().of_sort(self.sort(sort)?)?;
            }
        }
        Ok(())
    }

    fn top(&self) -> Operand {
        let operands = &self.state.stacks.operands;
        operands[operands.len() - 1]
    }

    fn bind(&mut self, count: usize) -> Result<()> {
        let Stacks { locals, bindings, .. } = &mut self.state.stacks;
        let outer = locals.len();
        for (span, operand) in bindings.drain(bindings.len() - count..) {
            let name = span.symbol(self.source);
            if locals.push(name, operand).is_some_and(|hidden| hidden >= outer) {
                return Err(Fault::at(span, Cause::BoundTwice(name.into())));
            }
        }
        Ok(())
    }

    fn literal(&mut self, span: Span) -> Result<Term> {
        let cause = match span.text(self.source) {
            "0" if self.state.has_theory() => return Ok(self.state.solver.zero()),
            "0" => self.outside_logic("the numeral 0"),
            text => {
                let what = self.quote(span);
                match foreign_theory(if text.starts_with('"') { "String" } else { text }) {
                    Some(theory) => Cause::ForeignTheory { what, theory },
                    None => Cause::Numeral(what),
                }
            }
        };
        Err(Fault::at(span, cause))
    }

    /// A name that stands alone.
    fn operand(&mut self, identifier: Identifier) -> Result<Operand> {
        let callee = match self.resolve(identifier)? {
            Resolved::Operand(operand) => return Ok(operand),
            Resolved::Callee(callee) => callee,
        };
        let cause = self.infix(identifier).unwrap_or_else(|| Cause::Unapplied {
            name: identifier.name.symbol(self.source).into(),
            expected: self.arity(callee),
        });
        Err(Fault::at(identifier.name, cause))
    }

    /// A name that follows an opening parenthesis.
    fn callee(&mut self, identifier: Identifier, next: Option<&Step>) -> Result<Callee> {
        let failure = match self.resolve(identifier) {
            Ok(Resolved::Callee(callee)) => return Ok(callee),
            Ok(Resolved::Operand(Operand { span, .. })) => {
                Fault::at(span, Cause::NotAFunction(span.symbol(self.source).into()))
            }
            Err(failure) => failure,
        };
        if let Some(&Step::Name(second)) = next
            && let Some(cause) = self.infix(second)
        {
            return Err(Fault::at(second.name, cause));
        }
        Err(failure)
    }

    /// The hint for a binary operator that is found among the arguments.
    fn infix(&self, identifier: Identifier) -> Option<Cause> {
        let name = identifier.name.symbol(self.source);
        SyntaxError::infix(name).map(Cause::Syntax)
    }

    fn resolve(&mut self, Identifier { name: span, indices }: Identifier) -> Result<Resolved> {
        let name = span.symbol(self.source);
        if let Some(indices) = indices {
            let power = self.power(span, indices)?;
            return Ok(Resolved::Callee(Callee::Builtin(Builtin::Power(power))));
        }
        let state = &mut *self.state;
        if let Some(index) = state.stacks.locals.find(name) {
            let bound = *state.stacks.locals.meaning(index);
            return Ok(Resolved::Operand(Operand { span, ..bound }));
        }
        let expr = match state.names.find(name) {
            Some(index) => match *state.names.meaning(index) {
                Meaning::Unknown(expr) | Meaning::Label(expr) => expr,
                Meaning::Constant(term) => Expr::Term(term),
                Meaning::Function { symbol, arity } => {
                    return Ok(Resolved::Callee(Callee::Function { symbol, arity }));
                }
                Meaning::Definition { ref parameters, body } if parameters.is_empty() => body,
                Meaning::Definition { body, .. } => {
                    return Ok(Resolved::Callee(Callee::Definition { index, body }));
                }
            },
            None => match Builtin::named(name, state.has_theory()) {
                Some(Builtin::Truth(truth)) => Expr::Formula(state.solver.truth(truth)),
                Some(builtin) => return Ok(Resolved::Callee(Callee::Builtin(builtin))),
                None => return Err(Fault::at(span, self.undeclared(name))),
            },
        };
        Ok(Resolved::Operand(Operand { expr, span, open: false }))
    }

    /// The n of `(_ h n)`.
    fn power(&self, name: Span, indices: Span) -> Result<usize> {
        let cause = match (name.symbol(self.source), indices.numeral(self.source)) {
            ("h", _) if !self.state.has_theory() => self.outside_logic("h"),
            ("h", Some(power)) => match usize::try_from(power) {
                Ok(power @ ..=MAX_POWER) => return Ok(power),
                _ => return Err(Fault::at(indices, crate::Error::PowerTooHigh)),
            },
            (symbol, _) => {
                let what = format!("(_ {} {})", self.quote(name), self.quote(indices));
                match foreign_theory(symbol) {
                    Some(theory) => Cause::ForeignTheory { what, theory },
                    None => Cause::Indexed(what),
                }
            }
        };
        Err(Fault::at(name, cause))
    }

    fn undeclared(&self, name: &str) -> Cause {
        if Builtin::named(name, true).is_some() {
            self.outside_logic(name)
        } else if name.starts_with('@') {
            Cause::ReservedName(name.into())
        } else if let Some(theory) = foreign_theory(name) {
            Cause::ForeignName { name: name.into(), theory }
        } else {
            Cause::Undeclared(name.into())
        }
    }
}
