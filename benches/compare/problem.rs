//! Conjunctions of literals over sums in normal form, and the scripts that state them.

use std::collections::BTreeSet;

use crate::script::{Command, Declaration, Expr, Operator, Script};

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
            Atom::Application(arguments) => symbol(arguments),
        }
    }
}

fn symbol(arguments: &[Sum]) -> &'static str {
    ["f", "g"][arguments.len() - 1]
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

    pub fn declarations(&self) -> impl Iterator<Item = Command> {
        let declaration = |atom: &Atom| match atom {
            Atom::Unknown(name) => Declaration::Unknown(name.clone()),
            Atom::Constant(name) => Declaration::Constant(name.clone()),
            Atom::Application(arguments) => Declaration::Function(symbol(arguments), arguments.len()),
        };
        BTreeSet::from_iter(self.atoms().into_iter().map(declaration)).into_iter().map(Command::Declare)
    }

    pub fn script(&self) -> Script {
        Script(
            self.declarations().chain(self.0.iter().map(|literal| Command::Assert(literal.into()))).collect(),
        )
    }
}

impl From<&Sum> for Expr {
    fn from(sum: &Sum) -> Expr {
        Operator::Sum.of(sum.0.iter().map(|(atom, power)| {
            let plain = match atom {
                Atom::Unknown(name) | Atom::Constant(name) => Expr::Name(name.clone()),
                Atom::Application(arguments) => {
                    Operator::Free(symbol(arguments)).of(arguments.iter().map(Expr::from))
                }
            };
            Operator::Power(*power).of([plain])
        }))
    }
}

impl From<&Literal> for Expr {
    fn from(literal: &Literal) -> Expr {
        let sides = literal.sides().map(Expr::from);
        match literal {
            Literal::Equal(..) => Operator::Equal.of(sides),
            Literal::AsymEqual(..) => Operator::AsymEqual.of(sides),
            Literal::Distinct(..) => Operator::Distinct.of(sides),
            Literal::Absent(..) => Operator::Not.of([Operator::Occurs.of(sides)]),
        }
    }
}
