//! From bytes to commands: decoding, splitting, tokens and the tree.
//!
//! Input is streamed, one command at a time, and nothing here recurses on its depth.

mod decode;
mod error;
mod infix;
mod parse;
mod piece;
mod print;
pub(crate) mod room;
mod spelling;
mod split;
mod token;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    smtlib
);

pub(crate) use error::SyntaxError;
pub(crate) use infix::Infix;
pub(crate) use parse::{leading_symbol, parse, words};
pub(crate) use piece::Piece;
pub(crate) use print::{Abridged, Tidy};
pub(crate) use spelling::near_miss;
pub(crate) use split::{Splitter, is_unfinished, starts_as_script};
pub(crate) use token::Verb;
pub(crate) use tree::{Command, Identifier, Span, Step, Tree};

/// How deeply the parentheses of a command may nest.
const MAX_NESTING: usize = 1_000_000;

/// The length of the longest command, in MiB.
const MAX_COMMAND_MIB: usize = 128;
