//! Prints source text back: tidied for answers, abridged for messages.

use std::fmt;

use super::Span;
use super::parse::tokens;
use super::token::Token;
use crate::term::Quoted;

/// A term's source without comments, with single spaces, and with bars only where needed.
pub(crate) struct Tidy<'a>(pub(crate) &'a str);

impl fmt::Display for Tidy<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut previous = Token::Open;
        for (start, token, end) in tokens(self.0) {
            if previous != Token::Open && token != Token::Close {
                f.write_str(" ")?;
            }
            let span = Span::new(start, end);
            match span.text(self.0) {
                text if text.starts_with('|') => Quoted(span.symbol(self.0)).fmt(f)?,
                text => f.write_str(text)?,
            }
            previous = token;
        }
        Ok(())
    }
}

/// Text cut to a length that a message can carry.
pub(crate) struct Abridged<'a>(pub(crate) &'a str);

impl fmt::Display for Abridged<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const CHARACTERS: usize = 120;
        match self.0.char_indices().nth(CHARACTERS) {
            Some((end, _)) => write!(f, "{}...", &self.0[..end]),
            None => f.write_str(self.0),
        }
    }
}
