//! Triangular bases of modules over GF(2)\[h\], by Euclid's algorithm on the leading entries, as for Hermite's form.
//!
//! A row's *pivot* is its last entry within a range of indices. The other entries ride along. Unlike a
//! [`Basis`](super::Basis), this eliminates the indices in an order that the caller chooses.

use std::ops::Range;

use hashbrown::HashMap;

use super::{Poly, Vector};
use crate::limits::{Limited, Meter};

#[derive(Clone)]
pub(crate) struct Hermite {
    pivots: Range<u32>,
    rows: HashMap<u32, Vector>,
}

impl Hermite {
    pub fn within(pivots: Range<u32>) -> Hermite {
        Hermite { pivots, rows: HashMap::new() }
    }

    pub fn pivot<'a>(&self, row: &'a Vector) -> Option<&'a (u32, Poly)> {
        row.head(self.pivots.end).last().filter(|entry| entry.0 >= self.pivots.start)
    }

    /// The rows with the indices of their pivots, which rise.
    pub fn rows(&self) -> Vec<(u32, &Vector)> {
        let mut rows = Vec::from_iter(self.rows.iter().map(|(&index, row)| (index, row)));
        rows.sort_unstable_by_key(|row| row.0);
        rows
    }

    pub fn has_pivot(&self, index: u32) -> bool {
        self.rows.contains_key(&index)
    }

    /// Adds a row. If the rank stays the same, gives what is left of a row that has lost every pivot. Each step can be
    /// undone, so the rows and what is left span what the inserted ones do.
    pub fn insert(&mut self, mut row: Vector, meter: &mut Meter) -> Limited<Option<Vector>> {
        meter.charge(4)?;
        while let Some((index, ours)) = self.pivot(&row) {
            let Some(other) = self.rows.get_mut(index) else {
                self.rows.insert(*index, row);
                return Ok(None);
            };
            let theirs = other.get(*index).expect("a row has its pivot");
            if ours.degree() < theirs.degree() {
                std::mem::swap(other, &mut row);
            } else {
                row.add_scaled(&ours.divided(theirs, meter)?.0, other, meter)?;
            }
        }
        Ok(Some(row))
    }

    /// Adds multiples of the rows to `vector` until no row's pivot divides the vector's own. If it `may_scale`, it
    /// first multiplies the vector by whatever that takes. Gives the product of those factors.
    pub fn reduce(&self, vector: &mut Vector, may_scale: bool, meter: &mut Meter) -> Limited<Poly> {
        let mut scale = Poly::one();
        meter.charge(4)?;
        while let Some((index, ours)) = self.pivot(vector)
            && let Some(row) = self.rows.get(index)
        {
            let theirs = row.get(*index).expect("a row has its pivot");
            let (quotient, rest) = ours.divided(theirs, meter)?;
            if rest.is_zero() {
                vector.add_scaled(&quotient, row, meter)?;
            } else if may_scale {
                let factor = theirs.divided(&theirs.gcd(&rest, meter)?, meter)?.0;
                (*vector, scale) = (vector.scaled(&factor, meter)?, scale.times(&factor, meter)?);
            } else {
                break;
            }
        }
        Ok(scale)
    }
}
