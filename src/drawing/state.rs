//! The states of the solution automaton, and what a letter does to them.

use hashbrown::HashSet;

use crate::algebra::{Accumulator, Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Prop, SortId, Sum, atoms};
use crate::theory::Context;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    AsymEqual,
    Distinct,
    /// Of the right side. The left one is 0.
    Irreducible,
    /// The constant is not in the right side. The left one is 0.
    Lacks(Atom),
    /// The right side has this sort, which has sums. The left one is 0.
    Within(SortId),
}

/// A relation between two normal forms. In a state, they have no free function symbols.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub relation: Relation,
    pub left: Vector,
    pub right: Vector,
}

/// What a letter puts for an unknown x: some constants, and h(x) if it `continues`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Image {
    pub unknown: Atom,
    pub continues: bool,
    pub constants: Vec<Atom>,
}

/// Images in the order of their unknowns.
pub(super) type GroundLetter = Vec<Image>;

#[derive(Clone, Debug)]
pub(super) struct State {
    pub conditions: Vec<Condition>,
    /// Those that are still open. None of them is 0, once the zeros have been chosen.
    pub unknowns: Vec<Atom>,
}

/// All that the meaning of a condition depends on: the sum of its sides, and what must not cancel.
type Essence = (Relation, Vector, Option<Vector>);

/// Equal for states that differ only in the sides on which their summands stand.
pub(super) type Key = (Vec<Essence>, Vec<Atom>);

impl Condition {
    pub(super) fn prop(&self, context: &mut Context) -> Limited<Prop> {
        let Context { pool, meter, .. } = context;
        let (left, right) = (pool.sum(self.left.clone()), pool.sum(self.right.clone()));
        let mut parts = match self.relation {
            Relation::AsymEqual | Relation::Irreducible => pool.irreducible_at_top(right),
            _ => Vec::new(),
        };
        match self.relation {
            Relation::Equal | Relation::AsymEqual => parts.push(pool.equal(left, right, meter)?),
            Relation::Distinct => parts.push(!pool.equal(left, right, meter)?),
            Relation::Lacks(constant) => parts.push(!pool.occurs(constant, right, Sum::ZERO)),
            Relation::Within(sort) => parts.push(pool.within(right, sort)),
            Relation::Irreducible => {}
        }
        Ok(pool.and(parts))
    }

    fn essence(&self, meter: &mut Meter) -> Limited<Essence> {
        let irreducible = (self.relation == Relation::AsymEqual).then(|| self.right.clone());
        Ok((self.relation, self.left.plus(&self.right, meter)?, irreducible))
    }
}

impl State {
    pub fn sides(&self) -> impl Iterator<Item = &Vector> {
        self.conditions.iter().flat_map(|condition| [&condition.left, &condition.right])
    }

    pub fn summands(&self) -> usize {
        self.conditions.len() + self.sides().map(Vector::weight).sum::<usize>()
    }

    pub fn key(&self, meter: &mut Meter) -> Limited<Key> {
        let essences = self.conditions.iter().map(|condition| condition.essence(meter));
        Ok((essences.collect::<Limited<_>>()?, self.unknowns.clone()))
    }

    /// What remains when these unknowns are 0, as they are in some solution.
    pub fn without(&self, zeros: &[Atom], meter: &mut Meter) -> Limited<State> {
        let mut state = self.clone();
        state.unknowns.retain(|unknown| !zeros.contains(unknown));
        for condition in &mut state.conditions {
            for zero in zeros {
                condition.left.remove(zero.0);
                condition.right.remove(zero.0);
            }
        }
        state.simplified(meter)
    }

    /// What remains after a letter with which some solution starts.
    pub fn after(&self, letter: &[Image], meter: &mut Meter) -> Limited<State> {
        let mut conditions = Vec::new();
        for &Condition { relation, ref left, ref right } in &self.conditions {
            let (low_left, left) = substitute(left, letter, meter)?;
            let (low_right, right) = substitute(right, letter, meter)?;
            // Only the sides of a disequality can differ here, and it then holds for good.
            if relation != Relation::Distinct || low_left == low_right {
                conditions.push(Condition { relation, left, right });
            }
        }
        let unknowns = letter.iter().filter(|image| image.continues).map(|image| image.unknown).collect();
        State { conditions, unknowns }.simplified(meter)
    }

    /// Drops the conditions that say nothing. The state has a solution, so ground ones are true.
    fn simplified(self, meter: &mut Meter) -> Limited<State> {
        let State { conditions: all, unknowns } = self;
        let is_open = |side: &Vector| atoms(side).any(|atom| unknowns.contains(&atom));
        let (mut conditions, mut seen) = (Vec::new(), HashSet::new());
        for mut condition in all {
            if let Relation::Lacks(constant) = condition.relation {
                let matters = |index| index == constant.0 || unknowns.contains(&Atom(index));
                condition.right =
                    condition.right.entries().iter().filter(|entry| matters(entry.0)).cloned().collect();
            }
            let essence = condition.essence(meter)?;
            let can_cancel = is_open(&condition.right) && condition.right.weight() > 1;
            let says_something = match condition.relation {
                Relation::Equal | Relation::Lacks(_) | Relation::Within(_) => is_open(&essence.1),
                Relation::AsymEqual => is_open(&essence.1) || can_cancel,
                Relation::Irreducible => can_cancel,
                Relation::Distinct => is_open(&essence.1) && essence.1.entries().len() > 1,
            };
            if says_something && seen.insert(essence) {
                conditions.push(condition);
            }
        }
        Ok(State { conditions, unknowns })
    }
}

/// Splits the side's instance into its constants of degree 0, and the rest with one h taken off.
fn substitute(side: &Vector, letter: &[Image], meter: &mut Meter) -> Limited<(Vec<u32>, Vector)> {
    let mut instance = Accumulator::default();
    for (index, factor) in side.entries() {
        let Some(image) = letter.iter().find(|image| image.unknown.0 == *index) else {
            instance.add(*index, factor.clone());
            continue;
        };
        image.constants.iter().for_each(|constant| instance.add(constant.0, factor.clone()));
        if image.continues {
            instance.add(*index, factor.times(&Poly::monomial(1), meter)?);
        }
    }
    let (mut lowest, mut rest) = (Vec::new(), Accumulator::default());
    for (index, mut poly) in instance.finish(meter)?.entries().iter().cloned() {
        if poly.valuation() == 0 {
            lowest.push(index);
            poly.add(&Poly::one(), meter)?;
        }
        rest.add(index, poly.lowered(1));
    }
    Ok((lowest, rest.finish(meter)?))
}
