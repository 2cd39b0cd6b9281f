//! Puts formulas to the solver as a script, and reads its answers back as trees.

use acunh::{Session, Settings};

use super::generate::patience;
use super::rewriting::Substitution;
use super::tree::{DECLARATIONS, Formula, Term, UNKNOWNS};

pub fn answers(commands: &str) -> String {
    let mut output = Vec::new();
    Session::with_settings(Settings::default().timeout(Some(patience())))
        .run("script", format!("{DECLARATIONS}{commands}").as_bytes(), &mut output)
        .unwrap();
    String::from_utf8(output).unwrap()
}

pub fn assertions(formulas: &[Formula]) -> String {
    formulas.iter().map(|formula| format!("(assert {formula})\n")).collect()
}

/// A model, or `None` for `unsat`.
pub fn solve(formulas: &[Formula]) -> Option<Substitution> {
    let reads: String = UNKNOWNS.iter().map(|name| format!("(get-value ({name}))")).collect();
    let script = assertions(formulas) + "(check-sat)" + &reads;
    let output = answers(&script);
    let mut lines = output.lines();
    match lines.next() {
        Some("unsat") => None,
        Some("sat") => Some(UNKNOWNS.iter().map(|name| name.to_string()).zip(lines.map(value_in)).collect()),
        _ => panic!("{script}\n{output}"),
    }
}

/// Reads `((name value))`.
fn value_in(line: &str) -> Term {
    let spaced = line.replace('(', " ( ").replace(')', " ) ");
    read(&mut spaced.split_whitespace().skip(3), &mut Substitution::new()).unwrap()
}

/// Reads a term, or gives `None` at a closing parenthesis.
fn read<'a>(tokens: &mut impl Iterator<Item = &'a str>, bound: &mut Substitution) -> Option<Term> {
    match tokens.next()? {
        ")" => return None,
        "0" => return Some(Term::Zero),
        "(" => {}
        name => return Some(bound.get(name).cloned().unwrap_or(Term::Name(name.to_owned()))),
    }
    let (head, mut power) = (tokens.next()?, 1);
    if head == "(" {
        power = tokens.nth(2)?.parse().unwrap();
        tokens.next();
    } else if head == "let" {
        let (name, value) = (tokens.nth(2)?, read(tokens, bound)?);
        bound.insert(name.to_owned(), value);
        tokens.nth(1);
    }
    let mut parts: Vec<Term> = std::iter::from_fn(|| read(tokens, bound)).collect();
    Some(match head {
        "+" => Term::Plus(parts),
        "f" | "g" => Term::Apply(parts),
        "let" => parts.remove(0),
        _ => parts.remove(0).under_h(power),
    })
}
