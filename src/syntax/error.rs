//! The ways in which text fails to be a command.

use super::parse::tokens;
use super::token::{Token, Verb};
use super::{Abridged, MAX_COMMAND_MIB, MAX_NESTING, Span};

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum SyntaxError {
    #[error("the input ends before this parenthesis is closed")]
    UnclosedCommand,
    #[error("the input ends before this string is closed")]
    UnclosedString,
    #[error("the input ends before this bar is closed")]
    UnclosedSymbol,
    #[error("the command nests deeper than the limit of {MAX_NESTING} parentheses")]
    TooDeep,
    #[error("the command is longer than the limit of {MAX_COMMAND_MIB} MiB")]
    TooLong,
    #[error("the command is too large for the memory that is left under the cap on this process (ulimit -v)")]
    NoRoom,
    #[error("this closing parenthesis has no opening one")]
    StrayClose,
    #[error("{0} stands outside any command; commands go in parentheses, and comments start with ;")]
    Stray(String),
    #[error("{name} is not a command")]
    Misspelt { name: String, meant: &'static str },
    #[error("unexpected curly quote {0}; strings take straight double quotes, and names take bars")]
    CurlyQuote(char),
    #[error("unexpected character {character} (U+{code:04X}); {advice}", code = u32::from(*character))]
    Character { character: char, advice: &'static str },
    #[error("the quantifier {0} is not supported; an unknown from declare-var is existential")]
    Quantifier(String),
    #[error(
        "the quantifier forall is not supported; an equation that holds for all terms is a rule, as in (declare-rule ((k Term) (m Term)) (dec k (enc k m)) m)"
    )]
    QuantifiedEquation,
    #[error("the binder {0} is not supported")]
    Binder(String),
    #[error("{0} is not infix; operators come first, as in ({0} x y)")]
    Infix(String),
    #[error("expected {wanted}, found {found}")]
    Unexpected { wanted: &'static str, found: String },
    #[error("expected {wanted}, found {found}; the command is written {form}")]
    Malformed { wanted: &'static str, found: String, form: &'static str },
}

impl SyntaxError {
    /// For a token that starts text outside any command.
    pub(super) fn stray(token: Token, span: Span, source: &str) -> Self {
        match token {
            Token::Close => Self::StrayClose,
            Token::Invalid => Self::character(span, source),
            _ => Self::Stray(Abridged(span.text(source)).to_string()),
        }
    }

    /// For a token that the grammar does not allow in its place.
    pub(super) fn unexpected(
        token: Token,
        span: Span,
        source: &str,
        wanted: &'static str,
        verb: Option<Verb>,
    ) -> Self {
        let text = span.text(source);
        let before = source[..span.start as usize].trim_end();
        if !before.ends_with('(')
            && let Some(hint) = Self::infix(text)
        {
            return hint;
        }
        if let Some(hint) = Self::infix_after_compound(before, &source[before.len()..]) {
            return hint;
        }
        let found = match (token, text) {
            (Token::Invalid, _) => return Self::character(span, source),
            (Token::Binder, "forall") if Self::binds_an_equation(&source[span.end as usize..]) => {
                return Self::QuantifiedEquation;
            }
            (Token::Binder, "forall" | "exists") if before.ends_with('(') => {
                return Self::Quantifier(text.to_owned());
            }
            (Token::Binder, _) if before.ends_with('(') => return Self::Binder(text.to_owned()),
            (Token::Binder | Token::Let | Token::As | Token::Bang | Token::Underscore, _) => {
                format!("the reserved word {text}")
            }
            (Token::Open, _) => "an opening parenthesis".to_owned(),
            (Token::Close, _) => "a closing parenthesis".to_owned(),
            (Token::String, _) => "a string".to_owned(),
            _ => Abridged(text).to_string(),
        };
        match verb.map(Verb::form) {
            Some(form) => Self::Malformed { wanted, found, form },
            None => Self::Unexpected { wanted, found },
        }
    }

    /// The hint for `name` out of place, if people write it between its arguments.
    pub(crate) fn infix(name: &str) -> Option<Self> {
        let is_binary = matches!(name, "+" | "=" | "asym=" | "xor" | "and" | "or" | "=>");
        is_binary.then(|| Self::Infix(name.to_owned()))
    }

    /// The hint for `((h x) + y)`, which the grammar rejects as early as the `h` that starts `rest`.
    fn infix_after_compound(before: &str, rest: &str) -> Option<Self> {
        before.strip_suffix('(')?.trim_end().strip_suffix('(')?;
        let (mut tokens, mut depth) = (tokens(rest), 1);
        while depth > 0 {
            match tokens.next()?.1 {
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                _ => {}
            }
        }
        let (start, _, end) = tokens.next()?;
        Self::infix(Span::new(start, end).text(rest))
    }

    /// Whether `rest` is a list of variables, and then an equation that may have attributes.
    fn binds_an_equation(rest: &str) -> bool {
        let (mut tokens, mut depth) = (tokens(rest), 0);
        tokens.by_ref().any(|(_, token, _)| {
            depth += i64::from(token == Token::Open) - i64::from(token == Token::Close);
            depth <= 0
        });
        let operator = tokens.find(|token| !matches!(token.1, Token::Open | Token::Bang));
        operator.is_some_and(|(start, _, end)| Span::new(start, end).text(rest) == "=")
    }

    fn character(span: Span, source: &str) -> Self {
        let rest = &source[span.start as usize..];
        let character = rest.chars().next().unwrap_or(char::REPLACEMENT_CHARACTER);
        let advice = match character {
            '‘'..='‟' | '«' | '»' => return Self::CurlyQuote(character),
            '⊕' => "XOR is written (+ x y)",
            '↓' => "an asymmetric equation is written (asym= s t)",
            ',' => "arguments are set apart by spaces, as in (f x y)",
            '‐'..='―' | '−' => "write a plain hyphen",
            '[' | ']' | '{' | '}' => "only round parentheses group",
            '"' | '|' => "commands go in parentheses",
            _ if character.is_control() => "a script is plain text",
            _ => "a name that holds it goes between bars",
        };
        Self::Character { character, advice }
    }
}
