//! Finds what a name or a literal in a term stands for, or why it stands for nothing.

use super::builtin::{Builtin, Type, foreign_theory};
use super::fault::{Cause, Fault, Result};
use super::operand::Operand;
use super::run::Run;
use super::stacks::Callee;
use super::state::Meaning;
use crate::solver::Expr;
use crate::syntax::{Identifier, Span, Step, SyntaxError};
use crate::{MAX_POWER, Sort, Term};

/// What a name in a term stands for.
enum Resolved {
    Operand(Operand),
    Callee(Callee),
}

impl<'a> Run<'a, '_> {
    /// The name at `span`, if a script may give it a meaning.
    pub(super) fn fresh_name(&self, span: Span) -> Result<&'a str> {
        let name = span.symbol(self.source);
        let cause = match self.builtin(name).filter(|it| !it.is_shadowable()) {
            Some(Builtin::Power(_)) => Cause::DeclaredH,
            Some(_) => Cause::DeclaredBuiltin(name.into()),
            None if name.starts_with('@') => Cause::ReservedName(name.into()),
            None if self.state.names.find(name).is_some() => Cause::Redeclared(name.into()),
            None => return Ok(name),
        };
        Err(Fault::at(span, cause))
    }

    /// The name at `span`, if no sort has it. Sorts have names of their own, apart from those of terms.
    pub(super) fn fresh_sort_name(&self, span: Span) -> Result<&'a str> {
        match span.symbol(self.source) {
            name if self.sort(span).is_ok() => Err(Fault::at(span, Cause::SortRedeclared(name.into()))),
            name => Ok(name),
        }
    }

    pub(super) fn sort(&self, span: Span) -> Result<Type> {
        let name = span.symbol(self.source);
        let cause = match (name, self.state.sorts.find(name)) {
            ("Bool", _) => return Ok(Type::Bool),
            ("Term", _) if self.state.has_theory() => return Ok(Type::Term(Sort::TERM)),
            (_, Some(index)) => return Ok(*self.state.sorts.meaning(index)),
            ("Term", _) => self.outside_logic("the sort Term"),
            _ => Cause::UnknownSort(self.quote(span)),
        };
        Err(Fault::at(span, cause))
    }

    pub(super) fn outside_logic(&self, what: &str) -> Cause {
        Cause::OutsideLogic {
            what: what.to_owned(),
            logic: self.state.logic.as_deref().unwrap_or_default().into(),
        }
    }

    pub(super) fn literal(&mut self, span: Span) -> Result<Term> {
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
    pub(super) fn operand(&mut self, identifier: Identifier) -> Result<Operand> {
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
    pub(super) fn callee(&mut self, identifier: Identifier, next: Option<&Step>) -> Result<Callee> {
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
        let state = &*self.state;
        if let Some(index) = state.stacks.locals.find(name) {
            let bound = *state.stacks.locals.meaning(index);
            return Ok(Resolved::Operand(Operand { span, ..bound }));
        }
        let expr = match state.names.find(name) {
            Some(index) => match *state.names.meaning(index) {
                Meaning::Unknown(expr) | Meaning::Label(expr) => expr,
                Meaning::Homomorphism => return Ok(Resolved::Callee(Callee::Builtin(Builtin::Power(1)))),
                Meaning::Constant(term) => Expr::Term(term),
                Meaning::Function { symbol, arity } => {
                    return Ok(Resolved::Callee(Callee::Function { symbol, arity }));
                }
                Meaning::Definition { ref parameters, body } if parameters.is_empty() => body,
                Meaning::Definition { body, .. } => {
                    return Ok(Resolved::Callee(Callee::Definition { index, body }));
                }
            },
            None => match self.builtin(name) {
                Some(Builtin::Truth(truth)) => Expr::Formula(self.state.solver.truth(truth)),
                Some(builtin) => return Ok(Resolved::Callee(Callee::Builtin(builtin))),
                None => return Err(Fault::at(span, self.undeclared(name))),
            },
        };
        Ok(Resolved::Operand(Operand { expr, span, open: false }))
    }

    /// `h` is built in until the homomorphism is given a name.
    fn builtin(&self, name: &str) -> Option<Builtin> {
        Builtin::named(name, self.state.has_theory())
            .filter(|&it| it != Builtin::Power(1) || self.state.homomorphism() == "h")
    }

    /// The n of `(_ h n)`.
    fn power(&self, name: Span, indices: Span) -> Result<usize> {
        let cause = match (name.symbol(self.source), indices.numeral(self.source)) {
            ("h", _) if !self.state.has_theory() => self.outside_logic("h"),
            (symbol, Some(power)) if symbol == self.state.homomorphism() => match usize::try_from(power) {
                Ok(power @ ..=MAX_POWER) => return Ok(power),
                _ => return Err(Fault::at(indices, crate::Error::PowerTooHigh)),
            },
            (symbol, _) => {
                let what = format!("(_ {} {})", self.quote(name), self.quote(indices));
                match foreign_theory(symbol) {
                    Some(theory) => Cause::ForeignTheory { what, theory },
                    None => Cause::Indexed(what, self.state.homomorphism().into()),
                }
            }
        };
        Err(Fault::at(name, cause))
    }

    fn undeclared(&self, name: &str) -> Cause {
        if Builtin::named(name, true).is_some() && !self.state.has_theory() {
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
