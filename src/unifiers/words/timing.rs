//! Takes the high powers of h out of a component where they are merely written down.
//!
//! An automaton that reads z = h⁴⁰·x one power at a time must recall 40 bits of x. But nothing forces it to read all
//! unknowns in step. Call each equation, each group, each form of a demand and each observed form a *tie*: it compares
//! the powers of its own summands, and no others. Give each unknown x a *delay* d(x), so that its power p is read at the
//! time p + d(x). A summand hᵃ·x then has the *lag* a − d(x), and a tie has to recall only as many steps as its lags
//! differ by. The delays are chosen along a spanning forest of the ties, so lags differ only around cycles.
//!
//! The *period* g is the greatest common divisor of the differences that are left. A tie compares only bits whose times
//! agree modulo g. So the component falls into g independent *strands*, each a component of its own in which h stands
//! for hᵍ: a word is any choice of a word in each strand, and it meets the demands that one of those meets.
//! That deals with z = x + h⁴⁰·x. Nothing deals with z = x + h·x + h⁴⁰·x, where 40 bits are indeed needed.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::slice;

use super::by_degree::Degrees;
use super::projection::Naming;
use crate::algebra::{Poly, Vector};
use crate::automaton::{Component, Demand, Form};
use crate::limits::{Limited, Meter};

/// Below this power of h, automata are small enough as they are.
const HIGH_POWER: usize = 4;

pub(super) struct Timing {
    /// For each unknown. None is negative.
    delays: Vec<i64>,
    /// 0 if the lags within each tie are equal.
    period: i64,
}

/// How the words of a derived component stand in the given one: the power k of an unknown at its offset plus k periods.
#[derive(Clone)]
pub(crate) struct Placement {
    period: usize,
    offsets: Vec<usize>,
}

impl Placement {
    /// The degrees of the placed words, where `naming` observes each unknown under some power of h.
    pub(super) fn degrees(&self, naming: &Naming) -> Degrees {
        let period = self.period as i64;
        let offset = |(&own, form): (&usize, &Form)| own as i64 - period * form.unknowns.degree() as i64;
        let offsets = Vec::from_iter(self.offsets.iter().zip(&naming.forms).map(offset));
        // Strands that differ only by a power of h get the same degrees, and so share their set.
        Degrees { period, offsets: offsets.iter().map(|it| it - offsets[0]).collect() }
    }

    /// Drops the auxiliary unknowns.
    pub fn place(&self, word: &Vector, meter: &mut Meter) -> Limited<Vector> {
        let entry = |(index, poly): &(u32, Poly)| {
            let moved = |power| Some((self.offsets[*index as usize] + self.period * power) as i64);
            Ok((*index, with_powers(poly, moved, meter)?))
        };
        word.head(self.offsets.len() as u32).iter().map(entry).collect()
    }
}

impl Timing {
    /// Gives `None` if no unknown has a high power.
    pub fn of(component: &Component, observed: &[Form], meter: &mut Meter) -> Limited<Option<Timing>> {
        let ties = || ties(component).chain(observed.chunks(1));
        if ties().flatten().all(|form| form.unknowns.degree() < HIGH_POWER) {
            return Ok(None);
        }
        let (mut delays, mut period) = (vec![0; component.width], 0);
        // For each unknown, one that stands for its tree in the forest.
        let mut trees = Vec::from_iter(0..component.width);
        for tie in ties() {
            let mut summands = summands(tie);
            let Some((first, first_power)) = summands.next() else { continue };
            for (unknown, power) in summands {
                let gap = (power - delays[unknown]) - (first_power - delays[first]);
                let (ours, theirs) = (trees[first], trees[unknown]);
                meter.charge(if ours == theirs { 4 } else { 4 + component.width / 8 })?;
                if ours == theirs {
                    period = gcd(period, gap.abs());
                    continue;
                }
                for (tree, delay) in trees.iter_mut().zip(&mut delays).filter(|it| *it.0 == theirs) {
                    (*tree, *delay) = (ours, *delay + gap);
                }
            }
        }
        let least = delays.iter().copied().min().unwrap_or(0);
        Ok(Some(Timing { delays: delays.into_iter().map(|delay| delay - least).collect(), period }))
    }

    pub fn has_strands(&self) -> bool {
        self.period > 1
    }

    /// The timing of a component whose ties are among ours, with its unknowns at these places.
    pub fn restricted(&self, places: &[u32]) -> Timing {
        Timing { delays: places.iter().map(|&place| self.delays[place as usize]).collect(), ..*self }
    }

