//! Builds the terms that a valuation stands for, each application after those inside it.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::atom_sorts::AtomSorts;
use super::context::Context;
use super::ordering::{Dependencies, Edge};
use super::valuation::Valuation;
use crate::algebra::{Accumulator, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Assignment, Atom, Kind, Pool, Sum};

pub(crate) struct Instances {
    pub(super) dependencies: Dependencies,
    /// The representatives, in the order in which they were built.
    pub(super) order: Vec<Atom>,
    /// The atom that each of them stands for. That of an atomic unknown is a new parameter of its greatest sort.
    pub(super) atoms: HashMap<Atom, Atom>,
}

impl Instances {
    /// Gives the edges of a cycle if some application would stand inside itself.
    pub fn new(
        valuation: &mut Valuation,
        sorts: &AtomSorts,
        context: &mut Context,
    ) -> Limited<Result<Instances, Vec<Edge>>> {
        let dependencies = Dependencies::new(valuation, context)?;
        let Context { pool, meter, .. } = context;
        let order = match dependencies.order(&valuation.solved.applications, pool, meter)? {
            Ok(order) => order,
            Err(cycle) => return Ok(Err(cycle)),
        };
        let mut this =
            Instances { dependencies, atoms: HashMap::with_capacity(order.len()), order: Vec::new() };
        for &application in &order {
            let instance = match pool.symbol(application) {
                Some(_) if pool.is_ground_atom(application) => application,
                Some(symbol) => {
                    let values = this
                        .dependencies
                        .arguments(application)
                        .iter()
                        .map(|value| this.term(value, pool, meter));
                    let arguments: SmallVec<[Sum; 4]> = values.collect::<Limited<_>>()?;
                    pool.apply(symbol, arguments)
                }
                None => {
                    let sort = sorts.greatest(application, pool).next().unwrap_or_default();
                    pool.fresh_of_sort(Kind::Parameter, sort)
                }
            };
            this.atoms.insert(application, instance);
        }
        this.order = order;
        Ok(Ok(this))
    }

    /// The values of all unknowns of the valuation, the atomic ones among them.
    pub fn assignment(&self, valuation: &mut Valuation, context: &mut Context) -> Limited<Assignment> {
        let (Context { pool, meter, .. }, solved) = (context, &valuation.solved);
        let atomics = solved.applications.iter().filter(|&&atom| pool.is_atomic(atom));
        let unknowns = SmallVec::<[Atom; 16]>::from_iter(solved.unknowns.iter().chain(atomics).copied());
        let mut assignment = Assignment::with_capacity(unknowns.len());
        for unknown in unknowns {
            let value = valuation.value(&Vector::unit(unknown.0), pool, meter)?;
            assignment.insert(unknown, self.term(&value, pool, meter)?);
        }
        Ok(assignment)
    }

    /// The atom that a representative stands for.
    pub fn atom(&self, representative: Atom) -> Atom {
        self.atoms.get(&representative).copied().unwrap_or(representative)
    }

    fn term(&self, value: &Vector, pool: &mut Pool, meter: &mut Meter) -> Limited<Sum> {
        meter.charge(10 + value.cost())?;
        if let [(index, factor)] = value.entries()
            && factor.is_one()
        {
            return Ok(pool.lone(self.atom(Atom(*index))));
        }
        let mut sum = Accumulator::default();
        value.entries().iter().for_each(|(index, poly)| sum.add(self.atom(Atom(*index)).0, poly.clone()));
        Ok(pool.sum(sum.finish(meter)?))
    }
}
