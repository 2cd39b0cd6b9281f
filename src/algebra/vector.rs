//! Sparse vectors of polynomials.

use super::Poly;
use crate::limits::{Limited, Meter};

/// Nonzero entries in the order of their indices.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Vector(Vec<(u32, Poly)>);

impl Vector {
    pub fn unit(index: u32) -> Vector {
        Vector::single(index, Poly::one())
    }

    pub fn single(index: u32, poly: Poly) -> Vector {
        Vector(if poly.is_zero() { Vec::new() } else { vec![(index, poly)] })
    }

    /// The inverse of [`Vector::summands`].
    pub fn from_summands(summands: &[(u32, usize)]) -> Vector {
        let entry = |same: &[(u32, usize)]| {
            (same[0].0, Poly::from_powers(&Vec::from_iter(same.iter().map(|summand| summand.1))))
        };
        summands.chunk_by(|a, b| a.0 == b.0).map(entry).collect()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn entries(&self) -> &[(u32, Poly)] {
        &self.0
    }

    pub fn indices(&self) -> impl DoubleEndedIterator<Item = u32> + '_ {
        self.0.iter().map(|entry| entry.0)
    }

    /// Every (index, power) whose coefficient is 1.
    pub fn summands(&self) -> impl Iterator<Item = (u32, usize)> + '_ {
        self.0.iter().flat_map(|(index, poly)| poly.powers().map(|power| (*index, power)))
    }

    pub fn get(&self, index: u32) -> Option<&Poly> {
        self.0.binary_search_by_key(&index, |entry| entry.0).ok().map(|place| &self.0[place].1)
    }

    pub fn remove(&mut self, index: u32) {
        self.0.retain(|entry| entry.0 != index);
    }

    /// The entries before index `cut`.
    pub fn head(&self, cut: u32) -> &[(u32, Poly)] {
        &self.0[..self.0.partition_point(|entry| entry.0 < cut)]
    }

    /// The entries from index `cut` on, numbered from 0.
    pub fn tail(&self, cut: u32) -> Vector {
        self.0[self.head(cut).len()..].iter().map(|(index, poly)| (index - cut, poly.clone())).collect()
    }

    /// The vector with `indices[i]` in the place of each index i. It drops the entries past those.
    pub fn renumbered(&self, indices: &[u32]) -> Vector {
        self.head(indices.len() as u32)
            .iter()
            .map(|(index, poly)| (indices[*index as usize], poly.clone()))
            .collect()
    }

    /// Appends `tail` from index `cut` on, which lies past every entry. The inverse of [`Vector::tail`].
    pub fn joined(mut self, cut: u32, tail: &Vector) -> Vector {
        self.0.extend(tail.0.iter().map(|(index, poly)| (index + cut, poly.clone())));
        self
    }

    pub fn degree(&self) -> usize {
        self.0.iter().map(|entry| entry.1.degree()).max().unwrap_or(0)
    }

    /// The number of summands.
    pub fn weight(&self) -> usize {
        self.0.iter().map(|entry| entry.1.weight()).sum()
    }

    /// The cost of a pass over the vector.
    pub fn cost(&self) -> usize {
        1 + self.0.iter().map(|entry| 1 + entry.1.size() / 8).sum::<usize>()
    }

    /// The quotient by the highest power of h that divides every entry.
    pub fn lowered(&self) -> Vector {
        let power = self.0.iter().map(|entry| entry.1.valuation()).min().unwrap_or(0);
        Vector(self.0.iter().map(|(index, poly)| (*index, poly.lowered(power))).collect())
    }

    /// The quotient by a common factor that needs no search: a power of h, or the one coefficient.
    pub fn without_plain_factor(mut self) -> Vector {
        if self.0.windows(2).all(|pair| pair[0].1 == pair[1].1) {
            self.0.iter_mut().for_each(|entry| entry.1 = Poly::one());
        }
        if self.0.iter().all(|entry| entry.1.valuation() > 0) { self.lowered() } else { self }
    }

    /// Adds `factor * other`. After an error the value is unspecified.
    pub fn add_scaled(&mut self, factor: &Poly, other: &Vector, meter: &mut Meter) -> Limited<()> {
        if factor.is_zero() || other.is_zero() {
            return Ok(());
        }
        meter.charge(2 + self.0.len() / 2)?;
        let mut merged = Vec::with_capacity(self.0.len() + other.0.len());
        let mut ours = std::mem::take(&mut self.0).into_iter().peekable();
        for (index, poly) in &other.0 {
            while let Some(entry) = ours.next_if(|entry| entry.0 < *index) {
                merged.push(entry);
            }
            let mut sum = ours.next_if(|entry| entry.0 == *index).unwrap_or_default().1;
            sum.add_product(factor, poly, meter)?;
            if !sum.is_zero() {
                merged.push((*index, sum));
            }
        }
        merged.extend(ours);
        self.0 = merged;
        Ok(())
    }

    pub fn plus(&self, other: &Vector, meter: &mut Meter) -> Limited<Vector> {
        let mut sum = self.clone();
        sum.add_scaled(&Poly::one(), other, meter)?;
        Ok(sum)
    }

    pub fn scaled(&self, factor: &Poly, meter: &mut Meter) -> Limited<Vector> {
        let mut product = Vector::default();
        product.add_scaled(factor, self, meter)?;
        Ok(product)
    }

    /// The quotient by a polynomial, if that divides every entry.
    pub fn divided(&self, divisor: &Poly, meter: &mut Meter) -> Limited<Option<Vector>> {
        let mut entries = Vec::with_capacity(self.0.len());
        for (index, poly) in &self.0 {
            let (quotient, rest) = poly.divided(divisor, meter)?;
            if !rest.is_zero() {
                return Ok(None);
            }
            entries.push((*index, quotient));
        }
        Ok(Some(Vector(entries)))
    }

    /// The greatest common divisor of the entries.
    pub fn content(&self, meter: &mut Meter) -> Limited<Poly> {
        self.0.iter().try_fold(Poly::default(), |content, entry| entry.1.gcd(&content, meter))
    }

    pub fn dot(&self, other: &Vector, meter: &mut Meter) -> Limited<Poly> {
        let (short, long) = if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        meter.charge(1 + short.0.len())?;
        let mut sum = Poly::default();
        for (index, a) in &short.0 {
            if let Some(b) = long.get(*index) {
                sum.add_product(a, b, meter)?;
            }
        }
        Ok(sum)
    }

    /// The product with a matrix: the sum of `rows`, each scaled by the entry of its index.
    pub fn combine(&self, rows: &[Vector], meter: &mut Meter) -> Limited<Vector> {
        let mut sum = Accumulator::default();
        for (index, factor) in &self.0 {
            sum.add_scaled(factor, &rows[*index as usize], meter)?;
        }
        sum.finish(meter)
    }

    /// The `width` columns of a matrix.
    pub fn transpose<'a>(rows: impl IntoIterator<Item = &'a Vector>, width: usize) -> Vec<Vector> {
        let mut columns = vec![Vector::default(); width];
        for (row, number) in rows.into_iter().zip(0..) {
            for (index, poly) in &row.0 {
                columns[*index as usize].0.push((number, poly.clone()));
            }
        }
        columns
    }
}

