//! Conjunctions of literals over sums in normal form, and their SMT-LIB text.

use std::collections::BTreeSet;
use std::fmt;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Unknown(String),
    Constant(String),
    /// Of f with one argument, and of g with two.
    Application(Vec<Sum>),
}

/// Atoms, each with a power of h.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sum(pub BTreeSet<(Atom, usize)>);

#[derive(Clone)]
pub enum Literal {
    Equal(Sum, Sum),
    AsymEqual(Sum, Sum),
    Distinct(Sum, Sum),
    /// The constant does not occur in the unknown.
    Absent(Sum, Sum),
}

#[derive(Clone)]
pub struct Problem(pub Vec<Literal>);

pub fn unknown(name: impl Into<String>) -> Sum {
    Atom::Unknown(name.into()).into()
}

pub fn constant(name: impl Into<String>) -> Sum {
    Atom::Constant(name.into()).into()
}

pub fn apply(arguments: impl Into<Vec<Sum>>) -> Sum {
    Atom::Application(arguments.into()).into()
}

pub fn total(terms: impl IntoIterator<Item = Sum>) -> Sum {
    let mut summands = BTreeSet::new();
    for summand in terms.into_iter().flat_map(|term| term.0) {
        if !summands.remove(&summand) {
            summands.insert(summand);
        }
    }
    Sum(summands)
}

impl From<Atom> for Sum {
    fn from(atom: Atom) -> Sum {
        Sum([(atom, 0)].into())
    }
}

impl Sum {
    pub fn h(&self, power: usize) -> Sum {
        Sum(self.0.iter().map(|(atom, own)| (atom.clone(), own + power)).collect())
    }

    /// The sum, and those in its arguments at any depth.
    pub fn nested(&self) -> Vec<&Sum> {
        let inner = self.0.iter().flat_map(|(atom, _)| atom.arguments()).flat_map(Sum::nested);
        [self].into_iter().chain(inner).collect()
    }
}

impl Atom {
    pub fn arguments(&self) -> &[Sum] {
        if let Atom::Application(arguments) = self { arguments } else { &[] }
    }

    pub fn name(&self) -> &str {
        match self {
            Atom::Unknown(name) | Atom::Constant(name) => name,
            Atom::Application(arguments) => ["f", "g"][arguments.len() - 1],
        }
    }
}

impl Literal {
    pub fn sides(&self) -> [&Sum; 2] {
        let (Self::Equal(a, b) | Self::AsymEqual(a, b) | Self::Distinct(a, b) | Self::Absent(a, b)) = self;
        [a, b]
    }
}

impl Problem {
    pub fn summands(&self) -> impl Iterator<Item = &(Atom, usize)> {
        self.0.iter().flat_map(Literal::sides).flat_map(Sum::nested).flat_map(|sum| &sum.0)
    }

    pub fn atoms(&self) -> BTreeSet<&Atom> {
        self.summands().map(|summand| &summand.0).collect()
    }

    pub fn degree(&self) -> usize {
        self.summands().map(|summand| summand.1).max().unwrap_or(0)
    }

    /// The declarations and the assertions.
    pub fn script(&self) -> String {
        let declaration = |atom: &Atom| match atom {
            Atom::Unknown(name) => format!("(declare-var {name} Term)\n"),
            Atom::Constant(name) => format!("(declare-free {name} Term)\n"),
            Atom::Application(parts) => {
                format!("(declare-fun {} ({}) Term)\n", atom.name(), "Term ".repeat(parts.len()))
            }
        };
        let declarations: BTreeSet<String> = self.atoms().into_iter().map(declaration).collect();
        declarations.into_iter().chain(self.0.iter().map(|literal| format!("(assert {literal})\n"))).collect()
    }
}

impl fmt::Display for Sum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |(atom, power): &(Atom, usize)| {
            let arguments: String = atom.arguments().iter().map(|argument| format!(" {argument}")).collect();
            let plain = if arguments.is_empty() {
                atom.name().to_owned()
            } else {
                format!("({}{arguments})", atom.name())
            };
            if *power == 0 { plain } else { format!("((_ h {power}) {plain})") }
        };
        let joined = self.0.iter().map(text).collect::<Vec<_>>().join(" ");
        match self.0.len() {
            0 => out.write_str("0"),
            1 => out.write_str(&joined),
            _ => write!(out, "(+ {joined})"),
        }
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Literal::Equal(a, b) => write!(out, "(= {a} {b})"),
            Literal::AsymEqual(a, b) => write!(out, "(asym= {a} {b})"),
            Literal::Distinct(a, b) => write!(out, "(distinct {a} {b})"),
            Literal::Absent(a, b) => write!(out, "(not (occurs {a} {b}))"),
        }
    }
}
