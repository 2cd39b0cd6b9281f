//! Refutes a linear system over GF(2)\[h\] in the field GF(2^64), where coefficients do not grow.
//!
//! Taking remainders modulo an irreducible polynomial keeps sums and products, so it takes a
//! solution to a solution. Rows that contradict each other in the field therefore have no solution
//! in polynomials. The converse fails, so this is only a filter in front of exact elimination.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use super::{Poly, Vector, carryless};
use crate::limits::{Limited, Meter};

/// The remainder of h^64 modulo h^64 + h^4 + h^3 + h + 1.
const OVERFLOW: u64 = 0b1_1011;

/// A row over the field with its columns rising, and the given rows that it is a combination of.
struct FieldRow {
    entries: Vec<(u32, u64)>,
    sources: FixedBitSet,
}

/// The numbers of some rows (a, b) whose equations a·x = b have no common solution, if any are found.
pub(crate) fn contradictory_rows(
    rows: &[(&Vector, &Poly)],
    meter: &mut Meter,
) -> Limited<Option<Vec<usize>>> {
    const RIGHT_SIDE: u32 = u32::MAX;
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|&number| rows[number].0.entries().len());
    // Each has 1 in its first column, under which it is filed.
    let mut pivots: BTreeMap<u32, FieldRow> = BTreeMap::new();
    for number in order {
        let (left, right) = rows[number];
        meter.charge(16 * left.cost() + rows.len() / 64)?;
        let entries =
            left.entries().iter().map(|(column, poly)| (*column, poly)).chain([(RIGHT_SIDE, right)]);
        let entries = entries.map(|(column, poly)| (column, remainder(poly))).filter(|entry| entry.1 != 0);
        let mut row =
            FieldRow { entries: entries.collect(), sources: FixedBitSet::with_capacity(rows.len()) };
        row.sources.insert(number);
        while let Some(&(column, factor)) = row.entries.first() {
            if column == RIGHT_SIDE {
                return Ok(Some(row.sources.ones().collect()));
            }
            let Some(pivot) = pivots.get(&column) else {
                let scale = power(factor, u64::MAX - 1);
                row.entries.iter_mut().for_each(|entry| entry.1 = product(entry.1, scale));
                meter.charge(100 + row.entries.len())?;
                pivots.insert(column, row);
                break;
            };
            meter.charge(4 + row.entries.len() + pivot.entries.len())?;
            row.add_scaled(factor, pivot);
        }
    }
    Ok(None)
}

impl FieldRow {
    fn add_scaled(&mut self, factor: u64, other: &FieldRow) {
        let mut ours = std::mem::take(&mut self.entries).into_iter().peekable();
        for &(column, value) in &other.entries {
            self.entries.extend(std::iter::from_fn(|| ours.next_if(|entry| entry.0 < column)));
            let sum = product(factor, value) ^ ours.next_if(|entry| entry.0 == column).map_or(0, |it| it.1);
            self.entries.extend((sum != 0).then_some((column, sum)));
        }
        self.entries.extend(ours);
        self.sources.union_with(&other.sources);
    }
}

fn remainder(poly: &Poly) -> u64 {
    let (offset, words) = poly.words();
    let low = words.iter().rev().fold(0, |high, word| product(high, OVERFLOW) ^ word);
    product(low, power(OVERFLOW, offset as u64))
}

fn product(a: u64, b: u64) -> u64 {
    let mut wide = [0; 2];
    carryless::add_product(&mut wide, a, &[b]);
    let high = wide[1] ^ wide[1] >> 60 ^ wide[1] >> 61 ^ wide[1] >> 63;
    wide[0] ^ high ^ high << 1 ^ high << 3 ^ high << 4
}

fn power(base: u64, exponent: u64) -> u64 {
    let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
    bits.fold(1, |result, bit| {
        product(product(result, result), if exponent >> bit & 1 == 1 { base } else { 1 })
    })
}
