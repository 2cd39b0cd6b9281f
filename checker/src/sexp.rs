//! Reads S-expressions, as SMT-LIB spells them.

use std::borrow::Cow;

use crate::{Result, require};

/// The deepest nesting of parentheses, and of terms once their definitions are put in.
pub const MAX_DEPTH: usize = 50_000;
/// The most words and lists in one command or one line of a certificate.
const MAX_ITEMS: usize = 1 << 23;

#[derive(Debug)]
pub enum Sexp<'a> {
    /// As it is written, with any bars or quotes.
    Word(&'a str),
    List(Vec<Sexp<'a>>),
}

impl<'a> Sexp<'a> {
    pub fn word(&self) -> Result<&'a str> {
        if let Sexp::Word(word) = self { Ok(word) } else { Err("a list stands where a word must".into()) }
    }

    pub fn list(&self) -> Result<&[Sexp<'a>]> {
        if let Sexp::List(items) = self { Ok(items) } else { Err("a word stands where a list must".into()) }
    }

    /// A symbol, without its bars.
    pub fn name(&self) -> Result<&'a str> {
        let word = self.word()?;
        if let Some(quoted) = word.strip_prefix('|') {
            return Ok(&quoted[..quoted.len() - 1]);
        }
        let is_reserved = ["let", "as", "!", "_", "forall", "exists", "lambda", "match"].contains(&word);
        match word.starts_with(|it: char| it.is_ascii_digit() || ":#\"".contains(it)) || is_reserved {
            true => Err(format!("{} is not a name", brief(word))),
            false => Ok(word),
        }
    }

    pub fn number(&self) -> Result<usize> {
        let word = self.word()?;
        let number = word.parse().ok().filter(|_| !word.starts_with('+'));
        number.ok_or_else(|| format!("{} is not a small numeral", brief(word)))
    }

    pub fn mentions(&self, wanted: &str) -> bool {
        match self {
            Sexp::Word(word) => *word == wanted,
            Sexp::List(items) => items.iter().any(|item| item.mentions(wanted)),
        }
    }
}

/// A word, fit for a message.
pub fn brief(word: &str) -> String {
    word.chars().take(60).flat_map(char::escape_debug).collect()
}

/// UTF-16 is known by its byte-order mark or its first zero byte. In UTF-8, each stray byte gets a character of its own.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(bytes.chunks_exact(2).map(|it| unit([it[0], it[1]]))))
    };
    let text = match (bytes, str::from_utf8(bytes)) {
        ([0xff, 0xfe, ..] | [_, 0, ..], _) => utf16(u16::from_le_bytes).into(),
        ([0xfe, 0xff, ..] | [0, _, ..], _) => utf16(u16::from_be_bytes).into(),
        (_, Ok(text)) => Cow::from(text),
        _ => (bytes.utf8_chunks())
            .flat_map(|it| it.valid().chars().chain(it.invalid().iter().map(|&byte| char::from(byte))))
            .collect(),
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

pub struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Reader<'a> {
        Reader { text, rest: text }
    }

    /// That of the last token.
    pub fn line(&self) -> usize {
        1 + self.text[..self.text.len() - self.rest.len()].matches('\n').count()
    }

    /// The next parenthesis or word, unless the text has ended.
    pub fn token(&mut self) -> Result<Option<&'a str>> {
        let is_blank = |it: char| it.is_whitespace() || matches!(it, '\u{feff}' | '\u{200b}' | '\x1a');
        let is_symbolic = |it: char| it.is_ascii_alphanumeric() || "~!@$%^&*_+=<>.?/-".contains(it);
        self.rest = self.rest.trim_start_matches(is_blank);
        while self.rest.starts_with(';') {
            self.rest = self.rest.split_once('\n').map_or("", |it| it.1).trim_start_matches(is_blank);
        }
        let Some(first) = self.rest.chars().next() else { return Ok(None) };
        let after = &self.rest[first.len_utf8()..];
        let length = match first {
            '(' | ')' => 1,
            // A doubled quote is read as the start of another string, which is as good here.
            '|' | '"' => 2 + after.find(first).ok_or(format!("a {first} is never closed"))?,
            _ if is_symbolic(first) || first == ':' || first == '#' => {
                1 + after.find(|it| !is_symbolic(it)).unwrap_or(after.len())
            }
            _ => return Err(format!("the character {first:?} starts no token")),
        };
        let token;
        (token, self.rest) = self.rest.split_at(length);
        Ok(Some(token))
    }

    /// The items of a list whose opening parenthesis has been read.
    pub fn rest_of_list(&mut self) -> Result<Vec<Sexp<'a>>> {
        let (mut outer, mut items) = (Vec::new(), Vec::new());
        for _ in 0..MAX_ITEMS {
            match self.token()?.ok_or("the text ends inside a list")? {
                "(" => outer.push(std::mem::take(&mut items)),
                ")" => {
                    let Some(parent) = outer.pop() else { return Ok(items) };
                    let list = std::mem::replace(&mut items, parent);
                    items.push(Sexp::List(list));
                }
                word => items.push(Sexp::Word(word)),
            }
            require(outer.len() < MAX_DEPTH, "the lists are nested too deeply")?;
        }
        Err("a list is too long".into())
    }
}
