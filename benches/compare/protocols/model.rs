//! Bounded sessions of a protocol, against an attacker who owns the network.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Add;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Constant(String),
    Unknown(String),
    Apply(&'static str, Vec<Term>),
    Xor(Vec<Term>),
    H(Box<Term>),
}

/// The attacker can apply every other symbol.
pub const SECRET_SYMBOLS: [&str; 2] = ["sk", "stream"];

/// A party waits for its inputs, and then sends its outputs.
pub struct Step {
    pub inputs: Vec<Term>,
    pub outputs: Vec<Term>,
}

#[derive(Default)]
pub struct Protocol {
    pub public: Vec<Term>,
    /// Each takes its steps in order, as far as it gets. Between roles any order will do.
    pub roles: Vec<Vec<Step>>,
    /// To win, the attacker must learn these,
    pub secrets: Vec<Term>,
    /// and bring this role to its end,
    pub victim: Option<usize>,
    /// and make some pair in each of these lists differ.
    pub disagreements: Vec<Vec<[Term; 2]>>,
}

impl Term {
    pub fn parts(&self) -> &[Term] {
        match self {
            Term::Constant(_) | Term::Unknown(_) => &[],
            Term::Apply(_, parts) | Term::Xor(parts) => parts,
            Term::H(inner) => std::slice::from_ref(inner),
        }
    }
}

impl Add<&Term> for Term {
    type Output = Term;

    fn add(self, other: &Term) -> Term {
        let mut summands = if let Term::Xor(summands) = self { summands } else { vec![self] };
        summands.push(other.clone());
        Term::Xor(summands)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let head = match self {
            Term::Constant(name) | Term::Unknown(name) => return out.write_str(name),
            Term::Apply(symbol, _) => symbol,
            Term::Xor(_) => "+",
            Term::H(_) => "h",
        };
        write!(out, "({head}{})", spaced(self.parts()))
    }
}

/// Each item after a space.
pub fn spaced(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    items.into_iter().map(|item| format!(" {item}")).collect()
}

impl Protocol {
    /// A step's number is its place here.
    pub fn steps(&self) -> Vec<&Step> {
        self.roles.iter().flatten().collect()
    }

    fn first_step(&self, role: usize) -> usize {
        self.roles[..role].iter().map(Vec::len).sum()
    }

    /// The numbers of the steps that are not the first of their role.
    pub fn continuations(&self) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).flat_map(|role| self.first_step(role) + 1..self.first_step(role + 1))
    }

    /// The number of the step that must run.
    pub fn fatal_step(&self) -> Option<usize> {
        self.victim.map(|role| self.first_step(role + 1) - 1)
    }

    /// Each comes after its parts.
    pub fn subterms(&self) -> Vec<&Term> {
        fn visit<'a>(term: &'a Term, seen: &mut BTreeSet<&'a Term>, all: &mut Vec<&'a Term>) {
            if seen.insert(term) {
                term.parts().iter().for_each(|part| visit(part, seen, all));
                all.push(term);
            }
        }
        let messages = self.roles.iter().flatten().flat_map(|step| step.inputs.iter().chain(&step.outputs));
        let goals = self.secrets.iter().chain(self.disagreements.iter().flatten().flatten());
        let (mut seen, mut all) = (BTreeSet::new(), Vec::new());
        self.public.iter().chain(messages).chain(goals).for_each(|term| visit(term, &mut seen, &mut all));
        all
    }

    /// The formulas that ask for the disagreements, with terms as `write` has them.
    pub fn disagreement_formulas(&self, write: impl Fn(&Term) -> String) -> Vec<String> {
        let differ = |pair: &[Term; 2]| format!("(distinct{})", spaced(pair.iter().map(&write)));
        self.disagreements
            .iter()
            .map(|pairs| format!("(or false{})", spaced(pairs.iter().map(differ))))
            .collect()
    }
}
