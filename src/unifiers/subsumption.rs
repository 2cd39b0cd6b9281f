//! An index of one leaf's members, which finds the few that may cover a given solution.
//!
//! A value is *rigid* if none of its summands is a parameter, or an application that a rule may rewrite. An
//! instance then changes only the arguments of its summands, and can cancel only two with one symbol and one power.
//! So the parity of each symbol at each power stays the same. A hash of those parities is the value's *fingerprint*.

use std::hash::BuildHasher;

use fixedbitset::FixedBitSet;
use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexMap;
use smallvec::SmallVec;

use super::leaf::Member;
use super::problem::Modulo;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Kind, Pool, Sum, atoms};

/// The fingerprints of a solution's values, and the numbers of their summands.
pub(super) struct Outline(SmallVec<[(u64, usize); 8]>);

#[derive(Default)]
pub(super) struct SubsumptionIndex {
    /// By the places of their rigid values, and then by the fingerprints of those: the members' numbers.
    members: IndexMap<FixedBitSet, HashMap<u64, Vec<usize>>, DefaultHashBuilder>,
    /// For each member and each value, how many summands every instance has at least.
    least_weights: Vec<SmallVec<[usize; 8]>>,
}

impl Outline {
    pub fn of(values: &[Sum], hasher: &DefaultHashBuilder, pool: &Pool) -> Outline {
        let fingerprint = |value: Sum| {
            pool[value]
                .summands()
                .fold(0, |all, (index, power)| all ^ hasher.hash_one((pool.head(Atom(index)), power)))
        };
        Outline(values.iter().map(|&value| (fingerprint(value), pool[value].weight())).collect())
    }

    fn key(&self, places: &FixedBitSet) -> u64 {
        places.ones().fold(0, |key: u64, place| key.rotate_left(7) ^ self.0[place].0)
    }
}

impl SubsumptionIndex {
    /// Enters the members that are new.
    pub fn update(
        &mut self,
        members: &[Member],
        modulo: Modulo,
        hasher: &DefaultHashBuilder,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let is_flexible =
            |atom| pool[atom] == Kind::Parameter || (modulo == Modulo::ACUNh && !pool.rules(atom).is_empty());
        for (number, Member { values, .. }) in members.iter().enumerate().skip(self.least_weights.len()) {
            meter.charge(values.iter().map(|&value| 4 * pool[value].cost()).sum())?;
            let rigid = FixedBitSet::from_iter(
                (0..values.len()).filter(|&place| !atoms(&pool[values[place]]).any(is_flexible)),
            );
            let key = Outline::of(values, hasher, pool).key(&rigid);
            self.members.entry(rigid).or_default().entry(key).or_default().push(number);
            let can_shrink =
                |value: Sum| modulo == Modulo::ACUNh || pool.only_atom(value).is_some_and(is_flexible);
            self.least_weights
                .push(values.iter().map(|&it| if can_shrink(it) { 0 } else { pool[it].weight() }).collect());
        }
        Ok(())
    }

    /// The numbers of the members that the outline does not rule out.
    pub fn candidates(&self, special: &Outline, meter: &mut Meter) -> Limited<Vec<usize>> {
        let alike = self.members.iter().filter_map(|(rigid, members)| members.get(&special.key(rigid)));
        let mut found = Vec::from_iter(alike.flatten().copied());
        meter.charge(4 * self.members.len() + found.len())?;
        found.retain(|&number| {
            self.least_weights[number].iter().zip(&special.0).all(|(least, it)| *least <= it.1)
        });
        Ok(found)
    }
}
