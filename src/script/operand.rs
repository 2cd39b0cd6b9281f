//! An elaborated term or formula, and the check of its sort.

use super::builtin::Sort;
use super::fault::{Cause, Fault, Result};
use crate::solver::Expr;
use crate::syntax::Span;
use crate::{Formula, Term};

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
