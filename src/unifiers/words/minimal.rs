//! The solutions of minimal support, and the circuits.
//!
//! A part of a word keeps its forms disjoint. So a solution is minimal exactly when no part of it
//! but 0 solves the homogeneous equations, and a circuit when no part but 0 and the whole does.
//! The automaton follows all the parts at once, and drops a word as soon as one of them is complete.

use super::reader::Reading;
use super::{Catalogue, Naming};
use crate::automaton::{Component, Demand, Form, Label, Language, SILENT};
use crate::limits::{Limited, Meter, Stop};

/// The homogeneous solutions of a component. Its automaton is the same at every power of h.
pub(in crate::unifiers) struct Homogeneous {
    component: Component,
    language: Language,
}

impl Homogeneous {
    pub fn of(component: &Component, meter: &mut Meter) -> Limited<Homogeneous> {
        let linear =
            |forms: &Vec<Form>| forms.iter().map(|form| Form::linear(form.unknowns.clone())).collect();
        let component = Component {
            width: component.width,
            equations: linear(&component.equations),
            groups: component.groups.iter().map(linear).collect(),
            demands: Vec::new(),
        };
        let language = exact_language(&component, meter)?.ok_or(Stop::Fault)?;
        Ok(Homogeneous { component, language })
    }

    /// The unknowns of each circuit that has no h in it.
    pub fn flat_circuits(&self, meter: &mut Meter) -> Limited<Vec<Vec<u32>>> {
        let language = &self.language;
        let flat = language.edges(0).filter(|edge| edge.0 != SILENT && language.silent_end(edge.1).is_some());
        let mut words: Vec<_> = flat.map(|edge| language.forms(edge.0)).collect();
        words.sort_by_cached_key(|word| word.count_ones(..));
        let mut circuits = Vec::new();
        for word in words {
            meter.charge(1 + circuits.len())?;
            if !circuits.iter().any(|circuit| word.is_superset(*circuit)) {
                circuits.push(word);
            }
        }
        Ok(circuits.iter().map(|circuit| circuit.ones().map(|index| index as u32).collect()).collect())
    }

    /// The circuits that start at h^0, on shelves by these demands.
    pub fn circuits(&self, demands: Vec<Demand>, meter: &mut Meter) -> Limited<Catalogue> {
        let component = Component { demands, ..self.component.clone() };
        let language = exact_language(&component, meter)?.ok_or(Stop::Fault)?;
        Catalogue::read(Minimal { language, parts: &self.language, circuits: true }, meter)
    }
}

impl Catalogue {
    /// The solutions of minimal support.
    pub fn minimal(component: &Component, meter: &mut Meter) -> Limited<Catalogue> {
        let Some(language) = exact_language(component, meter)? else {
            return Ok(Catalogue::default());
        };
        let parts = &Homogeneous::of(component, meter)?.language;
        Catalogue::read(Minimal { language, parts, circuits: false }, meter)
    }
}

fn exact_language(component: &Component, meter: &mut Meter) -> Limited<Option<Language>> {
    Language::new(component, &component.linear_system(meter)?, &Naming::exact(component.width).forms, meter)
}

struct Minimal<'a> {
    language: Language,
    parts: &'a Language,
    circuits: bool,
}

/// A part of the word read so far.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Part {
    state: u32,
    is_nonzero: bool,
    /// Whether it counts against the word. A circuit may hold itself.
    is_proper: bool,
}

impl Minimal<'_> {
    /// Whether these are the parts of a circuit of which nothing was read yet.
    fn is_unread(parts: &[Part]) -> bool {
        parts.iter().any(|part| !part.is_nonzero && !part.is_proper)
    }

    /// The parts after one more label, or `None` if one of them shows that the word is not minimal.
    fn advance(&self, parts: &[Part], label: Label, meter: &mut Meter) -> Limited<Option<Vec<Part>>> {
        let (whole, mut next) = (self.language.forms(label), Vec::new());
        for part in parts {
            meter.charge(2 + self.parts.edges(part.state).len())?;
            for (own, state) in self.parts.edges(part.state) {
                let forms = self.parts.forms(own);
                if !forms.is_subset(whole) {
                    continue;
                }
                let (is_nonzero, is_proper) =
                    (part.is_nonzero || own != SILENT, part.is_proper || forms != whole);
                if is_nonzero && is_proper && self.parts.silent_end(state).is_some() {
                    return Ok(None);
                }
                next.push(Part { state, is_nonzero, is_proper });
            }
        }
        next.sort_unstable();
        next.dedup();
        Ok(Some(next))
    }
}

impl Reading for Minimal<'_> {
    type State = (u32, Vec<Part>);

    fn language(&self) -> &Language {
        &self.language
    }

    fn into_language(self) -> Language {
        self.language
    }

    fn start(&self) -> Self::State {
        (0, vec![Part { state: 0, is_nonzero: false, is_proper: !self.circuits }])
    }

    fn edges(&self, (state, parts): &Self::State, meter: &mut Meter) -> Limited<Vec<(Label, Self::State)>> {
        let mut edges = Vec::new();
        for (label, target) in self.language.edges(*state) {
            if label != SILENT || !Self::is_unread(parts) {
                edges.extend(self.advance(parts, label, meter)?.map(|parts| (label, (target, parts))));
            }
        }
        Ok(edges)
    }

    fn end(&self, (state, parts): &Self::State) -> Option<u32> {
        self.language.silent_end(*state).filter(|_| !Self::is_unread(parts))
    }
}
