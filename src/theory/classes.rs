//! Which applications may be equal, and the lemmas that offer to merge them.

use hashbrown::HashMap;

use super::freshness::Freshness;
use super::lemma::Lemma;
use super::reasons::Why;
use super::solved_form::SolvedForm;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Inference, Pool};

/// Classes for some applications of a block, such that no solution makes two of different classes
/// equal. Nothing is known of an application without a class.
#[derive(Default)]
pub(crate) struct Classes {
    pub of: HashMap<Atom, u32>,
    /// The order in which the facts define the atoms. Unlike their indices, it hardly depends on how the script is
    /// sorted.
    pub ranks: HashMap<Atom, usize>,
}

impl Classes {
    pub fn may_equal(&self, a: Atom, b: Atom, pool: &Pool) -> bool {
        pool.may_merge(a, b) && self.of.get(&a).zip(self.of.get(&b)).is_none_or(|(a, b)| a == b)
    }

    fn rank(&self, atom: Atom) -> usize {
        self.ranks.get(&atom).copied().unwrap_or(usize::MAX)
    }
}

/// What keeps the representatives of a solved form apart. Each has the class of any application that is merged into it,
/// and the least of their ranks.
pub(super) struct Rivals<'a> {
    classes: &'a Classes,
    pub freshness: &'a Freshness,
    inherited: HashMap<Atom, (u32, Why)>,
    ranks: HashMap<Atom, usize>,
}

impl<'a> Rivals<'a> {
    pub fn new(
        classes: &'a Classes,
        freshness: &'a Freshness,
        solved: &mut SolvedForm,
        meter: &mut Meter,
    ) -> Limited<Rivals<'a>> {
        let (mut inherited, mut ranks) = (HashMap::new(), HashMap::new());
        for place in 0..if classes.of.is_empty() { 0 } else { solved.applications.len() } {
            let application = solved.applications[place];
            if let (true, Some(&class)) = (solved.is_bound(application), classes.of.get(&application)) {
                let (representative, why) = solved.representative(application, meter)?;
                inherited.entry(representative).or_insert((class, why));
                let rank = ranks.entry(representative).or_insert(classes.rank(representative));
                *rank = classes.rank(application).min(*rank);
            }
        }
        Ok(Rivals { classes, freshness, inherited, ranks })
    }

    pub fn class(&self, application: Atom) -> Option<(u32, Why)> {
        let own = self.classes.of.get(&application).map(|&class| (class, Why::default()));
        own.or_else(|| self.inherited.get(&application).copied())
    }

    /// The later rank of a merge, and then the earlier one. Merges are tried in this order, as a forger builds a
    /// message.
    pub fn rank(&self, &(a, b): &(Atom, Atom)) -> (usize, usize) {
        let [a, b] = [a, b].map(|it| self.ranks.get(&it).copied().unwrap_or_else(|| self.classes.rank(it)));
        (a.max(b), a.min(b))
    }

    /// The lemma that the reasons force one of the pairs to be equal.
    pub fn lemma(
        &self,
        inference: Inference,
        mut whys: Vec<Why>,
        mut pairs: Vec<(Atom, Atom)>,
        solved: &SolvedForm,
        pool: &mut Pool,
    ) -> Lemma {
        let (mut options, mut is_valid) = (Vec::new(), self.freshness.is_empty());
        pairs.sort_by_cached_key(|pair| self.rank(pair));
        for (a, b) in pairs {
            match self.class(a).zip(self.class(b)) {
                _ if self.freshness.are_apart(a, b, pool) => {}
                Some((ours, theirs)) if ours.0 != theirs.0 => {
                    whys.extend([ours.1, theirs.1]);
                    is_valid = false;
                }
                _ => options.push(pool.same(a, b)),
            }
        }
        Lemma { is_valid, ..Lemma::new(inference, solved.reasons.literals(whys), options) }
    }
}
