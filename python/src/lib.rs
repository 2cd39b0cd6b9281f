//! The native part of the Python package, `acunh._native`.
//!
//! It wraps the library's `expression` module and its `Session`. The package's Python files add the documented
//! interface.

mod classes;
mod convert;
mod engine;
mod errors;
mod listing;
mod session;
mod signals;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::classes::{Expression, Formula, Function, Sort, Term};
    #[pymodule_export]
    use crate::convert::{from_table, from_table_at, make, parse, subexpressions, to_table};
    #[pymodule_export]
    use crate::engine::{Engine, SolutionAutomaton};
    #[pymodule_export]
    use crate::listing::Listing;
    #[pymodule_export]
    use crate::session::Interpreter;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
