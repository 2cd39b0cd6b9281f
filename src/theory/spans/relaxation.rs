//! Rewrites terms over the members of the spans, and finds the equations that bind only those.
//!
//! Each span gives the equation "target = member", which is solved for an unknown of the target if
//! it has one with the coefficient 1. The spans should come in the order of their dependence: a
//! generator that holds a later member, or a free unknown, leaves its span without a hull.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::hull::{Hull, Hulls};
use crate::algebra::{Accumulator, Echelon, Vector, summands};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Node, Pool, Prop, Sum};
use crate::theory::bindings::Bindings;
use crate::theory::context::Context;
use crate::theory::reasons::Why;
use crate::theory::solved_form::SolvedForm;

pub(super) struct Relaxation<'a> {
    pub spans: &'a [Prop],
    pub solved: &'a mut SolvedForm,
    /// Those that have been asked for.
    pub hulls: Hulls,
    /// Vectors that are 0. Each holds a member, and is bounded.
    pub equations: Vec<(Vector, Why)>,
    /// For each span that has been asked for, what its hull rests on.
    hull_whys: HashMap<usize, Why>,
    /// For some generators, a span of them that has a hull.
    with_hull: HashMap<Box<[Sum]>, usize>,
    /// Of unknowns, to vectors with members.
    bindings: Bindings,
    resolved: HashMap<Sum, (Vector, Why)>,
}

pub(super) fn generators(span: Prop, pool: &Pool) -> &[Sum] {
    match &pool[span] {
        Node::Span(_, generators) => generators,
        _ => &[],
    }
}

impl<'a> Relaxation<'a> {
    pub fn new(spans: &'a [Prop], solved: &'a mut SolvedForm, context: &mut Context) -> Limited<Self> {
        let Context { pool, meter, .. } = context;
        let (hulls, equations, hull_whys, with_hull, bindings, resolved) = Default::default();
        let mut this =
            Relaxation { spans, solved, hulls, equations, hull_whys, with_hull, bindings, resolved };
        let mut left = this.solved.equations.clone();
        for (number, &span) in spans.iter().enumerate() {
            let target = pool[span].sums().next().unwrap_or_default();
            let (target, why) = this.resolve_vector(&pool[target], meter)?;
            let mut equation = target.plus(&Hulls::member(number), meter)?;
            let mut entries = Hulls::atoms(&equation).iter().rev();
            match entries.find(|entry| entry.1.is_one() && pool.is_unknown(Atom(entry.0))) {
                Some(&(unknown, _)) => {
                    equation.remove(unknown);
                    this.bindings.bind(Atom(unknown), equation, why);
                }
                None => left.push((equation, why)),
            }
        }
        for (equation, given) in left {
            let (equation, why) = this.bindings.resolve(&equation, &mut this.solved.reasons, meter)?;
            if Hulls::members(&equation).next().is_some() && this.bound(&equation, pool, meter)? {
                this.equations.push((equation, this.solved.reasons.both(given, why)));
            }
        }
        Ok(this)
    }

    pub fn resolve(&mut self, sum: Sum, pool: &Pool, meter: &mut Meter) -> Limited<&(Vector, Why)> {
        if !self.resolved.contains_key(&sum) {
            let resolved = self.resolve_vector(&pool[sum], meter)?;
            self.resolved.insert(sum, resolved);
        }
        Ok(&self.resolved[&sum])
    }

    /// Finds the hulls of the vector's members, and says whether it is bounded.
    pub fn bound(&mut self, vector: &Vector, pool: &Pool, meter: &mut Meter) -> Limited<bool> {
        let (mut wanted, mut missing) =
            (Vec::from_iter(Hulls::members(vector).map(|it| it.0)), BTreeSet::new());
        while let Some(span) = wanted.pop() {
            if self.hull_whys.contains_key(&span) || !missing.insert(span) || self.twin(span, pool).is_some()
            {
                continue;
            }
            for &generator in generators(self.spans[span], pool) {
                meter.charge(2)?;
                let members = Hulls::members(&self.resolve(generator, pool, meter)?.0);
                wanted.extend(members.map(|it| it.0).filter(|&earlier| earlier < span));
            }
        }
        for span in missing {
            self.find_hull(span, pool, meter)?;
        }
        Ok(self.hulls.is_bounded(vector, pool))
    }

    /// Why the members of a bounded vector lie in their hulls.
    pub fn hull_whys(&mut self, vector: &Vector) -> Vec<Why> {
        let spans = Hulls::members(vector).map(|it| it.0);
        spans.flat_map(|span| [self.hull_whys[&span], self.solved.reasons.given(self.spans[span])]).collect()
    }

