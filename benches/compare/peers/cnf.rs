//! A whole script as one CNF, which is what someone with a SAT solver and no `acunh` would write.
//!
//! A term is a vector with a bit for each power of each atom, so a sum is a row of XOR gates and h is a
//! shift. An application takes the atom of the first earlier one with equal arguments, and has an atom of
//! its own if there is none. This is exact for a script whose unknowns are all Boolean.
//!
//! An unknown of sort `Term` gets a bounded number of powers of one spare atom, and of each atom that exists
//! when the unknown is first used. A `sat` is then still right, but an `unsat` holds only within that bound.
//! The race counts it as an answer all the same.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use super::Answer;
use super::circuit::{Bit, Circuit, FALSE, TRUE};
use crate::process::run;
use crate::script::{Command, Declaration, Expr, Operator, Script};

/// The name in the tables and the command of each SAT solver.
pub const SAT_SOLVERS: [(&str, &[&str]); 2] =
    [("CNF in Z3", &["z3", "-dimacs"]), ("CNF in CaDiCaL", &["cadical", "-q", "-n"])];

/// The coefficient of each atom and power. One that is left out is false.
type Vector = BTreeMap<(usize, usize), Bit>;

struct Application {
    symbol: &'static str,
    arguments: Vec<Vector>,
    atom: usize,
    value: Vector,
}

struct Encoder<'a> {
    circuit: Circuit,
    powers: usize,
    /// For each atom, whether terms may hold it. An application that equals an earlier one leaves its own unused.
    is_used: Vec<Bit>,
    applications: Vec<Application>,
    terms: HashMap<&'a str, Vector>,
    booleans: HashMap<&'a str, Bit>,
}

/// The script in DIMACS form, with powers of h below `powers` in its unknowns.
pub fn encode(script: &Script, powers: usize) -> String {
    let mut encoder = Encoder {
        circuit: Circuit::new(),
        powers,
        // The first atom is the spare one.
        is_used: vec![TRUE],
        applications: Vec::new(),
        terms: HashMap::new(),
        booleans: HashMap::new(),
    };
    script.0.iter().for_each(|command| encoder.command(command));
    encoder.circuit.dimacs()
}

pub fn decide(command: &[&str], dimacs: &str, limit: Duration) -> Option<Answer> {
    let answer = run(command, dimacs, limit);
    let verdict = answer.output.lines().find_map(|line| match line {
        "s SATISFIABLE" => Some("sat"),
        "s UNSATISFIABLE" => Some("unsat"),
        _ => None,
    });
    Some((verdict?, answer.seconds))
}

impl<'a> Encoder<'a> {
    fn command(&mut self, command: &'a Command) {
        match command {
            Command::Declare(Declaration::Constant(name)) => {
                let atom = self.new_atom(TRUE);
                self.terms.insert(name, [((atom, 0), TRUE)].into());
            }
            Command::Declare(Declaration::Boolean(name)) => {
                self.booleans.insert(name, self.circuit.variable());
            }
            Command::Declare(Declaration::Unknown(_) | Declaration::Function(..)) => {}
            Command::Define(name, body) => {
                let value = self.term(body);
                self.terms.insert(name, value);
            }
            Command::Assert(formula) => {
                let bit = self.formula(formula);
                self.circuit.require(bit);
            }
        }
    }

    fn formula(&mut self, formula: &'a Expr) -> Bit {
        let (operator, operands) = match formula {
            Expr::Name(name) => return self.booleans[name.as_str()],
            Expr::Apply(operator, operands) => (*operator, operands.as_slice()),
        };
        match (operator, operands) {
            (Operator::Not, [inner]) => -self.formula(inner),
            (Operator::And | Operator::Or, _) => {
                let bits: Vec<Bit> = operands.iter().map(|operand| self.formula(operand)).collect();
                if operator == Operator::And { self.circuit.and(bits) } else { self.circuit.or(bits) }
            }
            (Operator::Equal | Operator::AsymEqual, [left, right]) => {
                let sides = [left, right].map(|side| self.term(side));
                let are_equal = self.are_equal(&sides[0], &sides[1]);
                let is_allowed = if operator == Operator::Equal { TRUE } else { self.is_irreducible(right) };
                self.circuit.and([are_equal, is_allowed])
            }
            (Operator::Distinct, _) => {
                let values = self.terms(operands);
                let clashes: Vec<Bit> =
                    pairs(&values).map(|(left, right)| self.are_equal(left, right)).collect();
                -self.circuit.or(clashes)
            }
            _ => panic!("the CNF has no encoding of {formula}"),
        }
    }

