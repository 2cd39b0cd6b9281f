//! The paper's reduction to words of bits, written out eagerly for a logic that has them.
//!
//! Each unknown is one word for each constant, each application and one fresh constant. Flags say
//! which applications are equal, which stand inside which, and which sums are 0 in which component.
//! The components share nothing but flags.

use std::collections::BTreeMap;

use crate::problem::{Atom, Literal, Problem, Sum, total};

/// What a power of h is applied to, in one component.
pub enum Bits {
    Word(String),
    /// The word 1 if the condition holds, and otherwise 0.
    Unit(String),
}

pub trait Logic {
    const TRUE: &str;
    fn and(parts: Vec<String>) -> String;
    fn not(formula: String) -> String;
    fn sum_is_zero(&self, summands: &[(Bits, usize)], is_fresh: bool) -> String;
    fn are_disjoint(&self, pair: [&(Bits, usize); 2], is_fresh: bool) -> String;

    fn iff(left: String, right: String) -> String {
        Self::and(vec![Self::implies(left.clone(), right.clone()), Self::implies(right, left)])
    }

    fn implies(premise: String, conclusion: String) -> String {
        Self::not(Self::and(vec![premise, Self::not(conclusion)]))
    }
}

pub struct Component {
    pub is_fresh: bool,
    pub words: Vec<String>,
    pub formulas: Vec<String>,
}

#[derive(Default)]
pub struct Encoding {
    pub flags: Vec<String>,
    pub components: Vec<Component>,
    /// About flags alone.
    pub formulas: Vec<String>,
}

struct Encoder<'a, L> {
    logic: &'a L,
    /// The fresh component comes after these.
    named: Vec<&'a Atom>,
    /// The flag that a sum is 0 in a component.
    zero_flags: BTreeMap<(Sum, usize), String>,
    encoding: Encoding,
}

pub fn encode<L: Logic>(problem: &Problem, logic: &L) -> Encoding {
    let (unknowns, named): (Vec<_>, Vec<_>) =
        problem.atoms().into_iter().partition(|atom| matches!(atom, Atom::Unknown(_)));
    let component = |slot: usize| Component {
        is_fresh: slot == named.len(),
        words: unknowns.iter().map(|unknown| format!("{}_{slot}", unknown.name())).collect(),
        formulas: Vec::new(),
    };
    let encoding = Encoding { components: (0..=named.len()).map(component).collect(), ..Encoding::default() };
    let mut encoder = Encoder { logic, named, zero_flags: BTreeMap::new(), encoding };
    problem.0.iter().for_each(|literal| encoder.require(literal));
    encoder.combine();
    encoder.encoding
}