    /// The least lag in a tie.
    fn lag(&self, tie: &[Form]) -> i64 {
        summands(tie).map(|(unknown, power)| power - self.delays[unknown]).min().unwrap_or(0)
    }

    /// The same words and the same names, with each group and each observed form under the power of h that brings it
    /// in time. No group shows a power of an unknown earlier than that unknown would, if it were observed.
    pub fn aligned(
        &self,
        component: &Component,
        naming: &Naming,
        meter: &mut Meter,
    ) -> Limited<(Component, Naming)> {
        let shown = component.groups.iter().map(Vec::as_slice).chain(naming.forms.chunks(1));
        let latest = shown.map(|tie| self.lag(tie)).max().unwrap_or(0);
        let shift = |tie: &[Form]| latest - self.lag(tie);
        let mut shifted = |tie: &[Form]| {
            let by = shift(tie);
            let moved = |form| with_form_powers(form, |_, power| Some(power as i64 + by), meter);
            tie.iter().map(moved).collect::<Limited<Vec<_>>>()
        };
        let groups = component.groups.iter().map(|group| shifted(group)).collect::<Limited<_>>()?;
        let forms = naming.forms.chunks(1).map(shifted).collect::<Limited<Vec<_>>>()?.concat();
        let raised =
            |&(form, bound): &(usize, usize)| (form, bound + shift(&naming.forms[form..=form]) as usize);
        let bounds = naming.bounds.iter().map(raised).collect();
        Ok((Component { groups, ..component.clone() }, Naming { forms, bounds }))
    }

    /// The numbers of all strands. Without a period, the whole component is the one strand.
    pub fn all_strands(&self) -> Range<i64> {
        0..self.period.max(1)
    }

    /// The strands in which a constant has a summand. Each of the others is homogeneous.
    pub fn strands_with_constants(&self, component: &Component) -> BTreeSet<i64> {
        let of_tie = |tie| {
            let (lag, powers) = (self.lag(tie), <[Form]>::iter(tie).flat_map(|form| form.constant.powers()));
            powers.map(move |power| (power as i64 - lag).rem_euclid(self.period))
        };
        ties(component).flat_map(of_tie).collect()
    }

    /// The strands that hold h⁰ of some unknown. The homogeneous words of any other are those of the strand before it,
    /// under h.
    pub fn first_strands(&self) -> BTreeSet<i64> {
        self.delays.iter().map(|delay| delay % self.period).collect()
    }

    /// The bits whose times are `number` modulo the period. The demands keep their numbers.
    pub fn strand(
        &self,
        component: &Component,
        number: i64,
        meter: &mut Meter,
    ) -> Limited<(Component, Placement)> {
        let period = self.period.max(1);
        let offsets = Vec::from_iter(self.delays.iter().map(|delay| (number - delay).rem_euclid(period)));
        let strand = with_ties(component, |tie| {
            let residue = (number + self.lag(tie)).rem_euclid(period);
            let moved = |unknown: Option<usize>, power: usize| {
                let power = power as i64 + unknown.map_or(0, |it| offsets[it]);
                let is_inside = power % period == residue;
                assert!(is_inside || unknown.is_none(), "a tie stays within one strand");
                is_inside.then_some(power / period)
            };
            tie.iter().map(|form| with_form_powers(form, moved, meter)).collect()
        })?;
        let offsets = offsets.into_iter().map(|offset| offset as usize).collect();
        Ok((strand, Placement { period: period as usize, offsets }))
    }

    /// The homogeneous words by their times, so that an unknown may start before its h⁰. Up to a power of h, they are
    /// the same words.
    pub fn by_time(&self, component: &Component, meter: &mut Meter) -> Limited<Component> {
        self.by_steps(component, 1, meter)
    }

    /// As [`by_time`](Timing::by_time), but one strand alone. Up to a power of h, all strands have the same words.
    pub fn any_strand(&self, component: &Component, meter: &mut Meter) -> Limited<(Component, Placement)> {
        let (period, latest) = (self.period.max(1), self.delays.iter().copied().max().unwrap_or(0));
        let offsets = self.delays.iter().map(|delay| (latest - delay) as usize).collect();
        Ok((self.by_steps(component, period, meter)?, Placement { period: period as usize, offsets }))
    }

    fn by_steps(&self, component: &Component, step: i64, meter: &mut Meter) -> Limited<Component> {
        with_ties(component, |tie| {
            let least = self.lag(tie);
            let moved = |unknown: Option<usize>, power: usize| {
                let lag = power as i64 - self.delays[unknown?] - least;
                assert!(lag % step == 0, "a tie stays within one strand");
                Some(lag / step)
            };
            tie.iter().map(|form| with_form_powers(form, moved, meter)).collect()
        })
    }
}

