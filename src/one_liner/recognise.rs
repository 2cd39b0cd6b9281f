//! Tells a one-liner that starts with a parenthesis from SMT-LIB.

use logos::Logos;

use super::lexeme::Lexeme;
use super::parse::parse;
use crate::syntax::{leading_symbol, near_miss, starts_as_script};

/// Whether an entry at the prompt is meant as a one-liner, even if it is a faulty one.
pub(crate) fn is_one_liner(text: &str) -> bool {
    if !starts_as_script(text) {
        return true;
    }
    // `(assert (x = y))` is a slip in SMT-LIB, while `(top + a) = X` only starts like `(pop)`.
    let starts_as_command = || leading_symbol(text).is_some_and(|it| near_miss(it.text(text)).is_some());
    !text.trim_start().starts_with(';') && starts_infix(text) && (!starts_as_command() || parse(text).is_ok())
}

/// Whether an operator follows an operand before anything comes that no one-liner has, such as `f x` or `-`.
fn starts_infix(text: &str) -> bool {
    use Lexeme::{Close, H, Invalid, Name, Numeral, Open};
    let mut previous = Open;
    for lexeme in Lexeme::lexer(text).map(|it| it.unwrap_or(Invalid)) {
        match (previous, lexeme) {
            (Open, Open | Name | H | Numeral) | (Name | H, Open) | (Name | H | Numeral | Close, Close) => {}
            (Open, _) | (_, Open | Name | H | Numeral | Invalid) => return false,
            _ => return true,
        }
        previous = lexeme;
    }
    false
}
