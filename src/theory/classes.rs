//! Which applications may be equal, and the lemmas that offer to merge them.

use hashbrown::{HashMap, HashSet};

use super::lemma::Lemma;
use super::reasons::Why;
use super::solved_form::SolvedForm;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool, Sum};

/// Classes for some applications of a block, such that no solution makes two of different classes
/// equal. Nothing is known of an application without a class.
#[derive(Default)]
pub(crate) struct Classes {
    pub of: HashMap<Atom, u32>,
    /// Further pairs that no solution makes equal. The greater atom comes first.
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

impl Classes {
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
                        ..Lemma::conflict(solved.reasons.literals([why, other.1]))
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

    pub fn may_equal(&self, a: Atom, b: Atom, pool: &Pool) -> bool {
        pool.may_merge(a, b) && self.of.get(&a).zip(self.of.get(&b)).is_none_or(|(a, b)| a == b)
    }
}

/// The classes as the representatives of a solved form have them: each has that of any of its members.
pub(super) struct Rivals<'a> {
    pub classes: &'a Classes,
    inherited: HashMap<Atom, (u32, Why)>,
}

impl<'a> Rivals<'a> {
    pub fn new(classes: &'a Classes, solved: &mut SolvedForm, meter: &mut Meter) -> Limited<Rivals<'a>> {
        let mut inherited = HashMap::new();
        for place in 0..if classes.of.is_empty() { 0 } else { solved.applications.len() } {
            let application = solved.applications[place];
            if let (true, Some(&class)) = (solved.is_bound(application), classes.of.get(&application)) {
                let (representative, why) = solved.representative(application, meter)?;
                inherited.entry(representative).or_insert((class, why));
            }
        }
        Ok(Rivals { classes, inherited })
    }

    pub fn class(&self, application: Atom) -> Option<(u32, Why)> {
        let own = self.classes.of.get(&application).map(|&class| (class, Why::default()));
        own.or_else(|| self.inherited.get(&application).copied())
    }

    /// The lemma that the reasons force one of the pairs to be equal.
    pub fn lemma(
        &self,
        mut whys: Vec<Why>,
        pairs: impl IntoIterator<Item = (Atom, Atom)>,
        solved: &SolvedForm,
        pool: &mut Pool,
    ) -> Lemma {
        let (mut options, mut is_valid) =
            (Vec::new(), self.classes.apart.is_empty() && self.classes.fresh.is_empty());
        for (a, b) in pairs {
            match self.class(a).zip(self.class(b)) {
                _ if self.classes.are_apart(a, b, pool) => {}
                Some((ours, theirs)) if ours.0 != theirs.0 => {
                    whys.extend([ours.1, theirs.1]);
                    is_valid = false;
                }
                _ => options.push(pool.same(a, b)),
            }
        }
        Lemma { is_valid, ..Lemma::new(solved.reasons.literals(whys), options) }
    }
}
