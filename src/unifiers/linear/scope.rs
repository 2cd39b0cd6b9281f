//! Renumbers some coordinates from 0, so that an automaton sees only those that concern it.

use crate::algebra::Vector;

#[derive(Clone)]
pub(in crate::unifiers) struct Scope(Vec<u32>);

impl Scope {
    pub fn new(mut coordinates: Vec<u32>) -> Scope {
        coordinates.sort_unstable();
        Scope(coordinates)
    }

    /// The coordinates, in the order of their new numbers.
    pub fn coordinates(&self) -> &[u32] {
        &self.0
    }

    /// The entries at these coordinates, under their new numbers.
    pub fn narrow(&self, vector: &Vector) -> Vector {
        let entries = vector.entries().iter();
        entries
            .filter_map(|(index, poly)| Some((self.0.binary_search(index).ok()? as u32, poly.clone())))
            .collect()
    }

    /// The inverse of [`Scope::narrow`]. It drops the entries of any auxiliary unknowns.
    pub fn widen(&self, word: &Vector) -> Vector {
        word.head(self.0.len() as u32)
            .iter()
            .map(|(index, poly)| (self.0[*index as usize], poly.clone()))
            .collect()
    }
}
