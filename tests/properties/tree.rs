//! Terms and formulas as plain trees, which print as SMT-LIB.

use std::fmt;

pub const UNKNOWNS: [&str; 4] = ["x", "y", "z", "w"];
pub const CONSTANTS: [&str; 3] = ["a", "b", "c"];
pub const DECLARATIONS: &str = "(declare-var x Term) (declare-var y Term) (declare-var z Term)
(declare-var w Term) (declare-free a Term) (declare-free b Term) (declare-free c Term)
(declare-fun f (Term) Term) (declare-fun g (Term Term) Term)\n";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Zero,
    /// An unknown, a constant or a parameter.
    Name(String),
    H(Box<Term>),
    Plus(Vec<Term>),
    /// Of f with one argument, and of g with two.
    Apply(Vec<Term>),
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
    pub fn under_h(self, power: usize) -> Term {
        (0..power).fold(self, |term, _| Term::H(Box::new(term)))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (head, parts) = match self {
            Term::Zero => return out.write_str("0"),
            Term::Name(name) => return out.write_str(name),
            Term::H(inner) => return write!(out, "(h {inner})"),
            Term::Plus(parts) => ("+", parts),
            Term::Apply(parts) => (if parts.len() == 1 { "f" } else { "g" }, parts),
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
