//! Normal forms modulo XOR with a homomorphism.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::text::{Text, call, word};

/// Bit i stands for h^i.
pub type Polynomial = u128;

pub fn product(left: Polynomial, right: Polynomial) -> Polynomial {
    assert!(left == 0 || right == 0 || left.ilog2() + right.ilog2() < 128, "the degree is past the oracle's");
    powers(right).fold(0, |sum, power| sum ^ left << power)
}

/// The remainder is dropped.
pub fn quotient(mut dividend: Polynomial, divisor: Polynomial) -> Polynomial {
    let mut quotient = 0;
    while dividend != 0 && dividend.ilog2() >= divisor.ilog2() {
        let shift = dividend.ilog2() - divisor.ilog2();
        (dividend, quotient) = (dividend ^ divisor << shift, quotient | 1 << shift);
    }
    quotient
}

fn gcd(left: Polynomial, right: Polynomial) -> Polynomial {
    if right == 0 { left } else { gcd(right, left ^ product(quotient(left, right), right)) }
}

pub fn powers(polynomial: Polynomial) -> impl Iterator<Item = u32> {
    (0..128 - polynomial.leading_zeros()).filter(move |power| polynomial >> power & 1 == 1)
}

/// A name or an application. A parameter is named like `@0:Key`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom {
    pub name: String,
    pub arguments: Vec<Value>,
}

/// No coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value(pub BTreeMap<Rc<Atom>, Polynomial>);

impl Value {
    pub fn of(atom: &Rc<Atom>) -> Value {
        Value(BTreeMap::from([(atom.clone(), 1)]))
    }

    pub fn name(name: &str) -> Value {
        Value::of(&Rc::new(Atom { name: name.to_owned(), arguments: Vec::new() }))
    }

    pub fn parameter(number: usize, sort: &str) -> Value {
        Value::name(&format!("@{number}:{sort}"))
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_atom(&self) -> Option<&Rc<Atom>> {
        self.0.iter().next().filter(|first| self.0.len() == 1 && *first.1 == 1).map(|first| first.0)
    }

    pub fn plus(mut self, other: &Value) -> Value {
        for (atom, coefficient) in &other.0 {
            *self.0.entry(atom.clone()).or_default() ^= coefficient;
        }
        self.0.retain(|_, coefficient| *coefficient != 0);
        self
    }

    pub fn times(&self, factor: Polynomial) -> Value {
        self.map(|coefficient| product(coefficient, factor))
    }

    /// The remainders are dropped.
    pub fn over(&self, divisor: Polynomial) -> Value {
        self.map(|coefficient| quotient(coefficient, divisor))
    }

    /// Without the common factor of its coefficients.
    pub fn primitive(&self) -> Value {
        self.over(self.0.values().copied().fold(0, gcd))
    }

    fn map(&self, change: impl Fn(Polynomial) -> Polynomial) -> Value {
        Value(self.0.iter().map(|it| (it.0.clone(), change(*it.1))).filter(|it| it.1 != 0).collect())
    }

    /// The atoms at every depth, each after those in its arguments.
    pub fn atoms(&self) -> Vec<&Rc<Atom>> {
        self.0.keys().flat_map(|atom| atom.arguments.iter().flat_map(Value::atoms).chain([atom])).collect()
    }

    pub fn text(&self) -> Text {
        let atom = |atom: &Atom| match atom.name.split_once(':') {
            Some((parameter, sort)) => call("as", [word(parameter), word(sort)]),
            None if atom.arguments.is_empty() => word(&atom.name),
            None => call(&atom.name, atom.arguments.iter().map(Value::text)),
        };
        sum(self.0.iter().map(|it| multiple(*it.1, &atom(it.0))))
    }
}

pub fn sum(summands: impl IntoIterator<Item = Text>) -> Text {
    let mut summands = Vec::from_iter(summands.into_iter().filter(|it| it.head() != "0"));
    if summands.len() > 1 { call("+", summands) } else { summands.pop().unwrap_or(word("0")) }
}

pub fn multiple(factor: Polynomial, term: &Text) -> Text {
    sum(powers(factor).map(|power| (0..power).fold(term.clone(), |inner, _| call("h", [inner]))))
}
