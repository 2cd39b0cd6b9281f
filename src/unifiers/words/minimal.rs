//! The solutions of minimal support, and the circuits.
//!
//! The *support* of a word is the set of powers in each of its unknowns, and a *part* keeps only some of those.
//! The caller has made each form of a group a constant or one unknown under a power of h, so a part keeps the forms
//! disjoint. If a part solves the homogeneous equations, the rest is a smaller solution. So a solution is minimal
//! exactly when no part but 0 does that, and a homogeneous word is a *circuit* when no part but 0 and the whole does.
//! The automaton follows all the parts at once, and drops a word as soon as one of them is complete.

use super::dfa::Determinisation;
use super::projection::Naming;
use super::set::WordSet;
use super::set::elements;
use super::timing::Timing;
use crate::automaton::{Component, Demand, Form, Label, Language, SILENT};
use crate::limits::{Limited, Meter, Stop};
use crate::unifiers::product::DemandSet;

/// The homogeneous solutions of a component. Their automaton is the same at every power of h.
pub(crate) struct Homogeneous(Language);

impl Homogeneous {
    /// Gives `None` if only 0 solves the homogeneous equations.
    pub fn of(component: &Component, meter: &mut Meter) -> Limited<Option<Homogeneous>> {
        let system = component.linear_system(meter)?;
        if system.kernel().rows().is_empty() {
            return Ok(None);
        }
        let linear =
            |forms: &Vec<Form>| forms.iter().map(|form| Form::linear(form.unknowns.clone())).collect();
        let component = Component {
            width: component.width,
            equations: linear(&component.equations),
            groups: component.groups.iter().map(linear).collect(),
            demands: Vec::new(),
        };
        Ok(Language::new(&component, &system, &Naming::exact(component.width).forms, meter)?.map(Homogeneous))
    }

    /// The unknowns of each circuit that has no h in it.
    pub fn flat_circuits(&self, meter: &mut Meter) -> Limited<Vec<Vec<u32>>> {
        let language = &self.0;
        let flat = language.edges(0).filter(|edge| edge.0 != SILENT && language.silent_end(edge.1).is_some());
        let mut words: Vec<&[u64]> = flat.map(|edge| language.forms(edge.0)).collect();
        words.sort_by_cached_key(|word| word.iter().map(|bits| bits.count_ones()).sum::<u32>());
        let mut circuits: Vec<&[u64]> = Vec::new();
        for word in words {
            meter.charge(1 + circuits.len())?;
            if !circuits.iter().any(|circuit| is_subset(circuit, word)) {
                circuits.push(word);
            }
        }
        Ok(circuits.into_iter().map(|circuit| elements(circuit).collect()).collect())
    }

    /// The circuits that start at h^0. `component` is the homogeneous one, with any demands.
    pub fn circuits(&self, component: &Component, meter: &mut Meter) -> Limited<WordSet> {
        WordSet::read(
            Minimal::new(component, &Naming::exact(component.width), self, true, meter)?
                .ok_or(Stop::Fault)?,
            None,
            meter,
        )
    }
}

impl WordSet {
    /// The solutions of minimal support.
    pub fn minimal(component: &Component, meter: &mut Meter) -> Limited<WordSet> {
        let exact = Naming::exact(component.width);
        // The words and their parts must be read with the same delays.
        let (homogeneous, (component, naming)) = match Timing::of(component, &[], meter)? {
            Some(timing) => (
                Homogeneous::of(&timing.by_time(component, meter)?, meter)?,
                timing.aligned(component, &exact, meter)?,
            ),
            None => (Homogeneous::of(component, meter)?, (component.clone(), exact)),
        };
        let Some(homogeneous) = homogeneous else {
            let only = component.linear_system(meter)?.solve(component.right_hand_side(), meter)?;
            let is_disjoint = only.as_ref().map(|word| component.keeps_groups(word, meter)).transpose()?;
            return WordSet::single(only.filter(|_| is_disjoint == Some(true)), &component, meter);
        };
        match Minimal::new(&component, &naming, &homogeneous, false, meter)? {
            Some(determinisation) => WordSet::read(determinisation, None, meter),
            None => Ok(WordSet::default()),
        }
    }
}

fn is_subset(part: &[u64], whole: &[u64]) -> bool {
    part.iter().zip(whole).all(|(part, whole)| part & !whole == 0)
}

struct Minimal<'a> {
    language: Language,
    parts: &'a Language,
    circuits: bool,
    /// For each demand, the unknowns of which it wants one, if it is that plain. These are followed
    /// here, on the few minimal words. The language, which has all the words, follows the others.
    plain: Vec<Option<Vec<usize>>>,
}

