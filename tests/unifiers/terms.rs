//! Terms as plain sets of summands, sharing no code with the solver's.

use std::collections::BTreeSet;
use std::fmt;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Unknown(usize),
    Constant(usize),
    Parameter(usize),
    /// The symbol is known by its arity.
    Application(Vec<Sum>),
}

/// Atoms, each with a power of h.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sum(pub BTreeSet<(Atom, usize)>);

/// The value of each unknown.
pub type Values = Vec<Sum>;

impl From<Atom> for Sum {
    fn from(atom: Atom) -> Sum {
        Sum(BTreeSet::from([(atom, 0)]))
    }
}

impl std::iter::Sum for Sum {
    fn sum<I: Iterator<Item = Sum>>(terms: I) -> Sum {
        terms.fold(Sum::default(), |total, term| total.plus(&term))
    }
}

impl Atom {
    pub fn instance(&self, values: &Values) -> Sum {
        match self {
            Atom::Unknown(number) => values[*number].clone(),
            Atom::Application(arguments) => {
                Atom::Application(arguments.iter().map(|argument| argument.instance(values)).collect()).into()
            }
            _ => self.clone().into(),
        }
    }

    fn arguments(&self) -> &[Sum] {
        if let Atom::Application(arguments) = self { arguments } else { &[] }
    }
}

impl Sum {
    pub fn plus(&self, other: &Sum) -> Sum {
        Sum(&self.0 ^ &other.0)
    }

    pub fn shifted(self, by: usize) -> Sum {
        Sum(self.0.into_iter().map(|(atom, power)| (atom, power + by)).collect())
    }

    pub fn degree(&self) -> usize {
        self.0.iter().map(|summand| summand.1).max().unwrap_or(0)
    }

    pub fn instance(&self, values: &Values) -> Sum {
        self.0.iter().map(|(atom, power)| atom.instance(values).shifted(*power)).sum()
    }

    pub fn holds(&self, wanted: &Atom) -> bool {
        self.0.iter().any(|(atom, _)| atom == wanted || atom.arguments().iter().any(|sum| sum.holds(wanted)))
    }

    /// Whether the instance has no redex, at any depth.
    pub fn stays_irreducible(&self, values: &Values) -> bool {
        let sizes: Vec<usize> = self.0.iter().map(|(atom, _)| atom.instance(values).0.len()).collect();
        let is_lone = self.0.len() == 1 && self.degree() == 0;
        (is_lone || !sizes.contains(&0) && self.instance(values).0.len() == sizes.iter().sum())
            && self.0.iter().flat_map(|(atom, _)| atom.arguments()).all(|sum| sum.stays_irreducible(values))
    }
}

/// As SMT-LIB, so that a failure shows a script.
impl fmt::Debug for Sum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summands = self.0.iter().map(|(atom, power)| {
            let atom = match atom {
                Atom::Unknown(number) => format!("x{number}"),
                Atom::Constant(number) => format!("c{number}"),
                Atom::Parameter(number) => format!("@{number}"),
                Atom::Application(arguments) => {
                    let texts: Vec<_> = arguments.iter().map(|argument| format!("{argument:?}")).collect();
                    format!("(f{} {})", arguments.len(), texts.join(" "))
                }
            };
            if *power == 0 { atom } else { format!("((_ h {power}) {atom})") }
        });
        match &summands.collect::<Vec<_>>()[..] {
            [] => write!(out, "0"),
            [only] => write!(out, "{only}"),
            summands => write!(out, "(+ {})", summands.join(" ")),
        }
    }
}
