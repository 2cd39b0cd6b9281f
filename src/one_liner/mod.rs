//! One-liners: problems in the paper's notation, such as `h(X) + b =| X + Y`.
//!
//! The text is cut into [`lexeme`]s and [`parse`]d into postfix [`code`], from which [`build`] makes the
//! declarations and assertions. Nothing here recurses on the depth of a term.

mod build;
mod code;
mod error;
mod lexeme;
mod parse;
mod recognise;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/one_liner.rs"
);

pub(crate) use build::Names;
pub(crate) use error::OneLinerError;
pub(crate) use recognise::is_one_liner;

use crate::Solver;
use crate::syntax::Span;

/// Declares the names of a one-liner in `solver`, and asserts its equations.
pub(crate) fn assert<'a>(text: &'a str, solver: &mut Solver) -> Result<Names<'a>, (Span, OneLinerError)> {
    build::build(&parse::parse(text)?, text, solver)
}