impl<L: Logic> Encoder<'_, L> {
    fn summands(&self, sum: &Sum, slot: usize) -> Vec<(Bits, usize)> {
        let bits = |atom: &Atom| match (atom, self.named.binary_search(&atom)) {
            (Atom::Unknown(name), _) => Some(Bits::Word(format!("{name}_{slot}"))),
            (_, Ok(own)) if own == slot => Some(Bits::Unit(self.is_first(slot))),
            (_, Ok(own)) if self.earlier_rivals(own).any(|rival| rival == slot) => {
                Some(Bits::Unit(L::and(vec![format!("same_{slot}_{own}"), self.is_first(slot)])))
            }
            _ => None,
        };
        sum.0.iter().filter_map(|(atom, power)| Some((bits(atom)?, *power))).collect()
    }

    fn earlier_rivals(&self, slot: usize) -> impl Iterator<Item = usize> {
        let arity = self.named[slot].arguments().len();
        (0..slot).filter(move |&other| arity > 0 && self.named[other].arguments().len() == arity)
    }

    /// Equal applications use the component of the first.
    fn is_first(&self, slot: usize) -> String {
        L::and(self.earlier_rivals(slot).map(|rival| L::not(format!("same_{rival}_{slot}"))).collect())
    }

    fn is_zero_in(&self, sum: &Sum, slot: usize) -> String {
        let summands = self.summands(sum, slot);
        if summands.is_empty() {
            L::TRUE.to_owned()
        } else {
            self.logic.sum_is_zero(&summands, slot == self.named.len())
        }
    }

    fn zero_flag(&mut self, sum: &Sum, slot: usize) -> String {
        let (key, test) = ((sum.clone(), slot), self.is_zero_in(sum, slot));
        if test == L::TRUE {
            return test;
        }
        let flag = self.zero_flags.entry(key).or_insert_with(|| {
            let flag = format!("zero_{}", self.encoding.flags.len());
            self.encoding.flags.push(flag.clone());
            self.encoding.components[slot].formulas.push(L::iff(flag.clone(), test));
            flag
        });
        flag.clone()
    }

    fn is_zero(&mut self, sum: &Sum) -> String {
        L::and((0..=self.named.len()).map(|slot| self.zero_flag(sum, slot)).collect())
    }

    fn require(&mut self, literal: &Literal) {
        let difference = total(literal.sides().map(Sum::clone));
        let (sum, slots) = match literal {
            Literal::Distinct(..) => return self.require_nonzero(&difference),
            Literal::Absent(constant, unknown) => {
                let slot = self.named.partition_point(|&atom| Sum::from(atom.clone()) < *constant);
                (unknown, slot..=slot)
            }
            _ => (&difference, 0..=self.named.len()),
        };
        for slot in slots {
            let test = self.is_zero_in(sum, slot);
            self.encoding.components[slot].formulas.push(test);
        }
        if let Literal::AsymEqual(_, right) = literal {
            right.nested().into_iter().for_each(|sum| self.require_irreducible(sum));
        }
    }

    fn require_nonzero(&mut self, sum: &Sum) {
        let formula = L::not(self.is_zero(sum));
        self.encoding.formulas.push(formula);
    }

    fn require_irreducible(&mut self, sum: &Sum) {
        for slot in 0..=self.named.len() {
            let (summands, component) = (self.summands(sum, slot), &mut self.encoding.components[slot]);
            for (place, later) in summands.iter().enumerate() {
                let apart = |earlier| self.logic.are_disjoint([earlier, later], component.is_fresh);
                component.formulas.extend(summands[..place].iter().map(apart));
            }
        }
        for (atom, power) in &sum.0 {
            if matches!(atom, Atom::Unknown(_)) && sum.0.len() + power > 1 {
                self.require_nonzero(&atom.clone().into());
            }
        }
    }

    /// Applications are equal exactly when their arguments are, and none stands inside itself.
    fn combine(&mut self) {
        let applications: Vec<usize> =
            (0..self.named.len()).filter(|&slot| !self.named[slot].arguments().is_empty()).collect();
        let inside = |inner: usize, outer: usize| format!("inside_{inner}_{outer}");
        let (mut flags, mut formulas) = (Vec::new(), Vec::new());
        for &slot in &applications {
            let arguments = self.named[slot].arguments();
            for rival in self.earlier_rivals(slot).collect::<Vec<_>>() {
                let pairs = arguments.iter().zip(self.named[rival].arguments());
                let equal =
                    L::and(pairs.map(|(a, b)| self.is_zero(&total([a.clone(), b.clone()]))).collect());
                flags.push(format!("same_{rival}_{slot}"));
                formulas.push(L::iff(format!("same_{rival}_{slot}"), equal));
            }
            formulas.push(L::not(inside(slot, slot)));
            for &inner in &applications {
                flags.push(inside(inner, slot));
                let is_absent =
                    L::and(arguments.iter().map(|argument| self.zero_flag(argument, inner)).collect());
                formulas.push(L::implies(L::not(is_absent), inside(inner, slot)));
                let chain = |&outer: &usize| {
                    L::implies(L::and(vec![inside(inner, slot), inside(slot, outer)]), inside(inner, outer))
                };
                formulas.extend(applications.iter().map(chain));
            }
        }
        self.encoding.flags.extend(flags);
        self.encoding.formulas.extend(formulas);
    }
}
