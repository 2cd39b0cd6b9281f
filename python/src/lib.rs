//! The native part of the Python package, `acunh._native`.
//!
//! The solver's own terms are handles that die with their scope, but Python's are values. So they are kept
//! here as a graph of their own (`expr`, `normal_form`, `classes`), which each solver copies as it meets
//! them (`translation`, `problem`). The package's Python files add the documented interface.

mod classes;
mod engine;
mod errors;
mod expr;
mod listing;
mod normal_form;
mod problem;
mod session;
mod signals;
mod table;
mod translation;
mod values;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::classes::{Expression, Formula, Function, Sort, Term, make};
    #[pymodule_export]
    use crate::engine::{Engine, SolutionAutomaton};
    #[pymodule_export]
    use crate::listing::Listing;
    #[pymodule_export]
    use crate::session::Interpreter;
    #[pymodule_export]
    use crate::table::{from_table, to_table};
}
