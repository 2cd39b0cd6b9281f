//! Bounds each space by a [hull](super::hull) without unknowns, so that the equations among the elements are linear.
//!
//! Let a generator g have an unknown. [Elimination](super::elimination) gives p·g = r + Σ qᵢ·mᵢ, with polynomials p and
//! q, a *ray* r and earlier elements m. If it does not, then g and its space are *unbounded*. The hull gets r and the
//! hulls of the m, times the q. With p ≠ 1 it gets every summand that g can have.
//!
//! The attacker has made each m from less than it knows now. So if p = 1 and it can multiply by the q, then g and r
//! give it the same, and r is an *exact* ray. This is what makes a well-formed problem linear. Any other generator is
//! *loose*.
//!
//! A hull of the attacker's says nothing of *alien* atoms, those that are the instance of no atom in the literals. They
//! count as its own. With a private h that is still a restriction, and the ray [`OWN`] stands for them all.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::elements::{Elements, Ring};
use super::elimination::Elimination;
use super::hull::{Hull, Hulls};
use crate::algebra::{Accumulator, Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool, Step, Sum, atoms};
use crate::theory::freshness::Freshness;
use crate::theory::reasons::Why;
use crate::theory::solved_form::{Equation, SolvedForm};

/// Stands in a hull for any one parameter or alien atom.
pub(super) const OWN: Atom = Atom::TRUTH;

/// A term as the solved form has it, and a multiple of it over the elements.
#[derive(Clone)]
pub(super) struct Expressed {
    pub term: Vector,
    pub multiple: Vector,
    pub factor: Poly,
    pub why: Why,
}

/// A generator that no exact ray stands for.
#[derive(Clone)]
pub(super) struct Loose {
    pub term: Vector,
    /// Those that it adds to the hull, unless it is unbounded.
    pub rays: Option<FixedBitSet>,
    /// Only its coefficient's remainder by a polynomial of this degree matters. With `None` there is no such bound.
    pub digits: Option<usize>,
}

/// What is known of a space.
#[derive(Default)]
pub(super) struct Bound {
    pub exact: FixedBitSet,
    pub loose: Vec<Loose>,
    /// The rays with the atoms that the attacker may find in its knowledge, other than by composing them.
    pub found: FixedBitSet,
    /// Applications from patterns that it has composed, from arguments that are in the hull.
    pub composed: Vec<Atom>,
    /// The spaces whose hulls are in this one's.
    pub lower: BTreeSet<usize>,
    pub hull: Option<Hull>,
    pub why: Why,
}

pub(super) struct Relaxation<'a> {
    pub elements: &'a Elements<'a>,
    pub solved: &'a mut SolvedForm,
    /// By the numbers of the elements, as far as they have been asked for.
    pub hulls: Hulls,
    /// Vectors that are 0. Each is bounded.
    pub equations: Vec<Equation>,
    /// By their numbers, those that are 0 only in the atoms that are [fresh](Freshness::fresh) after some time.
    pub horizons: HashMap<usize, usize>,
    pub bounds: HashMap<usize, Bound>,
    /// The numbers of the elements that it takes in.
    chosen: Vec<usize>,
    pub elimination: Elimination,
    expressed: HashMap<Sum, Expressed>,
    /// The rays of the attacker's own values.
    own: FixedBitSet,
}

impl<'a> Relaxation<'a> {
    pub fn new(
        elements: &'a Elements<'a>,
        chosen: Vec<usize>,
        solved: &'a mut SolvedForm,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Self> {
        let targets = chosen.iter().map(|&element| (element, &elements.all[element].target));
        let elimination = Elimination::new(targets, false, elements.pad_applications(), pool, meter)?;
        let (hulls, equations, horizons, bounds, expressed, own) = Default::default();
        let mut this = Relaxation {
            elements,
            solved,
            hulls,
            equations,
            horizons,
            bounds,
            chosen,
            elimination,
            expressed,
            own,
        };
        // An atomic unknown that is merged with nothing becomes a parameter.
        let atomic =
            this.solved.applications.iter().filter(|&&it| pool.is_atomic(it) && !this.solved.is_bound(it));
        for atom in atomic
            .copied()
            .chain((elements.ring == Ring::Bits).then_some(OWN))
            .filter(|_| elements.has_attacker())
        {
            this.own.grow_and_insert(this.hulls.ray_number(Vector::unit(atom.0)));
        }
        for equation in std::mem::take(&mut this.elimination.equations) {
            let (equation, why) = this.without_equations(equation, Why::default());
            if !equation.is_zero() && this.bound(&equation, pool, meter)? {
                this.equations.push((equation, why));
            }
        }
        Ok(this)
    }

