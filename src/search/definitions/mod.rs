//! What the facts tell about the unknowns before any choice is made.
//!
//! An unknown is *defined* when a fact bounds its value by atoms that are defined already. The
//! [`agenda`] lists the ways. In every solution, a defined unknown is the instance of a known term plus
//! elements of some [hulls](Hulls). A *hull* is the space over GF(2) that some known terms, its *rays*, span, and an
//! *element* is a value in it that is yet to be chosen. So if x is in the span of a and b, and
//! y = h(x) + c, then y is c plus h of an element of the hull with the rays a and b. That gives:
//!
//! - its *support*, the summands that its value can have, so that an unrolling is exact for it;
//! - a test whether a sum can be 0, and so which applications can be equal: see [`collapse`].
//!
//! The test needs an application's arguments to be defined before the application is used. Where the facts leave those
//! open but bound the application itself, [`matches`](mod@matches) defines them. Once no more can be done in these
//! ways, the other applications are taken as they are, for the supports alone.

mod agenda;
mod collapse;
mod matches;

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};

use agenda::{Agenda, Definer, Inversion};
use collapse::Collapse;

use crate::algebra::{Accumulator, Monomial, Poly, Vector, summands};
use crate::limits::{Limited, Meter};
use crate::search::numbers::{DEFINITIONS_EFFORT, DEFINITIONS_EFFORT_PER_ATOM};
use crate::term::{Atom, Pool, Prop, Sum, atoms};
use crate::theory::{Classes, Context, Hull, Hulls};

#[derive(Default)]
pub(super) struct Definitions {
    /// For each defined unknown, a vector over constants, applications and elements of hulls.
    values: HashMap<Atom, Vector>,
    hulls: Hulls,
    /// The number of atoms that were defined before each one.
    ranks: HashMap<Atom, usize>,
    /// The atoms of a lower rank rest only on applications that have a class.
    classed: usize,
    collapse: Collapse,
    /// Sums that an inversion has shown never to be 0.
    nonzero: HashSet<Sum>,
    /// The spans whose one atom without a definition is an application.
    unmatched: VecDeque<(Sum, Vec<Sum>)>,
    /// How many elements have a hull.
    elements: usize,
}

impl Definitions {
    /// `atoms` holds those of the facts, at any depth.
    pub fn of(facts: &[Prop], atoms: &[Atom], context: &mut Context) -> Limited<Definitions> {
        let mut agenda = Agenda::new(facts, atoms, context)?;
        let Context { pool, meter, .. } = context;
        let (mut this, effort) =
            (Definitions::default(), DEFINITIONS_EFFORT + DEFINITIONS_EFFORT_PER_ATOM * atoms.len() as u64);
        Meter::budgeted(meter, effort, |meter| {
            this.follow(&mut agenda, pool, meter)?;
            while let Some((target, generators)) = this.unmatched.pop_front() {
                this.match_application(target, &generators, &mut agenda, pool, meter)?;
                this.follow(&mut agenda, pool, meter)?;
            }
            Ok(())
        })?;
        this.classed = this.ranks.len();
        agenda.drop_inversions();
        for &application in atoms.iter().filter(|&&atom| pool.is_mergeable(atom)) {
            this.record(application, &mut agenda);
        }
        Meter::budgeted(meter, effort, |meter| this.follow(&mut agenda, pool, meter))?;
        Ok(this)
    }

    pub fn into_classes(self) -> Classes {
        Classes { of: self.collapse.into_classes(), ranks: self.ranks }
    }

    /// When the last atom of the sum was defined.
    pub fn rank(&self, sum: Sum, pool: &Pool) -> usize {
        atoms(&pool[sum]).map(|atom| self.atom_rank(atom)).max().unwrap_or(0)
    }

    pub fn atom_rank(&self, atom: Atom) -> usize {
        self.ranks.get(&atom).copied().unwrap_or(usize::MAX)
    }

    /// If this says no, the sum is 0 in no solution.
    pub fn may_vanish(&mut self, sum: Sum, pool: &Pool, meter: &mut Meter) -> Limited<bool> {
        if self.nonzero.contains(&sum) {
            return Ok(false);
        } else if self.rank(sum, pool) >= self.classed {
            return Ok(true);
        }
        let value = self.value(&pool[sum], meter)?;
        self.collapse.may_vanish(&value, &mut self.hulls, meter)
    }

    /// Summands whose instances include all those of the unknown's value, if it is defined.
    pub fn support(&mut self, unknown: Atom, meter: &mut Meter) -> Limited<Option<Vec<Monomial>>> {
        self.values.get(&unknown).cloned().map(|value| self.reach(&value, meter)).transpose()
    }

    fn reach(&mut self, value: &Vector, meter: &mut Meter) -> Limited<Vec<Monomial>> {
        let mut support = summands(&Hulls::atoms(value).iter().cloned().collect(), meter)?;
        let mut rays = FixedBitSet::new();
        self.hulls.add_rays_of_elements(value, &mut rays, meter)?;
        for ray in rays.ones() {
            support.extend(summands(self.hulls.ray(ray), meter)?);
        }
        support.sort_unstable();
        support.dedup();
        Ok(support)
    }

    fn value(&self, term: &Vector, meter: &mut Meter) -> Limited<Vector> {
        let mut sum = Accumulator::default();
        for (index, factor) in term.entries() {
            match self.values.get(&Atom(*index)) {
                Some(value) => sum.add_scaled(factor, value, meter)?,
                None => sum.add(*index, factor.clone()),
            }
        }
        sum.finish(meter)
    }

