//! One word for each *name*: each tuple of values that some observed forms take on a language.
//!
//! The names are a projection of the language, so the subset construction gives their automaton.

use super::by_degree::Degrees;
use super::dfa::Determinisation;
use super::set::WordSet;
use crate::algebra::{Poly, Vector};
use crate::automaton::{Component, Form, Label, Language};
use crate::limits::{Limited, Meter};
use crate::unifiers::product::DemandSet;

/// What tells words apart. Two words of one name must meet the same demands.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Naming {
    pub forms: Vec<Form>,
    /// Numbers of forms, each with a power of h that it must stay below. Other words are left out.
    pub bounds: Vec<(usize, usize)>,
}

impl Naming {
    /// Each word is its own name.
    pub fn exact(width: usize) -> Naming {
        let forms = (0..width as u32).map(|index| Form::linear(Vector::unit(index))).collect();
        Naming { forms, bounds: Vec::new() }
    }

    /// Makes the remainder of a form part of the name, and gives the form of that remainder. The component gets an
    /// unknown for the quotient, which the bound leaves one value.
    pub fn add_remainder(&mut self, form: &Vector, modulus: &Poly, component: &mut Component) -> Vector {
        let remainder = form.clone().joined(component.width as u32, &Vector::single(0, modulus.clone()));
        component.width += 1;
        self.bounds.push((self.forms.len(), modulus.degree()));
        self.forms.push(Form::linear(remainder.clone()));
        remainder
    }
}

impl WordSet {
    /// One solution of the component for each name, by length unless there are `degrees`.
    pub(super) fn by_name(
        component: &Component,
        naming: &Naming,
        degrees: Option<Degrees>,
        meter: &mut Meter,
    ) -> Limited<WordSet> {
        match Language::new(component, &component.linear_system(meter)?, &naming.forms, meter)? {
            Some(language) => WordSet::read(Projection { language, bounds: &naming.bounds }, degrees, meter),
            None => Ok(WordSet::default()),
        }
    }
}

struct Projection<'a> {
    language: Language,
    bounds: &'a [(usize, usize)],
}

impl Determinisation for Projection<'_> {
    /// The power being read, which stops at the highest bound, and the states the language can be in.
    type State = (i64, Vec<u32>);

    fn into_language(self) -> Language {
        self.language
    }

    fn start(&self) -> Self::State {
        (self.language.first_power(), vec![0])
    }

    fn pack((power, states): &Self::State, words: &mut Vec<u64>) {
        words.push(*power as u64);
        words.extend(states.iter().map(|&state| u64::from(state)));
    }

    fn edges(&self, (power, states): &Self::State, meter: &mut Meter) -> Limited<Vec<(Label, Self::State)>> {
        let mut edges = Vec::new();
        for &state in states {
            meter.charge(2 + 4 * self.language.edges(state).len())?;
            edges.extend(self.language.edges(state));
        }
        edges.sort_unstable();
        edges.dedup();
        let (open, closed): (Vec<_>, Vec<_>) = self.bounds.iter().partition(|bound| *power < bound.1 as i64);
        let is_allowed = |label| closed.iter().all(|&&(form, _)| !self.language.sets(label, form));
        let next_power = power + i64::from(!open.is_empty());
        let by_label = edges.chunk_by(|a, b| a.0 == b.0).filter(|edges| is_allowed(edges[0].0));
        Ok(by_label
            .map(|edges| (edges[0].0, (next_power, edges.iter().map(|edge| edge.1).collect())))
            .collect())
    }

    fn end(&self, (_, states): &Self::State) -> Option<DemandSet> {
        states
            .iter()
            .find_map(|&state| self.language.silent_end(state))
            .map(|end| self.language.demands_met(end))
    }
}
