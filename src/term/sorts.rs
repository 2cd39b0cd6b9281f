//! The order of the sorts.
//!
//! A sort is a set of normal forms. It holds each atom of a sort at or below it. If a sort *with sums*
//! is at or below it, it also holds 0 and every sum of that sort's atoms. The sorts with sums above any
//! one sort form a chain, so those with sums form a tree under `Term`.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

/// The number of a sort, which is greater than those of the sorts above it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SortId(u16);

impl SortId {
    pub const TERM: SortId = SortId(0);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// Sorts, by their numbers.
pub(crate) type SortSet = FixedBitSet;

#[derive(Clone)]
struct SortEntry {
    name: Arc<str>,
    /// Both have the sort itself.
    above: SortSet,
    below: SortSet,
    /// The least sort with sums that is strictly above it, or `Term` for `Term`.
    sums_above: SortId,
}

#[derive(Clone)]
pub(crate) struct Sorts {
    entries: Vec<SortEntry>,
    with_sums: SortSet,
}

impl Default for Sorts {
    fn default() -> Sorts {
        let own = || SortSet::from_iter([0]);
        let term = SortEntry { name: "Term".into(), above: own(), below: own(), sums_above: SortId::TERM };
        Sorts { entries: vec![term], with_sums: own() }
    }
}

impl Sorts {
    /// With `Term`.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Fails with two sorts with sums that would share the new one, though neither is below the other.
    pub fn declare(&mut self, name: &str, parents: &[SortId], has_sums: bool) -> Result<SortId, [SortId; 2]> {
        let (number, mut sums_above) = (self.len(), SortId::TERM);
        let mut above = SortSet::from_iter([0, number]);
        for &parent in parents {
            let other = self.least_with_sums(parent);
            sums_above = self.lower_of(sums_above, other).ok_or([sums_above, other])?;
            above.union_with(&self.entries[parent.index()].above);
        }
        self.entries.push(SortEntry {
            name: name.into(),
            above: above.clone(),
            below: SortSet::new(),
            sums_above,
        });
        above.ones().for_each(|sort| self.entries[sort].below.grow_and_insert(number));
        self.with_sums.extend(has_sums.then_some(number));
        Ok(SortId(number as u16))
    }

    pub fn truncate(&mut self, len: usize) {
        self.entries.truncate(len);
        for set in self.entries.iter_mut().map(|entry| &mut entry.below).chain([&mut self.with_sums]) {
            set.remove_range(len.min(set.len())..);
        }
    }

    pub fn name(&self, sort: SortId) -> &Arc<str> {
        &self.entries[sort.index()].name
    }

    /// Whether the first sort is the second or below it.
    pub fn is_below(&self, lower: SortId, upper: SortId) -> bool {
        self.entries[lower.index()].above.contains(upper.index())
    }

    /// The lower of two sorts, if one is at or below the other.
    pub fn lower_of(&self, a: SortId, b: SortId) -> Option<SortId> {
        self.is_below(a.max(b), a.min(b)).then_some(a.max(b))
    }

    /// The sort and those below it.
    pub fn below(&self, sort: SortId) -> &SortSet {
        &self.entries[sort.index()].below
    }

    /// Whether some atom has both sorts.
    pub fn share_a_subsort(&self, a: SortId, b: SortId) -> bool {
        !self.below(a).is_disjoint(self.below(b))
    }

    pub fn has_sums(&self, sort: SortId) -> bool {
        self.with_sums.contains(sort.index())
    }

    pub fn holds_zero(&self, sort: SortId) -> bool {
        !self.below(sort).is_disjoint(&self.with_sums)
    }

    /// The least sort with sums that holds this one.
    pub fn least_with_sums(&self, sort: SortId) -> SortId {
        if self.has_sums(sort) { sort } else { self.entries[sort.index()].sums_above }
    }

    /// The least sort with sums that holds two such sorts.
    pub fn join_with_sums(&self, mut a: SortId, b: SortId) -> SortId {
        while !self.is_below(b, a) {
            a = self.entries[a.index()].sums_above;
        }
        a
    }

    /// The greatest sorts with sums at or below this one. Each of its sums is in one of them.
    pub fn greatest_with_sums(&self, sort: SortId) -> impl Iterator<Item = SortId> + '_ {
        let is_greatest =
            move |&it: &SortId| it == sort || !self.is_below(self.entries[it.index()].sums_above, sort);
        self.below(sort).intersection(&self.with_sums).map(|it| SortId(it as u16)).filter(is_greatest)
    }

    /// Ground solutions get one fresh constant of each of these: `Term`, the unknowns' sorts, and their sums.
    pub fn of_fresh_constants(&self, of_unknowns: impl Iterator<Item = SortId>) -> Vec<SortId> {
        let named = of_unknowns.flat_map(|sort| self.greatest_with_sums(sort).chain([sort]));
        let set = SortSet::from_iter(named.chain([SortId::TERM]).map(SortId::index));
        Sorts::elements(&set).collect()
    }

    pub fn elements(set: &SortSet) -> impl Iterator<Item = SortId> + '_ {
        set.ones().map(|sort| SortId(sort as u16))
    }

    /// The elements of a set that are below no other.
    pub fn greatest<'a>(&'a self, set: &'a SortSet) -> impl Iterator<Item = SortId> + 'a {
        let is_greatest = |&sort: &usize| self.entries[sort].above.intersection_count(set) == 1;
        set.ones().filter(is_greatest).map(|sort| SortId(sort as u16))
    }
}