/// The component and the naming, [aligned](Timing::aligned) if they have a high power.
pub(super) fn aligned(
    component: &Component,
    naming: &Naming,
    meter: &mut Meter,
) -> Limited<(Component, Naming)> {
    match Timing::of(component, &naming.forms, meter)? {
        Some(timing) => timing.aligned(component, naming, meter),
        None => Ok((component.clone(), naming.clone())),
    }
}

/// A component without h. Its words without h are the homogeneous words without h of the given one.
pub(super) fn without_h(component: &Component, meter: &mut Meter) -> Limited<Component> {
    let mut by_power = |tie: &[Form]| {
        let mut slices = BTreeMap::<usize, BTreeMap<usize, Vec<(u32, Poly)>>>::new();
        for (place, form) in tie.iter().enumerate() {
            meter.charge(8 * form.unknowns.weight())?;
            for (index, power) in form.unknowns.summands() {
                slices.entry(power).or_default().entry(place).or_default().push((index, Poly::one()));
            }
        }
        let form = |entries: Vec<_>| Form::linear(entries.into_iter().collect());
        Ok(Vec::from_iter(slices.into_values().map(|forms| Vec::from_iter(forms.into_values().map(form)))))
    };
    let equations = by_power(&component.equations)?.concat();
    let groups = component.groups.iter().map(|group| by_power(group)).collect::<Limited<Vec<_>>>()?.concat();
    Ok(Component { width: component.width, equations, groups, demands: Vec::new() })
}

fn ties(component: &Component) -> impl Iterator<Item = &[Form]> {
    let demanded = component.demands.iter().flat_map(|demand| match demand {
        Demand::Nonzero(forms) => forms.chunks(1),
        Demand::Overlap(forms) => forms.chunks(forms.len().max(1)),
    });
    component.equations.chunks(1).chain(component.groups.iter().map(Vec::as_slice)).chain(demanded)
}

/// The component with each tie rewritten, less the forms that become 0.
fn with_ties(
    component: &Component,
    mut rewrite: impl FnMut(&[Form]) -> Limited<Vec<Form>>,
) -> Limited<Component> {
    let mut rewrite = |tie: &[Form]| -> Limited<Vec<Form>> {
        Ok(rewrite(tie)?.into_iter().filter(|form| *form != Form::default()).collect())
    };
    let mut new = Component { width: component.width, ..Component::default() };
    for equation in &component.equations {
        new.equations.extend(rewrite(slice::from_ref(equation))?);
    }
    for group in &component.groups {
        new.groups.extend(Some(rewrite(group)?).filter(|group| group.len() > 1));
    }
    for demand in &component.demands {
        new.demands.push(match demand {
            Demand::Nonzero(forms) => {
                Demand::Nonzero(forms.chunks(1).map(&mut rewrite).collect::<Limited<Vec<_>>>()?.concat())
            }
            Demand::Overlap(forms) => Demand::Overlap(rewrite(forms)?),
        });
    }
    Ok(new)
}

/// The unknown and the power of each summand of a tie that is no constant.
fn summands(tie: &[Form]) -> impl Iterator<Item = (usize, i64)> {
    tie.iter().flat_map(|form| form.unknowns.summands()).map(|(index, power)| (index as usize, power as i64))
}

/// The form with each power moved or dropped. `moved` is told the unknown, or `None` for the constant.
fn with_form_powers(
    form: &Form,
    moved: impl Fn(Option<usize>, usize) -> Option<i64>,
    meter: &mut Meter,
) -> Limited<Form> {
    let constant = with_powers(&form.constant, |power| moved(None, power), meter)?;
    let entry = |(index, poly): &(u32, Poly)| {
        Ok((*index, with_powers(poly, |power| moved(Some(*index as usize), power), meter)?))
    };
    Ok(Form { unknowns: form.unknowns.entries().iter().map(entry).collect::<Limited<_>>()?, constant })
}

fn with_powers(poly: &Poly, moved: impl Fn(usize) -> Option<i64>, meter: &mut Meter) -> Limited<Poly> {
    meter.charge(2 + poly.size() + 2 * poly.weight())?;
    let natural = |power| usize::try_from(power).expect("no power is moved below h⁰");
    let powers = Vec::from_iter(poly.powers().filter_map(moved).map(natural));
    meter.reserve(powers.last().zip(powers.first()).map_or(0, |(high, low)| (high - low) / 8))?;
    Ok(Poly::from_powers(&powers))
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
