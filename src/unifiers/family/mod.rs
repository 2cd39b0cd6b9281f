//! The unifiers of a linear case: one word for each atom in each cluster that names it, and parameters.
//!
//! - Modulo ACUNh, the parameters stand on generators of the submodule that the homogeneous words span, and
//!   there is a word from each of its cosets.
//! - Modulo ACh, a word has minimal support, and the parameters stand on any set of *circuits*: homogeneous words
//!   of minimal support.
//! - A ground solution has any word for each constant, and no parameter.
//!
//! Each parameter comes with the greatest sort that its word allows. The words are chosen one apart from another,
//! except that together they must meet all demands. That is left to a [`Product`].
//!
//! [`build`] makes a family from its [`parameters`] and its open [`demands`]. This file counts and lists it.

mod build;
mod demands;
mod parameters;

pub(super) use build::Materials;
pub(super) use parameters::{Parameters, binds};

use super::count::Size;
use super::product::{Pick, Product, doubling_rank};
use super::words::{PlacedSet, WordCache};
use crate::algebra::Vector;
use crate::limits::{Limited, Meter, Stop};
use crate::term::{Atom, Kind, SortId};
use crate::theory::Context;

/// A member of a family: for each atom, its coefficients in the unknowns. An atom may come repeatedly.
pub(super) type Words = Vec<(Atom, Vector)>;

/// The work that may go before a first member, where there is another way to it.
pub(super) const PATIENCE: u64 = 1 << 21;
/// The bucket of a factor of circuits that holds only the empty set.
const NO_CIRCUIT: usize = 0;

pub(super) enum Role {
    /// An item is a word, which is added to this atom's component.
    Word(Atom),
    /// An item is a set of the circuits in one bucket, each with a parameter of its own. The sets that are not empty
    /// come in the order of counting in binary.
    Circuits { bucket: usize, sort: SortId, parameters: Vec<Atom> },
}

pub(super) struct Factor {
    pub role: Role,
    pub set: PlacedSet,
    /// The atoms of the unknowns that the set's words are about.
    pub unknowns: Vec<u32>,
}

pub(super) struct Family {
    pub factors: Vec<Factor>,
    product: Product,
    /// The choice that the list stands at, once it has been looked at.
    current: Option<Vec<Pick>>,
    is_by_degree: bool,
    pub parameters: Parameters,
}

impl Family {
    /// The size, or `None` if it is finite and counting takes longer than a first member should.
    pub fn quick_size(&self, cache: &WordCache, context: &mut Context) -> Limited<Option<Size>> {
        let buckets = self.factors.iter().flat_map(|factor| &cache[factor.set.id].buckets);
        if buckets.into_iter().any(|it| it.size == Size::Infinite) {
            return self.size(cache, &mut context.meter).map(Some);
        }
        Meter::budgeted(context, PATIENCE, |context| self.size(cache, &mut context.meter))
    }

    pub fn has_a_member(&self, meter: &mut Meter) -> Limited<bool> {
        self.product.has_a_choice(meter)
    }

    pub fn size(&self, cache: &WordCache, meter: &mut Meter) -> Limited<Size> {
        let size = |factor: usize, picked: usize, meter: &mut Meter| {
            let Factor { role, set, .. } = &self.factors[factor];
            match role {
                Role::Word(_) => Ok(cache[set.id].buckets[picked].size.clone()),
                Role::Circuits { .. } if picked == NO_CIRCUIT => Ok(Size::from(1)),
                Role::Circuits { bucket, .. } => cache[set.id].buckets[*bucket].size.inhabited_subsets(meter),
            }
        };
        self.product.count(size, meter)
    }

    /// The next member, in a fair order. It lacks the generators, which all members share.
    pub fn next(&mut self, cache: &mut WordCache, context: &mut Context) -> Limited<Option<Words>> {
        self.peek(cache, context).inspect(|_| self.advance())
    }

    /// Moves past the member that [`peek`](Family::peek) has given.
    pub fn advance(&mut self) {
        self.current = None;
    }

    /// The next member, which stays the next. After an error it can be asked again.
    pub fn peek(
        &mut self,
        cache: &mut WordCache,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Option<Words>> {
        let Family { factors, product, current, is_by_degree, .. } = self;
        let rank = |factor: usize, pick: Pick, meter: &mut Meter| {
            let set = &mut cache[factors[factor].set.id];
            let exists = match factors[factor].role {
                Role::Word(_) if *is_by_degree => {
                    let Some(word) = set.word(pick, meter)? else { return Ok(None) };
                    return Ok(Some(factors[factor].set.place(word, meter)?.degree()));
                }
                Role::Word(_) => set.buckets[pick.bucket].size.exceeds(pick.index),
                Role::Circuits { .. } if pick.bucket == NO_CIRCUIT => pick.index == 0,
                Role::Circuits { bucket, .. } => {
                    set.buckets[bucket].size.exceeds((pick.index + 1).ilog2() as usize)
                }
            };
            Ok(exists.then(|| doubling_rank(pick.index)))
        };
        if current.is_none() {
            *current = product.next(meter, rank)?;
        }
        let Some(picks) = current else { return Ok(None) };
        let mut words = Words::with_capacity(factors.len());
        for (Factor { role, set, unknowns }, &mut pick) in factors.iter_mut().zip(picks) {
            let is_circuit = matches!(role, Role::Circuits { .. });
            let mut add = |atom, pick| {
                let word = set.place(cache[set.id].word(pick, meter)?.ok_or(Stop::Fault)?, meter)?;
                // A circuit starts at h^0. Its shifts are instances of its parameter.
                let word = if is_circuit { word.lowered() } else { word };
                words.push((atom, word.renumbered(unknowns)));
                meter.charge(word.cost())
            };
            match role {
                Role::Word(atom) => add(*atom, pick)?,
                Role::Circuits { .. } if pick.bucket == NO_CIRCUIT => {}
                Role::Circuits { bucket, sort, parameters } => {
                    let subset = pick.index + 1;
                    for index in (0..=subset.ilog2() as usize).filter(|index| subset >> index & 1 == 1) {
                        parameters.resize_with(parameters.len().max(index + 1), || {
                            pool.fresh_of_sort(Kind::Parameter, *sort)
                        });
                        add(parameters[index], Pick { bucket: *bucket, index })?;
                    }
                }
            }
        }
        Ok(Some(words))
    }
}
