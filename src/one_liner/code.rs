//! A parsed one-liner: instructions for a machine that keeps a stack of terms.

use crate::syntax::Span;

/// Each comes with the span of its name, its numeral or its operator.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    /// Pushes the numeral.
    Numeral,
    /// Pushes an unknown or a constant, or applies a free symbol to the top terms.
    Name { arity: usize },
    /// Applies `h`, or its power, to the top terms. There should be one.
    Homomorphism { power: Option<Span>, arity: usize },
    /// Replaces so many terms by their sum.
    Sum(usize),
    /// Pops the two sides of an equation.
    Assert(Comparison),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Comparison {
    Equal,
    AsymEqual,
    Distinct,
}
