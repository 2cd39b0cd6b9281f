//! A solver for asymmetric unification modulo XOR with a homomorphism (ACUNh).
//!
//! Terms are built from unknowns, free constants, free function symbols, XOR (`+`) and a function
//! `h` with h(x+y) = h(x)+h(y). The *asymmetric* equation s =↓ t asks that s and t be equal, and
//! that nothing cancel when the solution is put into t. Every verdict is exact.
//!
//! [`Solver`] takes terms. [`Session`] takes SMT-LIB text, as the `acunh` program does. The module
//! [`expression`] has terms that belong to no solver.
//!
//! # Solve a problem
//!
//! This is h(x) + b =↓ x + y.
//!
//! ```
//! use acunh::{Solver, Verdict};
//!
//! let mut solver = Solver::new();
//! let (x, y, b) = (solver.unknown("x"), solver.unknown("y"), solver.constant("b"));
//! let hx = solver.h(x)?;
//! let (left, right) = (solver.sum(&[hx, b])?, solver.sum(&[x, y])?);
//! let equation = solver.asym_equal(left, right)?;
//! solver.assert(equation)?;
//!
//! assert_eq!(solver.check(), Verdict::Sat);
//! assert_eq!(solver.value(x)?.to_string(), "b");
//! assert_eq!(solver.value(y)?.pretty().to_string(), "h(b)");
//! # Ok::<(), acunh::Error>(())
//! ```
//!
//! # Explore with push and pop
//!
//! A scope's assertions and terms end with it, and what the solver has learned stays. A [`Core`]
//! names the assertions that are to blame for an `Unsat`.
//!
//! ```
//! use acunh::{Error, Solver, Verdict};
//!
//! let mut solver = Solver::new();
//! let (x, key) = (solver.unknown("x"), solver.constant("key"));
//! let leaks = solver.occurs(key, x)?;
//! let is_public = solver.not(leaks)?;
//! solver.assert_named("public", is_public)?;
//!
//! solver.push();
//! let checksum = solver.h(key)?;
//! let guess = solver.equal(x, checksum)?;
//! solver.assert_named("guess", guess)?;
//! assert_eq!(solver.check(), Verdict::Unsat);
//! assert_eq!(solver.unsat_core()?.labels(), ["public", "guess"]);
//! solver.pop()?;
//!
//! assert_eq!(solver.check(), Verdict::Sat);
//! assert_eq!(solver.assert(guess), Err(Error::PoppedHandle));
//! # Ok::<(), Error>(())
//! ```
//!
//! # List the unifiers
//!
//! A complete set may be infinite, so it comes as a lazy iterator.
//!
//! ```
//! use acunh::{Count, Modulo, Solver};
//!
//! let mut solver = Solver::new();
//! # let (x, y, b) = (solver.unknown("x"), solver.unknown("y"), solver.constant("b"));
//! # let hx = solver.h(x)?;
//! # let (left, right) = (solver.sum(&[hx, b])?, solver.sum(&[x, y])?);
//! let equation = solver.asym_equal(left, right)?; // h(x) + b =↓ x + y again
//! solver.assert(equation)?;
//!
//! assert_eq!(solver.count_unifiers(Modulo::ACUNh)?, Count::Infinite);
//! let first: Vec<_> = solver.unifiers(Modulo::ACUNh)?.take(2).collect::<Result<_, _>>()?;
//! assert_eq!(format!("{first:?}"), r#"[{"x": b, "y": (h b)}, {"x": (+ b (h b)), "y": ((_ h 2) b)}]"#);
//! # Ok::<(), acunh::Error>(())
//! ```
//!
//! # Set limits
//!
//! The problem is NP-hard even without h. At a limit or an interrupt, a query gives the [`Stop`]
//! that ended it, and the solver is ready for the next.
//!
//! ```
//! use std::time::Duration;
//!
//! let mut solver = acunh::Solver::new();
//! solver.set_timeout(Some(Duration::from_secs(10)));
//! solver.set_memory_limit(Some(2 << 30));
//! let interrupter = solver.interrupter();
//! std::thread::spawn(move || interrupter.interrupt());
//! match solver.check() {
//!     acunh::Verdict::Unknown(stop) => println!("no answer: {stop}"),
//!     verdict => println!("{verdict:?}"),
//! }
//! ```

mod algebra;
mod automaton;
mod drawing;
mod limits;
mod one_liner;
mod script;
mod search;
mod solver;
mod syntax;
mod term;
mod theory;
mod unifiers;

pub use drawing::SolutionAutomaton;
pub use limits::{Interrupter, Statistics, Stop, set_interrupt_hook};
pub use script::{Monitor, Outcome, RunError, Session, Settings};
pub use solver::expression;
pub use solver::{
    Core, Derivation, DrawError, Error, Formula, Function, MAX_POWER, Model, Solver, Sort, Step,
    Substitution, Substitutions, Summand, Term, Value, Variant, Variants, Verdict,
};
pub use term::HomomorphismKind;
pub use unifiers::{Count, Modulo, Natural};
