//! Refutes a demand for an overlap by looking only around the power at which it is met.
//!
//! Suppose that two forms of a word x = p + G·t share the power n. Take the coefficients of t for variables over GF(2),
//! numbered from n, and let p have a free factor like any row of G. Then n drops out, and the coefficient of a form at
//! any power is a sum of a few variables. The overlap is two linear equations. Where a solution of the equations so far
//! makes two forms f and g of a group share a power, the search splits: there f is 0, or else f is 1 and g is 0. Every
//! word takes one branch of each split. So if all branches end in a contradiction, no word has that overlap.
//!
//! The cost depends on how many coefficients the argument needs, and not on how far apart they are.

use std::collections::BTreeSet;

use super::frame::Frame;
use super::{Component, Demand, Form};
use crate::algebra::{Vector, cancel_pairs};
use crate::limits::{Limited, Meter};

/// Longer arguments are left to the walks.
const MOST_SPLITS: usize = 32;

/// A row, and a power of h over it, counted from the overlap.
type Variable = (usize, i64);
/// A form, as the rows that feed it, each with a power of h that it is raised by.
type Taps = Vec<Variable>;

/// The variables, which rise, add up to the truth value.
type Equation = (Vec<Variable>, bool);

struct Search {
    groups: Vec<Vec<Taps>>,
    /// The last variable of each is its pivot, and is in no later one.
    equations: Vec<Equation>,
}

/// If this says yes, the component has no word.
pub(super) fn refutes(component: &Component, frame: &Frame, meter: &mut Meter) -> Limited<bool> {
    let rows = Vec::from_iter(frame.rows.iter().map(|row| row.tail(frame.width)));
    let particular = frame.start.tail(frame.width);
    let all_taps = |forms: &[Form], meter: &mut Meter| -> Limited<Vec<Taps>> {
        forms.iter().map(|form| taps(form, &rows, &particular, meter)).collect()
    };
    let groups = component.groups.iter().map(|group| all_taps(group, meter)).collect::<Limited<_>>()?;
    let (mut search, mut demands) = (Search { groups, equations: Vec::new() }, Vec::new());
    for demand in &component.demands {
        if let Demand::Overlap(forms) = demand {
            demands.push(all_taps(forms, meter)?);
        }
    }
    for splits in 0..=MOST_SPLITS {
        'demands: for forms in &demands {
            for (a, b) in (0..forms.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                if !search.refutes([a, b].map(|form| (at(&forms[form], 0), true)).into(), splits, meter)? {
                    continue 'demands;
                }
            }
            return Ok(true);
        }
    }
    Ok(false)
}

/// The frame's free rows show in no group and no overlap, so they are left out.
fn taps(form: &Form, rows: &[Vector], particular: &Vector, meter: &mut Meter) -> Limited<Taps> {
    let mut taps = Taps::new();
    for number in 0..=rows.len() {
        let effect = match rows.get(number) {
            Some(row) => form.unknowns.dot(row, meter)?,
            None => form.at(particular, meter)?,
        };
        meter.charge(4 + 2 * effect.weight())?;
        taps.extend(effect.powers().map(|power| (number, power as i64)));
    }
    Ok(taps)
}

/// The variables that add up to a form's coefficient at a power.
fn at(taps: &Taps, power: i64) -> Vec<Variable> {
    cancel_pairs(taps.iter().map(|&(row, by)| (row, power - by)).collect())
}

impl Search {
    /// Whether so many splits in a row refute the equations, with some more.
    fn refutes(&mut self, more: Vec<Equation>, splits: usize, meter: &mut Meter) -> Limited<bool> {
        let before = self.equations.len();
        let mut is_refuted = false;
        for equation in more {
            is_refuted = is_refuted || !self.add(equation, meter)?;
        }
        if !is_refuted
            && splits > 0
            && let Some([f, g]) = self.clash(meter)?
        {
            is_refuted = self.refutes(vec![(f.clone(), false)], splits - 1, meter)?
                && self.refutes(vec![(f, true), (g, false)], splits - 1, meter)?;
        }
        self.equations.truncate(before);
        Ok(is_refuted)
    }

    /// Says whether the equations still have a solution.
    fn add(&mut self, (mut variables, mut total): Equation, meter: &mut Meter) -> Limited<bool> {
        for (theirs, their_total) in &self.equations {
            meter.charge(4 + variables.len())?;
            if theirs.last().is_some_and(|pivot| variables.binary_search(pivot).is_ok()) {
                (variables, total) = (cancel_pairs([&variables[..], theirs].concat()), total ^ their_total);
            }
        }
        let is_trivial = variables.is_empty();
        self.equations.extend((!is_trivial).then_some((variables, total)));
        Ok(!(is_trivial && total))
    }

    /// Two coefficients that a group keeps apart, and that are 1 where all variables but the pivots are 0. Of several
    /// such pairs, the one that brings in the fewest new variables is the likeliest to end a branch.
    fn clash(&self, meter: &mut Meter) -> Limited<Option<[Vec<Variable>; 2]>> {
        let (mut ones, mut known) = (BTreeSet::<Variable>::new(), BTreeSet::<Variable>::new());
        for (variables, total) in self.equations.iter().rev() {
            meter.charge(8 * variables.len())?;
            let is_odd = variables.iter().filter(|it| ones.contains(it)).count() % 2 == 1;
            ones.extend(variables.last().filter(|_| is_odd != *total));
            known.extend(variables);
        }
        let mut clashes = Vec::new();
        for group in &self.groups {
            let mut summands = Vec::new();
            for (form, taps) in group.iter().enumerate() {
                meter.charge(4 + 2 * taps.len() * ones.len())?;
                for &(row, by) in taps {
                    summands.extend(ones.iter().filter(|one| one.0 == row).map(|one| (one.1 + by, form)));
                }
            }
            for pair in cancel_pairs(summands).windows(2).filter(|pair| pair[0].0 == pair[1].0) {
                let coefficients = [0, 1].map(|place| at(&group[pair[place].1], pair[place].0));
                meter.charge(8 * (coefficients[0].len() + coefficients[1].len()))?;
                clashes.push(coefficients);
            }
        }
        Ok(clashes
            .into_iter()
            .min_by_key(|pair| pair.iter().flatten().filter(|it| !known.contains(it)).count()))
    }
}
