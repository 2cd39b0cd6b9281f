//! Solves the constraints together with spans whose rays have no unknown.
//!
//! A target is Σ z·r over the rays r of its space, and the coefficients z tie the components of the named atoms
//! together. Mostly the least solution of the linear system passes every constraint, once each free direction has a
//! parameter. Otherwise the tied components become the *tracks* of one automaton, whose unknowns are the z and the
//! coefficients of each atom in each unknown. A polynomial z is a bit if z + y = 1 for some y that is disjoint from it.
//!
//! The component of a parameter is not tied to any other, since the attacker has the parameter. There, the target of a
//! listed span is 0, and that of an attacker who cannot apply h is a bit.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::contradiction::sorted;
use super::elements::{Elements, Ring};
use super::elimination::Elimination;
use super::hull::Hulls;
use super::relaxation::{OWN, value};
use super::system::{Freedom, shift};
use crate::algebra::{Accumulator, Echelon, Poly, Vector, cancel_pairs};
use crate::automaton::{Component, Demand, Form};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Kind, Pool, SortId, Test, atoms};
use crate::theory::atom_sorts::AtomSorts;
use crate::theory::cluster::Cluster;
use crate::theory::constraint::{Constraint, Extent};
use crate::theory::context::Context;
use crate::theory::forms::ClusterForms;
use crate::theory::numbering::{linear_part, values_of};
use crate::theory::valuation::Values;

/// How many sums of directions are tried on the demands before the automaton is asked.
const MOST_MOVES: usize = 32;

/// A linear problem about the elements.
pub(super) struct Linear<'a> {
    pub elements: &'a Elements<'a>,
    pub targets: &'a [Vector],
    /// For each space.
    pub rays: &'a [Vec<&'a Vector>],
    pub elimination: &'a Elimination,
    /// Over bits, these span the differences between the solutions for the elements, in the named atoms.
    pub directions: Vec<Freedom>,
    pub hulls: &'a Hulls,
}

impl Linear<'_> {
    fn is_attacker(&self, element: usize) -> bool {
        self.elements.all[element].space.is_some_and(|space| self.elements.stage(space).is_some())
    }

    fn has_bits(&self, element: usize) -> bool {
        self.elements.ring == Ring::Bits || !self.is_attacker(element)
    }

    fn rays(&self, element: usize) -> impl Iterator<Item = &Vector> {
        let rays = self.elements.all[element].space.into_iter().flat_map(|space| &self.rays[space]);
        rays.copied().filter(|ray| ray.get(OWN.0).is_none())
    }
}

/// All the constraints as one cluster, over all the unbound unknowns.
pub(super) struct Tracks<'a> {
    forms: ClusterForms<'a>,
    sorts: &'a AtomSorts,
}

/// An atom's coefficients in the unknowns.
type Word = (Atom, Vector);