    /// Applies definers until none is ready.
    fn follow(&mut self, agenda: &mut Agenda, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        while let Some(definer) = agenda.next() {
            meter.charge(20)?;
            match definer {
                Definer::Atom(atom) if self.ranks.contains_key(&atom) => {}
                Definer::Atom(atom) => {
                    let arguments = pool.arguments(atom).iter().map(|&sum| self.value(&pool[sum], meter));
                    let arguments = arguments.collect::<Limited<_>>()?;
                    self.collapse.classify(atom, arguments, &mut self.hulls, pool, meter)?;
                    self.record(atom, agenda);
                }
                Definer::Span(target, generators) => {
                    let Some(unknown) = self.solvable(target, &generators, pool) else { continue };
                    if !pool.is_unknown(unknown) {
                        self.unmatched.push_back((target, generators));
                        continue;
                    }
                    let value = self.solve_for(unknown, target, &generators, pool, meter)?;
                    self.define(unknown, value, agenda);
                }
                Definer::Inversion { inversion, .. }
                    if inversion.given(pool).any(|it| !self.ranks.contains_key(&it)) => {}
                Definer::Inversion { inversion, .. } => self.invert(inversion, agenda, pool, meter)?,
                Definer::Confinement { disjoint, total } => {
                    let support = self.reach(&self.value(&pool[total], meter)?, meter)?;
                    for (index, factor) in pool[disjoint].entries() {
                        if pool.is_unknown(Atom(*index)) && !self.ranks.contains_key(&Atom(*index)) {
                            let lowered = |&(atom, power): &Monomial| {
                                Some(Vector::single(
                                    atom,
                                    Poly::monomial(power.checked_sub(factor.degree())?),
                                ))
                            };
                            let rays = Vec::from_iter(support.iter().filter_map(lowered));
                            let value = self.plus_a_element(Vector::default(), &rays, meter)?;
                            self.define(Atom(*index), value, agenda);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// The target is the application, or an argument of one of the applications that the term may equal.
    /// The term is defined, so each application that can be its value has a class already.
    fn invert(
        &mut self,
        inversion: Inversion,
        agenda: &mut Agenda,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let Inversion { target, application, term, pattern, place, equation } = inversion;
        let (own, term) = (Vector::unit(application.0), self.value(&pool[term], meter)?);
        let inverses = self.collapse.matches(&term, pool.head(pattern), &mut self.hulls, meter)?;
        self.nonzero.extend(inverses.is_empty().then_some(equation));
        let missing = atoms(&pool[target]).filter(|atom| !self.ranks.contains_key(atom)).count();
        let solvable = self.solvable(target, &[], pool).filter(|&it| missing == 1 && pool.is_unknown(it));
        let Some(unknown) = solvable else { return Ok(()) };
        let mut rest = self.value(&pool[target], meter)?.plus(&own, meter)?;
        rest.remove(unknown.0);
        let arguments = Vec::from_iter(inverses.iter().map(|&it| pool.arguments(it)[place]));
        let generators: Vec<Vector> = arguments
            .iter()
            .map(|&it| self.value(&pool[it], meter)?.plus(&own, meter))
            .collect::<Limited<_>>()?;
        let value = self.plus_a_element(rest, &generators, meter)?;
        self.define(unknown, value, agenda);
        Ok(())
    }

    /// The one atom that is not defined, if it is in the target alone and with the coefficient 1.
    fn solvable(&self, target: Sum, generators: &[Sum], pool: &Pool) -> Option<Atom> {
        let (index, factor) =
            pool[target].entries().iter().find(|it| !self.ranks.contains_key(&Atom(it.0)))?;
        let is_apart = generators.iter().all(|&generator| pool[generator].get(*index).is_none());
        (factor.is_one() && is_apart).then_some(Atom(*index))
    }

    /// The value of the [solvable](Definitions::solvable) atom, given that the target is in the generators' span.
    fn solve_for(
        &mut self,
        atom: Atom,
        target: Sum,
        generators: &[Sum],
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Vector> {
        debug_assert_eq!(self.solvable(target, generators, pool), Some(atom));
        let mut rest = self.value(&pool[target], meter)?;
        rest.remove(atom.0);
        let generators: Vec<Vector> =
            generators.iter().map(|&sum| self.value(&pool[sum], meter)).collect::<Limited<_>>()?;
        self.plus_a_element(rest, &generators, meter)
    }

    fn define(&mut self, unknown: Atom, value: Vector, agenda: &mut Agenda) {
        self.values.insert(unknown, value);
        self.record(unknown, agenda);
    }

    /// Adds a new element, whose hull holds every sum of the generators.
    fn plus_a_element(&mut self, value: Vector, generators: &[Vector], meter: &mut Meter) -> Limited<Vector> {
        if generators.is_empty() {
            return Ok(value);
        }
        let (mut hull, element) = (Hull::default(), self.elements);
        for generator in generators {
            self.hulls.widen(&mut hull, generator, meter)?;
        }
        self.hulls.set(element, hull);
        self.elements += 1;
        value.plus(&Hulls::element(element), meter)
    }

    fn record(&mut self, atom: Atom, agenda: &mut Agenda) {
        if self.ranks.try_insert(atom, self.ranks.len()).is_ok() {
            agenda.notice(atom);
        }
    }
}
