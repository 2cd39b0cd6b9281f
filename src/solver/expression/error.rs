//! The ways in which building an expression, or using it, fails.

use super::label::{Class, Kind};
use crate::Stop;

pub(super) type Result<T> = std::result::Result<T, Error>;

/// Why a call failed. A failed call changes no statement.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The solver refused, or a limit ended its work.
    #[error(transparent)]
    Solver(#[from] crate::Error),
    /// No [`Kind`] has this name.
    #[error("no expression has the kind {0:?}")]
    Kind(Box<str>),
    /// A symbol lacks a name that SMT-LIB can spell, or something else has one.
    #[error(
        "{0:?} is no name: a name is not empty, does not start with @, and has no |, \\ or control character"
    )]
    Name(Box<str>),
    /// The homomorphism cannot have this name.
    #[error("the homomorphism cannot be named {0:?}")]
    HomomorphismName(Box<str>),
    /// An expression of this kind cannot have so many children.
    #[error("{} cannot have {} parts", .0.name(), .1)]
    Children(Kind, usize),
    /// A function of this name and arity was applied to so many arguments.
    #[error("{0} has arity {1}, but was given {2}")]
    Arity(Box<str>, usize, usize),
    /// The first class was expected, and the second one found.
    #[error("expected a {0:?}, found a {1:?}")]
    Class(Class, Class),
    /// The two arguments of a commutative function differ in their sorts, or it has another arity.
    #[error("a commutative function has two arguments of one sort")]
    CommutativeRank,
    /// A key of a substitution is a sum, a power of h, a sort or a function.
    #[error("only an atom or a formula can be replaced")]
    NotReplaceable,
    /// A normal form would have too many summands.
    #[error("the normal form is too large")]
    TooLarge,
    /// A table is empty, or one of its rows has a child that is no earlier row.
    #[error("the table of an expression is damaged")]
    DamagedTable,
    /// A solver was given a parameter.
    #[error("a parameter belongs to one answer; substitute an unknown or a constant for it")]
    Parameter,
    /// What is to be evaluated in a model has a sort of this name, which is not declared.
    #[error("the last check did not know the sort {0}; declare it before the check")]
    LateSort(Box<str>),
    /// Text could not be read. The message has the line, the column and the cause.
    #[error("{0}")]
    Text(Box<str>),
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Error::Solver(stop.into())
    }
}
