//! Polynomials in h over GF(2), packed in machine words.

use smallvec::{SmallVec, smallvec};

use super::carryless;
use crate::limits::{Limited, Meter};

/// Bit k stands for h^k. Zero words at either end are not stored, so a high power is small.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Poly {
    /// How many zero words come before `words`.
    offset: usize,
    words: SmallVec<[u64; 2]>,
}

impl Clone for Poly {
    #[inline]
    fn clone(&self) -> Self {
        Poly { offset: self.offset, words: SmallVec::from_slice(&self.words) }
    }
}

impl Poly {
    pub fn one() -> Poly {
        Poly::monomial(0)
    }

    #[inline]
    pub fn monomial(power: usize) -> Poly {
        Poly { offset: power / 64, words: SmallVec::from_buf_and_len([1 << (power % 64), 0], 1) }
    }

    /// The sum of h^k over `powers`, in any order.
    pub fn from_powers(powers: &[usize]) -> Poly {
        let (Some(low), Some(high)) = (powers.iter().min(), powers.iter().max()) else {
            return Poly::default();
        };
        let offset = low / 64;
        let mut poly = Poly { offset, words: smallvec![0; high / 64 + 1 - offset] };
        for power in powers {
            poly.words[power / 64 - offset] ^= 1 << (power % 64);
        }
        poly.trim();
        poly
    }

    pub fn is_zero(&self) -> bool {
        self.words.is_empty()
    }

    pub fn is_one(&self) -> bool {
        self.offset == 0 && self.words[..] == [1]
    }

    /// The highest power, or 0 for the zero polynomial.
    #[inline]
    pub fn degree(&self) -> usize {
        self.words.last().map_or(0, |top| (self.end() - 1) * 64 + top.ilog2() as usize)
    }

    /// The lowest power, or 0 for the zero polynomial.
    pub fn valuation(&self) -> usize {
        self.words.first().map_or(0, |low| self.offset * 64 + low.trailing_zeros() as usize)
    }