    /// Adds the equations that were solved for a reduct. Whichever rule applies, it holds no atom that is fresh later.
    pub fn add_late_equations(
        &mut self,
        freshness: &Freshness,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        for (reducts, rest) in self.elimination.rows_of_reducts() {
            let times: Option<Vec<usize>> =
                reducts.iter().map(|it| freshness.times.get(it).copied()).collect();
            let Some(horizon) = times.and_then(|times| times.into_iter().max()) else { continue };
            let (equation, why) = self.without_equations(rest, Why::default());
            let is_late = |entry: &(u32, Poly)| freshness.is_fresh_after(Atom(entry.0), horizon);
            if Hulls::atoms(&equation).iter().any(is_late) && self.bound(&equation, pool, meter)? {
                self.horizons.insert(self.equations.len(), horizon);
                self.equations.push((equation, why));
            }
        }
        Ok(())
    }

    pub fn express(&mut self, sum: Sum, pool: &Pool, meter: &mut Meter) -> Limited<&Expressed> {
        if !self.expressed.contains_key(&sum) {
            let (term, why) = match self.elements.pads.get(&sum) {
                Some((pad, _)) => (Vector::unit(pad.name.0), Why::default()),
                None => self.solved.resolve(&pool[sum], meter)?,
            };
            let (multiple, factor) = self.elimination.express(&term, pool, meter)?;
            let (multiple, why) = self.without_equations(multiple, why);
            self.expressed.insert(sum, Expressed { term, multiple, factor, why });
        }
        Ok(&self.expressed[&sum])
    }

    /// The term over the elements if that takes no factor, and else as the solved form has it.
    pub fn resolve(&mut self, sum: Sum, pool: &Pool, meter: &mut Meter) -> Limited<(&Vector, Why)> {
        let Expressed { term, multiple, factor, why } = self.express(sum, pool, meter)?;
        Ok((if factor.is_one() { multiple } else { term }, *why))
    }

    /// Finds the hulls of the vector's elements, and says whether it is bounded.
    pub fn bound(&mut self, vector: &Vector, pool: &Pool, meter: &mut Meter) -> Limited<bool> {
        for (element, _) in Hulls::elements(vector) {
            if let Some(space) = self.elements.all[element].space {
                self.bound_space(space, pool, meter)?;
                self.publish(element, space);
            }
        }
        Ok(self.hulls.is_bounded(vector, pool))
    }

    /// Why the elements of a bounded vector lie in their hulls.
    pub fn hull_whys(&self, vector: &Vector) -> Vec<Why> {
        let elements = Hulls::elements(vector).map(|it| &self.elements.all[it.0]);
        elements
            .flat_map(|it| it.space.map(|space| self.bounds[&space].why).into_iter().chain([it.why]))
            .collect()
    }

    pub fn bound_space(&mut self, space: usize, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        let mut pending = vec![space];
        while let Some(&space) = pending.last() {
            if !self.bounds.contains_key(&space) {
                let (generators, mut bound) = (self.generators(space, pool, meter)?, Bound::default());
                let elements = generators
                    .iter()
                    .filter_map(|it| it.0.as_ref().ok())
                    .flat_map(|it| Hulls::elements(&it.multiple));
                bound.lower.extend(elements.filter_map(|it| self.elements.all[it.0].space));
                self.note_composed_patterns(space, &mut bound, pool, meter)?;
                let waiting = pending.len();
                pending.extend(bound.lower.iter().rev().filter(|lower| !self.bounds.contains_key(*lower)));
                if pending.len() > waiting {
                    continue;
                }
                self.fill(&mut bound, space, generators, pool, meter)?;
                self.bounds.insert(space, bound);
            }
            pending.pop();
        }
        Ok(())
    }

    fn publish(&mut self, element: usize, space: usize) {
        if let (None, Some(hull)) = (self.hulls.get(element), &self.bounds[&space].hull) {
            self.hulls.set(element, hull.clone());
        }
    }

