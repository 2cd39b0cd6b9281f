//! Moves between vectors over atoms and vectors over a numbered list of unknowns.

use crate::algebra::{Accumulator, Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::Atom;

/// The coefficients of the `unknowns`, which are in rising order, by their places in that list.
pub(crate) fn linear_part(vector: &Vector, unknowns: &[Atom]) -> Vector {
    let numbered = |(index, poly): &(u32, Poly)| {
        Some((unknowns.binary_search(&Atom(*index)).ok()? as u32, poly.clone()))
    };
    vector.entries().iter().filter_map(numbered).collect()
}

/// The values of `count` unknowns, from each atom's coefficients in them.
pub(super) fn values_of(
    words: impl IntoIterator<Item = (Atom, Vector)>,
    count: usize,
    meter: &mut Meter,
) -> Limited<Vec<Vector>> {
    let mut sums: Vec<Accumulator> = (0..count).map(|_| Accumulator::default()).collect();
    for (atom, word) in words {
        word.entries().iter().for_each(|(unknown, poly)| sums[*unknown as usize].add(atom.0, poly.clone()));
    }
    sums.into_iter().map(|sum| sum.finish(meter)).collect()
}
