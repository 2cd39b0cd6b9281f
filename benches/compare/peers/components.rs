//! The paper's reduction to words of bits, written out eagerly for a logic that has them.
//!
//! Each unknown is one word for each constant, each application and one fresh constant. Flags say
//! which applications are equal and which stand inside which.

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

    fn implies(premise: String, conclusion: String) -> String {
        Self::not(Self::and(vec![premise, Self::not(conclusion)]))
    }
}

#[derive(Default)]
pub struct Encoding {
    /// Each with whether it is in the fresh component.
    pub words: Vec<(String, bool)>,
    pub flags: Vec<String>,
    pub formulas: Vec<String>,
}

struct Encoder<'a, L> {
    logic: &'a L,
    /// The fresh component comes after these.
    named: Vec<&'a Atom>,
}

pub fn encode<L: Logic>(problem: &Problem, logic: &L) -> Encoding {
    let (unknowns, named): (Vec<_>, Vec<_>) =
        problem.atoms().into_iter().partition(|atom| matches!(atom, Atom::Unknown(_)));
    let (fresh, encoder, mut encoding) = (named.len(), Encoder { logic, named }, Encoding::default());
    for unknown in unknowns {
        encoding.words.extend((0..=fresh).map(|slot| (format!("{}_{slot}", unknown.name()), slot == fresh)));
    }
    for literal in &problem.0 {
        let difference = total(literal.sides().map(Sum::clone));
        encoding.formulas.push(match literal {
            Literal::Equal(..) | Literal::AsymEqual(..) => encoder.is_zero(&difference),
            Literal::Distinct(..) => L::not(encoder.is_zero(&difference)),
            Literal::Absent(constant, unknown) => {
                let slot = encoder.named.iter().position(|&atom| Sum::from(atom.clone()) == *constant);
                encoder.is_zero_in(unknown, slot.expect("the constant is named"))
            }
        });
        if let Literal::AsymEqual(_, right) = literal {
            encoding.formulas.extend(right.nested().into_iter().map(|sum| encoder.is_irreducible(sum)));
        }
    }
    encoder.combine(&mut encoding);
    encoding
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

    fn is_zero(&self, sum: &Sum) -> String {
        L::and((0..=self.named.len()).map(|slot| self.is_zero_in(sum, slot)).collect())
    }

    fn is_irreducible(&self, sum: &Sum) -> String {
        let mut parts = Vec::new();
        for slot in 0..=self.named.len() {
            let summands = self.summands(sum, slot);
            for (place, later) in summands.iter().enumerate() {
                let is_fresh = slot == self.named.len();
                parts.extend(
                    summands[..place]
                        .iter()
                        .map(|earlier| self.logic.are_disjoint([earlier, later], is_fresh)),
                );
            }
        }
        let may_not_vanish =
            |(atom, power): &&(Atom, usize)| matches!(atom, Atom::Unknown(_)) && sum.0.len() + power > 1;
        parts.extend(
            sum.0
                .iter()
                .filter(may_not_vanish)
                .map(|summand| L::not(self.is_zero(&summand.0.clone().into()))),
        );
        L::and(parts)
    }

    /// Applications are equal exactly when their arguments are, and none stands inside itself.
    fn combine(&self, encoding: &mut Encoding) {
        let applications: Vec<usize> =
            (0..self.named.len()).filter(|&slot| !self.named[slot].arguments().is_empty()).collect();
        let inside = |inner: usize, outer: usize| format!("inside_{inner}_{outer}");
        for &slot in &applications {
            let arguments = self.named[slot].arguments();
            for rival in self.earlier_rivals(slot) {
                let pairs = arguments.iter().zip(self.named[rival].arguments());
                let equal =
                    L::and(pairs.map(|(a, b)| self.is_zero(&total([a.clone(), b.clone()]))).collect());
                let flag = format!("same_{rival}_{slot}");
                encoding
                    .formulas
                    .extend([L::implies(flag.clone(), equal.clone()), L::implies(equal, flag.clone())]);
                encoding.flags.push(flag);
            }
            encoding.formulas.push(L::not(inside(slot, slot)));
            for &inner in &applications {
                encoding.flags.push(inside(inner, slot));
                let is_absent =
                    L::and(arguments.iter().map(|argument| self.is_zero_in(argument, inner)).collect());
                encoding.formulas.push(L::implies(L::not(is_absent), inside(inner, slot)));
                let chain = |&outer: &usize| {
                    L::implies(L::and(vec![inside(inner, slot), inside(slot, outer)]), inside(inner, outer))
                };
                encoding.formulas.extend(applications.iter().map(chain));
            }
        }
    }
}
