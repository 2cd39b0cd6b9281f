//! What follows from the collisions that the search has refuted. It rests on all the facts of a block.

use hashbrown::{HashMap, HashSet};

use super::lemma::Lemma;
use super::reasons::Why;
use super::solved_form::SolvedForm;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Inference, Pool, Sum};

#[derive(Default)]
pub(crate) struct Freshness {
    /// Pairs of applications that no solution makes equal. The greater atom comes first.
    pub apart: HashSet<(Atom, Atom)>,
    pub pads: Vec<Pad>,
    /// The times of some reducts, and those of the *fresh* applications and the names of pads. Such an atom is in the
    /// value of no earlier reduct, and equals no other fresh one.
    pub times: HashMap<Atom, usize>,
    pub fresh: HashMap<Atom, usize>,
}

/// An application that masks an output, as a one-time pad does: in every solution, the output's value is that
/// application plus other atoms, and pads can be ordered so that no output holds a later one. So the outputs can take
/// the place of their pads in the basis of all terms. Then the attacker's span has no unknown, whatever they hide.
#[derive(Clone, Copy)]
pub(crate) struct Pad {
    pub output: Sum,
    pub application: Atom,
    /// A constant that stands for the output in that basis.
    pub name: Atom,
}

impl Freshness {
    pub fn is_empty(&self) -> bool {
        self.apart.is_empty() && self.fresh.is_empty()
    }

    /// Whether two different applications are known to differ, pair by pair.
    pub fn are_apart(&self, a: Atom, b: Atom, pool: &Pool) -> bool {
        !pool.may_merge(a, b) || self.apart.contains(&(a.max(b), a.min(b)))
    }

    /// The conflict, if the solved form has merged two applications that are apart.
    pub(super) fn wrong_merge(&self, solved: &mut SolvedForm, meter: &mut Meter) -> Limited<Option<Lemma>> {
        let mut merged = HashMap::<Atom, Vec<(Atom, Why)>>::new();
        for place in 0..if self.apart.is_empty() { 0 } else { solved.applications.len() } {
            let application = solved.applications[place];
            if solved.is_bound(application) {
                let (representative, why) = solved.representative(application, meter)?;
                let equal =
                    merged.entry(representative).or_insert_with(|| vec![(representative, Why::default())]);
                meter.charge(4 * equal.len())?;
                if let Some(other) = equal
                    .iter()
                    .find(|it| self.apart.contains(&(it.0.max(application), it.0.min(application))))
                {
                    return Ok(Some(Lemma {
                        is_valid: false,
                        ..Lemma::conflict(Inference::Separation, solved.reasons.literals([why, other.1]))
                    }));
                }
                equal.push((application, why));
            }
        }
        Ok(None)
    }

    pub fn is_fresh_after(&self, atom: Atom, time: usize) -> bool {
        self.fresh.get(&atom).is_some_and(|&its| its > time)
    }
}
