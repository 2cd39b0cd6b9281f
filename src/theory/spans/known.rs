//! What the attacker has at a stage whatever the unknowns are, so that a step on it takes no choice.
//!
//! Such a *free* step is marked at once. A refutation holds however many steps are active, so it never rests on the
//! mark. And the step's result is truly deducible, since its premises are sums of what was active before it.
//! The mark outlasts later choices, so only stages count that stay below this one under every choice of the guards.

use super::elements::{Elements, Ring};
use crate::algebra::{Echelon, Hermite, Monomial, Vector, summands};
use crate::limits::{Limited, Meter};
use crate::term::{Node, Pool, Prop, Step};
use crate::theory::solved_form::SolvedForm;

/// The span of the active generators and of the targets below, with the unknowns taken for atoms.
pub(super) enum Known {
    Sums(Echelon<Monomial>),
    Multiples { rows: Hermite, may_divide: bool },
}

impl Known {
    pub fn at(
        space: usize,
        elements: &Elements<'_>,
        solved: &mut SolvedForm,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Known> {
        let mut known = match elements.ring {
            Ring::Bits => Known::Sums(Echelon::default()),
            ring => {
                Known::Multiples { rows: Hermite::within(0..u32::MAX), may_divide: ring == Ring::Fractions }
            }
        };
        let stays_below = |lower| elements.stays_below(lower, space);
        for element in elements.all.iter().filter(|it| it.space.is_some_and(stays_below)) {
            known.insert(element.target.clone(), meter)?;
        }
        let stage = elements.stage(space).expect("only the attacker takes steps");
        let given = stage.knowledge.outputs().filter(|&it| elements.is_given(it, stage)).map(|it| it.1);
        let marks = elements.marks_below(space).filter(|it| it.space == space || stays_below(it.space));
        for generator in given.chain(marks.map(|it| it.result)) {
            known.insert(solved.resolve(&pool[generator], meter)?.0, meter)?;
        }
        Ok(known)
    }

    /// Whether the formula that a step is `taken` asks for nothing but terms of the span.
    pub fn has_premises(
        &self,
        step: Step,
        taken: Prop,
        solved: &mut SolvedForm,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<bool> {
        // The hull needs the premises of such a step as literals.
        if matches!(step, Step::Compose(application) if pool.is_from_a_pattern(application, meter)?) {
            return Ok(false);
        }
        for part in pool.conjuncts(taken) {
            let holds = match pool[part] {
                Node::Step(..) => true,
                Node::Deducible(premise, _) => {
                    self.contains(solved.resolve(&pool[premise], meter)?.0, meter)?
                }
                _ => false,
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn insert(&mut self, term: Vector, meter: &mut Meter) -> Limited<()> {
        match self {
            Known::Sums(rows) => rows.insert(summands(&term, meter)?, meter).map(drop),
            Known::Multiples { rows, .. } => rows.insert(term, meter).map(drop),
        }
    }

    fn contains(&self, mut term: Vector, meter: &mut Meter) -> Limited<bool> {
        match self {
            Known::Sums(rows) => Ok(rows.recipe(&term, meter)?.is_some()),
            Known::Multiples { rows, may_divide } => {
                rows.reduce(&mut term, *may_divide, meter).map(|_| term.is_zero())
            }
        }
    }
}
