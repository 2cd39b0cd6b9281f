//! The commands that set the logic, and declare or define names.

use super::builtin::{Builtin, Sort};
use super::fault::{Cause, Fault, Result};
use super::run::{COMMAND, Reply, Run};
use super::state::Meaning;
use crate::solver::Expr;
use crate::syntax::{Abridged, Span, Tidy};

impl<'a> Run<'a, '_> {
    pub(super) fn set_logic(&mut self, name: Span) -> Result<Reply> {
        let state = &mut *self.state;
        if state.logic.is_some() {
            return Err(Fault::at(COMMAND, Cause::LogicAlreadySet));
        }
        if state.names.len() + state.assertions.len() + state.scopes.len() > 0 {
            return Err(Fault::at(COMMAND, Cause::LateLogic));
        }
        state.logic = Some(name.symbol(self.source).into());
        Ok(Reply::Success)
    }

    pub(super) fn declare(&mut self, name: Span, sort: Span) -> Result<Reply> {
        let name = self.fresh_name(name)?;
        let arity = self.tree.arguments.len();
        let meaning = if arity == 0 {
            Meaning::Unknown(match self.sort(sort)? {
                Sort::Term => Expr::Term(self.state.solver.unknown(name)),
                Sort::Bool => Expr::Formula(self.state.solver.boolean(name)),
            })
        } else {
            self.require_term_sorts(self.tree.arguments.iter().copied().chain([sort]))?;
            let symbol = self.state.solver.function(name, arity);
            Meaning::Function { symbol, arity }
        };
        self.state.names.push(name, meaning);
        Ok(Reply::Success)
    }

    pub(super) fn declare_free(&mut self, name: Span, sort: Span) -> Result<Reply> {
        let name = self.fresh_name(name)?;
        self.require_term_sorts([sort])?;
        let constant = self.state.solver.constant(name);
        self.state.names.push(name, Meaning::Constant(constant));
        Ok(Reply::Success)
    }

    pub(super) fn define(&mut self, name: Span, sort: Span) -> Result<Reply> {
        self.fresh_name(name)?;
        let sorts = self.tree.parameters.iter().map(|&(_, sort)| self.sort(sort));
        let parameters: Box<[Sort]> = sorts.collect::<Result<_>>()?;
        let sort = self.sort(sort)?;
        let body = self.elaborate(&parameters)?[0].of_sort(sort)?;
        // A label in the body may have taken the name.
        let name = self.fresh_name(name)?;
        self.state.names.push(name, Meaning::Definition { parameters, body });
        Ok(Reply::Success)
    }

    /// The name at `span`, if a script may give it a meaning.
    pub(super) fn fresh_name(&self, span: Span) -> Result<&'a str> {
        let name = span.symbol(self.source);
        let cause = match Builtin::named(name, self.state.has_theory()).filter(|it| !it.is_shadowable()) {
            Some(Builtin::Power(_)) => Cause::DeclaredH,
            Some(_) => Cause::DeclaredBuiltin(name.into()),
            None if name.starts_with('@') => Cause::ReservedName(name.into()),
            None if self.state.names.find(name).is_some() => Cause::Redeclared(name.into()),
            None => return Ok(name),
        };
        Err(Fault::at(span, cause))
    }

    pub(super) fn sort(&self, span: Span) -> Result<Sort> {
        let cause = match span.symbol(self.source) {
            "Bool" => return Ok(Sort::Bool),
            "Term" if self.state.has_theory() => return Ok(Sort::Term),
            "Term" => self.outside_logic("the sort Term"),
            _ => Cause::UnknownSort(self.quote(span)),
        };
        Err(Fault::at(span, cause))
    }

    fn require_term_sorts(&self, sorts: impl IntoIterator<Item = Span>) -> Result<()> {
        for span in sorts {
            if self.sort(span)? == Sort::Bool {
                return Err(Fault::at(span, Cause::BooleanFreeSymbol));
            }
        }
        Ok(())
    }

    pub(super) fn outside_logic(&self, what: &str) -> Cause {
        Cause::OutsideLogic {
            what: what.to_owned(),
            logic: self.state.logic.as_deref().unwrap_or_default().into(),
        }
    }

    /// The source at `span`, for a message.
    pub(super) fn quote(&self, span: Span) -> String {
        Abridged(&Tidy(span.text(self.source)).to_string()).to_string()
    }
}
