//! Declarations, definitions and assertions as trees, and their SMT-LIB text.

use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Sum,
    /// This power of h.
    Power(usize),
    Free(&'static str),
    Ite,
    Equal,
    AsymEqual,
    Distinct,
    Occurs,
    InSpan,
    Not,
    And,
    Or,
}

/// A term or a formula, as it is written.
#[derive(Clone)]
pub enum Expr {
    Name(String),
    Apply(Operator, Vec<Expr>),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Declaration {
    Constant(String),
    Unknown(String),
    Boolean(String),
    /// A free symbol and its arity.
    Function(&'static str, usize),
}

#[derive(Clone)]
pub enum Command {
    Declare(Declaration),
    /// A name for a term.
    Define(String, Expr),
    Assert(Expr),
}

/// The commands that state a problem, without a check.
#[derive(Clone, Default)]
pub struct Script(pub Vec<Command>);

pub const ZERO: Expr = Expr::Apply(Operator::Sum, Vec::new());

impl Operator {
    /// The application, or the operand itself where the operator would do nothing to it.
    pub fn of(self, operands: impl IntoIterator<Item = Expr>) -> Expr {
        let mut operands = Vec::from_iter(operands);
        match self {
            Self::Sum | Self::And | Self::Or | Self::Power(0) if operands.len() == 1 => operands.remove(0),
            _ => Expr::Apply(self, operands),
        }
    }
}

impl Expr {
    pub fn h(&self, power: usize) -> Expr {
        Operator::Power(power).of([self.clone()])
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Sum => "+",
            Self::Power(1) => "h",
            Self::Power(power) => return write!(out, "(_ h {power})"),
            Self::Free(name) => name,
            Self::Ite => "ite",
            Self::Equal => "=",
            Self::AsymEqual => "asym=",
            Self::Distinct => "distinct",
            Self::Occurs => "occurs",
            Self::InSpan => "in-span",
            Self::Not => "not",
            Self::And => "and",
            Self::Or => "or",
        })
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Name(name) => out.write_str(name),
            Expr::Apply(Operator::Sum, operands) if operands.is_empty() => out.write_str("0"),
            Expr::Apply(operator, operands) => {
                write!(out, "({operator}")?;
                operands.iter().try_for_each(|operand| write!(out, " {operand}"))?;
                out.write_str(")")
            }
        }
    }
}

impl fmt::Display for Command {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Declare(Declaration::Constant(name)) => write!(out, "(declare-free {name} Term)"),
            Self::Declare(Declaration::Unknown(name)) => write!(out, "(declare-var {name} Term)"),
            Self::Declare(Declaration::Boolean(name)) => write!(out, "(declare-var {name} Bool)"),
            Self::Declare(Declaration::Function(name, arity)) => {
                write!(out, "(declare-fun {name} ({}) Term)", vec!["Term"; *arity].join(" "))
            }
            Self::Define(name, term) => write!(out, "(define-const {name} Term {term})"),
            Self::Assert(formula) => write!(out, "(assert {formula})"),
        }
    }
}

impl fmt::Display for Script {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|command| writeln!(out, "{command}"))
    }
}
