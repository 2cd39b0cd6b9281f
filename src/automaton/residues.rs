//! Splits a component whose powers of h are far apart into components with low powers.
//!
//! Give each unknown x and each constraint c an *offset*, and let the *stride* g divide
//! offset(x) + k − offset(c) for every summand h^k(x) of every constraint c. Then the power
//! r + offset(x) of x shows in c only at powers that are r + offset(c) modulo g. So the coefficients
//! fall into g *residue classes* that no constraint ties together, and each is a component in
//! h^g. An easy problem with h^1000 in the place of h thereby stays easy.
//!
//! A word is the sum of a word for each residue. A demand needs one residue to meet it. If a homogeneous
//! word meets it, that word can be added far above the others. The other demands must be shared out
//! among the residues that have constants, and every way to do that is tried.

use std::collections::BTreeSet;

use super::{Component, Demand, Form};
use crate::algebra::{Accumulator, Poly, Vector};
use crate::limits::{Limited, Meter};

/// Below this power of h over an unknown, the states are few as they are.
const LEAST_DEGREE: usize = 4;
/// Constants with more summands would make too many chosen.
const MOST_SUMMANDS: usize = 1 << 12;

/// Solves a simpler component.
pub(super) type Solve<'a> = &'a mut dyn FnMut(Component, &mut Meter) -> Limited<Option<Vector>>;

pub(super) struct Residues<'a> {
    component: &'a Component,
    stride: i64,
    /// Of the unknowns.
    offsets: Vec<i64>,
}

