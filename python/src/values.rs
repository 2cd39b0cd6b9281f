//! Copies the solver's values into expressions.
//!
//! `Value::summands` unfolds shared subterms into a tree, which for a chained mode is exponentially large.
//! A value's SMT-LIB text keeps the sharing, with `let`, so that is what is read here.

use acunh::Value;
use hashbrown::HashMap;
use pyo3::prelude::*;

use crate::errors::exceptions::Error;
use crate::expr::{Class, Expr, Label, Op};
use crate::translation::Translation;

#[derive(Clone)]
enum Item<'a> {
    /// A keyword, a numeral, the homomorphism, a parameter, or a name about to be bound.
    Word(&'a str),
    /// `(_ h n)`.
    Power(usize),
    /// The bindings of a `let`, which are in force from the moment they are read.
    Bindings,
    Expr(Expr),
}

pub fn read(value: &Value, translation: &Translation) -> PyResult<Expr> {
    let text = value.to_string();
    let unreadable = || Error::new_err("a value of the solver could not be read; please report this problem");
    let mut reader = Reader { translation, bound: HashMap::new() };
    let (mut items, mut starts) = (Vec::new(), Vec::new());
    for token in tokens(&text) {
        match token {
            "(" => starts.push(items.len()),
            ")" => {
                let list = items.split_off(starts.pop().ok_or_else(unreadable)?);
                items.push(reader.list(&list).ok_or_else(unreadable)?);
            }
            word => items.push(reader.word(word)),
        }
    }
    items.last().and_then(term).ok_or_else(unreadable)
}

fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let length = match text.chars().next()? {
            '(' | ')' => 1,
            '|' => text[1..].find('|')? + 2,
            _ => text.find([' ', '(', ')']).unwrap_or(text.len()),
        };
        let token;
        (token, text) = text.split_at(length);
        Some(token)
    })
}

struct Reader<'a> {
    translation: &'a Translation,
    bound: HashMap<&'a str, Expr>,
}

impl<'a> Reader<'a> {
    fn word(&self, word: &'a str) -> Item<'a> {
        let is_keyword = matches!(word, "let" | "as" | "_") || word.starts_with(|c: char| c.is_ascii_digit());
        let declared = || self.translation.symbol(word.trim_matches('|')).filter(|_| !is_keyword);
        self.bound.get(word).or_else(declared).map_or(Item::Word(word), |expr| Item::Expr(expr.clone()))
    }

    fn list(&mut self, items: &[Item<'a>]) -> Option<Item<'a>> {
        let build = |label: Label, parts: &[Item]| {
            Expr::new(label, parts.iter().map(term).collect::<Option<_>>()?).ok()
        };
        Some(Item::Expr(match items {
            [Item::Bindings] => return Some(Item::Bindings),
            [Item::Word("let"), Item::Bindings, body] => term(body)?,
            [Item::Word("_"), _, Item::Word(power)] => return power.parse().ok().map(Item::Power),
            [Item::Word("as"), Item::Word(word), Item::Expr(sort)] => parameter(word, sort.clone())?,
            [Item::Word("+"), summands @ ..] => build(Op::Sum.into(), summands)?,
            [Item::Power(power), rest @ ..] => build(Label::numbered(Op::Power, *power), rest)?,
            [Item::Word(word), rest @ ..] if word.trim_matches('|') == self.translation.homomorphism => {
                build(Label::numbered(Op::Power, 1), rest)?
            }
            [Item::Expr(head), ..] if head.class == Class::Function => build(Op::Apply.into(), items)?,
            [Item::Word(name), value] => {
                self.bound.insert(name, term(value)?);
                return Some(Item::Bindings);
            }
            _ => return None,
        }))
    }
}

fn term(item: &Item<'_>) -> Option<Expr> {
    match item {
        Item::Expr(expr) => Some(expr.clone()),
        Item::Word("0") => Expr::new(Op::Sum, Vec::new()).ok(),
        Item::Word(word) => parameter(word, Expr::top_sort()),
        _ => None,
    }
}

fn parameter(word: &str, sort: Expr) -> Option<Expr> {
    Expr::new(Label::numbered(Op::Parameter, word.strip_prefix('@')?.parse().ok()?), vec![sort]).ok()
}