/// A part of the word read so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Subword {
    state: u32,
    is_nonzero: bool,
    /// Whether it counts against the word. In a circuit, that is once it has left something out.
    is_proper: bool,
}

struct MinimalState {
    state: u32,
    parts: Vec<Subword>,
    /// The plain demands met so far.
    met: DemandSet,
}

impl MinimalState {
    /// Whether this is a circuit of which nothing was read yet.
    fn is_unread(&self) -> bool {
        self.parts.iter().any(|part| !part.is_nonzero && !part.is_proper)
    }
}

fn plain_unknowns(demand: &Demand) -> Option<Vec<usize>> {
    let Demand::Nonzero(forms) = demand else { return None };
    let unknown = |form: &Form| match form.unknowns.entries() {
        [(index, _)] if form.constant.is_zero() => Some(*index as usize),
        _ => None,
    };
    forms.iter().map(unknown).collect()
}

impl<'a> Minimal<'a> {
    /// The naming observes each unknown, under some power of h.
    fn new(
        component: &Component,
        naming: &Naming,
        parts: &'a Homogeneous,
        circuits: bool,
        meter: &mut Meter,
    ) -> Limited<Option<Self>> {
        let plain: Vec<_> = component.demands.iter().map(plain_unknowns).collect();
        let mut component = component.clone();
        component.demands.retain(|demand| plain_unknowns(demand).is_none());
        let system = component.linear_system(meter)?;
        let language = Language::new(&component, &system, &naming.forms, meter)?;
        Ok(language.map(|language| Minimal { language, parts: &parts.0, circuits, plain }))
    }

    /// The parts after one more label, or `None` if one of them shows that the word is not minimal.
    fn advance(&self, parts: &[Subword], label: Label, meter: &mut Meter) -> Limited<Option<Vec<Subword>>> {
        let (whole, mut next) = (self.language.forms(label), Vec::new());
        for part in parts {
            for (own, state) in self.parts.edges(part.state) {
                meter.charge(1)?;
                let forms = self.parts.forms(own);
                if !is_subset(forms, whole) {
                    continue;
                }
                let (is_nonzero, is_proper) =
                    (part.is_nonzero || own != SILENT, part.is_proper || forms != whole);
                if is_nonzero && is_proper && self.parts.silent_end(state).is_some() {
                    return Ok(None);
                }
                next.push(Subword { state, is_nonzero, is_proper });
            }
        }
        next.sort_unstable();
        next.dedup();
        Ok(Some(next))
    }
}

impl Determinisation for Minimal<'_> {
    type State = MinimalState;

    fn into_language(self) -> Language {
        self.language
    }

    fn start(&self) -> MinimalState {
        let empty = Subword { state: 0, is_nonzero: false, is_proper: !self.circuits };
        MinimalState { state: 0, parts: vec![empty], met: DemandSet::with_capacity(self.plain.len()) }
    }

    fn pack(MinimalState { state, parts, met }: &MinimalState, words: &mut Vec<u64>) {
        words.push(u64::from(*state));
        words.extend(met.as_slice().iter().map(|&block| block as u64));
        let flags = |part: &Subword| u64::from(part.is_nonzero) << 1 | u64::from(part.is_proper);
        words.extend(parts.iter().map(|part| u64::from(part.state) << 2 | flags(part)));
    }

    fn edges(&self, progress: &MinimalState, meter: &mut Meter) -> Limited<Vec<(Label, MinimalState)>> {
        let mut edges = Vec::new();
        for (label, state) in self.language.edges(progress.state) {
            // A circuit starts at h^0. Its shifts are instances of its parameter.
            if label == SILENT && progress.is_unread() {
                continue;
            }
            let Some(parts) = self.advance(&progress.parts, label, meter)? else { continue };
            meter.charge(4 + self.plain.len())?;
            let mut met = progress.met.clone();
            let is_met = |&demand: &usize| {
                self.plain[demand].iter().flatten().any(|&form| self.language.sets(label, form))
            };
            met.extend((0..self.plain.len()).filter(is_met));
            edges.push((label, MinimalState { state, parts, met }));
        }
        Ok(edges)
    }

    fn end(&self, progress: &MinimalState) -> Option<DemandSet> {
        let end = self.language.silent_end(progress.state).filter(|_| !progress.is_unread())?;
        let (mut met, others) = (progress.met.clone(), self.language.demands_met(end));
        let places = (0..self.plain.len()).filter(|&demand| self.plain[demand].is_none());
        met.extend(places.enumerate().filter(|(other, _)| others.contains(*other)).map(|(_, demand)| demand));
        Some(met)
    }
}
