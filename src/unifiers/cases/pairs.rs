//! Finds the applications whose equality matters modulo ACh.
//!
//! Two classes can cancel only where the constraints tie them together. Elsewhere a solution in
//! which they are equal falls apart into a word for each, and is an instance of one where they differ.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashSet;

use crate::limits::Limited;
use crate::links::Links;
use crate::term::{Atom, atoms};
use crate::theory::Context;
use crate::unifiers::block::{Block, Partition};
use crate::unifiers::linear::{Row, System};

/// The finest partition that makes these pairs of applications equal.
pub(super) fn partition(equal: &[(Atom, Atom)], block: &Block) -> Partition {
    let applications = &block.applications;
    let mut links = Links::new(applications.len());
    for &(a, b) in equal {
        links.join([a, b].map(|atom| applications.partition_point(|&other| other < atom) as u32));
    }
    Partition((0..applications.len() as u32).map(|place| applications[links.root(place) as usize]).collect())
}

/// Two classes of one symbol that are tied together and not yet known to be `different`.
pub(super) fn undecided(
    system: &System,
    different: &[(Atom, Atom)],
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Option<(Atom, Atom)>> {
    let mut differences = Vec::new();
    for &(a, b) in different {
        differences.extend(system.differences(a, b, meter)?);
    }
    let rows: Vec<&Row> = [&system.equations, &system.groups, &system.disequations, &differences]
        .into_iter()
        .flatten()
        .collect();
    // The rows follow the coordinates.
    let width = system.part_of.len();
    let mut links = Links::new(width + rows.len());
    for (row, node) in rows.iter().zip(width as u32..) {
        meter.charge(2 * row.unknowns.cost())?;
        links.join(row.unknowns.indices().chain([node]));
    }
    let mut tied: BTreeMap<_, BTreeSet<Atom>> = BTreeMap::new();
    for (row, node) in rows.iter().zip(width as u32..) {
        meter.charge(4 * row.atoms.cost())?;
        for (symbol, class) in atoms(&row.atoms).filter_map(|atom| Some((pool.symbol(atom)?, atom))) {
            tied.entry((links.root(node), symbol)).or_default().insert(class);
        }
    }
    let known: HashSet<(Atom, Atom)> = different.iter().map(|&(a, b)| (a.min(b), a.max(b))).collect();
    for classes in tied.values() {
        for &b in classes {
            for &a in classes.range(..b) {
                meter.charge(2)?;
                let are_ground = pool.is_ground_atom(a) && pool.is_ground_atom(b);
                if !are_ground && !known.contains(&(a, b)) {
                    return Ok(Some((a, b)));
                }
            }
        }
    }
    Ok(None)
}
