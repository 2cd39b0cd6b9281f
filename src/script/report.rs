//! Writes error answers, and the explanations that a person at a terminal gets with them.

use std::fmt::{self, Display, Write};

use unicode_width::UnicodeWidthStr;

use super::builtin::Builtin;
use super::fault::{Cause, Fault};
use super::output::Output;
use super::state::SessionState;
use crate::syntax::{Piece, SyntaxError};
use crate::term::{Printable, Quoted};

/// How many characters an excerpt shows before the place, of it, and after it.
const WINDOW: usize = 40;

/// The most bytes of a cause. One from the solver may hold names and terms of any length.
const LONGEST_CAUSE: usize = 1 << 14;

/// A text that refuses to grow past [`LONGEST_CAUSE`].
struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            if self.0.len() >= LONGEST_CAUSE {
                return Err(fmt::Error);
            }
            self.0.push(character);
        }
        Ok(())
    }
}

/// The answer is one line, and its text holds no double quote.
pub(super) fn error(output: &mut Output<'_>, file: &str, piece: &Piece<'_>, fault: &Fault) {
    let mut cause = Bounded(String::new());
    let ellipsis = if write!(cause, "{}", fault.cause).is_ok() { "" } else { "..." };
    let message = format!("{file}:{}: {}{ellipsis}", piece.place(fault.span), cause.0);
    writeln!(output, "(error \"{}\")", Printable(message).to_string().replace('"', "'"));
}

/// The source line with the place marked, and the name that was probably meant.
pub(super) fn explanation(output: &mut Output<'_>, piece: &Piece<'_>, fault: &Fault, state: &SessionState) {
    let [before, marked, after] = piece.line(fault.span);
    let before = match before.char_indices().nth_back(WINDOW) {
        Some((start, _)) => format!("...{}", &before[start..]),
        None => before.to_owned(),
    };
    let clip = |text: &str| match text.char_indices().nth(WINDOW) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    };
    let [before, marked, after] =
        [before, clip(marked), clip(after)].map(|text| Printable(text.replace('\t', " ")).to_string());
    let number = piece.place(fault.span).line.to_string();
    let (margin, indent) = (" ".repeat(number.len()), " ".repeat(before.width()));
    writeln!(output, " {number} | {before}{marked}{after}");
    writeln!(output, " {margin} | {indent}{}", "^".repeat(marked.width().max(1)));
    match &fault.cause {
        Cause::Undeclared(name) => {
            let locals = state.stacks.locals.iter().map(|(name, _)| name);
            let declared = state.names.iter().map(|(name, _)| name);
            suggest(output, &name.0, locals.chain(declared).chain(Builtin::names()), Quoted);
        }
        Cause::UnknownSort(name) => suggest(
            output,
            name,
            ["Term", "Bool"].into_iter().chain(state.sorts.iter().map(|it| it.0)),
            Quoted,
        ),
        Cause::Syntax(SyntaxError::Misspelt { meant, .. }) => offer(output, meant),
        _ => {}
    }
}

/// Offers the candidate nearest to `name`, if one differs by little more than its case.
pub(super) fn suggest<'a, T: Display>(
    output: &mut Output<'_>,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    show: fn(&'a str) -> T,
) {
    const LONGEST: usize = 100;
    if name.len() > LONGEST {
        return;
    }
    let slips = (name.len() / 3).min(3);
    let lower = name.to_lowercase();
    let nearest = candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= slips)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .min_by_key(|&(distance, _)| distance);
    if let Some((_, candidate)) = nearest.filter(|&(distance, _)| distance <= slips) {
        offer(output, show(candidate));
    }
}

fn offer(output: &mut Output<'_>, name: impl Display) {
    writeln!(output, "   did you mean {}?", Printable(name));
}
