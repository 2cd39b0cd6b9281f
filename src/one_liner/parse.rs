//! Runs the generated parser over a one-liner, and finds the words for what it rejects.

use lalrpop_util::ParseError;

use super::code::Instruction;
use super::error::{MAX_DEPTH, MAX_MIB, OneLinerError};
use super::grammar::ProblemParser;
use super::lexeme::{Lexeme, lexemes};
use crate::syntax::{Abridged, Span, Verb, leading_symbol};

type Parsed<T> = Result<T, (Span, OneLinerError)>;

pub(super) fn parse(text: &str) -> Parsed<Vec<(Span, Instruction)>> {
    if text.len() > MAX_MIB << 20 {
        return Err((Span::START, OneLinerError::TooLong));
    }
    let lexemes = lexemes(text);
    if lexemes.is_empty() {
        return Err((Span::START, OneLinerError::Empty));
    }
    require_balance(&lexemes)?;
    let mut code = Vec::new();
    let input = lexemes.iter().map(|&(span, lexeme)| (span.start, lexeme, span.end));
    let (place, expected) = match ProblemParser::new().parse(&mut code, input) {
        Ok(()) => return Ok(code),
        Err(ParseError::UnrecognizedToken { token: (start, ..), expected }) => {
            (lexemes.partition_point(|it| it.0.start < start), expected)
        }
        Err(ParseError::UnrecognizedEof { expected, .. }) => (lexemes.len(), expected),
        Err(_) => (lexemes.len(), Vec::new()),
    };
    Err(diagnose(text, &lexemes[..place], lexemes.get(place).copied(), &expected))
}

fn require_balance(lexemes: &[(Span, Lexeme)]) -> Parsed<()> {
    let mut open = Vec::new();
    for &(span, lexeme) in lexemes {
        match lexeme {
            Lexeme::Open if open.len() == MAX_DEPTH => return Err((span, OneLinerError::TooDeep)),
            Lexeme::Open => open.push(span),
            Lexeme::Close => drop(open.pop().ok_or((span, OneLinerError::StrayClose))?),
            _ => {}
        }
    }
    open.pop().map_or(Ok(()), |span| Err((span, OneLinerError::Unclosed)))
}

/// The error for a parser that took the lexemes `before`, and could not take the one `found` or the end.
fn diagnose(
    text: &str,
    before: &[(Span, Lexeme)],
    found: Option<(Span, Lexeme)>,
    expected: &[String],
) -> (Span, OneLinerError) {
    use Lexeme::{AsymEqual, Caret, Distinct, Equal, H, Invalid, Numeral, Open};
    let takes = |terminal| expected.iter().any(|it| it.trim_matches('"') == terminal);
    let command = leading_symbol(text).filter(|name| Verb::NAMES.contains(&name.text(text)));
    match (before, found, command) {
        (.., Some(name)) => (name, OneLinerError::Command(name.text(text).to_owned())),
        (_, Some((span, Invalid)), _) => (span, character(span.text(text))),
        ([.., (h, H)] | [.., (h, H), (_, Caret)] | [.., (h, H), (_, Caret), (_, Numeral)], ..) => {
            (*h, OneLinerError::Homomorphism)
        }
        ([.., (caret, Caret), (_, Numeral)], Some((_, Open)), _) => (*caret, OneLinerError::Power),
        (_, Some((span, Equal | AsymEqual | Distinct)), _) if takes(",") && !takes(")") => {
            (span, OneLinerError::Chain)
        }
        _ => {
            let wanted = match () {
                () if takes("name") => "a term",
                () if takes("=") => "+, =, =| or !=",
                () if takes(")") && takes(",") => "+, a comma or a closing parenthesis",
                () if takes(")") => "+ or a closing parenthesis",
                () => "+, a comma or the end",
            };
            let end = before.last().map_or(0, |it| it.0.end);
            let (span, found) = match found {
                None => (Span::new(end, end), "the end".to_owned()),
                Some((span, Lexeme::Comma)) => (span, "a comma".to_owned()),
                Some((span, Open)) => (span, "an opening parenthesis".to_owned()),
                Some((span, Lexeme::Close)) => (span, "a closing parenthesis".to_owned()),
                Some((span, _)) => (span, Abridged(span.text(text)).to_string()),
            };
            (span, OneLinerError::Unexpected { wanted, found })
        }
    }
}

fn character(text: &str) -> OneLinerError {
    let character = text.chars().next().unwrap_or(char::REPLACEMENT_CHARACTER);
    let advice = match character {
        '-' | '*' | '/' | '−' | '·' | '×' => "the only operator is XOR, written +",
        '|' | '↓' | '!' | '<' | '>' | '≤' | '≥' | '?' | '≟' => "the relations are =, =| and !=",
        '&' | '∧' => "commas join equations",
        '[' | ']' | '{' | '}' => "only round parentheses group",
        '@' => "parameters stand only in answers; an unknown starts with a capital",
        _ => "a name is an ASCII letter, and then letters, digits, _ or '",
    };
    OneLinerError::Character { character, advice }
}
