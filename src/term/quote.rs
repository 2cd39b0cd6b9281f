//! Writes a name as an SMT-LIB symbol, and any text so that it stays text.

use std::fmt::{self, Write};

/// Whether the standard reserves the word. It does so for the names of its commands too.
#[rustfmt::skip]
fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "!" | "_" | "as" | "BINARY" | "DECIMAL" | "exists" | "forall" | "HEXADECIMAL" | "lambda" | "let"
            | "match" | "NUMERAL" | "par" | "STRING" | "assert" | "check-sat" | "check-sat-assuming"
            | "declare-const" | "declare-datatype" | "declare-datatypes" | "declare-fun" | "declare-sort"
            | "declare-sort-parameter" | "define-const" | "define-fun" | "define-fun-rec" | "define-funs-rec"
            | "define-sort" | "echo" | "exit" | "get-assertions" | "get-assignment" | "get-info" | "get-model"
            | "get-option" | "get-proof" | "get-unsat-assumptions" | "get-unsat-core" | "get-value" | "pop"
            | "push" | "reset" | "reset-assertions" | "set-info" | "set-logic" | "set-option"
    )
}

/// A name that displays between bars where it is no simple symbol.
pub(crate) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.0;
        let simple = name.bytes().next().is_some_and(|first| !first.is_ascii_digit())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"~!@$%^&*_-+=<>.?/".contains(&byte))
            && !is_reserved(name);
        if simple { out.write_str(name) } else { write!(out, "|{name}|") }
    }
}

/// Displays without the characters that would break a line, steer a terminal or spoil an XML
/// document: they are escaped.
pub(crate) struct Printable<T>(pub T);

impl<T: fmt::Display> fmt::Display for Printable<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(Escaper(out), "{}", self.0)
    }
}

struct Escaper<W>(W);

impl<W: Write> Write for Escaper<W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| {
            let is_unsafe =
                matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
            if c.is_control() || is_unsafe {
                write!(self.0, "{}", c.escape_default())
            } else {
                self.0.write_char(c)
            }
        })
    }
}
