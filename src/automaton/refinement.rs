//! Decides a component from those of its constraints that matter, by counterexample-guided refinement.
//!
//! A constraint that ties powers n apart can multiply the states by 2^n, though the verdict may not rest on it. So the
//! constraints are taken in one by one, each only once a word of those so far breaks it, and the narrowest first. If
//! some constraints have no word, neither has the component; and a word that breaks none is a word of it.

use super::residues::Solve;
use super::{Component, Demand, Form};
use crate::algebra::Vector;
use crate::limits::{Limited, Meter};

/// How far apart the powers of h over the unknowns of some forms are.
fn reach<'a>(forms: impl IntoIterator<Item = &'a Form>) -> usize {
    let factors = forms.into_iter().flat_map(|form| form.unknowns.entries());
    let ends = factors.map(|(_, factor)| (factor.valuation(), factor.degree()));
    ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).map_or(0, |(low, high)| high - low)
}

enum Broken<'a> {
    Equation(&'a Form),
    /// Two forms of a group.
    Pair([&'a Form; 2]),
    Demand(&'a Demand),
}

impl Broken<'_> {
    fn reach(&self) -> usize {
        match *self {
            Broken::Equation(form) => reach([form]),
            Broken::Pair(pair) => reach(pair),
            // The automaton stops watching such forms at their first summand.
            Broken::Demand(Demand::Nonzero(_)) => 0,
            Broken::Demand(Demand::Overlap(forms)) => reach(forms),
        }
    }
}

pub(super) fn solve(component: &Component, solve: Solve<'_>, meter: &mut Meter) -> Limited<Option<Vector>> {
    let (mut taken, mut word) =
        (Component { width: component.width, ..Component::default() }, Vector::default());
    loop {
        let broken = broken_by(&word, component, meter)?;
        let Some(least) = broken.iter().map(Broken::reach).min() else { return Ok(Some(word)) };
        for constraint in broken.into_iter().filter(|it| it.reach() == least) {
            meter.charge(20)?;
            match constraint {
                Broken::Equation(form) => taken.equations.push(form.clone()),
                Broken::Pair(pair) => taken.groups.push(pair.map(Form::clone).into()),
                Broken::Demand(demand) => taken.demands.push(demand.clone()),
            }
        }
        let Some(next) = solve(taken.clone(), meter)? else { return Ok(None) };
        word = next;
    }
}

fn broken_by<'a>(word: &Vector, component: &'a Component, meter: &mut Meter) -> Limited<Vec<Broken<'a>>> {
    let mut broken = Vec::new();
    for form in &component.equations {
        broken.extend((!form.at(word, meter)?.is_zero()).then_some(Broken::Equation(form)));
    }
    for group in &component.groups {
        let values = group.iter().map(|form| form.at(word, meter)).collect::<Limited<Vec<_>>>()?;
        for (later, value) in values.iter().enumerate() {
            meter.charge(later * (2 + value.size()))?;
            let clashing = (0..later).filter(|&earlier| values[earlier].overlaps(value));
            broken.extend(clashing.map(|earlier| Broken::Pair([&group[earlier], &group[later]])));
        }
    }
    for demand in &component.demands {
        broken.extend((!demand.is_met(word, meter)?).then_some(Broken::Demand(demand)));
    }
    Ok(broken)
}
