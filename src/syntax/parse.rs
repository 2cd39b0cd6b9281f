//! Runs the lexer and the generated parser over one command.

use lalrpop_util::ParseError;
use logos::Logos;

use super::smtlib::CommandParser;
use super::spelling::near_miss;
use super::token::{Token, Verb};
use super::{Command, Piece, Span, Step, SyntaxError, Tree, room};

/// How many copies of a command's text, or of a name in it, may be made.
const COPIES: usize = 3;

/// A token between its offsets, as the parser takes it.
type Spanned = (u32, Token, u32);

/// The tokens of a piece, which the splitter keeps short enough for 32-bit offsets.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = Spanned> {
    Token::lexer(text).spanned().map(|(token, range)| {
        let token = token.unwrap_or(Token::Invalid);
        (range.start as u32, token, range.end as u32)
    })
}

/// The symbol after the opening parentheses of `text`. If that is a command, even a broken one, this is its name.
pub(crate) fn leading_symbol(text: &str) -> Option<Span> {
    let (start, token, end) = tokens(text).find(|token| token.1 != Token::Open)?;
    (token == Token::Symbol).then(|| Span::new(start, end))
}

/// The tokens in one span of `text`.
pub(crate) fn words(span: Span, text: &str) -> impl Iterator<Item = Span> {
    tokens(span.text(text)).map(move |(start, _, end)| Span::new(span.start + start, span.start + end))
}

/// Parses `piece`, and overwrites `tree` with its lists and terms.
pub(crate) fn parse(piece: &Piece<'_>, tree: &mut Tree) -> Result<Command, (Span, SyntaxError)> {
    let text = piece.text;
    if let Some(flaw) = &piece.flaw {
        return Err((place_of_flaw(flaw, text), flaw.clone()));
    }
    room::require(text.len(), COPIES).map_err(|error| (Span::START, error))?;
    let mut tokens = tokens(text);
    let mut next = || tokens.next().unwrap_or((0, Token::Invalid, 0));
    let open @ (start, first, end) = next();
    if first != Token::Open {
        let span = Span::new(start, end);
        return Err((span, SyntaxError::stray(first, span, text)));
    }
    let (start, second, end) = next();
    let name = Span::new(start, end);
    if second != Token::Symbol {
        let error = SyntaxError::unexpected(second, name, text, "a command name", None);
        return Err((name, error));
    }
    let Some(verb) = Verb::named(name.text(text)) else {
        return match near_miss(name.text(text)) {
            Some(meant) => Err((name, SyntaxError::Misspelt { name: name.text(text).to_owned(), meant })),
            None => Ok(Command::Unknown(name)),
        };
    };
    tree.clear();
    let head = [open, (start, Token::Verb(verb), end)];
    // The lists of the tree may double, and each token has added at most one entry. Options and information add none.
    let size = if matches!(verb, Verb::SetInfo | Verb::SetOption) {
        0
    } else {
        size_of::<Step>() + size_of::<Span>()
    };
    let (mut count, mut fits) = (0, Ok(()));
    let tokens = tokens.take_while(|_| {
        count += 1;
        if count % room::STRIDE == 0 {
            fits = room::require(count + room::STRIDE, size);
        }
        fits.is_ok()
    });
    let result = CommandParser::new().parse(tree, head.into_iter().chain(tokens));
    fits.map_err(|error| (Span::START, error))?;
    result.map_err(|error| match error {
        ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
            let span = Span::new(start, end);
            let wanted = summarise(&expected);
            let error = SyntaxError::unexpected(token, span, text, wanted, Some(verb));
            (span, error)
        }
        _ => (name, SyntaxError::UnclosedCommand),
    })
}

/// An unclosed string or symbol is shown where it opens; any other flaw, where the command does.
fn place_of_flaw(flaw: &SyntaxError, text: &str) -> Span {
    let start = match flaw {
        SyntaxError::UnclosedString => text.rfind('"'),
        SyntaxError::UnclosedSymbol => text.rfind('|'),
        _ => None,
    };
    start.map_or(Span::START, |start| Span::new(start as u32, start as u32 + 1))
}

/// Puts the parser's list of acceptable terminals into words.
fn summarise(expected: &[String]) -> &'static str {
    let takes = |terminal| expected.iter().any(|it| it.trim_matches('"') == terminal);
    if takes("literal") && takes("symbol") {
        "a term"
    } else if takes("symbol") && takes("let") {
        "an operator"
    } else if takes("symbol") && takes("(") {
        "a sort"
    } else if takes("symbol") {
        "a name"
    } else if takes("numeral") {
        "a numeral"
    } else if takes("string") {
        "a string"
    } else if takes("keyword") {
        "a keyword"
    } else if takes("(") {
        "an opening parenthesis"
    } else if takes(")") {
        "a closing parenthesis"
    } else {
        "an indexed name such as (_ h 2)"
    }
}
