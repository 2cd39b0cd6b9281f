//! Terms and formulas that belong to no solver, and a solver that takes and gives them.
//!
//! A [`Term`](crate::Term) is a handle that dies with its scope. An [`Expression`] is a value: an immutable graph
//! that can be hashed, compared, sent to other threads and given to any number of [`Problem`]s. Two symbols that
//! are declared alike are one. Subterms are shared, and [`Expression::below`] visits each once, so a value whose
//! tree is exponentially large can still be taken apart.
//!
//! ```
//! use acunh::Verdict;
//! use acunh::expression::{Answer, Expression, Kind, Label, Problem, Statement};
//!
//! let symbol = |kind, name| Expression::new(Label::new(kind, Some(name), 0)?, vec![Expression::top_sort()]);
//! let (x, a) = (symbol(Kind::Unknown, "x")?, symbol(Kind::Constant, "a")?);
//! let sum = Expression::new(Kind::Sum, vec![x.clone(), a.clone()])?;
//! let equation = Expression::parse("(= (h (+ x a)) 0)", &[x.clone(), a.clone()])?;
//! assert_eq!(sum.substitute([(x.clone(), a.clone())])?.normal()?.summands().count(), 0);
//!
//! let mut problem = Problem::new("h")?;
//! problem.state([Statement::Assert(equation, None)])?;
//! assert_eq!(problem.check(&[])?, Verdict::Sat);
//! assert_eq!(problem.model()?, [(x, Answer::Term(a))]);
//! # Ok::<(), acunh::expression::Error>(())
//! ```

mod error;
mod label;
mod lift;
mod node;
mod normal_form;
mod problem;
mod queries;
mod table;
mod translation;
mod values;

pub use error::Error;
pub use label::{Class, Kind, Label};
pub use node::Expression;
pub use problem::{Problem, Statement};
pub use queries::{Answer, Member, Members};
pub use table::Row;
pub(crate) use translation::{Handle, Translation};
