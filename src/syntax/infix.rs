//! Prints the source of a term for people: `(= (+ x (h b)) y)` as `x + h(b) = y`.

use std::fmt;

use super::parse::tokens;
use super::token::Token;
use super::{Span, Tidy, room};
use crate::term::Quoted;

/// The most bytes that the tables below take for one token.
const TOKEN_SIZE: usize = 32;

/// A well-formed term in infix notation. One with `let`, `!` or an ascribed function stays in SMT-LIB, and so
/// does one that is too large for the memory.
pub(crate) struct Infix<'a> {
    source: &'a str,
    /// An operator that binds no tighter than this is put in parentheses.
    around: Precedence,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    None,
    Connective,
    Relation,
    Sum,
}

/// A list whose elements are being written.
struct Enclosure {
    separator: &'static str,
    precedence: Precedence,
    end: &'static str,
    has_begun: bool,
}

impl<'a> Infix<'a> {
    pub(crate) fn term(source: &'a str) -> Self {
        Self { source, around: Precedence::None }
    }

    /// A sum is put in parentheses, so that it still reads as one summand.
    pub(crate) fn summand(source: &'a str) -> Self {
        Self { source, around: Precedence::Sum }
    }
}

impl fmt::Display for Infix<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Token::{As, Bang, Close, Let, Open, Underscore};
        if room::require(self.source.len(), TOKEN_SIZE).is_err() {
            return Tidy(self.source).fmt(out);
        }
        let (kinds, spans): (Vec<_>, Vec<_>) =
            tokens(self.source).map(|(start, token, end)| (token, Span::new(start, end))).unzip();
        if kinds.iter().any(|kind| matches!(kind, Let | Bang))
            || kinds.windows(3).any(|kinds| kinds == [Open, Open, As])
        {
            return Tidy(self.source).fmt(out);
        }
        let (lengths, name) = (list_lengths(&kinds), |at: usize| Quoted(spans[at].symbol(self.source)));
        let (mut open, mut at) = (Vec::<Enclosure>::new(), 0);
        while at < kinds.len() {
            if kinds[at] != Close
                && let Some(list) = open.last_mut()
                && std::mem::replace(&mut list.has_begun, true)
            {
                out.write_str(list.separator)?;
            }
            let arguments =
                Enclosure { separator: ", ", precedence: Precedence::None, end: ")", has_begun: false };
            at += match kinds[at..] {
                [Open, As, _, _, Close, ..] => {
                    write!(out, "{}:{}", name(at + 2), name(at + 3)).map(|()| 5)?
                }
                [Open, Open, Underscore, _, _, Close, ..] => {
                    write!(out, "{}^{}(", name(at + 3), spans[at + 4].text(self.source))?;
                    open.push(arguments);
                    6
                }
                [Open, _, ..] => {
                    let around = open.last().map_or(self.around, |list| list.precedence);
                    if let Some((separator, precedence)) = operator(name(at + 1).0, lengths[at] - 1) {
                        let (start, end) = if precedence <= around { ("(", ")") } else { ("", "") };
                        out.write_str(start)?;
                        open.push(Enclosure { separator, precedence, end, ..arguments });
                    } else {
                        write!(out, "{}(", name(at + 1))?;
                        open.push(arguments);
                    }
                    2
                }
                [Close, ..] => out.write_str(open.pop().map_or("", |list| list.end)).map(|()| 1)?,
                _ => Tidy(spans[at].text(self.source)).fmt(out).map(|()| 1)?,
            };
        }
        Ok(())
    }
}

/// For each opening parenthesis, the number of elements of its list.
fn list_lengths(kinds: &[Token]) -> Vec<usize> {
    let (mut lengths, mut open) = (vec![0; kinds.len()], Vec::new());
    for (at, &kind) in kinds.iter().enumerate() {
        if kind == Token::Close {
            open.pop();
        } else if let Some(&list) = open.last() {
            lengths[list] += 1;
        }
        open.extend((kind == Token::Open).then_some(at));
    }
    lengths
}

/// What stands between so many arguments of `name`, if it is written between them.
fn operator(name: &str, arguments: usize) -> Option<(&'static str, Precedence)> {
    Some(match (name, arguments) {
        ("+", 2..) => (" + ", Precedence::Sum),
        ("xor", 2..) => (" ⊕ ", Precedence::Sum),
        ("=", 2..) => (" = ", Precedence::Relation),
        ("asym=", 2) => (" =↓ ", Precedence::Relation),
        ("distinct", 2) => (" ≠ ", Precedence::Relation),
        ("and", 2..) => (" ∧ ", Precedence::Connective),
        ("or", 2..) => (" ∨ ", Precedence::Connective),
        ("=>", 2..) => (" ⇒ ", Precedence::Connective),
        _ => return None,
    })
}
