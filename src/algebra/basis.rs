//! Bases of modules in weak Popov form, by the algorithm of Mulders and Storjohann.
//!
//! A row's *pivot* is its first entry of highest degree, and no two rows share a pivot index.
//! Reducing by such rows never raises a degree, and the rows are a Gröbner basis of their span:
//! two vectors have the same remainder exactly when they differ by an element of it.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::{Poly, Vector};
use crate::limits::{Limited, Meter};

/// Only the entries before index `cut` are reduced. Later ones ride along, and so record which
/// combination of the inserted rows each row is.
#[derive(Clone)]
pub(crate) struct Basis {
    cut: u32,
    rows: Vec<Vector>,
    row_of_pivot: HashMap<u32, usize>,
}

impl Default for Basis {
    fn default() -> Basis {
        Basis::before(u32::MAX)
    }
}

impl Basis {
    /// An empty basis over the indices before `cut`.
    pub fn before(cut: u32) -> Basis {
        Basis { cut, rows: Vec::new(), row_of_pivot: HashMap::new() }
    }

    pub fn spanning(rows: impl IntoIterator<Item = Vector>, meter: &mut Meter) -> Limited<Basis> {
        let mut basis = Basis::default();
        for row in rows {
            basis.insert(row, meter)?;
        }
        Ok(basis)
    }

    /// Generators of the intersection of two spans, by the algorithm of Zassenhaus: a combination of
    /// the rows (a, a) and (b, 0) that vanishes in its first half has such an element in its second.
    pub fn intersection(ours: &[Vector], theirs: &[Vector], meter: &mut Meter) -> Limited<Vec<Vector>> {
        let cut = ours.iter().chain(theirs).flat_map(Vector::indices).max().map_or(0, |last| last + 1);
        let (mut basis, mut common) = (Basis::before(cut), Vec::new());
        for row in ours.iter().map(|row| row.clone().joined(cut, row)).chain(theirs.iter().cloned()) {
            let vanished = basis.insert(row, meter)?;
            common.extend(vanished.filter(|row| !row.is_zero()).map(|row| row.tail(cut)));
        }
        Ok(common)
    }

    pub fn rows(&self) -> &[Vector] {
        &self.rows
    }

    /// The first entry of highest degree before the cut.
    pub fn pivot<'a>(&self, row: &'a Vector) -> Option<&'a (u32, Poly)> {
        row.head(self.cut).iter().min_by_key(|entry| Reverse(entry.1.degree()))
    }

    /// Adds a row. If the rank stays the same, gives the row that vanished before the cut.
    pub fn insert(&mut self, mut row: Vector, meter: &mut Meter) -> Limited<Option<Vector>> {
        loop {
            self.reduce_pivot(&mut row, meter)?;
            let Some(&(index, _)) = self.pivot(&row) else {
                return Ok(Some(row));
            };
            let place = *self.row_of_pivot.entry(index).or_insert(self.rows.len());
            if place == self.rows.len() {
                self.rows.push(row);
                return Ok(None);
            }
            std::mem::swap(&mut self.rows[place], &mut row);
        }
    }

    /// Lowers the pivot of `vector` as far as it goes. An element of the span vanishes.
    pub fn reduce_pivot(&self, vector: &mut Vector, meter: &mut Meter) -> Limited<()> {
        while let Some((factor, row)) = self.pivot(vector).and_then(|entry| self.reducer(entry)) {
            vector.add_scaled(&factor, row, meter)?;
        }
        Ok(())
    }

    /// The one irreducible vector that differs from `vector` by an element of the span.
    pub fn remainder(&self, mut vector: Vector, meter: &mut Meter) -> Limited<Vector> {
        loop {
            meter.charge(vector.entries().len())?;
            let reducible = vector.head(self.cut).iter().filter(|entry| self.divisor(entry).is_some());
            let highest = reducible.min_by_key(|entry| Reverse(entry.1.degree()));
            let Some((factor, row)) = highest.and_then(|entry| self.reducer(entry)) else {
                return Ok(vector);
            };
            vector.add_scaled(&factor, row, meter)?;
        }
    }

    pub fn contains(&self, vector: &Vector, meter: &mut Meter) -> Limited<bool> {
        let mut rest = vector.clone();
        self.reduce_pivot(&mut rest, meter)?;
        Ok(rest.head(self.cut).is_empty())
    }

    /// Whether the span holds every row of `others`.
    pub fn contains_all(&self, others: &[Vector], meter: &mut Meter) -> Limited<bool> {
        for other in others {
            if !self.contains(other, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The row whose pivot is at the entry's index and of no greater degree, with that pivot.
    fn divisor(&self, (index, poly): &(u32, Poly)) -> Option<(&Poly, &Vector)> {
        let row = &self.rows[*self.row_of_pivot.get(index)?];
        row.get(*index).filter(|pivot| pivot.degree() <= poly.degree()).map(|pivot| (pivot, row))
    }

    fn reducer(&self, entry: &(u32, Poly)) -> Option<(Poly, &Vector)> {
        self.divisor(entry).map(|(pivot, row)| (entry.1.leading_quotient(pivot), row))
    }
}