    fn term(&mut self, term: &'a Expr) -> Vector {
        let (operator, operands) = match term {
            Expr::Name(name) => {
                return self.terms.get(name.as_str()).cloned().unwrap_or_else(|| self.unknown(name));
            }
            Expr::Apply(operator, operands) => (*operator, operands.as_slice()),
        };
        match (operator, operands) {
            (Operator::Sum, _) => {
                let summands = self.terms(operands);
                self.sum(&summands)
            }
            (Operator::Power(shift), [inner]) => self
                .term(inner)
                .into_iter()
                .map(|((atom, power), bit)| ((atom, power + shift), bit))
                .collect(),
            (Operator::Ite, [condition, then, otherwise]) => {
                let condition = self.formula(condition);
                let branches = [(condition, then), (-condition, otherwise)].map(|(is_taken, branch)| {
                    let mut value = self.term(branch);
                    value.values_mut().for_each(|bit| *bit = self.circuit.and([is_taken, *bit]));
                    value
                });
                self.sum(&branches)
            }
            (Operator::Free(symbol), _) => {
                let arguments = self.terms(operands);
                self.apply(symbol, arguments)
            }
            _ => panic!("the CNF has no encoding of {term}"),
        }
    }

    fn terms(&mut self, terms: &'a [Expr]) -> Vec<Vector> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn new_atom(&mut self, is_used: Bit) -> usize {
        self.is_used.push(is_used);
        self.is_used.len() - 1
    }

    fn unknown(&mut self, name: &'a str) -> Vector {
        let mut value = Vector::new();
        for (atom, &is_used) in self.is_used.iter().enumerate() {
            for power in 0..self.powers {
                let choice = self.circuit.variable();
                value.insert((atom, power), self.circuit.and([is_used, choice]));
            }
        }
        self.terms.insert(name, value.clone());
        value
    }

    fn apply(&mut self, symbol: &'static str, arguments: Vec<Vector>) -> Vector {
        if let Some(same) =
            self.applications.iter().find(|it| it.symbol == symbol && it.arguments == arguments)
        {
            return same.value.clone();
        }
        // Applications whose atoms are in use differ from each other, so at most one of them matches.
        let (mut applications, mut value) = (std::mem::take(&mut self.applications), Vector::new());
        for earlier in applications.iter().filter(|it| it.symbol == symbol) {
            let mut conditions = vec![self.is_used[earlier.atom]];
            conditions
                .extend(arguments.iter().zip(&earlier.arguments).map(|(new, old)| self.are_equal(new, old)));
            value.insert((earlier.atom, 0), self.circuit.and(conditions));
        }
        let is_new = -self.circuit.or(value.values().copied());
        let atom = self.new_atom(is_new);
        value.insert((atom, 0), is_new);
        value.retain(|_, bit| *bit != FALSE);
        applications.push(Application { symbol, arguments, atom, value: value.clone() });
        self.applications = applications;
        value
    }

    fn sum<'v>(&mut self, summands: impl IntoIterator<Item = &'v Vector>) -> Vector {
        let mut sum = Vector::new();
        for (&place, &bit) in summands.into_iter().flatten() {
            let coefficient = sum.entry(place).or_insert(FALSE);
            *coefficient = self.circuit.xor(*coefficient, bit);
        }
        sum.retain(|_, bit| *bit != FALSE);
        sum
    }

    fn are_equal(&mut self, left: &Vector, right: &Vector) -> Bit {
        let difference = self.sum([left, right]);
        -self.circuit.or(difference.into_values())
    }

    /// No summand is 0, and no two overlap. That is all there is to check in a sum without applications.
    fn is_irreducible(&mut self, sum: &'a Expr) -> Bit {
        let Expr::Apply(Operator::Sum, summands) = sum else { panic!("{sum} is not a sum") };
        let summands = self.terms(summands);
        let mut conditions: Vec<Bit> =
            summands.iter().map(|summand| self.circuit.or(summand.values().copied())).collect();
        for (left, right) in pairs(&summands) {
            let shared = left.iter().filter_map(|(place, &bit)| Some([bit, *right.get(place)?]));
            conditions.extend(shared.map(|bits| -self.circuit.and(bits)));
        }
        self.circuit.and(conditions)
    }
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items
        .iter()
        .enumerate()
        .flat_map(|(place, left)| items[place + 1..].iter().map(move |right| (left, right)))
}
