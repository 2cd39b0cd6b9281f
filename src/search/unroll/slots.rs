//! A slot for each constant and application, and the variables that say which applications are equal.
//!
//! An application is *at home* in exactly one slot: its own, or that of an earlier application which
//! is in its own slot and has equal arguments. Two with equal arguments may still stay apart. That is a
//! collision, and a lemma forbids it once it matters.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::gates;
use crate::algebra::Summand;
use crate::limits::{Limited, Meter};
use crate::search::definitions::Definitions;
use crate::search::sat::{CLAUSE_COST, Instance, Lit};
use crate::search::skeleton::Skeleton;
use crate::term::{Atom, Kind, Node, Pool, Prop, Sum, Test, atoms};
use crate::theory::{Context, SolvedForm};

/// The slots of parameters follow those of the named atoms.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Slot(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Column {
    pub slot: Slot,
    pub power: usize,
}

impl Column {
    pub fn raised(self, by: usize) -> Column {
        Column { power: self.power + by, ..self }
    }
}

pub(super) struct Slots {
    /// The atom of each slot.
    named: Vec<Atom>,
    /// Where each atom can be, in rising order, with the literal that it is there.
    homes: HashMap<Atom, Vec<(Slot, Lit)>>,
}

/// The atom that each slot stands for in a model. One that no atom is at home in is a parameter's.
pub(super) struct Occupants(HashMap<Slot, Atom>);

impl Occupants {
    pub fn of(&mut self, slot: Slot, pool: &mut Pool) -> Atom {
        *self.0.entry(slot).or_insert_with(|| pool.fresh(Kind::Parameter))
    }
}

impl Slots {
    /// Two applications share no slot if the fixed facts keep them apart.
    pub fn new(
        block: &[Atom],
        fixed: &[Prop],
        definitions: Definitions,
        skeleton: &mut Skeleton,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Slots> {
        let mut named = Vec::from_iter(block.iter().copied().filter(|&atom| !pool.is_unknown(atom)));
        named.sort_by_key(|&atom| (!pool.is_ground_atom(atom), definitions.atom_rank(atom)));
        let (classes, disjoint) = (definitions.into_classes(), DisjointSums::among(fixed, pool));
        let (mut all, mut by_symbol) = (HashMap::<Atom, Vec<(Slot, Lit)>>::new(), HashMap::new());
        for (&atom, own) in named.iter().zip((0..).map(Slot)) {
            let earlier: &mut Vec<Atom> = by_symbol.entry(pool.symbol(atom).unwrap_or(atom)).or_default();
            meter.charge(10 + 2 * earlier.len())?;
            let mut homes = Vec::new();
            for &other in earlier.iter() {
                if !classes.may_equal(atom, other, pool) || disjoint.part(atom, other, pool) {
                    continue;
                }
                meter.charge(4 * CLAUSE_COST as usize)?;
                let (Some(&(slot, is_at_home)), is_here) = (all[&other].last(), skeleton.sat.variable())
                else {
                    continue;
                };
                skeleton.sat.clause([!is_here, is_at_home]);
                for place in 0..pool.arguments(atom).len() {
                    let equal =
                        pool.equal(pool.arguments(atom)[place], pool.arguments(other)[place], meter)?;
                    let equal = skeleton.literal(equal);
                    skeleton.sat.clause([!is_here, equal]);
                }
                homes.push((slot, is_here));
            }
            homes.push((own, if homes.is_empty() { Lit::TRUE } else { skeleton.sat.variable() }));
            let choices = Vec::from_iter(homes.iter().map(|home| home.1));
            gates::require_pass(&mut skeleton.sat, Test::Disjoint, &choices, [Lit::TRUE; 3]);
            skeleton.sat.clause(choices);
            all.insert(atom, homes);
            earlier.push(atom);
        }
        Ok(Slots { named, homes: all })
    }

    /// The slot of the parameter with this number.
    pub fn parameter(&self, number: usize) -> Slot {
        Slot((self.named.len() + number) as u32)
    }

    pub fn homes(&self, atom: Atom) -> &[(Slot, Lit)] {
        self.homes.get(&atom).map_or(&[], |homes| homes)
    }

    /// The literal that the atom is at home in the slot.
    pub fn is_in(&self, atom: Atom, slot: Slot) -> Lit {
        let homes = self.homes(atom);
        homes.binary_search_by_key(&slot, |home| home.0).map_or(Lit::FALSE, |place| homes[place].1)
    }

    /// The columns that some summands can fall in, in rising order.
    pub fn columns(&self, summands: &[Summand], meter: &mut Meter) -> Limited<Vec<Column>> {
        let mut columns = Vec::with_capacity(summands.len());
        for &(index, power) in summands {
            meter.charge(4 + 4 * self.homes(Atom(index)).len())?;
            columns.extend(self.homes(Atom(index)).iter().map(|&(slot, _)| Column { slot, power }));
        }
        columns.sort_unstable();
        columns.dedup();
        Ok(columns)
    }

    /// The merges of the last model.
    pub fn read(&self, sat: &Instance, pool: &mut Pool) -> (SolvedForm, Occupants) {
        let (mut solved, mut occupants) = (SolvedForm::default(), HashMap::new());
        for &atom in &self.named {
            solved.applications.extend(pool.symbol(atom).map(|_| atom));
            let Some(&(slot, _)) = self.homes(atom).iter().find(|home| sat.holds(home.1)) else { continue };
            if let Err(taken) = occupants.try_insert(slot, atom) {
                solved.suppose_equal(atom, *taken.entry.get(), pool);
            }
        }
        solved.applications.sort_unstable();
        (solved, Occupants(occupants))
    }
}

/// For each application, the sums it stands in whose summands must be disjoint.
struct DisjointSums(HashMap<Atom, SmallVec<[Sum; 2]>>);

impl DisjointSums {
    fn among(facts: &[Prop], pool: &Pool) -> DisjointSums {
        let mut sums = HashMap::<Atom, SmallVec<[Sum; 2]>>::new();
        for &fact in facts.iter().filter(|fact| fact.is_positive()) {
            if let Node::Test(Test::Disjoint, sum, None) = pool[fact] {
                let applications = atoms(&pool[sum]).filter(|&atom| pool.symbol(atom).is_some());
                applications.for_each(|atom| sums.entry(atom).or_default().push(sum));
            }
        }
        DisjointSums(sums)
    }

    /// Whether the two would cancel in one of the sums if they were equal.
    fn part(&self, a: Atom, b: Atom, pool: &Pool) -> bool {
        let share_a_power =
            |&sum: &Sum| pool[sum].get(a.0).zip(pool[sum].get(b.0)).is_some_and(|(a, b)| a.overlaps(b));
        self.0.get(&a).is_some_and(|sums| sums.iter().any(share_a_power))
    }
}
