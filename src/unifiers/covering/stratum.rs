//! The members that have one partition, and the test of whether one of them covers a solution.
//!
//! A member covers a solution when the solution identifies at least the same applications, and each
//! of its components differs by an element of M from the member's, summed over the classes that it
//! merges. Remainders modulo M make that an equality, so it is one look-up.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::algebra::{Basis, Vector};
use crate::limits::{Limited, Meter};
use crate::term::Atom;
use crate::theory::Context;
use crate::unifiers::block::{Block, Partition};
use crate::unifiers::cosets::Cosets;
use crate::unifiers::linear::Components;

/// The members as a coarser partition sees them.
#[derive(Default)]
struct View {
    /// How many members were entered.
    entered: usize,
    /// The number of a member, by its remainders.
    members: HashMap<Components, usize>,
}

pub(super) struct Stratum {
    pub cosets: Cosets,
    /// Their remainders.
    pub members: Vec<Components>,
    basis: Basis,
    views: HashMap<Partition, View>,
}

impl Stratum {
    pub fn new(block: &Block, partition: Partition, context: &mut Context) -> Limited<Stratum> {
        let cosets = Cosets::new(block, partition, context)?;
        let basis = Basis::spanning(
            cosets.generators.iter().map(|generator| generator.1.clone()),
            &mut context.meter,
        )?;
        Ok(Stratum { cosets, members: Vec::new(), basis, views: HashMap::new() })
    }

    pub fn add(&mut self, member: &Components, block: &Block, meter: &mut Meter) -> Limited<()> {
        self.members.push(self.remainders(member, &self.cosets.system.partition, block, meter)?);
        Ok(())
    }

    /// The remainders that are not 0, in rising order, of the components summed over each class.
    pub fn remainders(
        &self,
        components: &Components,
        partition: &Partition,
        block: &Block,
        meter: &mut Meter,
    ) -> Limited<Components> {
        let mut sums: BTreeMap<Atom, Vector> = BTreeMap::new();
        for (atom, word) in components {
            let sum = sums.entry(partition.class(*atom, block)).or_default();
            *sum = sum.plus(word, meter)?;
        }
        let mut remainders = Components::new();
        for (atom, sum) in sums {
            let remainder = self.basis.remainder(sum, meter)?;
            remainders.extend((!remainder.is_zero()).then_some((atom, remainder)));
        }
        Ok(remainders)
    }

    /// The number of the member that covers a solution with this partition, if one does.
    fn cover(
        &mut self,
        partition: &Partition,
        components: &Components,
        block: &Block,
        meter: &mut Meter,
    ) -> Limited<Option<usize>> {
        meter.charge(4 + block.applications.len())?;
        if !self.cosets.system.partition.refines(partition, block) {
            return Ok(None);
        }
        let (key, mut view) =
            self.views.remove_entry(partition).unwrap_or_else(|| (partition.clone(), View::default()));
        for (number, member) in self.members.iter().enumerate().skip(view.entered) {
            view.members.insert(self.remainders(member, partition, block, meter)?, number);
        }
        view.entered = self.members.len();
        let found = view.members.get(&self.remainders(components, partition, block, meter)?).copied();
        self.views.insert(key, view);
        Ok(found)
    }
}

/// The numbers of a stratum and of one of its members.
#[derive(Clone, Copy)]
pub(super) struct Cover {
    pub stratum: usize,
    pub member: usize,
}

/// A member that covers the solution with this partition and these components.
pub(super) fn find_cover(
    strata: &mut [Stratum],
    partition: &Partition,
    components: &Components,
    block: &Block,
    meter: &mut Meter,
) -> Limited<Option<Cover>> {
    for (number, stratum) in strata.iter_mut().enumerate() {
        if let Some(member) = stratum.cover(partition, components, block, meter)? {
            return Ok(Some(Cover { stratum: number, member }));
        }
    }
    Ok(None)
}
