//! The ways in which a call to the solver fails.

use super::MAX_POWER;
use crate::Stop;
use crate::drawing::{MAX_CONSTANTS, MAX_STATES, MAX_SUMMANDS, MAX_TRANSITIONS, MAX_UNKNOWNS};

/// Why a call failed. A failed call changes nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A term, formula or function was made by another solver.
    #[error("the term belongs to another solver")]
    ForeignHandle,
    /// A term, formula or function was made in a scope that has been popped.
    #[error("the term belongs to a scope that was popped")]
    PoppedHandle,
    /// A function, or a [`Value`](super::Value) with parameters, was given the wrong number of terms.
    #[error("the number of arguments must be {expected}, but is {found}")]
    Arity {
        /// How many it takes.
        expected: usize,
        /// How many it was given.
        found: usize,
    },
    /// A summand would stand under more than [`MAX_POWER`] applications of h.
    #[error("the power of h is too high: the limit is {MAX_POWER}")]
    PowerTooHigh,
    /// The first argument of `occurs` is no free constant.
    #[error("the first argument of occurs must be a free constant")]
    NotAConstant,
    /// A term that must stay irreducible holds a choice between terms.
    #[error("ite cannot stand inside a term that must stay irreducible; move it outside the formula")]
    ChoiceInIrreducible,
    /// Expanding a definition would pass the limit on the size of terms.
    #[error("the definition is too large once expanded")]
    TooLarge,
    /// There was nothing to pop.
    #[error("there is no scope to pop")]
    NoScope,
    /// The last check did not answer `sat`, or the assertions have changed since.
    #[error("there is no model: the last check did not answer sat, or the assertions have changed since")]
    NoModel,
    /// The last check did not answer `unsat`, or the assertions have changed since.
    #[error("there is no core: the last check did not answer unsat, or the assertions have changed since")]
    NoCore,
    /// Unifiers and solutions are listed only for conjunctions of equations, disequalities,
    /// irreducibility and negated occurrences.
    #[error("assertion {} is not a conjunction of the kind that has unifiers", assertion + 1)]
    NotAConjunction {
        /// The assertion's place among those in force, from 0.
        assertion: usize,
    },
    /// Ground solutions are listed and drawn only without free function symbols.
    #[error("assertion {} uses a free function symbol", assertion + 1)]
    FreeSymbol {
        /// The assertion's place among those in force, from 0.
        assertion: usize,
    },
    /// The solution automaton, or the problem itself, is too large for a picture that can be read.
    #[error(
        "the solution automaton is too large to read: a picture holds at most {MAX_STATES} states, \
         {MAX_TRANSITIONS} transitions, {MAX_UNKNOWNS} unknowns, {MAX_CONSTANTS} constants, \
         and {MAX_SUMMANDS} summands in a state"
    )]
    AutomatonTooLarge,
    /// A limit or an interrupt ended the work.
    #[error(transparent)]
    Stopped(#[from] Stop),
}
