//! The disjunctions that some facts state, however they are spelled.

use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};

use crate::limits::{Limited, Meter};
use crate::term::{Node, Pool, Prop, Sum};

/// One of the options holds.
pub(super) struct Disjunction {
    pub options: SmallVec<[Prop; 2]>,
    /// The facts that say so.
    pub facts: SmallVec<[Prop; 2]>,
    /// For an `ite`: the formula under which the first option holds, and otherwise the second.
    pub condition: Option<Prop>,
}

impl Disjunction {
    /// The sums of the options, if they are two equations.
    pub fn equations(&self, pool: &Pool) -> Option<[Sum; 2]> {
        let [first, second] = self.options[..] else { return None };
        Some([pool.equation(first)?, pool.equation(second)?])
    }
}

/// The facts that are disjunctions, and the resolvent A ∨ B of each pair ¬c ∨ A, c ∨ B that an `ite` leaves.
pub(super) fn disjunctions(facts: &[Prop], pool: &Pool, meter: &mut Meter) -> Limited<Vec<Disjunction>> {
    let may_bind = |it: Prop| {
        pool.equation(it).is_some() || (it.is_positive() && matches!(pool[it], Node::And(_) | Node::Span(..)))
    };
    let (mut found, mut unpaired) = (Vec::new(), HashMap::new());
    for &fact in facts {
        let Some(options) = pool.disjuncts(fact).map(SmallVec::<[Prop; 2]>::from_iter) else { continue };
        meter.charge(10 + options.len())?;
        if let [a, b] = options[..] {
            for (guard, second) in [(a, b), (b, a)].into_iter().filter(|pair| may_bind(pair.1)) {
                match unpaired.remove(&!guard) {
                    Some((other, first)) => found.push(Disjunction {
                        options: smallvec![first, second],
                        facts: smallvec![other, fact],
                        condition: Some(guard),
                    }),
                    None => drop(unpaired.insert(guard, (fact, second))),
                }
            }
        }
        if options.iter().all(|&option| may_bind(option)) {
            found.push(Disjunction { options, facts: smallvec![fact], condition: None });
        }
    }
    Ok(found)
}