    /// Drops the elements that are 0 because they stand for equations, and notes those as reasons.
    pub fn without_equations(&mut self, mut vector: Vector, mut why: Why) -> (Vector, Why) {
        for element in Vec::from_iter(Hulls::elements(&vector).map(|it| it.0)) {
            why = self.solved.reasons.both(why, self.elements.all[element].why);
            if self.elements.all[element].space.is_none() {
                vector.remove(Hulls::index(element));
            }
        }
        (vector, why)
    }

    /// Each generator over earlier elements, or as it stands if it is unbounded, and whether it was composed.
    fn generators(&mut self, space: usize, pool: &Pool, meter: &mut Meter) -> Limited<Vec<Generator>> {
        let (elements, mut generators, mut earlier) = (self.elements, Vec::new(), None);
        // The attacker may open what an atomic unknown stands for, so that must be determined like any other.
        let is_attacker = elements.stage(space).is_some();
        let pads = elements.pad_applications();
        let is_open =
            |it: Atom| pool.is_unknown(it) || pads.contains(&it) || (is_attacker && pool.is_atomic(it));
        let is_fit = |multiple: &Vector| {
            !Hulls::atoms(multiple).iter().any(|it| is_open(Atom(it.0)))
                && Hulls::elements(multiple).all(|it| elements.is_earlier(it.0, space))
        };
        for (sum, is_composed) in elements.generators(space, pool) {
            meter.charge(8)?;
            let mut generator = self.express(sum, pool, meter)?.clone();
            if is_attacker && !is_fit(&generator.multiple) {
                if earlier.is_none() {
                    let chosen = self.chosen.iter().rev().filter(|&&it| elements.is_earlier(it, space));
                    earlier = Some(Elimination::new(
                        chosen.map(|&it| (it, &elements.all[it].target)),
                        true,
                        elements.pad_applications(),
                        pool,
                        meter,
                    )?);
                }
                let (term, why) = self.solved.resolve(&pool[sum], meter)?;
                let (multiple, factor) =
                    earlier.as_ref().expect("it was just made").express(&term, pool, meter)?;
                let (multiple, why) = self.without_equations(multiple, why);
                generator = Expressed { term, multiple, factor, why };
            }
            generators.push((
                if is_fit(&generator.multiple) { Ok(generator) } else { Err(generator) },
                is_composed,
            ));
        }
        Ok(generators)
    }

    /// To open an application from a pattern may bring in another one, without end. So one that the attacker has
    /// composed is not opened, and the hull takes in that of its arguments instead.
    fn note_composed_patterns(
        &mut self,
        space: usize,
        bound: &mut Bound,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        for mark in self.elements.marks_below(space) {
            if let Step::Compose(application) = mark.step
                && !mark.is_free
                && !pool.opening_steps(Some(application), true).is_empty()
                && pool.is_from_a_pattern(application, meter)?
            {
                let (representative, merged) = self.solved.representative(application, meter)?;
                let taken = self.solved.reasons.given(mark.literal);
                bound.why = self.solved.reasons.all([bound.why, merged, taken]);
                bound.composed.push(representative);
                bound.lower.insert(mark.space);
            }
        }
        Ok(())
    }