/// The indices must differ; their order is free and zero entries are dropped.
impl FromIterator<(u32, Poly)> for Vector {
    fn from_iter<I: IntoIterator<Item = (u32, Poly)>>(entries: I) -> Vector {
        let mut entries: Vec<_> = entries.into_iter().filter(|entry| !entry.1.is_zero()).collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        debug_assert!(entries.windows(2).all(|pair| pair[0].0 < pair[1].0));
        Vector(entries)
    }
}

/// Adds many vectors with one sort, where adding them one by one would be quadratic.
#[derive(Default)]
pub(crate) struct Accumulator(Vec<(u32, Poly)>);

impl Accumulator {
    pub fn add(&mut self, index: u32, poly: Poly) {
        if !poly.is_zero() {
            self.0.push((index, poly));
        }
    }

    pub fn add_scaled(&mut self, factor: &Poly, vector: &Vector, meter: &mut Meter) -> Limited<()> {
        for (index, poly) in &vector.0 {
            self.add(*index, factor.times(poly, meter)?);
        }
        Ok(())
    }

    pub fn finish(self, meter: &mut Meter) -> Limited<Vector> {
        let mut entries = self.0;
        meter.charge(2 + 2 * entries.len())?;
        if entries.is_sorted_by(|a, b| a.0 < b.0) {
            return Ok(Vector(entries));
        }
        entries.sort_unstable_by_key(|entry| entry.0);
        let mut status = Ok(());
        entries.dedup_by(|next, kept| {
            if next.0 == kept.0 && status.is_ok() {
                status = kept.1.add(&next.1, meter);
            }
            next.0 == kept.0
        });
        entries.retain(|entry| !entry.1.is_zero());
        status.map(|()| Vector(entries))
    }
}