impl<'a> Tracks<'a> {
    pub fn new(cluster: &'a Cluster<'a>, sorts: &'a AtomSorts, meter: &mut Meter) -> Limited<Tracks<'a>> {
        Ok(Tracks { forms: ClusterForms::new(cluster, meter)?, sorts })
    }

    /// The atoms that the constraints name.
    pub fn named(&self, pool: &Pool) -> Vec<Atom> {
        let mentioned = self.constraints().iter().flat_map(|it| it.atoms().chain(it.component()));
        sorted(mentioned.filter(|&atom| !pool.is_unknown(atom)).collect())
    }

    /// `least` has a value for each element that solves the equations among them.
    pub fn solve(
        &self,
        linear: &Linear<'_>,
        least: Vec<Vector>,
        context: &mut Context,
    ) -> Limited<Option<Values>> {
        let mut parameters = self.generic_words(linear, context)?;
        let mut unmet = Vec::new();
        for number in (0..self.constraints().len()).filter(|&it| self.constraints()[it].is_shared_demand()) {
            if !self.meet_by_a_parameter(number, &mut parameters, linear, context)? {
                unmet.push(number);
            }
        }
        let mut values = self.values(parameters, &mut context.meter)?;
        let Some(ways_out) = self.ways_out(linear, &least, &unmet, context)? else { return Ok(None) };
        let mut found = None;
        for subset in 0..MOST_MOVES.min(1 << ways_out.len().min(MOST_MOVES.ilog2() as usize)) {
            let mut elements = least.clone();
            for (_, direction) in
                ways_out.iter().enumerate().filter(|it| subset.checked_shr(it.0 as u32).unwrap_or(0) & 1 == 1)
            {
                shift(&mut elements, direction, linear.hulls, &mut context.meter)?;
            }
            found = self.least_values(linear, elements, &unmet, context)?;
            if found.is_some() {
                break;
            }
        }
        let named = match found {
            Some(named) => named,
            None => match self.tied_words(linear, &unmet, context)? {
                Some(words) => self.values(words, &mut context.meter)?,
                None => return Ok(None),
            },
        };
        for (unknown, value) in named {
            values.entry(unknown).or_default().add_scaled(&Poly::one(), &value, &mut context.meter)?;
        }
        Ok(Some(values))
    }

    fn constraints(&self) -> &[&Constraint] {
        &self.forms.cluster.constraints
    }

    fn unknowns(&self) -> &[Atom] {
        &self.forms.cluster.unknowns
    }

    fn values(&self, words: Vec<Word>, meter: &mut Meter) -> Limited<Values> {
        Ok(self.unknowns().iter().copied().zip(values_of(words, self.unknowns().len(), meter)?).collect())
    }

    fn parameter_sorts(&self) -> BTreeSet<SortId> {
        self.constraints().iter().filter_map(|it| it.bounding_sort()).chain([SortId::TERM]).collect()
    }

    /// A parameter for each direction in which the unknowns can move, if the constraints let it.
    fn generic_words(
        &self,
        linear: &Linear<'_>,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Vec<Word>> {
        let mut columns = vec![Vec::new(); linear.targets.len()];
        for (equation, number) in linear.elimination.equations.iter().zip(0u32..) {
            for (element, factor) in Hulls::elements(equation) {
                meter.charge(2 * factor.weight())?;
                columns[element].extend(factor.powers().map(|power| (number, power)));
            }
        }
        // All the directions are followed at once, each as the component of its number.
        let (mut echelon, mut inserted, mut count) = (Echelon::default(), Vec::new(), 0);
        let mut elements = HashMap::<usize, Vector>::new();
        for (element, column) in columns.into_iter().enumerate().filter(|it| linear.is_attacker(it.0)) {
            inserted.push(element);
            for source in
                echelon.insert(cancel_pairs(column), meter)?.inspect(|_| count += 1).into_iter().flatten()
            {
                let value = elements.entry(inserted[source as usize]).or_default();
                value.add_scaled(&Poly::one(), &Vector::unit(count - 1), meter)?;
            }
        }
        let free = self.unknowns().iter().filter(|&&unknown| !linear.elimination.is_solved_for(unknown));
        let free: Values =
            free.zip(count..).map(|(&unknown, number)| (unknown, Vector::unit(number))).collect();
        let count = count as usize + free.len();
        let Some(values) = linear.elimination.values(&elements, free, false, meter)? else {
            return Ok(Vec::new());
        };
        let zero = Vector::default();
        let directions =
            Vector::transpose(self.unknowns().iter().map(|it| values.get(it).unwrap_or(&zero)), count);

        let mut components = Vec::new();
        for sort in self.parameter_sorts() {
            let atom = pool.fresh_of_sort(Kind::Parameter, sort);
            components.push((sort, self.forms.component(atom, |it| it.binds(atom, pool), meter)?));
        }
        let mut words = Vec::new();
        for direction in directions.into_iter().filter(|direction| !direction.is_zero()) {
            for (sort, component) in &components {
                if component.keeps_equations(&direction, meter)?
                    && component.keeps_groups(&direction, meter)?
                {
                    words.push((pool.fresh_of_sort(Kind::Parameter, *sort), direction));
                    break;
                }
            }
        }
        Ok(words)
    }

    /// That the constraint of this number fails in the atom's component, unless the atom's sort rules that out.
    fn demand(&self, number: usize, atom: Atom, pool: &Pool) -> Option<Demand> {
        match self.constraints()[number].extent {
            Extent::Outside(sort) if self.sorts.has_sort(atom, sort, pool).is_some_and(|it| it.0) => None,
            _ => Some(self.forms.demand(number, atom)),
        }
    }

    fn meet_by_a_parameter(
        &self,
        number: usize,
        words: &mut Vec<Word>,
        linear: &Linear<'_>,
        context: &mut Context,
    ) -> Limited<bool> {
        let Context { pool, meter, emptiness, .. } = context;
        if self.forms.linear[number].iter().all(Vector::is_zero) {
            return Ok(false);
        }
        for (atom, word) in words.iter() {
            if let Some(demand) = self.demand(number, *atom, pool)
                && demand.is_met(word, meter)?
            {
                return Ok(true);
            }
        }
        for sort in self.parameter_sorts() {
            let atom = pool.fresh_of_sort(Kind::Parameter, sort);
            let Some(demand) = self.demand(number, atom, pool) else { continue };
            let mut component = self.forms.component(atom, |it| it.binds(atom, pool), meter)?;
            component.demands.push(demand);
            for (element, target) in linear.targets.iter().enumerate().filter(|it| linear.has_bits(it.0)) {
                match Form::linear(linear_part(target, self.unknowns())) {
                    form if form.unknowns.is_zero() => {}
                    form if linear.is_attacker(element) => require_bit(form, &mut component, meter)?,
                    form => component.equations.push(form),
                }
            }
            if let Some(word) = emptiness.solve(component, meter)? {
                words.push((atom, word.head(self.unknowns().len() as u32).iter().cloned().collect()));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Over bits, a direction that changes each term that must not be 0. Gives `None` if one is 0 in every solution.
    fn ways_out<'b>(
        &self,
        linear: &'b Linear<'_>,
        least: &[Vector],
        unmet: &[usize],
        context: &mut Context,
    ) -> Limited<Option<Vec<&'b Freedom>>> {
        let (Context { pool, meter, .. }, mut ways_out) = (context, Vec::new());
        let demands =
            unmet.iter().map(|&number| self.constraints()[number]).filter(|it| it.test == Test::Zero);
        'demands: for demand in demands.filter(|_| linear.elements.ring == Ring::Bits) {
            let term = linear.elimination.express(&demand.operands[0], pool, meter)?.0;
            for direction in &linear.directions {
                let mut change = Accumulator::default();
                for &(element, ray) in direction {
                    change.add_scaled(
                        term.get(Hulls::index(element)).unwrap_or(&Poly::default()),
                        linear.hulls.ray(ray),
                        meter,
                    )?;
                }
                if !change.finish(meter)?.is_zero() {
                    ways_out.extend((!ways_out.contains(&direction)).then_some(direction));
                    continue 'demands;
                }
            }
            if value(&term, least, meter)?.is_zero() {
                return Ok(None);
            }
        }
        Ok(Some(ways_out))
    }

    /// The named part of a solution for the elements, if it passes the constraints and meets the `unmet` demands.
    fn least_values(
        &self,
        linear: &Linear<'_>,
        least: Vec<Vector>,
        unmet: &[usize],
        context: &mut Context,
    ) -> Limited<Option<Values>> {
        let (Context { pool, meter, .. }, mut elements) = (context, HashMap::new());
        for (element, value) in least.into_iter().enumerate().filter(|it| !it.1.is_zero()) {
            assert!(value.get(OWN.0).is_none(), "the attacker's own values are in no target");
            let was_relaxed = linear.elements.ring != Ring::Bits && linear.has_bits(element);
            if was_relaxed && Echelon::spanning(linear.rays(element), meter)?.recipe(&value, meter)?.is_none()
            {
                return Ok(None);
            }
            elements.insert(element, value);
        }
        let Some(values) = linear.elimination.values(&elements, Values::new(), true, meter)? else {
            return Ok(None);
        };
        for (number, constraint) in self.constraints().iter().enumerate() {
            if constraint.is_shared_demand() && !unmet.contains(&number) {
                continue;
            }
            let operands = constraint.operands.iter().map(|operand| instance(operand, &values, pool, meter));
            let operands = operands.collect::<Limited<_>>()?;
            if !(Constraint { operands, ..**constraint }).holds_plainly(false, pool, meter)? {
                return Ok(None);
            }
        }
        Ok(Some(values))
    }

    fn tied_words(
        &self,
        linear: &Linear<'_>,
        unmet: &[usize],
        context: &mut Context,
    ) -> Limited<Option<Vec<Word>>> {
        let (Context { pool, meter, .. }, width) = (&mut *context, self.unknowns().len());
        let mut named = self.named(pool);
        for (element, target) in linear.targets.iter().enumerate() {
            named.extend(
                linear.rays(element).chain([target]).flat_map(atoms).filter(|&it| !pool.is_unknown(it)),
            );
        }
        let named = sorted(named);
        meter.charge(named.len() * (width + 10 * linear.targets.len()))?;
        let on_track = |track: usize, form: Form| Form {
            unknowns: Vector::default().joined((track * width) as u32, &form.unknowns),
            ..form
        };
        let all_on = |track: usize, forms: Vec<Form>| {
            Vec::from_iter(forms.into_iter().map(|form| on_track(track, form)))
        };
        let demand_on = |track: usize, demand: Demand| match demand {
            Demand::Nonzero(forms) => Demand::Nonzero(all_on(track, forms)),
            Demand::Overlap(forms) => Demand::Overlap(all_on(track, forms)),
        };

        let mut tied = Component { width: named.len() * width, ..Component::default() };
        for (track, &atom) in named.iter().enumerate() {
            let own = self.forms.component(atom, |it| it.binds(atom, pool), meter)?;
            tied.equations.extend(all_on(track, own.equations));
            tied.groups.extend(own.groups.into_iter().map(|group| all_on(track, group)));
            tied.demands.extend(own.demands.into_iter().map(|demand| demand_on(track, demand)));
        }
        for (element, target) in
            linear.targets.iter().enumerate().filter(|it| linear.elements.all[it.0].space.is_some())
        {
            let rays = Vec::from_iter(linear.rays(element).map(|ray| linear_part(ray, &named)));
            let (first, unknowns) = (tied.width as u32, linear_part(target, self.unknowns()));
            tied.width += rays.len();
            for (track, column) in Vector::transpose(&rays, named.len()).into_iter().enumerate() {
                let constant = target.get(named[track].0).cloned().unwrap_or_default();
                let form = on_track(track, Form { unknowns: unknowns.clone(), constant });
                tied.equations.push(Form { unknowns: form.unknowns.joined(first, &column), ..form });
            }
            for coefficient in (first..first + rays.len() as u32).filter(|_| linear.has_bits(element)) {
                require_bit(Form::linear(Vector::unit(coefficient)), &mut tied, meter)?;
            }
        }
        // One form of any track can meet a demand that a term is not 0. An overlap must be within one track.
        let mut choices = Vec::new();
        for &number in unmet {
            let tracks = named.iter().enumerate();
            let options =
                tracks.filter_map(|(track, &atom)| Some(demand_on(track, self.demand(number, atom, pool)?)));
            match self.constraints()[number].test {
                Test::Zero => {
                    let forms = options.flat_map(|(Demand::Nonzero(forms) | Demand::Overlap(forms))| forms);
                    tied.demands.push(Demand::Nonzero(forms.collect()));
                }
                Test::Disjoint => choices.push(Vec::from_iter(options)),
            }
        }
        let Some(word) = solve_with_choices(tied, &choices, context)? else { return Ok(None) };
        let part =
            |track: usize| word.tail((track * width) as u32).head(width as u32).iter().cloned().collect();
        Ok(Some(named.iter().enumerate().map(|(track, &atom)| (atom, part(track))).collect()))
    }
}

/// The vector with values in the place of its unknowns.
fn instance(vector: &Vector, values: &Values, pool: &Pool, meter: &mut Meter) -> Limited<Vector> {
    let mut sum = Accumulator::default();
    for (index, factor) in vector.entries() {
        match values.get(&Atom(*index)) {
            Some(value) => sum.add_scaled(factor, value, meter)?,
            None if pool.is_unknown(Atom(*index)) => {}
            None => sum.add(*index, factor.clone()),
        }
    }
    sum.finish(meter)
}

fn require_bit(form: Form, component: &mut Component, meter: &mut Meter) -> Limited<()> {
    let other = Vector::unit(component.width as u32);
    component.width += 1;
    component.equations.push(Form { unknowns: form.unknowns.plus(&other, meter)?, constant: Poly::one() });
    component.groups.push(vec![form, Form::linear(other)]);
    Ok(())
}

/// A word of the component that meets one demand of each choice. Most of the tracks are idle, and each group or demand
/// multiplies the letters. So the automaton gets only those that an earlier word has broken.
fn solve_with_choices(
    whole: Component,
    choices: &[Vec<Demand>],
    context: &mut Context,
) -> Limited<Option<Vector>> {
    let Context { meter, emptiness, .. } = context;
    let mut pending =
        vec![Component { width: whole.width, equations: whole.equations, ..Component::default() }];
    'parts: while let Some(mut part) = pending.pop() {
        meter.charge(10 * part.equations.len())?;
        let Some(word) = emptiness.solve(part.clone(), meter)? else { continue };
        let before = part.groups.len() + part.demands.len();
        for group in &whole.groups {
            let is_broken = Demand::Overlap(group.clone()).is_met(&word, meter)?;
            part.groups.extend(is_broken.then(|| group.clone()));
        }
        for demand in &whole.demands {
            part.demands.extend((!demand.is_met(&word, meter)?).then(|| demand.clone()));
        }
        if part.groups.len() + part.demands.len() > before {
            pending.push(part);
            continue;
        }
        'choices: for options in choices {
            for option in options {
                if option.is_met(&word, meter)? {
                    continue 'choices;
                }
            }
            let with = |option: &Demand| Component {
                demands: [&part.demands[..], std::slice::from_ref(option)].concat(),
                ..part.clone()
            };
            pending.extend(options.iter().map(with));
            continue 'parts;
        }
        return Ok(Some(word));
    }
    Ok(None)
}
