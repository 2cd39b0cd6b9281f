//! Terms and formulas as plain trees, which print as SMT-LIB.

use std::fmt;

pub const UNKNOWNS: [&str; 4] = ["x", "y", "z", "w"];
pub const CONSTANTS: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Zero,
    /// An unknown, a constant or a parameter. A parameter with a sort is named `@0:Key`.
    Name(String),
    H(Box<Term>),
    Plus(Vec<Term>),
    Apply(String, Vec<Term>),
}

#[derive(Clone, Debug)]
pub enum Formula {
    Equal(Term, Term),
    AsymEqual(Term, Term),
    Irreducible(Term),
    Occurs(&'static str, Term),
    InSpan(Term, Vec<Term>),
    Not(Box<Formula>),
    /// `and`, `or` or `xor`.
    Connective(&'static str, Box<[Formula; 2]>),
}

impl Term {
    /// An application of f to one argument, or of g to two.
    pub fn free(arguments: Vec<Term>) -> Term {
        Term::Apply(if arguments.len() == 1 { "f" } else { "g" }.to_owned(), arguments)
    }

    pub fn under_h(self, power: usize) -> Term {
        (0..power).fold(self, |term, _| Term::H(Box::new(term)))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (head, parts) = match self {
            Term::Zero => return out.write_str("0"),
            Term::Name(name) => {
                return match name.split_once(':') {
                    Some((parameter, sort)) => write!(out, "(as {parameter} {sort})"),
                    None => out.write_str(name),
                };
            }
            Term::H(inner) => return write!(out, "(h {inner})"),
            Term::Plus(parts) => ("+", parts),
            Term::Apply(symbol, parts) => (symbol.as_str(), parts),
        };
        write!(out, "({head}")?;
        parts.iter().try_for_each(|part| write!(out, " {part}"))?;
        out.write_str(")")
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Formula::Equal(left, right) => write!(out, "(= {left} {right})"),
            Formula::AsymEqual(left, right) => write!(out, "(asym= {left} {right})"),
            Formula::Irreducible(term) => write!(out, "(irreducible {term})"),
            Formula::Occurs(constant, term) => write!(out, "(occurs {constant} {term})"),
            Formula::InSpan(target, generators) => {
                write!(out, "(in-span {target}")?;
                generators.iter().try_for_each(|generator| write!(out, " {generator}"))?;
                out.write_str(")")
            }
            Formula::Not(inner) => write!(out, "(not {inner})"),
            Formula::Connective(name, parts) => write!(out, "({name} {} {})", parts[0], parts[1]),
        }
    }
}
