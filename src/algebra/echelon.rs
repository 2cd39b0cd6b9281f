//! Gaussian elimination over GF(2), on sparse rows whose positions are of any ordered type.
//!
//! A row's *pivot* is its greatest position. Each row recalls which of the inserted rows it is the
//! sum of, so a reduction also tells how an element of the span is made.

use std::cmp::Ordering;
use std::hash::Hash;

use hashbrown::{HashMap, HashSet};

use super::Vector;
use crate::limits::{Limited, Meter};

/// A summand h^k(atom) as a position: the atom's index, and k.
pub(crate) type Monomial = (u32, usize);

/// A vector over GF(2), and the inserted rows that were added to get it.
#[derive(Clone)]
pub(crate) struct Reduced<P> {
    /// The positions that hold a 1, rising.
    pub ones: Vec<P>,
    /// The numbers of inserted rows, rising.
    pub sources: Vec<u32>,
}

/// A basis in row echelon form.
#[derive(Clone)]
pub(crate) struct Echelon<P> {
    rows: HashMap<P, Reduced<P>>,
    inserted: u32,
}

impl<P> Default for Echelon<P> {
    fn default() -> Self {
        Echelon { rows: HashMap::new(), inserted: 0 }
    }
}

impl<P: Copy + Ord + Hash> Echelon<P> {
    /// Adds a row, whose number is that of the rows before it. If it depends on those, this gives
    /// the numbers of rows that add up to 0, its own among them.
    pub fn insert(&mut self, ones: Vec<P>, meter: &mut Meter) -> Limited<Option<Vec<u32>>> {
        debug_assert!(ones.is_sorted_by(|a, b| a < b));
        let mut row = Reduced { ones, sources: vec![self.inserted] };
        self.inserted += 1;
        self.lower_pivot(&mut row, meter)?;
        let Some(&pivot) = row.ones.last() else { return Ok(Some(row.sources)) };
        self.rows.insert(pivot, row);
        Ok(None)
    }

    /// The numbers of inserted rows that add up to the given one, if any do.
    pub fn express(&self, ones: Vec<P>, meter: &mut Meter) -> Limited<Option<Vec<u32>>> {
        let mut row = Reduced { ones, sources: Vec::new() };
        self.lower_pivot(&mut row, meter)?;
        Ok(row.ones.is_empty().then_some(row.sources))
    }

    /// The one vector without a pivot that differs from the given one by an element of the span.
    pub fn remainder(&self, ones: Vec<P>, meter: &mut Meter) -> Limited<Reduced<P>> {
        let (mut row, mut kept) = (Reduced { ones, sources: Vec::new() }, Vec::new());
        loop {
            self.lower_pivot(&mut row, meter)?;
            let Some(free) = row.ones.pop() else { break };
            kept.push(free);
        }
        kept.reverse();
        Ok(Reduced { ones: kept, sources: row.sources })
    }

    /// For each of some positions that are no pivots, a linear form that is 0 on the span and 1 on
    /// every remainder that has the position. A form is given as the positions that it adds up: the
    /// given one, and greater pivots.
    pub fn separating_forms(&self, free: &[P], meter: &mut Meter) -> Limited<Vec<HashSet<P>>> {
        let least = free.iter().min();
        let mut rows: Vec<(&P, &Reduced<P>)> = self.rows.iter().filter(|row| Some(row.0) > least).collect();
        rows.sort_unstable_by_key(|row| row.0);
        let form = |&start: &P| {
            let mut form = HashSet::from([start]);
            for &(&pivot, row) in &rows[rows.partition_point(|row| *row.0 < start)..] {
                meter.charge(row.ones.len())?;
                if row.ones.iter().filter(|&position| form.contains(position)).count() % 2 == 1 {
                    form.insert(pivot);
                }
            }
            Ok(form)
        };
        free.iter().map(form).collect()
    }

    /// The positions of each row, in no order of the rows.
    pub fn rows(&self) -> impl Iterator<Item = &[P]> {
        self.rows.values().map(|row| &row.ones[..])
    }

    fn lower_pivot(&self, row: &mut Reduced<P>, meter: &mut Meter) -> Limited<()> {
        meter.charge(4)?;
        while let Some(other) = row.ones.last().and_then(|pivot| self.rows.get(pivot)) {
            meter.charge(6 + (row.ones.len() + other.ones.len() + row.sources.len()) / 4)?;
            row.ones = symmetric_difference(&row.ones, &other.ones);
            row.sources = symmetric_difference(&row.sources, &other.sources);
        }
        Ok(())
    }
}

impl Echelon<Monomial> {
    /// The sums of some of the vectors. Unlike a [`Basis`](super::Basis), it has no multiples by h.
    pub fn spanning<'a>(vectors: impl IntoIterator<Item = &'a Vector>, meter: &mut Meter) -> Limited<Self> {
        let mut echelon = Echelon::default();
        for vector in vectors {
            echelon.insert(summands(vector, meter)?, meter)?;
        }
        Ok(echelon)
    }

    /// The numbers of inserted vectors that add up to `target`, if any do.
    pub fn recipe(&self, target: &Vector, meter: &mut Meter) -> Limited<Option<Vec<u32>>> {
        self.express(summands(target, meter)?, meter)
    }
}

/// A vector of polynomials as a row over GF(2).
pub(crate) fn summands(vector: &Vector, meter: &mut Meter) -> Limited<Vec<Monomial>> {
    let weight = vector.weight();
    meter.reserve(weight * size_of::<Monomial>())?;
    meter.charge(2 + weight)?;
    Ok(vector.summands().collect())
}

/// Sorts the positions, and drops pairs of equal ones.
pub(crate) fn cancel_pairs<P: Copy + Ord>(mut positions: Vec<P>) -> Vec<P> {
    positions.sort_unstable();
    positions.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}

fn symmetric_difference<P: Copy + Ord>(mut a: &[P], mut b: &[P]) -> Vec<P> {
    let mut sum = Vec::with_capacity(a.len() + b.len());
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) {
        (a, b) = match x.cmp(y) {
            Ordering::Less => (a_rest, b),
            Ordering::Greater => (a, b_rest),
            Ordering::Equal => (a_rest, b_rest),
        };
        sum.extend((x != y).then(|| *x.min(y)));
    }
    sum.extend(a.iter().chain(b));
    sum
}
