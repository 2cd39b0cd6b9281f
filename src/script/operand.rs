//! An elaborated term or formula, and the check of its sort.

use smallvec::SmallVec;

use super::builtin::Type;
use super::fault::{At, Cause, Fault, Result};
use crate::solver::Expr;
use crate::syntax::Span;
use crate::{Formula, Solver, Term};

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

    pub(super) fn of_type(self, expected: Type, solver: &Solver) -> Result<Expr> {
        match (expected, self.expr) {
            (Type::Bool, _) => self.formula(solver).map(Expr::Formula),
            (Type::Term(sort), Expr::Term(term)) => {
                solver.require_sort(term, sort).map(|()| self.expr).at(self.span)
            }
            (Type::Term(sort), _) => self.mismatch(solver.name_of_sort(sort).at(self.span)?, "Bool"),
        }
    }

    pub(super) fn term(self) -> Result<Term> {
        match self.expr {
            Expr::Term(term) => Ok(term),
            Expr::Formula(_) => self.mismatch("Term", "Bool"),
        }
    }

    pub(super) fn formula(self, solver: &Solver) -> Result<Formula> {
        match self.expr {
            Expr::Formula(formula) => Ok(formula),
            Expr::Term(term) => self.mismatch("Bool", solver.sort_name(term).at(self.span)?),
        }
    }

    fn mismatch<T>(self, expected: &str, found: &str) -> Result<T> {
        Err(Fault::at(self.span, Cause::WrongSort { expected: expected.into(), found: found.into() }))
    }
}

pub(super) type List<T> = SmallVec<[T; 8]>;

pub(super) fn terms(operands: &[Operand]) -> Result<List<Term>> {
    operands.iter().map(|operand| operand.term()).collect()
}

pub(super) fn formulas(operands: &[Operand], solver: &Solver) -> Result<List<Formula>> {
    operands.iter().map(|operand| operand.formula(solver)).collect()
}