fn unknown_summands(forms: &[Form]) -> impl Iterator<Item = (usize, i64)> + '_ {
    forms
        .iter()
        .flat_map(|form| form.unknowns.summands())
        .map(|(index, power)| (index as usize, power as i64))
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl<'a> Residues<'a> {
    /// The split with the greatest stride, if there is one that is worth making.
    pub fn of(component: &'a Component, meter: &mut Meter) -> Limited<Option<Residues<'a>>> {
        let forms = || component.constraints().flatten();
        if forms().all(|form| form.unknowns.degree() < LEAST_DEGREE)
            || forms().map(|form| form.constant.weight()).sum::<usize>() > MOST_SUMMANDS
        {
            return Ok(None);
        }
        let mut uses = vec![Vec::new(); component.width];
        for constraint in component.constraints() {
            for (unknown, poly) in constraint.iter().flat_map(|form| form.unknowns.entries()) {
                meter.charge(2)?;
                uses[*unknown as usize].push((constraint, poly.valuation() as i64));
            }
        }
        let (mut offsets, mut stride) = (vec![None; component.width], 0);
        for root in 0..component.width {
            let mut pending = Vec::from_iter(offsets[root].is_none().then_some((root, 0)));
            offsets[root].get_or_insert(0);
            while let Some((unknown, offset)) = pending.pop() {
                for &(constraint, own_power) in &uses[unknown] {
                    for (other, power) in unknown_summands(constraint) {
                        meter.charge(2)?;
                        let wanted = offset + own_power - power;
                        pending.extend(offsets[other].is_none().then_some((other, wanted)));
                        stride = gcd(stride, *offsets[other].get_or_insert(wanted) - wanted);
                        if stride == 1 {
                            return Ok(None);
                        }
                    }
                }
            }
        }
        let offsets: Vec<i64> = offsets.into_iter().flatten().collect();
        if stride == 0 {
            // Any stride would do. This one leaves no power of h above the first.
            stride = 1 + component.highest_power() as i64;
        }
        Ok(Some(Residues { component, stride, offsets }))
    }

    pub fn solve(&self, solve: Solve<'_>, meter: &mut Meter) -> Limited<Option<Vector>> {
        let mut residues = BTreeSet::new();
        for constraint in self.component.constraints() {
            for power in constraint.iter().flat_map(|form| form.constant.powers()) {
                meter.charge(4)?;
                residues.insert((power as i64 - self.offset(constraint)).rem_euclid(self.stride));
            }
        }
        let residues = Vec::from_iter(residues);
        let plain = self.share_out(&residues, &[], solve, meter)?;
        if plain.as_ref().map_or(Ok(true), |word| self.component.admits(word, meter))? {
            return Ok(plain);
        }
        let (mut homogeneous, mut left) = (Vec::new(), Vec::new());
        for demand in 0..self.component.demands.len() {
            match self.word(None, &[demand], solve, meter)? {
                Some(word) => homogeneous.push((demand, word)),
                None => left.push(demand),
            }
        }
        let Some(mut word) = self.share_out(&residues, &left, solve, meter)? else { return Ok(None) };
        for (demand, more) in homogeneous {
            if !self.component.demands[demand].is_met(&word, meter)? {
                let far = word.degree() + self.component.highest_power() + 1;
                word.add_scaled(&Poly::monomial(far), &more, meter)?;
            }
        }
        Ok(Some(word))
    }

    /// The sum of a word for each residue, where some residue meets each of the demands.
    fn share_out(
        &self,
        residues: &[i64],
        demands: &[usize],
        solve: Solve<'_>,
        meter: &mut Meter,
    ) -> Limited<Option<Vector>> {
        let mut words = Vec::with_capacity(residues.len());
        for &residue in residues {
            let Some(word) = self.word(Some(residue), &[], solve, meter)? else { return Ok(None) };
            words.push(word);
        }
        // One demand that no residue meets would otherwise fail after every placing of those before it.
        for &demand in demands {
            let mut trials =
                residues.iter().map(|&residue| self.word(Some(residue), &[demand], solve, meter));
            if trials.find_map(Result::transpose).transpose()?.is_none() {
                return Ok(None);
            }
        }
        // The residue of each demand that has one so far, and the next residue to try for the next demand.
        let (mut chosen, mut next) = (Vec::<usize>::new(), 0);
        while chosen.len() < demands.len() {
            if next == residues.len() {
                let Some(last) = chosen.pop() else { return Ok(None) };
                next = last + 1;
                continue;
            }
            chosen.push(next);
            let served = demands.iter().zip(&chosen).filter(|pair| *pair.1 == next).map(|pair| *pair.0);
            match self.word(Some(residues[next]), &Vec::from_iter(served), solve, meter)? {
                // A word that meets more demands than it has to does no harm, so none is taken back.
                Some(word) => (words[next], next) = (word, 0),
                None => next = chosen.pop().unwrap_or(next) + 1,
            }
        }
        let mut sum = Accumulator::default();
        words.iter().try_for_each(|word| sum.add_scaled(&Poly::one(), word, meter))?;
        sum.finish(meter).map(Some)
    }

    /// A word within one residue, or a homogeneous one, that meets some of the demands.
    fn word(
        &self,
        residue: Option<i64>,
        demands: &[usize],
        solve: Solve<'_>,
        meter: &mut Meter,
    ) -> Limited<Option<Vector>> {
        let Component { width, equations, groups, .. } = self.component;
        let cost = |form: &Form| 8 * form.unknowns.weight() + form.constant.weight();
        meter.charge(self.component.constraints().flatten().map(cost).sum())?;
        let each = |forms: &[Form]| forms.chunks(1).flat_map(|form| self.reduce(form, residue)).collect();
        let demands = demands.iter().map(|&demand| match &self.component.demands[demand] {
            Demand::Nonzero(forms) => Demand::Nonzero(each(forms)),
            Demand::Overlap(forms) => Demand::Overlap(self.reduce(forms, residue)),
        });
        let groups = groups.iter().map(|group| self.reduce(group, residue)).collect();
        let narrowed =
            Component { width: *width, equations: each(equations), groups, demands: demands.collect() };
        let Some(word) = solve(narrowed, meter)? else { return Ok(None) };
        meter.reserve(word.entries().len() * (word.degree() + 1).saturating_mul(self.stride as usize) / 8)?;
        let stretched = word.summands().map(|(unknown, power)| {
            let first = self.first_power(self.offsets[unknown as usize], residue);
            (unknown, (first + self.stride * power as i64) as usize)
        });
        Ok(Some(Vector::from_summands(&Vec::from_iter(stretched))))
    }

    fn offset(&self, constraint: &[Form]) -> i64 {
        unknown_summands(constraint).next().map_or(0, |(unknown, power)| self.offsets[unknown] + power)
    }

    /// The lowest power that belongs to a residue, in an unknown or a constraint of this offset.
    fn first_power(&self, offset: i64, residue: Option<i64>) -> i64 {
        (residue.unwrap_or(0) + offset).rem_euclid(self.stride)
    }

    /// A constraint as it binds one residue.
    fn reduce(&self, constraint: &[Form], residue: Option<i64>) -> Vec<Form> {
        let first = self.first_power(self.offset(constraint), residue);
        let step = |power: i64| ((power - first) / self.stride) as usize;
        let reduce = |form: &Form| {
            let unknowns = form.unknowns.summands().map(|(unknown, power)| {
                (unknown, step(power as i64 + self.first_power(self.offsets[unknown as usize], residue)))
            });
            let powers = form.constant.powers().map(|power| power as i64);
            let constant = powers.filter(|power| residue.is_some() && power % self.stride == first).map(step);
            Form {
                unknowns: Vector::from_summands(&Vec::from_iter(unknowns)),
                constant: Poly::from_powers(&Vec::from_iter(constant)),
            }
        };
        constraint.iter().map(reduce).collect()
    }
}
