//! Answers each question about a component once. The cases of a problem ask mostly the same ones.

use std::ops::{Index, IndexMut};

use hashbrown::HashMap;

use super::by_degree::Degrees;
use super::minimal::Homogeneous;
use super::projection::Naming;
use super::set::WordSet;
use super::submodule::Submodule;
use super::timing::{Placement, Timing, aligned, without_h};
use crate::algebra::Vector;
use crate::automaton::{Component, Form};
use crate::limits::{Limited, Meter, Stop};
use crate::theory::Context;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SetId(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ModuleId(usize);

/// A set of words of a component, which may be kept as those of a simpler one.
#[derive(Clone)]
pub(crate) struct PlacedSet {
    pub id: SetId,
    placement: Option<Placement>,
}

impl PlacedSet {
    /// What a word of the set stands for.
    pub fn place(&self, word: &Vector, meter: &mut Meter) -> Limited<Vector> {
        self.placement.as_ref().map_or_else(|| Ok(word.clone()), |it| it.place(word, meter))
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Selection {
    /// With the powers under which the unknowns are observed.
    All(Naming, Option<Degrees>),
    Minimal,
    Circuits,
    /// One word from each coset of a direct sum of submodules, each with the places of its unknowns, and the
    /// remainders that the demands are about.
    Cosets(Vec<(ModuleId, Vec<u32>)>, Naming),
}

/// The homogeneous solutions of a component, with the unknowns of each circuit that has no h.
type Circuits = Option<(Homogeneous, Vec<Vec<u32>>)>;

#[derive(Default)]
pub(crate) struct WordCache {
    sets: Vec<WordSet>,
    set_ids: HashMap<(Selection, Component), SetId>,
    modules: Vec<Submodule>,
    module_ids: HashMap<Component, ModuleId>,
    circuits: HashMap<Component, Circuits>,
}

impl WordCache {
    /// Every word of the component, as the sums of one word from each set. Each set is by rising degree.
    pub fn all(&mut self, component: Component, meter: &mut Meter) -> Limited<Vec<PlacedSet>> {
        let mut add = |component, naming: Naming, placement: Option<Placement>, meter: &mut Meter| {
            let degrees = placement.as_ref().map(|it| it.degrees(&naming));
            let selection = Selection::All(naming.clone(), degrees.clone());
            let id = self.set(selection, component, |_, it| WordSet::by_name(it, &naming, degrees, meter))?;
            Ok(PlacedSet { id, placement })
        };
        let exact = Naming::exact(component.width);
        let Some(timing) = Timing::of(&component, &[], meter)? else {
            return Ok(vec![add(component, exact, None, meter)?]);
        };
        let of_strand = |number| {
            let (strand, placement) = timing.strand(&component, number, meter)?;
            let (strand, naming) = aligned(&strand, &exact, meter)?;
            add(strand, naming, Some(placement), meter)
        };
        timing.all_strands().map(of_strand).collect()
    }

    /// The words of minimal support, as the sums of one word from each set. In a homogeneous strand that word is 0.
    pub fn minimal(&mut self, component: Component, meter: &mut Meter) -> Limited<Vec<PlacedSet>> {
        let mut sets = Vec::new();
        let mut add = |component, placement, meter: &mut Meter| {
            let id = self.set(Selection::Minimal, component, |_, it| WordSet::minimal(it, meter))?;
            sets.push(PlacedSet { id, placement });
            Ok(())
        };
        match Timing::of(&component, &[], meter)?.filter(Timing::has_strands) {
            None => add(component, None, meter)?,
            Some(timing) => {
                for number in timing.strands_with_constants(&component) {
                    let (strand, placement) = timing.strand(&component, number, meter)?;
                    add(strand, Some(placement), meter)?;
                }
            }
        }
        Ok(sets)
    }

    /// For a homogeneous component without demands: `None` if only 0 solves its equations, and else its circuits
    /// without h.
    pub fn flat_circuits(
        &mut self,
        component: &Component,
        meter: &mut Meter,
    ) -> Limited<Option<&[Vec<u32>]>> {
        if Timing::of(component, &[], meter)?.is_none() {
            return Ok(self.homogeneous(component, meter)?.as_ref().map(|it| &it.1[..]));
        } else if component.linear_system(meter)?.kernel().rows().is_empty() {
            return Ok(None);
        }
        let flat = without_h(component, meter)?;
        Ok(Some(self.homogeneous(&flat, meter)?.as_ref().map_or(&[], |it| &it.1[..])))
    }

    fn homogeneous(&mut self, component: &Component, meter: &mut Meter) -> Limited<&Circuits> {
        if !self.circuits.contains_key(component) {
            let with_flats =
                |it: Homogeneous, meter: &mut Meter| it.flat_circuits(meter).map(|flats| (it, flats));
            let circuits = Homogeneous::of(component, meter)?.map(|it| with_flats(it, meter)).transpose()?;
            self.circuits.insert(component.clone(), circuits);
        }
        Ok(&self.circuits[component])
    }

    /// The circuits of a homogeneous component that has some, by the demands that they meet. Each comes once, under
    /// some power of h. Being minimal, it lies within one strand.
    pub fn circuits(&mut self, component: Component, meter: &mut Meter) -> Limited<PlacedSet> {
        let (component, placement) = match Timing::of(&component, &[], meter)? {
            Some(timing) => timing.any_strand(&component, meter).map(|it| (it.0, Some(it.1)))?,
            None => (component, None),
        };
        let id = self.set(Selection::Circuits, component, |this, component| {
            let plain = Component { demands: Vec::new(), ..component.clone() };
            this.homogeneous(&plain, meter)?.as_ref().ok_or(Stop::Fault)?.0.circuits(component, meter)
        })?;
        Ok(PlacedSet { id, placement })
    }

    /// What the words of a homogeneous component span.
    pub fn submodule(&mut self, component: Component, context: &mut Context) -> Limited<ModuleId> {
        if let Some(&id) = self.module_ids.get(&component) {
            return Ok(id);
        }
        self.modules.push(Submodule::new(&component, context)?);
        Ok(*self.module_ids.entry(component).or_insert(ModuleId(self.modules.len() - 1)))
    }

    /// One word from each coset that the component meets, as the sums of one word from each set. Each demand must be
    /// met by whole cosets, and each of the `remainders` be the same throughout a coset.
    ///
    /// The modules come from some of the component's constraints. So they are direct sums over its strands, and the
    /// words of a homogeneous strand are all in the coset of 0.
    pub fn cosets(
        &mut self,
        component: Component,
        modules: Vec<(ModuleId, Vec<u32>)>,
        remainders: Naming,
        context: &mut Context,
    ) -> Limited<Vec<PlacedSet>> {
        let timing = Timing::of(&component, &[], &mut context.meter)?;
        let Some(timing) = timing.filter(|it| it.has_strands() && remainders.forms.is_empty()) else {
            let id = self.cosets_in_one_set(component, modules, remainders, context)?;
            return Ok(vec![PlacedSet { id, placement: None }]);
        };
        let mut sets = Vec::new();
        for number in timing.strands_with_constants(&component) {
            let mut parts = Vec::new();
            for (module, places) in &modules {
                let whole = &self[*module].component;
                let (part, _) = timing.restricted(places).strand(whole, number, &mut context.meter)?;
                parts.push((self.submodule(part, context)?, places.clone()));
            }
            let (strand, placement) = timing.strand(&component, number, &mut context.meter)?;
            let id = self.cosets_in_one_set(strand, parts, Naming::default(), context)?;
            sets.push(PlacedSet { id, placement: Some(placement) });
        }
        Ok(sets)
    }

    fn cosets_in_one_set(
        &mut self,
        component: Component,
        modules: Vec<(ModuleId, Vec<u32>)>,
        remainders: Naming,
        context: &mut Context,
    ) -> Limited<SetId> {
        self.set(Selection::Cosets(modules.clone(), remainders.clone()), component, |this, component| {
            let modules = Vec::from_iter(modules.iter().map(|(id, places)| (&this[*id], &places[..])));
            match remainders.forms.is_empty() && modules.iter().all(|(module, _)| module.is_whole()) {
                true => only_coset(component, &modules, context),
                false => each_coset(component.clone(), &modules, remainders, &mut context.meter),
            }
        })
    }

    fn set(
        &mut self,
        selection: Selection,
        component: Component,
        build: impl FnOnce(&mut Self, &Component) -> Limited<WordSet>,
    ) -> Limited<SetId> {
        let key = (selection, component);
        if let Some(&id) = self.set_ids.get(&key) {
            return Ok(id);
        }
        let set = build(self, &key.1)?;
        self.sets.push(set);
        Ok(*self.set_ids.entry(key).or_insert(SetId(self.sets.len() - 1)))
    }
}

impl Index<SetId> for WordCache {
    type Output = WordSet;

    fn index(&self, id: SetId) -> &WordSet {
        &self.sets[id.0]
    }
}

impl IndexMut<SetId> for WordCache {
    fn index_mut(&mut self, id: SetId) -> &mut WordSet {
        &mut self.sets[id.0]
    }
}

impl Index<ModuleId> for WordCache {
    type Output = Submodule;

    fn index(&self, id: ModuleId) -> &Submodule {
        &self.modules[id.0]
    }
}

/// All words are in one coset, so any will do. To make it simple, it is cleared where a generator has its first
/// entry 1, as far as it stays a word and gets no more summands.
fn only_coset(
    component: &Component,
    modules: &[(&Submodule, &[u32])],
    context: &mut Context,
) -> Limited<WordSet> {
    let (Context { emptiness, meter, .. }, plain) =
        (context, Component { demands: Vec::new(), ..component.clone() });
    let (plain, _) = aligned(&plain, &Naming::default(), meter)?;
    let Some(mut word) = emptiness.solve(plain, meter)? else { return Ok(WordSet::default()) };
    for generator in
        modules.iter().flat_map(|(module, places)| module.generators.iter().map(|it| it.renumbered(places)))
    {
        meter.charge(generator.cost())?;
        let lead = generator.entries().iter().find(|entry| entry.1.is_one());
        let factor = lead.and_then(|entry| word.get(entry.0)).cloned().unwrap_or_default();
        let moved = word.plus(&generator.scaled(&factor, meter)?, meter)?;
        if !factor.is_zero()
            && moved.weight() <= word.weight()
            && component.keeps_equations(&moved, meter)?
            && component.keeps_groups(&moved, meter)?
        {
            word = moved;
        }
    }
    WordSet::single(Some(word), component, meter)
}

/// A coset is named by the values of the cuts and, where there is torsion, by the remainder in the pivot columns.
fn each_coset(
    mut component: Component,
    modules: &[(&Submodule, &[u32])],
    mut naming: Naming,
    meter: &mut Meter,
) -> Limited<WordSet> {
    for &(module, places) in modules {
        naming.forms.extend(module.cuts.iter().map(|cut| Form::linear(cut.renumbered(places))));
        // An auxiliary unknown for each divisor is its quotient. The bounds leave it one value.
        let quotients = component.width as u32;
        component.width += module.torsion.len();
        for divisor in &module.torsion {
            meter.charge(4 * module.torsion.len())?;
            let column =
                module.torsion.iter().map(|other| other.row.get(divisor.column).cloned().unwrap_or_default());
            let remainder = Vector::unit(places[divisor.column as usize]);
            let remainder = Form::linear(remainder.joined(quotients, &(0..).zip(column).collect()));
            if divisor.degree == 0 {
                component.equations.push(remainder);
            } else {
                naming.bounds.push((naming.forms.len(), divisor.degree));
                naming.forms.push(remainder);
            }
        }
    }
    let (component, naming) = aligned(&component, &naming, meter)?;
    WordSet::by_name(&component, &naming, None, meter)
}
