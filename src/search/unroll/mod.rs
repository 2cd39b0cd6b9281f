//! Gives Z3 the coefficients themselves: the first steps of all the automata at once, as clauses.
//!
//! A *slot* is the component of one constant, application or parameter, and a *column* is a slot with a
//! power of h. An unknown has a bit in some columns. A test passes if it does in every column, and there
//! it is a parity or an at-most-one constraint: see [`gates`]. The [`slots`] say which applications are
//! equal.
//!
//! A [defined](super::definitions) unknown has a bit in every column that it can have, so nothing is lost.
//! Any other is *open*, and has bits only in its [`sight`]. One literal then selects between two readings:
//!
//! - *Closed*: the open unknowns are 0 out of sight. A model is a candidate for a solution.
//! - *Open*: nothing is said about what is out of sight. A parity is dropped if it lacks a bit, and a
//!   test with an open unknown may fail unseen. Every solution, of any degree, gives a model by its
//!   coefficients. So if there is no model, there is no solution.
//!
//! Without h, the closed reading can be [complete](sight::enough_parameters) too.

mod gates;
mod sight;
mod slots;

use hashbrown::HashMap;
use smallvec::SmallVec;

use slots::{Column, Slots};

use super::definitions::Definitions;
use super::sat::{CLAUSE_COST, Instance, Lit};
use super::skeleton::Skeleton;
use crate::algebra::Vector;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Contents, Node, Pool, Prop, Sum, Test, atoms};
use crate::theory::{Context, Valuation};

pub(super) struct Unrolling {
    slots: Slots,
    bits: HashMap<Atom, Bits>,
    /// It is [`Lit::TRUE`] if no unknown is open.
    closed: Lit,
    /// Whether the fixed facts, if they have a solution, have one within the sight.
    pub is_complete: bool,
    /// For some sums without open unknowns, the one literal that each of their columns adds up to.
    totals: HashMap<Sum, Vec<(Column, Lit, bool)>>,
}

/// The variables of one unknown, which are consecutive.
struct Bits {
    columns: Vec<Column>,
    first: Lit,
    is_open: bool,
}

/// The summands of a sum, by column.
#[derive(Default)]
struct SummandBits {
    /// With whether each belongs to an open unknown.
    bits: Vec<(Column, Lit, bool)>,
    /// The powers of h over the open unknowns, one for each such summand.
    open_powers: Vec<usize>,
}

impl Unrolling {
    /// The sight grows with the level. The `fixed` facts must hold in every check that uses the unrolling.
    pub fn new(
        block: &Contents,
        fixed: &[Prop],
        level: u32,
        skeleton: &mut Skeleton,
        context: &mut Context,
    ) -> Limited<Unrolling> {
        let mut definitions = Definitions::of(fixed, &block.atoms, context)?;
        let mut supports = Vec::new();
        for &unknown in block.atoms.iter().filter(|&&atom| context.pool.is_unknown(atom)) {
            supports.push((unknown, definitions.support(unknown, &mut context.meter)?));
        }
        let slots = Slots::new(block, fixed, definitions, skeleton, context)?;
        let mut defined = HashMap::with_capacity(supports.len());
        for (unknown, support) in &supports {
            if let Some(support) = support {
                defined.insert(*unknown, slots.columns(support, &mut context.meter)?);
            }
        }
        let is_exact = defined.len() == supports.len();
        let enough =
            if is_exact || level == 0 { None } else { sight::enough_parameters(block, fixed, context)? };
        let mut open = if is_exact {
            HashMap::new()
        } else {
            sight::of(block, &slots, &defined, level, enough, context)?
        };
        let mut bits = HashMap::with_capacity(supports.len());
        for (unknown, support) in supports {
            let columns = defined.remove(&unknown).or_else(|| open.remove(&unknown)).unwrap_or_default();
            let first = skeleton.sat.variables(columns.len());
            for (place, column) in columns.iter().enumerate() {
                skeleton.sat.clause([!first.later(place), slots.may_be_used(column.slot, &context.pool)]);
            }
            bits.insert(unknown, Bits { columns, first, is_open: support.is_none() });
        }
        log::debug!(
            "unrolling of level {level}: {} bits",
            bits.values().map(|it| it.columns.len()).sum::<usize>()
        );
        let closed = if is_exact { Lit::TRUE } else { skeleton.sat.variable() };
        Ok(Unrolling { slots, bits, closed, is_complete: enough.is_some(), totals: HashMap::new() })
    }

    /// The literal that selects the closed reading.
    pub fn closed(&self) -> Lit {
        self.closed
    }

    /// Whether it has every atom of the block.
    pub fn covers(&self, block: &Contents) -> bool {
        block.atoms.iter().all(|&atom| self.bits.contains_key(&atom) || !self.slots.homes(atom).is_empty())
    }

