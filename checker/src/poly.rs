//! Polynomials in h over GF(2).

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use crate::fuel::spend;
use crate::{Result, require};

/// Bit i stands for h^i. The last word is not 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Poly(Cow<'static, [u64]>);

impl Poly {
    pub fn one() -> Poly {
        Poly(Cow::Borrowed(&[1]))
    }

    pub fn monomial(power: usize) -> Result<Poly> {
        let mut poly = Poly::default();
        if power == 0 { Ok(Poly::one()) } else { poly.flip(power).map(|()| poly) }
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_one(&self) -> bool {
        self.0[..] == [1]
    }

    pub fn words(&self) -> usize {
        self.0.len()
    }

    pub fn lowest_word(&self) -> u64 {
        self.0.first().copied().unwrap_or(0)
    }

    /// That of 0 is taken to be 0.
    pub fn degree(&self) -> usize {
        self.0.last().map_or(0, |last| 64 * self.0.len() - 1 - last.leading_zeros() as usize)
    }

    pub fn powers(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(place, &word)| {
            let rests = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * place + rest.trailing_zeros() as usize)
        })
    }

    /// Adds h^power.
    pub fn flip(&mut self, power: usize) -> Result<()> {
        self.add_raised(&Poly::one(), power)
    }

    pub fn add(&mut self, other: &Poly) -> Result<()> {
        self.add_raised(other, 0)
    }

    /// Adds h^power times the other.
    fn add_raised(&mut self, other: &Poly, power: usize) -> Result<()> {
        require(power < 1 << 28, "a power of h is too high")?;
        let (words, bits) = (power / 64, power % 64);
        let length = self.0.len().max(words + other.0.len() + usize::from(bits > 0));
        spend(1 + other.0.len() + length - self.0.len())?;
        let own = self.0.to_mut();
        own.resize(length, 0);
        for (place, &word) in other.0.iter().enumerate() {
            own[words + place] ^= word << bits;
            if bits > 0 {
                own[words + place + 1] ^= word >> (64 - bits);
            }
        }
        while own.pop_if(|last| *last == 0).is_some() {}
        Ok(())
    }

    pub fn times(&self, other: &Poly) -> Result<Poly> {
        let mut product = Poly::default();
        spend(4 + self.words())?;
        self.powers().try_for_each(|power| product.add_raised(other, power))?;
        Ok(product)
    }

    /// The quotient by h^power.
    pub fn lowered(&self, power: usize) -> Result<Poly> {
        spend(4 + self.words())?;
        let word = |place: usize| u128::from(self.0.get(place).copied().unwrap_or(0));
        let shifted = |place: usize| ((word(place + 1) << 64 | word(place)) >> (power % 64)) as u64;
        let mut words = Vec::from_iter((power / 64..self.0.len()).map(shifted));
        while words.pop_if(|last| *last == 0).is_some() {}
        Ok(Poly(words.into()))
    }

    /// The remainder. Modulo 0, that is the polynomial itself.
    pub fn modulo(mut self, modulus: &Poly) -> Result<Poly> {
        while !modulus.is_zero() && !self.is_zero() && self.degree() >= modulus.degree() {
            self.add_raised(modulus, self.degree() - modulus.degree())?;
        }
        Ok(self)
    }
}

/// A linear combination of keys. No coefficient is 0.
pub type Combination<K> = BTreeMap<K, Poly>;

pub fn add_entry<K: Ord + Copy>(sum: &mut Combination<K>, key: K, coefficient: &Poly) -> Result<()> {
    spend(10 + coefficient.words())?;
    match sum.entry(key) {
        _ if coefficient.is_zero() => {}
        Entry::Vacant(entry) => drop(entry.insert(coefficient.clone())),
        Entry::Occupied(entry) if entry.get() == coefficient => drop(entry.remove()),
        Entry::Occupied(mut entry) => entry.get_mut().add(coefficient)?,
    }
    Ok(())
}

pub fn add_scaled<K: Ord + Copy>(
    sum: &mut Combination<K>,
    factor: &Poly,
    other: &Combination<K>,
) -> Result<()> {
    other.iter().try_for_each(|(&key, coefficient)| match factor.is_one() {
        true => add_entry(sum, key, coefficient),
        false => add_entry(sum, key, &factor.times(coefficient)?),
    })
}
