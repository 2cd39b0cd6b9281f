//! What the facts tell about the unknowns before any choice is made.
//!
//! An unknown is *defined* when a fact bounds its value by atoms that are defined already. The
//! [`rules`] list the ways. In every solution, a defined unknown is the instance of a known term plus
//! members of some [hulls](Hulls). That gives:
//!
//! - its *support*, the summands that its value can have, so that an unrolling is exact for it;
//! - a test whether a sum can be 0, and so which applications can be equal: see [`collapse`].
//!
//! The test needs an application's arguments to be defined before the application is used. Once no
//! more can be done in that way, the other applications are taken as they are, for the supports alone.

mod collapse;
mod rules;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use collapse::Collapse;
use rules::{Agenda, Rule};

use crate::algebra::{Accumulator, Poly, Summand, Vector, summands};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool, Prop, Sum, atoms};
use crate::theory::{Classes, Context, Hull, Hulls};

/// What the analysis may cost, and how much more for each atom. What it has found by then holds.
const EFFORT: u64 = 20_000_000;
const EFFORT_PER_ATOM: u64 = 2000;

#[derive(Default)]
pub(super) struct Definitions {
    /// For each defined unknown, a vector over constants, applications and members of hulls.
    values: HashMap<Atom, Vector>,
    hulls: Hulls,
    /// The number of atoms that were defined before each one.
    ranks: HashMap<Atom, usize>,
    /// The atoms of a lower rank rest only on applications that have a class.
    classed: usize,
    collapse: Collapse,
}

impl Definitions {
    /// `atoms` holds those of the facts, at any depth.
    pub fn of(facts: &[Prop], atoms: &[Atom], context: &mut Context) -> Limited<Definitions> {
        let mut agenda = Agenda::new(facts, atoms, context)?;
        let Context { pool, meter, .. } = context;
        let (mut this, effort) = (Definitions::default(), EFFORT + EFFORT_PER_ATOM * atoms.len() as u64);
        Meter::budgeted(meter, effort, |meter| this.follow(&mut agenda, pool, meter))?;
        this.classed = this.ranks.len();
        for &application in atoms.iter().filter(|&&atom| pool.symbol(atom).is_some()) {
            this.record(application, &mut agenda);
        }
        Meter::budgeted(meter, effort, |meter| this.follow(&mut agenda, pool, meter))?;
        Ok(this)
    }

    pub fn into_classes(self) -> Classes {
        self.collapse.into_classes()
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
        if self.rank(sum, pool) >= self.classed {
            return Ok(true);
        }
        let value = self.value(&pool[sum], meter)?;
        self.collapse.may_vanish(&value, &mut self.hulls, meter)
    }

    /// Summands whose instances include all those of the unknown's value, if it is defined.
    pub fn support(&mut self, unknown: Atom, meter: &mut Meter) -> Limited<Option<Vec<Summand>>> {
        self.values.get(&unknown).cloned().map(|value| self.reach(&value, meter)).transpose()
    }

    fn reach(&mut self, value: &Vector, meter: &mut Meter) -> Limited<Vec<Summand>> {
        let mut support = summands(&Hulls::atoms(value).iter().cloned().collect(), meter)?;
        let mut rays = FixedBitSet::new();
        self.hulls.add_rays_of_members(value, &mut rays, meter)?;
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

    /// Applies rules until none is ready.
    fn follow(&mut self, agenda: &mut Agenda, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        while let Some(rule) = agenda.next() {
            meter.charge(20)?;
            match rule {
                Rule::Atom(atom) if self.ranks.contains_key(&atom) => {}
                Rule::Atom(atom) => {
                    let arguments = pool.arguments(atom).iter().map(|&sum| self.value(&pool[sum], meter));
                    let arguments = arguments.collect::<Limited<_>>()?;
                    self.collapse.classify(atom, arguments, &mut self.hulls, pool, meter)?;
                    self.record(atom, agenda);
                }
                Rule::Span(target, generators) => {
                    let Some(unknown) = self.solvable(target, &generators, pool) else { continue };
                    let mut rest = self.value(&pool[target], meter)?;
                    rest.remove(unknown.0);
                    let generators = generators.iter().map(|&sum| self.value(&pool[sum], meter));
                    self.define(unknown, rest, generators.collect::<Limited<_>>()?, agenda, meter)?;
                }
                Rule::Confinement { disjoint, total } => {
                    let support = self.reach(&self.value(&pool[total], meter)?, meter)?;
                    for (index, factor) in pool[disjoint].entries() {
                        if pool.is_unknown(Atom(*index)) && !self.ranks.contains_key(&Atom(*index)) {
                            let lowered = |&(atom, power): &Summand| {
                                Some(Vector::single(
                                    atom,
                                    Poly::monomial(power.checked_sub(factor.degree())?),
                                ))
                            };
                            let rays = support.iter().filter_map(lowered).collect();
                            self.define(Atom(*index), Vector::default(), rays, agenda, meter)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// The one atom that is not defined, if it is an unknown of the target alone with the coefficient 1.
    fn solvable(&self, target: Sum, generators: &[Sum], pool: &Pool) -> Option<Atom> {
        let (index, factor) =
            pool[target].entries().iter().find(|it| !self.ranks.contains_key(&Atom(it.0)))?;
        let is_apart = generators.iter().all(|&generator| pool[generator].get(*index).is_none());
        (factor.is_one() && pool.is_unknown(Atom(*index)) && is_apart).then_some(Atom(*index))
    }

    /// The unknown is `value` plus a sum of some of the generators.
    fn define(
        &mut self,
        unknown: Atom,
        mut value: Vector,
        generators: Vec<Vector>,
        agenda: &mut Agenda,
        meter: &mut Meter,
    ) -> Limited<()> {
        if !generators.is_empty() {
            let (mut hull, member) = (Hull::default(), self.ranks.len());
            for generator in &generators {
                self.hulls.widen(&mut hull, generator, meter)?;
            }
            self.hulls.set(member, hull);
            value = value.plus(&Hulls::member(member), meter)?;
        }
        self.values.insert(unknown, value);
        self.record(unknown, agenda);
        Ok(())
    }

    fn record(&mut self, atom: Atom, agenda: &mut Agenda) {
        if self.ranks.try_insert(atom, self.ranks.len()).is_ok() {
            agenda.notice(atom);
        }
    }
}
