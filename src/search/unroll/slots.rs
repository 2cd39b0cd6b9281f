//! A slot for each constant and application, and the variables that say which applications are equal.
//!
//! An application is *at home* in exactly one slot: its own, or that of an earlier application which
//! is in its own slot and has equal arguments. Two with equal arguments may still stay apart. That is a
//! collision, and a lemma forbids it once it matters. The atomic unknowns come last, and each may be at
//! home with any earlier atom whose sort fits.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::gates;
use crate::algebra::Monomial;
use crate::limits::{Limited, Meter};
use crate::search::definitions::Definitions;
use crate::search::sat::{CLAUSE_COST, Instance, Lit};
use crate::search::skeleton::Skeleton;
use crate::term::{Atom, Contents, Kind, Node, Pool, Prop, SortId, Sum, Test, atoms};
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
    /// The sort of the parameters. Any is sound, and a low one lets them stand in many terms.
    parameter_sort: SortId,
    /// The sums of two arguments that a choice of home compares, each with those arguments.
    compared: HashMap<Sum, [Sum; 2]>,
}

/// The atom that each slot stands for in a model.
pub(super) type Occupants = HashMap<Slot, Atom>;

impl Slots {
    /// Two applications share no slot if the fixed facts keep them apart.
    pub fn new(
        block: &Contents,
        fixed: &[Prop],
        definitions: Definitions,
        skeleton: &mut Skeleton,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Slots> {
        let mut named = Vec::from_iter(block.atoms.iter().copied().filter(|&atom| !pool.is_unknown(atom)));
        named.sort_by_key(|&atom| {
            (!pool.is_ground_atom(atom), pool.is_atomic(atom), definitions.atom_rank(atom))
        });
        let (classes, disjoint) = (definitions.into_classes(), DisjointSums::among(fixed, pool));
        let (mut all, mut by_symbol) = (HashMap::<Atom, Vec<(Slot, Lit)>>::new(), HashMap::new());
        let mut compared = HashMap::new();
        for (&atom, own) in named.iter().zip((0..).map(Slot)) {
            let alike: &mut Vec<Atom> = by_symbol.entry(pool.head(atom)).or_default();
            let earlier = if pool.is_atomic(atom) { &named[..own.0 as usize] } else { &alike[..] };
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
                let arguments =
                    if pool.is_atomic(atom) { Prop::TRUE } else { pool.equal_arguments(atom, other, meter)? };
                for equal in pool.conjuncts(arguments) {
                    let equal = skeleton.literal(equal);
                    skeleton.sat.clause([!is_here, equal]);
                }
                if !pool.is_atomic(atom) {
                    for (ours, theirs) in Vec::from_iter(pool.argument_pairs(atom, other, false)) {
                        compared.entry(pool.add(ours, theirs, meter)?).or_insert([ours, theirs]);
                    }
                }
                homes.push((slot, is_here));
            }
            homes.push((own, if homes.is_empty() { Lit::TRUE } else { skeleton.sat.variable() }));
            let choices = Vec::from_iter(homes.iter().map(|home| home.1));
            gates::require_pass(&mut skeleton.sat, Test::Disjoint, &choices, [Lit::TRUE; 3]);
            skeleton.sat.clause(choices);
            all.insert(atom, homes);
            alike.push(atom);
        }
        let sorts = block.predicates.iter().filter_map(|&predicate| match pool[predicate] {
            Node::Within(_, sort) => Some(sort),
            _ => None,
        });
        Ok(Slots { named, homes: all, parameter_sort: sorts.max().unwrap_or_default(), compared })
    }

    /// Two arguments that add up to the sum, if a choice of home compares such.
    pub fn compared(&self, sum: Sum) -> Option<[Sum; 2]> {
        self.compared.get(&sum).copied()
    }

    pub fn may_have_sort(&self, slot: Slot, sort: SortId, pool: &Pool) -> bool {
        match self.named.get(slot.0 as usize) {
            Some(&atom) => pool.may_have_sort(atom, sort),
            None => pool.sorts().is_below(self.parameter_sort, sort),
        }
    }

    /// The literal that a slot may hold summands. A slot whose atom is at home elsewhere stands for a parameter.
    /// But that of an atomic unknown has no one sort, so it is used only while that unknown is at home in it.
    pub fn may_be_used(&self, slot: Slot, pool: &Pool) -> Lit {
        let atomic = self.named.get(slot.0 as usize).filter(|&&atom| pool.is_atomic(atom));
        atomic.map_or(Lit::TRUE, |&atom| self.is_in(atom, slot))
    }

    /// The atom of a slot in a model. Where no atom is at home, it is a parameter that fits the slot.
    pub fn occupant(&self, slot: Slot, occupants: &mut Occupants, pool: &mut Pool) -> Atom {
        let sort = self.named.get(slot.0 as usize).map_or(self.parameter_sort, |&atom| pool.sort(atom));
        *occupants.entry(slot).or_insert_with(|| pool.fresh_of_sort(Kind::Parameter, sort))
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
    pub fn columns(&self, summands: &[Monomial], meter: &mut Meter) -> Limited<Vec<Column>> {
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
            solved.applications.extend(pool.is_mergeable(atom).then_some(atom));
            let Some(&(slot, _)) = self.homes(atom).iter().find(|home| sat.holds(home.1)) else { continue };
            if let Err(taken) = occupants.try_insert(slot, atom) {
                solved.suppose_equal(atom, *taken.entry.get(), pool);
            }
        }
        solved.applications.sort_unstable();
        (solved, occupants)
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
