//! The tokens of a one-liner.

use logos::Logos;

use crate::syntax::Span;

/// A token's kind. Its text stays in the source.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}]+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
pub(crate) enum Lexeme {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token("+")]
    #[token("⊕")]
    Plus,
    /// XOR too, except after `h`.
    #[token("^")]
    Caret,
    #[token("=")]
    Equal,
    #[token("=|")]
    #[token("=↓")]
    AsymEqual,
    #[token("!=")]
    #[token("≠")]
    Distinct,
    #[token("h", priority = 3)]
    H,
    #[regex("[a-zA-Z][a-zA-Z0-9_']*", priority = 1)]
    Name,
    #[regex("[0-9]+")]
    Numeral,
    /// A character that starts no token.
    Invalid,
}

/// The tokens of a text that is short enough for 32-bit offsets.
pub(super) fn lexemes(text: &str) -> Vec<(Span, Lexeme)> {
    let spanned = Lexeme::lexer(text).spanned().map(|(lexeme, range)| {
        let first = text[range.start..].chars().next().map_or(0, char::len_utf8);
        let end = if lexeme.is_ok() { range.end } else { range.start + first };
        (Span::new(range.start as u32, end as u32), lexeme.unwrap_or(Lexeme::Invalid))
    });
    spanned.collect()
}
