//! The elaborator's memory, kept between commands for its capacity.

use super::builtin::Builtin;
use super::names::Names;
use super::operand::Operand;
use crate::Function;
use crate::solver::Expr;
use crate::syntax::Span;

#[derive(Clone, Copy)]
pub(super) enum Callee {
    Builtin(Builtin),
    Function {
        symbol: Function,
        arity: usize,
    },
    /// A definition with parameters, by its number among the declared names.
    Definition {
        index: usize,
        body: Expr,
    },
}

/// An application whose arguments are being elaborated.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub(super) callee: Callee,
    pub(super) span: Span,
    /// Where its arguments start among the operands.
    pub(super) first: usize,
}

#[derive(Default)]
pub(super) struct Stacks {
    pub(super) operands: Vec<Operand>,
    pub(super) calls: Vec<Call>,
    /// The names bound by `let` and the parameters of a definition.
    pub(super) locals: Names<Operand>,
    /// Bindings whose `let` has not reached its body.
    pub(super) bindings: Vec<(Span, Operand)>,
    /// Each operand so far that holds a `deducible`.
    pub(super) deductions: Vec<Operand>,
}