    /// The lower spaces must have their bounds.
    fn fill(
        &mut self,
        bound: &mut Bound,
        space: usize,
        generators: Vec<Generator>,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let is_attacker = self.elements.stage(space).is_some();
        let ring = if is_attacker { self.elements.ring } else { Ring::Bits };
        let (mut whys, mut all, mut is_bounded) = (vec![bound.why], FixedBitSet::new(), true);
        if is_attacker {
            bound.exact.union_with(&self.own);
        }
        for (&number, lower) in bound.lower.iter().map(|it| (it, &self.bounds[it])) {
            meter.charge(10 + lower.loose.len() * bound.loose.len() / 4)?;
            whys.push(lower.why);
            is_bounded &= lower.hull.is_some();
            if is_attacker {
                all.extend(lower.hull.iter().flat_map(Hull::rays));
                bound.found.union_with(&lower.found);
            }
            if self.elements.is_below(number, space) {
                bound.exact.union_with(&lower.exact);
                lower.loose.iter().for_each(|loose| add_loose(&mut bound.loose, loose.clone()));
            }
        }
        let mut own = bound.exact.clone();
        for (generator, is_composed) in generators {
            // An alien atom is as good as any other to an attacker who opens nothing and has only bits.
            let digits = (ring == Ring::Bits && !(is_attacker && pool.has_openings())).then_some(1);
            let Expressed { term, multiple, factor, why } = match generator {
                Ok(generator) if self.has_hulls(&generator.multiple) => generator,
                Ok(Expressed { term, why, .. }) | Err(Expressed { term, why, .. }) => {
                    whys.push(why);
                    is_bounded = false;
                    bound.loose.push(Loose { term, rays: None, digits });
                    continue;
                }
            };
            meter.charge(8 + 4 * multiple.cost())?;
            whys.push(why);
            let ray: Vector = Hulls::atoms(&multiple).iter().cloned().collect();
            let ray = (!ray.is_zero()).then(|| self.hulls.ray_number(ray));
            own.extend(ray);
            bound.found.extend(ray.filter(|_| !is_composed));
            let drops = |(element, factor): (usize, &Poly)| {
                self.elements.all[element].space.is_some_and(|its| self.elements.is_below(its, space))
                    && (ring != Ring::Bits || factor.is_one())
            };
            let (drops_out, is_whole) =
                (Hulls::elements(&multiple).all(drops), factor.is_one() || ring == Ring::Fractions);
            if drops_out && (is_whole || ring == Ring::Polynomials) {
                bound.exact.extend(ray);
            }
            if drops_out && is_whole {
                continue;
            }
            let mut rays = FixedBitSet::from_iter(ray);
            self.hulls.add_rays_of_elements(&multiple, &mut rays, meter)?;
            if !is_whole {
                rays = self.summands(&rays, &factor, ring, meter)?;
            }
            all.union_with(&rays);
            let digits = if ring == Ring::Bits { Some(1) } else { drops_out.then(|| factor.degree()) };
            add_loose(&mut bound.loose, Loose { term, rays: Some(rays), digits });
        }
        bound.why = self.solved.reasons.all(whys);
        bound.hull = is_bounded.then(|| Hull::new(own, all));
        Ok(())
    }

    fn has_hulls(&mut self, vector: &Vector) -> bool {
        Hulls::elements(vector).all(|(element, _)| {
            self.elements.all[element].space.inspect(|&space| self.publish(element, space));
            self.hulls.get(element).is_some()
        })
    }

    /// Rays that span each term whose product with the factor is in the span of the given ones.
    fn summands(
        &mut self,
        rays: &FixedBitSet,
        factor: &Poly,
        ring: Ring,
        meter: &mut Meter,
    ) -> Limited<FixedBitSet> {
        let mut found = FixedBitSet::new();
        for ray in rays.ones() {
            for (index, poly) in self.hulls.ray(ray).clone().entries() {
                let count =
                    if ring == Ring::Bits { (1 + poly.degree()).saturating_sub(factor.degree()) } else { 1 };
                for power in 0..count {
                    meter.charge(20)?;
                    found.grow_and_insert(
                        self.hulls.ray_number(Vector::single(*index, Poly::monomial(power))),
                    );
                }
            }
        }
        Ok(found)
    }

    /// The atoms of some rays.
    pub fn atoms_of<'b>(&'b self, rays: &'b FixedBitSet) -> impl Iterator<Item = Atom> + 'b {
        rays.ones().flat_map(|ray| atoms(self.hulls.ray(ray)))
    }
}

/// Over earlier elements, or else unbounded; and whether the attacker has composed it.
type Generator = (Result<Expressed, Expressed>, bool);

fn add_loose(all: &mut Vec<Loose>, loose: Loose) {
    if all.iter().all(|other| other.term != loose.term) {
        all.push(loose);
    }
}

/// The vector with values in the place of its elements.
pub(super) fn value(vector: &Vector, elements: &[Vector], meter: &mut Meter) -> Limited<Vector> {
    let mut sum = Accumulator::default();
    Hulls::atoms(vector).iter().for_each(|(index, poly)| sum.add(*index, poly.clone()));
    for (element, factor) in Hulls::elements(vector) {
        sum.add_scaled(factor, &elements[element], meter)?;
    }
    sum.finish(meter)
}