    /// Makes the literal imply the predicate, as far as columns can say it. Lemmas say the rest.
    pub fn define(
        &mut self,
        predicate: Prop,
        literal: Lit,
        sat: &mut Instance,
        context: &mut Context,
    ) -> Limited<()> {
        let Context { pool, meter, .. } = context;
        let (test, passes, sum, component) = match pool[predicate] {
            Node::Test(test, sum, component) => (test, predicate.is_positive(), sum, component),
            Node::Occurs(constant, sum, _) if !predicate.is_positive() => {
                (Test::Zero, true, sum, Some(constant))
            }
            Node::Span(target, _) | Node::Within(target, _) if predicate.is_positive() => {
                (Test::Zero, true, target, None)
            }
            _ => return Ok(()),
        };
        let mut summands = SummandBits::default();
        match self
            .slots
            .compared(sum)
            .filter(|it| test == Test::Zero && it.iter().all(|&it| self.is_defined(it, pool)))
        {
            Some(arguments) => arguments
                .into_iter()
                .try_for_each(|it| self.add_totals(it, &mut summands, sat, pool, meter))?,
            None => self.add_summands(sum, &mut summands, pool, meter)?,
        }
        for generator in pool[predicate].sums().skip(1) {
            let (before, is_taken) = (summands.bits.len(), sat.variable());
            match self.is_defined(generator, pool) {
                true => self.add_totals(generator, &mut summands, sat, pool, meter)?,
                false => self.add_summands(generator, &mut summands, pool, meter)?,
            }
            meter.charge(2 * CLAUSE_COST as usize * (summands.bits.len() - before))?;
            summands.bits[before..].iter_mut().for_each(|bit| bit.1 = gates::and(sat, is_taken, bit.1));
        }
        summands.bits.sort_by_key(|bit| bit.0);
        summands.open_powers.sort_unstable();

        let mut failures = vec![!literal];
        for column in summands.bits.chunk_by(|a, b| a.0 == b.0) {
            let Column { slot, power } = column[0].0;
            let is_seen = component.map_or(Lit::TRUE, |atom| self.slots.is_in(atom, slot));
            let bits: SmallVec<[Lit; 8]> = column.iter().map(|bit| bit.1).collect();
            if is_seen == Lit::FALSE
                || matches!(pool[predicate], Node::Within(_, sort) if self.slots.may_have_sort(slot, sort, pool))
            {
                continue;
            }
            meter.charge((CLAUSE_COST * gates::clause_count(test, bits.len() as u64)) as usize)?;
            // A column is whole if each open summand that can reach its power has a bit there. A parity that lacks
            // a bit holds only in the closed reading, but at-most-one holds of any subset of the bits.
            let in_sight = column.iter().filter(|bit| bit.2).count();
            let is_whole = in_sight == summands.open_powers.partition_point(|&by| by <= power);
            let reading = if is_whole || test == Test::Disjoint { Lit::TRUE } else { self.closed };
            match passes {
                true => gates::require_pass(sat, test, &bits, [literal, is_seen, reading]),
                false => failures.push(gates::failure(sat, test, &bits, is_seen)),
            }
        }
        if !passes {
            sat.clause(
                failures.into_iter().chain((!summands.open_powers.is_empty()).then_some(!self.closed)),
            );
        }
        Ok(())
    }

    /// Reads the last model.
    pub fn valuation(&self, sat: &Instance, context: &mut Context) -> Limited<Valuation> {
        let (mut solved, mut atoms) = self.slots.read(sat, &mut context.pool);
        solved.unknowns = self.bits.keys().copied().collect();
        solved.unknowns.sort_unstable();
        let mut values = HashMap::with_capacity(self.bits.len());
        for unknown in &solved.unknowns {
            let Bits { columns, first, .. } = &self.bits[unknown];
            context.meter.charge(10 + columns.len())?;
            let set = columns.iter().enumerate().filter(|(place, _)| sat.holds(first.later(*place)));
            let mut summands =
                Vec::from_iter(set.map(|(_, it)| {
                    (self.slots.occupant(it.slot, &mut atoms, &mut context.pool).0, it.power)
                }));
            summands.sort_unstable();
            values.insert(*unknown, Vector::from_summands(&summands));
        }
        Ok(Valuation { solved, values })
    }

    fn is_defined(&self, sum: Sum, pool: &Pool) -> bool {
        atoms(&pool[sum]).all(|atom| self.bits.get(&atom).is_none_or(|bits| !bits.is_open))
    }

    /// Adds one bit for each column of a sum without open unknowns. An argument is compared with many others, and a
    /// generator is in many spans, so their parities are gates that all those share.
    fn add_totals(
        &mut self,
        sum: Sum,
        summands: &mut SummandBits,
        sat: &mut Instance,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        if !self.totals.contains_key(&sum) {
            let (mut own, mut totals) = (SummandBits::default(), Vec::new());
            self.add_summands(sum, &mut own, pool, meter)?;
            own.bits.sort_by_key(|bit| bit.0);
            for column in own.bits.chunk_by(|a, b| a.0 == b.0) {
                let bits: SmallVec<[Lit; 8]> = column.iter().map(|bit| bit.1).collect();
                meter.charge((CLAUSE_COST * gates::clause_count(Test::Zero, bits.len() as u64)) as usize)?;
                let total = gates::xor(sat, &bits);
                totals.extend((total != Lit::FALSE).then_some((column[0].0, total, false)));
            }
            self.totals.insert(sum, totals);
        }
        summands.bits.extend(&self.totals[&sum]);
        meter.charge(4 + self.totals[&sum].len())
    }

    fn add_summands(
        &self,
        sum: Sum,
        summands: &mut SummandBits,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        for (index, by) in pool[sum].summands() {
            let before = summands.bits.len();
            match self.bits.get(&Atom(index)) {
                Some(Bits { columns, first, is_open }) => {
                    let bit =
                        |(place, column): (usize, &Column)| (column.raised(by), first.later(place), *is_open);
                    summands.bits.extend(columns.iter().enumerate().map(bit));
                    summands.open_powers.extend(is_open.then_some(by));
                }
                None => {
                    let homes = self.slots.homes(Atom(index)).iter();
                    summands
                        .bits
                        .extend(homes.map(|&(slot, is_here)| (Column { slot, power: by }, is_here, false)));
                }
            }
            meter.charge(4 + 4 * (summands.bits.len() - before))?;
        }
        Ok(())
    }
}
