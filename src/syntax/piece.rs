//! The text of one command with its surroundings. Lines and columns are counted only on demand.

use std::fmt;
use std::ops::Range;

use super::{Span, SyntaxError};

/// A line and a column, both from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) line: usize,
    column: usize,
}

impl Place {
    pub(super) fn start_of(line: usize) -> Self {
        Self { line, column: 1 }
    }

    /// The place just after `text`, if `text` starts here.
    pub(super) fn after(self, text: &str) -> Self {
        let breaks = memchr::memchr_iter(b'\n', text.as_bytes()).count();
        let column = match text.rsplit_once('\n') {
            Some((_, last)) => 1 + last.chars().count(),
            None => self.column + text.chars().count(),
        };
        let line = self.line.saturating_add(breaks);
        Self { line, column }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// A command, or a stretch of text outside any command.
pub(crate) struct Piece<'a> {
    /// The text that the command's spans refer to.
    pub(crate) text: &'a str,
    /// What is wrong with the piece as a whole.
    pub(super) flaw: Option<SyntaxError>,
    buffer: &'a str,
    origin: Place,
    start: usize,
}

impl<'a> Piece<'a> {
    pub(super) fn new(
        buffer: &'a str,
        origin: Place,
        range: Range<usize>,
        flaw: Option<SyntaxError>,
    ) -> Self {
        Self { start: range.start, text: &buffer[range], flaw, buffer, origin }
    }

    /// All of `text`, which starts the given line.
    pub(crate) fn whole(text: &'a str, line: usize) -> Self {
        Self::new(text, Place::start_of(line), 0..text.len(), None)
    }

    /// Where `span` starts in the script.
    pub(crate) fn place(&self, span: Span) -> Place {
        let before = &self.buffer[..self.start + span.start as usize];
        self.origin.after(before)
    }

    /// The line on which `span` starts: the text before the span, in it, and after it.
    pub(crate) fn line(&self, span: Span) -> [&'a str; 3] {
        let (before, rest) = self.buffer.split_at(self.start + span.start as usize);
        let before = before.rsplit_once('\n').map_or(before, |(_, last)| last);
        let rest = rest.split_once('\n').map_or(rest, |(first, _)| first);
        let (marked, after) = rest.split_at(span.text(self.text).len().min(rest.len()));
        [before, marked, after]
    }
}
