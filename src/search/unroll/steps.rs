//! The variables of an unrolling: a bit for each unknown, slot and power of h.
//!
//! A *slot* is a component: a constant's, an application's or a parameter's. Equal applications
//! share the slot of the first of them, and the slots that this leaves over serve as parameters.

use hashbrown::HashMap;

use crate::algebra::Vector;
use crate::limits::Limited;
use crate::search::Context;
use crate::search::sat::{Instance, Lit};
use crate::term::{Atom, Pool};

pub(super) struct Steps {
    pub steps: usize,
    pub slots: usize,
    /// For each constant and application, the slots that it may be in, and when it is.
    pub homes: HashMap<Atom, Vec<(usize, Lit)>>,
    /// For each unknown, its first bit. The others follow, slot by slot.
    first_bits: HashMap<Atom, Lit>,
}

/// The summands of a sum in one slot, as powers of h with their bits, in rising order.
pub(super) type Columns = Vec<(usize, Lit)>;

impl Steps {
    pub fn new(steps: usize, slots: usize) -> Steps {
        Steps { steps, slots, homes: HashMap::new(), first_bits: HashMap::new() }
    }

    pub fn columns(&mut self, sum: &Vector, slot: usize, sat: &mut Instance, pool: &Pool) -> Columns {
        let mut columns = Columns::new();
        for (index, poly) in sum.entries() {
            if pool.is_unknown(Atom(*index)) {
                let first = self
                    .first_bits
                    .entry(Atom(*index))
                    .or_insert_with(|| sat.variables(self.slots * self.steps));
                let first = first.later(slot * self.steps);
                columns
                    .extend(poly.powers().flat_map(|power| {
                        (0..self.steps).map(move |step| (power + step, first.later(step)))
                    }));
            } else if let Some(homes) = self.homes.get(&Atom(*index))
                && let Ok(place) = homes.binary_search_by_key(&slot, |home| home.0)
            {
                columns.extend(poly.powers().map(|power| (power, homes[place].1)));
            }
        }
        columns.sort_by_key(|column| column.0);
        columns
    }

    /// The unknowns that have bits, in rising order.
    pub fn unknowns(&self) -> Vec<Atom> {
        let mut unknowns: Vec<Atom> = self.first_bits.keys().copied().collect();
        unknowns.sort_unstable();
        unknowns
    }

    /// The powers of h that the last model sets for an unknown in a slot.
    pub fn powers(
        &self,
        unknown: Atom,
        slot: usize,
        sat: &Instance,
        context: &mut Context,
    ) -> Limited<Vec<usize>> {
        context.meter.charge(self.steps)?;
        let Some(first) = self.first_bits.get(&unknown) else { return Ok(Vec::new()) };
        Ok((0..self.steps).filter(|step| sat.holds(first.later(slot * self.steps + step))).collect())
    }
}

/// Each power of h that has a summand, with the bits of its summands.
pub(super) fn by_power(
    columns: &Columns,
) -> impl Iterator<Item = (usize, smallvec::SmallVec<[Lit; 8]>)> + '_ {
    columns
        .chunk_by(|a, b| a.0 == b.0)
        .map(|column| (column[0].0, column.iter().map(|entry| entry.1).collect()))
}
