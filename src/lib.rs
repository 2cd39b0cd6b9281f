//! Asymmetric unification modulo XOR with a homomorphism.
#![allow(dead_code, unused_imports)]

mod algebra;
mod automaton;
mod drawing;
mod limits;
mod script;
mod search;
mod solver;
mod syntax;
mod term;
mod unifiers;

pub use drawing::SolutionAutomaton;
pub use limits::{Interrupter, Statistics, Stop};
pub use script::{Monitor, Outcome, RunError, Session, Settings};
pub use solver::{
    Core, Error, Formula, Function, MAX_POWER, Model, Solver, Substitution, Substitutions, Summand, Term,
    Value, Verdict,
};
pub use unifiers::{Count, Modulo, Natural};
