//! Cuts the input into commands, without reading past a command's closing parenthesis.
//!
//! Splitting comes before parsing so that a malformed command ends where its parentheses balance.

use std::io::{self, Read};

use super::decode::{CHUNK, Decoder};
use super::piece::{Piece, Place};
use super::token::is_blank;
use super::{MAX_COMMAND_MIB, MAX_NESTING, SyntaxError, room};

/// How much of a line before a command is kept, for the excerpt under an error.
const CONTEXT: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum SplitMode {
    Code,
    /// In a comment, a string or a quoted symbol, which ends with this byte.
    Until(u8),
    /// In text outside any command.
    Stray,
}

pub(crate) struct Splitter<R> {
    decoder: Decoder<R>,
    /// The text read and not yet discarded.
    buffer: String,
    /// The place of the buffer's first character.
    origin: Place,
    /// How far the buffer has been scanned.
    cursor: usize,
    /// Where the current piece starts. `None` between pieces and in the rest of a refused one.
    start: Option<usize>,
    depth: usize,
    mode: SplitMode,
}

/// Whether `text` is blank, or starts with a command or a comment.
pub(crate) fn starts_as_script(text: &str) -> bool {
    matches!(text.trim_start_matches(is_blank).chars().next(), None | Some('(' | ';'))
}

/// Whether the script `text` ends inside a command.
pub(crate) fn is_unfinished(text: &str) -> bool {
    let mut splitter = Splitter::new(text.as_bytes(), 1);
    while let Ok(Some(_)) = splitter.next_piece() {}
    splitter.depth > 0
}

impl<R: Read> Splitter<R> {
    pub(crate) fn new(input: R, first_line: usize) -> Self {
        Self {
            decoder: Decoder::new(input),
            buffer: String::new(),
            origin: Place::start_of(first_line),
            cursor: 0,
            start: None,
            depth: 0,
            mode: SplitMode::Code,
        }
    }

    /// The next command or stretch of stray text; `None` at the end of the input.
    pub(crate) fn next_piece(&mut self) -> io::Result<Option<Piece<'_>>> {
        if self.cursor > 2 * CHUNK {
            self.discard_scanned();
            self.buffer.shrink_to(room::SMALL);
        }
        loop {
            let stopped = self.scan();
            match self.start {
                Some(start) if self.cursor - start > MAX_COMMAND_MIB << 20 => {
                    return Ok(self.take(Some(SyntaxError::TooLong)));
                }
                Some(_) if stopped => {
                    let flaw = (self.depth > 0).then_some(SyntaxError::TooDeep);
                    return Ok(self.take(flaw));
                }
                None if stopped => continue,
                _ => self.discard_scanned(),
            }
            // A byte that is read can become three, and a full buffer doubles.
            if self.buffer.capacity() - self.buffer.len() < 4 * CHUNK
                && self.start.is_some()
                && let Err(flaw) = room::require(self.buffer.capacity(), 1)
            {
                return Ok(self.take(Some(flaw)));
            }
            if !self.decoder.read_into(&mut self.buffer)? {
                let flaw = match self.mode {
                    SplitMode::Stray => None,
                    SplitMode::Until(b'"') => Some(SyntaxError::UnclosedString),
                    SplitMode::Until(b'|') => Some(SyntaxError::UnclosedSymbol),
                    _ => Some(SyntaxError::UnclosedCommand),
                };
                return Ok(self.take(flaw));
            }
        }
    }

    fn take(&mut self, flaw: Option<SyntaxError>) -> Option<Piece<'_>> {
        let range = self.start.take()?..self.cursor;
        Some(Piece::new(&self.buffer, self.origin, range, flaw))
    }

    /// Moves on until a piece ends or nests too deeply (true), or the buffer runs out (false).
    fn scan(&mut self) -> bool {
        while self.cursor < self.buffer.len() {
            let rest = &self.buffer.as_bytes()[self.cursor..];
            match self.mode {
                SplitMode::Until(end) => match memchr::memchr(end, rest) {
                    Some(index) => {
                        self.cursor += index + 1;
                        self.mode = SplitMode::Code;
                    }
                    None => self.cursor = self.buffer.len(),
                },
                SplitMode::Stray => match memchr::memchr3(b'(', b';', b'\n', rest) {
                    Some(index) => {
                        self.cursor += index;
                        self.mode = SplitMode::Code;
                        return true;
                    }
                    None => self.cursor = self.buffer.len(),
                },
                SplitMode::Code if self.depth == 0 => self.seek_piece(),
                SplitMode::Code => {
                    if self.scan_command() {
                        return true;
                    }
                }
            }
        }
        false
    }

    fn seek_piece(&mut self) {
        let rest = self.buffer[self.cursor..].trim_start_matches(is_blank);
        self.cursor = self.buffer.len() - rest.len();
        match rest.as_bytes().first() {
            None => {}
            Some(b';') => self.mode = SplitMode::Until(b'\n'),
            Some(b'(') => {
                self.start = Some(self.cursor);
                self.cursor += 1;
                self.depth = 1;
            }
            Some(_) => {
                self.start = Some(self.cursor);
                self.mode = SplitMode::Stray;
            }
        }
    }

    /// Counts parentheses up to the next change of mode. True where `scan` must stop.
    fn scan_command(&mut self) -> bool {
        for &byte in &self.buffer.as_bytes()[self.cursor..] {
            self.cursor += 1;
            match byte {
                b'(' => self.depth += 1,
                b')' => self.depth -= 1,
                b';' | b'"' | b'|' => {
                    self.mode = SplitMode::Until(if byte == b';' { b'\n' } else { byte });
                    return false;
                }
                _ => continue,
            }
            if self.depth == 0 || self.depth > MAX_NESTING {
                return true;
            }
        }
        false
    }

    fn discard_scanned(&mut self) {
        let needed = self.start.unwrap_or(self.cursor);
        let near = needed.saturating_sub(CONTEXT);
        let cut = match memchr::memrchr(b'\n', &self.buffer.as_bytes()[near..needed]) {
            Some(index) => near + index + 1,
            None if near == 0 => 0,
            None => needed,
        };
        self.origin = self.origin.after(&self.buffer[..cut]);
        self.buffer.drain(..cut);
        self.cursor -= cut;
        self.start = self.start.map(|start| start - cut);
    }
}
