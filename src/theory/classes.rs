//! Which applications may be equal, and the lemmas that offer to merge them.

use hashbrown::{HashMap, HashSet};

use super::lemma::Lemma;
use super::reasons::Why;
use super::solved_form::SolvedForm;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool};

/// Classes for some applications of a block, such that no solution makes two of different classes
/// equal. Nothing is known of an application without a class.
#[derive(Default)]
pub(crate) struct Classes {
    pub of: HashMap<Atom, u32>,
    /// Further pairs that no solution makes equal. The greater atom comes first.
    pub apart: HashSet<(Atom, Atom)>,
}

impl Classes {
    pub fn may_equal(&self, a: Atom, b: Atom, pool: &Pool) -> bool {
        pool.may_merge(a, b) && self.of.get(&a).zip(self.of.get(&b)).is_none_or(|(a, b)| a == b)
    }
}

/// The classes as the representatives of a solved form have them: each has that of any of its members.
pub(super) struct Rivals<'a> {
    classes: &'a Classes,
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

    /// Whether two different representatives differ in every solution, whatever is merged.
    pub fn are_apart(&self, a: Atom, b: Atom, pool: &Pool) -> bool {
        !pool.may_merge(a, b) || self.classes.apart.contains(&(a.max(b), a.min(b)))
    }

    /// The lemma that the reasons force one of the pairs to be equal.
    pub fn lemma(
        &self,
        mut whys: Vec<Why>,
        pairs: impl IntoIterator<Item = (Atom, Atom)>,
        solved: &SolvedForm,
        pool: &mut Pool,
    ) -> Lemma {
        let (mut options, mut is_valid) = (Vec::new(), self.classes.apart.is_empty());
        for (a, b) in pairs {
            match self.class(a).zip(self.class(b)) {
                _ if self.are_apart(a, b, pool) => {}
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