    /// The number of powers.
    pub fn weight(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The number of stored words: the cost of a pass over the polynomial.
    pub fn size(&self) -> usize {
        self.words.len()
    }

    /// How many zero words come first, and the words after them.
    pub(super) fn words(&self) -> (usize, &[u64]) {
        (self.offset, &self.words)
    }

    /// The powers, rising.
    pub fn powers(&self) -> impl Iterator<Item = usize> + '_ {
        self.words.iter().zip(self.offset..).flat_map(|(&word, index)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| index * 64 + rest.trailing_zeros() as usize)
        })
    }

    /// Whether the two have a power in common.
    pub fn overlaps(&self, other: &Poly) -> bool {
        (self.offset.max(other.offset)..self.end().min(other.end()))
            .any(|index| self.words[index - self.offset] & other.words[index - other.offset] != 0)
    }

    /// The quotient by h^`power`, which must divide the polynomial.
    pub fn lowered(&self, power: usize) -> Poly {
        let mut words = smallvec![0; self.size() + 1];
        let up = (64 - power % 64) % 64;
        carryless::add_product(&mut words, 1 << up, &self.words);
        let mut poly = Poly { offset: self.offset, words };
        poly.trim();
        poly.offset = poly.offset.saturating_sub(power.div_ceil(64));
        poly
    }

    #[inline]
    pub fn add(&mut self, other: &Poly, meter: &mut Meter) -> Limited<()> {
        self.add_product(&Poly::one(), other, meter)
    }

    #[inline]
    pub fn times(&self, other: &Poly, meter: &mut Meter) -> Limited<Poly> {
        if self.is_one() {
            meter.charge(1 + other.size() / 8)?;
            return Ok(other.clone());
        }
        let mut product = Poly::default();
        product.add_product(self, other, meter)?;
        Ok(product)
    }

    /// Adds `a * b`. After an error the value is unspecified.
    pub fn add_product(&mut self, a: &Poly, b: &Poly, meter: &mut Meter) -> Limited<()> {
        let (short, long) = if a.size() <= b.size() { (a, b) } else { (b, a) };
        if short.is_zero() {
            return Ok(());
        }
        let start = a.offset + b.offset;
        self.widen(start, a.end() + b.end(), meter)?;
        let target = &mut self.words[start - self.offset..];
        for (index, &word) in short.words.iter().enumerate().filter(|(_, word)| **word != 0) {
            carryless::add_product(&mut target[index..], word, &long.words);
            meter.charge(2 + long.size() / 8)?;
        }
        self.trim();
        Ok(())
    }

    /// The highest 64 powers, at most, of the quotient by `divisor`, whose degree is no greater.
    /// Adding their product with the divisor lowers the degree: one step of a long division.
    pub fn leading_quotient(&self, divisor: &Poly) -> Poly {
        let gap = self.degree() - divisor.degree();
        let (mut rest, divisor) = (self.leading_word(), divisor.leading_word());
        let steps = gap.min(63);
        let mut bits = 0u64;
        for step in 0..=steps {
            let bit = rest >> (63 - step) & 1;
            rest ^= (divisor >> step) * bit;
            bits = bits << 1 | bit;
        }
        let (offset, shift) = ((gap - steps) / 64, (gap - steps) % 64);
        let wide = u128::from(bits) << shift;
        let mut quotient = Poly { offset, words: smallvec![wide as u64, (wide >> 64) as u64] };
        quotient.trim();
        quotient
    }

    /// The quotient and the remainder. The divisor must not be 0.
    pub fn divided(&self, divisor: &Poly, meter: &mut Meter) -> Limited<(Poly, Poly)> {
        assert!(!divisor.is_zero());
        if divisor.is_one() {
            return Ok((self.clone(), Poly::default()));
        }
        let (mut quotient, mut rest) = (Poly::default(), self.clone());
        while !rest.is_zero() && rest.degree() >= divisor.degree() {
            let step = rest.leading_quotient(divisor);
            rest.add_product(&step, divisor, meter)?;
            quotient.add(&step, meter)?;
        }
        Ok((quotient, rest))
    }

    pub fn gcd(&self, other: &Poly, meter: &mut Meter) -> Limited<Poly> {
        let (mut a, mut b) = (self.clone(), other.clone());
        while !b.is_zero() {
            let rest = a.divided(&b, meter)?.1;
            (a, b) = (b, rest);
        }
        Ok(a)
    }

    /// The 64 coefficients from the highest power down.
    fn leading_word(&self) -> u64 {
        let mut words = self.words.iter().rev().map(|&word| u128::from(word));
        let pair = words.next().unwrap_or(1) << 64 | words.next().unwrap_or(0);
        (pair << pair.leading_zeros() >> 64) as u64
    }

    fn end(&self) -> usize {
        self.offset + self.words.len()
    }

    /// Makes the stored words cover `start..end`.
    #[inline]
    fn widen(&mut self, start: usize, end: usize, meter: &mut Meter) -> Limited<()> {
        if self.is_zero() {
            self.offset = start;
        }
        let (start, end) = (start.min(self.offset), end.max(self.end()));
        if end - start > 64 {
            meter.reserve((end - start) * 8)?;
            meter.charge((end - start) / 8)?;
        }
        let (old, lead) = (self.words.len(), self.offset - start);
        self.words.reserve_exact(end - start - old);
        self.words.resize(end - start, 0);
        if lead > 0 {
            self.words.rotate_right(lead);
            self.offset = start;
        }
        Ok(())
    }

    #[inline]
    fn trim(&mut self) {
        let Some(last) = self.words.iter().rposition(|&word| word != 0) else {
            *self = Poly::default();
            return;
        };
        self.words.truncate(last + 1);
        if self.words[0] == 0 {
            let lead = self.words.iter().take_while(|&&word| word == 0).count();
            self.words.drain(..lead);
            self.offset += lead;
        }
    }
}