    /// The first span whose member has a value that is only in its hull.
    pub fn first_outside_its_span(
        &mut self,
        members: &[Vector],
        context: &mut Context,
    ) -> Limited<Option<usize>> {
        let Context { pool, meter, .. } = context;
        for (span, member) in members.iter().enumerate().filter(|(_, member)| !member.is_zero()) {
            let (mut values, mut is_exact) = (Vec::new(), true);
            for &generator in generators(self.spans[span], pool) {
                let (generator, _) = self.resolve(generator, pool, meter)?;
                is_exact &= Hulls::members(generator).next().is_none();
                values.push(value(generator, members, meter)?);
            }
            if !is_exact && Echelon::spanning(&values, meter)?.recipe(member, meter)?.is_none() {
                return Ok(Some(span));
            }
        }
        Ok(None)
    }

    /// From the last span to the first, hands what a member's generators lack to an earlier member in one of them, if
    /// that `is_free`. Gives how many members it has changed. The result is a mere guess, which is yet to be checked.
    pub fn hand_down(
        &mut self,
        members: &mut [Vector],
        is_free: impl Fn(usize) -> bool,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<usize> {
        let mut changed = 0;
        for span in (0..members.len()).rev() {
            let (mut values, mut heir) = (Vec::new(), None);
            for &generator in generators(self.spans[span], pool).iter().filter(|_| !members[span].is_zero()) {
                let (generator, _) = self.resolve(generator, pool, meter)?;
                let free = Hulls::members(generator).find(|it| it.0 < span && it.1.is_one() && is_free(it.0));
                heir = free.map(|it| (it.0, values.len())).or(heir);
                values.push(value(generator, members, meter)?);
            }
            let Some((heir, place)) = heir else { continue };
            if Echelon::spanning(&values, meter)?.recipe(&members[span], meter)?.is_none() {
                let wanted = summands(&values.swap_remove(place).plus(&members[span], meter)?, meter)?;
                let lacking = Echelon::spanning(&values, meter)?.remainder(wanted, meter)?.ones;
                members[heir] = members[heir].plus(&Vector::from_summands(&lacking), meter)?;
                changed += 1;
            }
        }
        Ok(changed)
    }

    fn resolve_vector(&mut self, vector: &Vector, meter: &mut Meter) -> Limited<(Vector, Why)> {
        let (vector, first) = self.solved.resolve(vector, meter)?;
        let (vector, second) = self.bindings.resolve(&vector, &mut self.solved.reasons, meter)?;
        Ok((vector, self.solved.reasons.both(first, second)))
    }

    /// A span with the same generators that has a hull already. The blocks of one message are such twins.
    fn twin(&self, span: usize, pool: &Pool) -> Option<usize> {
        self.with_hull.get(generators(self.spans[span], pool)).copied()
    }

    fn find_hull(&mut self, span: usize, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        meter.charge(10 + generators(self.spans[span], pool).len())?;
        if let Some(twin) = self.twin(span, pool) {
            self.hulls.set(span, self.hulls.get(twin).cloned().unwrap_or_default());
            self.hull_whys.insert(span, self.hull_whys[&twin]);
            return Ok(());
        }
        let (mut hull, mut whys) = (Hull::default(), Vec::new());
        self.hull_whys.insert(span, Why::default());
        for &generator in generators(self.spans[span], pool) {
            let (generator, why) = self.resolve(generator, pool, meter)?.clone();
            if Hulls::members(&generator).any(|it| it.0 >= span) || !self.hulls.is_bounded(&generator, pool) {
                return Ok(());
            }
            self.hulls.widen(&mut hull, &generator, meter)?;
            whys.extend(self.hull_whys(&generator).into_iter().chain([why]));
        }
        self.hulls.set(span, hull);
        self.with_hull.insert(generators(self.spans[span], pool).into(), span);
        self.hull_whys.insert(span, self.solved.reasons.all(whys));
        Ok(())
    }
}

/// The vector with values in the place of its members.
pub(super) fn value(vector: &Vector, members: &[Vector], meter: &mut Meter) -> Limited<Vector> {
    let mut sum = Accumulator::default();
    Hulls::atoms(vector).iter().for_each(|(index, poly)| sum.add(*index, poly.clone()));
    for (member, factor) in Hulls::members(vector) {
        sum.add_scaled(factor, &members[member], meter)?;
    }
    sum.finish(meter)
}
