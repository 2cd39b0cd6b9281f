//! Finds a way for a family's words to nest that no solution has.
//!
//! An atom stands in a holder when its word is not 0 at the holder's coordinate. A chain of these
//! must not lead from a class back to itself, nor from a constant to a term that it is kept out of.
//! If the catalogues allow no such chain, every choice of words gives terms.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

use crate::limits::{Limited, Meter};
use crate::term::Atom;
use crate::unifiers::family::Draft;
use crate::unifiers::linear::{Layout, Owner, System};

/// The atom is in a summand of the holder of this number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Nesting {
    pub atom: Atom,
    pub holder: usize,
}

/// A forbidden chain, each link of which some word has. The holders must be coordinates.
pub(super) fn conflict(
    system: &System,
    layout: &Layout,
    draft: &Draft,
    meter: &mut Meter,
) -> Limited<Option<Vec<Nesting>>> {
    let first_holder = system.part_of.len() - system.holders.len();
    let mut possible = Possible { system, holders: BTreeMap::new() };
    for (number, (atom, piece)) in layout.pieces.iter().enumerate() {
        let support = draft.catalogue(number).support(meter)?;
        let coordinates = support.into_iter().map(|index| piece.scope.coordinates()[index as usize]);
        let holders = coordinates.filter_map(|coordinate| (coordinate as usize).checked_sub(first_holder));
        possible.holders.entry(*atom).or_default().extend(holders);
    }
    let restricted: BTreeSet<Atom> =
        system.holders.iter().filter_map(|holder| holder.owner.restricted()).collect();
    for constant in restricted {
        if let Some(chain) = possible.chain_from(constant, &mut HashMap::new(), meter)? {
            return Ok(Some(chain));
        }
    }
    let mut seen = HashMap::new();
    for &atom in possible.holders.keys() {
        if let Some(chain) = possible.chain_from(atom, &mut seen, meter)? {
            return Ok(Some(chain));
        }
    }
    Ok(None)
}

struct Possible<'a> {
    system: &'a System,
    /// The holders that each atom can stand in.
    holders: BTreeMap<Atom, Vec<usize>>,
}

impl Possible<'_> {
    /// Searches depth first. `seen` has each atom's place on the path, or `None` once it was left.
    fn chain_from(
        &self,
        root: Atom,
        seen: &mut HashMap<Atom, Option<usize>>,
        meter: &mut Meter,
    ) -> Limited<Option<Vec<Nesting>>> {
        // Each atom on the path, with the number of its holders that were tried.
        let mut path = vec![(root, 0)];
        seen.insert(root, Some(0));
        while let Some((atom, tried)) = path.last_mut() {
            meter.charge(6)?;
            let Some(&holder) = self.holders.get(atom).and_then(|holders| holders.get(*tried)) else {
                seen.insert(*atom, None);
                path.pop();
                continue;
            };
            *tried += 1;
            let start = match self.system.holders[holder].owner {
                Owner::Restriction(constant) => (constant == root).then_some(0),
                Owner::Class(class) if seen.contains_key(&class) => seen[&class],
                Owner::Class(class) => {
                    seen.insert(class, Some(path.len()));
                    path.push((class, 0));
                    None
                }
            };
            if let Some(start) = start {
                let link =
                    |&(atom, tried): &(Atom, usize)| Nesting { atom, holder: self.holders[&atom][tried - 1] };
                return Ok(Some(path[start..].iter().map(link).collect()));
            }
        }
        Ok(None)
    }
}
