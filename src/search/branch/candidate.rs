//! Turns values over opaque applications into a solution, or finds the lemma that they break.
//!
//! The values are right if the applications can be built in some order and come out different.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::ordering::Dependencies;
use super::settle::Settled;
use super::{Checked, Lemma};
use crate::algebra::{Accumulator, Vector};
use crate::limits::{Limited, Meter, Stop};
use crate::search::Context;
use crate::search::block::Block;
use crate::term::{Assignment, Atom, Evaluator, Kind, Node, Pool, Prop, Sum};

/// Vectors over constants, parameters and representative applications.
pub(in crate::search) type Values = HashMap<Atom, Vector>;

pub(in crate::search) struct Candidate {
    pub settled: Settled,
    /// For the unbound unknowns that any test is about.
    pub values: Values,
}

impl Candidate {
    /// The values must pass the literals' tests when different representatives are different atoms.
    pub fn judge(mut self, literals: &[Prop], block: &Block, context: &mut Context) -> Limited<Checked> {
        let has_applications = !self.settled.applications.is_empty();
        for &unknown in self
            .settled
            .unknowns
            .iter()
            .filter(|&&unknown| has_applications && !self.settled.is_bound(unknown))
        {
            self.values.entry(unknown).or_insert_with(|| Vector::unit(context.pool.fresh(Kind::Parameter).0));
        }
        let dependencies = Dependencies::new(&mut self, context)?;
        let order = match dependencies.order(&mut self, context)? {
            Ok(order) => order,
            Err(cycle) => return Ok(Err(vec![cycle])),
        };
        let Context { pool, meter, .. } = context;
        let (mut instances, mut origins) =
            (HashMap::with_capacity(order.len()), HashMap::with_capacity(order.len()));
        let mut collisions = Vec::new();
        for application in order {
            let Some(symbol) = pool.symbol(application) else { continue };
            let arguments = dependencies
                .arguments(application)
                .iter()
                .map(|value| instantiate(value, &instances, pool, meter));
            let arguments: SmallVec<[Sum; 4]> = arguments.collect::<Limited<_>>()?;
            let instance = pool.apply(symbol, arguments);
            instances.insert(application, instance);
            // A collision that comes from one further down goes when that one does.
            let first = *origins.entry(instance).or_insert(application);
            if first != application && dependencies.arguments(first) == dependencies.arguments(application) {
                collisions.push((first, application));
            }
        }
        let mut model = Assignment::with_capacity(self.settled.unknowns.len());
        for unknown in std::mem::take(&mut self.settled.unknowns) {
            let value = self.value(&Vector::unit(unknown.0), pool, meter)?;
            model.insert(unknown, instantiate(&value, &instances, pool, meter)?);
        }
        for &literal in literals.iter().filter(|literal| literal.is_positive()) {
            if let Node::Boolean(unknown) = pool[literal] {
                model.insert(unknown, pool.truth());
            }
        }

        let mut evaluator = Evaluator::new(&model);
        for &literal in literals {
            let is_sure = collisions.is_empty() && !matches!(context.pool[literal], Node::Occurs(..));
            if is_sure || evaluator.holds(literal, &mut context.pool, &mut context.meter)? {
                continue;
            }
            return Ok(Err(match context.pool[literal] {
                _ if !collisions.is_empty() => {
                    collisions.iter().map(|&pair| part_or_merge(pair, context)).collect::<Limited<_>>()?
                }
                Node::Occurs(constant, sum) => {
                    vec![dependencies.explain_occurrence(literal, constant, sum, block, &mut self, context)?]
                }
                _ => return Err(Stop::Fault),
            }));
        }
        Ok(Ok(model))
    }

    /// The value of any vector, with the applications left opaque.
    pub(in crate::search::branch) fn value(
        &mut self,
        vector: &Vector,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Vector> {
        let (resolved, _) = self.settled.resolve(vector, meter)?;
        if !resolved.indices().any(|index| pool.is_unknown(Atom(index))) {
            return Ok(resolved);
        }
        let mut sum = Accumulator::default();
        for (index, factor) in resolved.entries() {
            match self.values.get(&Atom(*index)) {
                Some(value) => sum.add_scaled(factor, value, meter)?,
                None if pool.is_unknown(Atom(*index)) => {}
                None => sum.add(*index, factor.clone()),
            }
        }
        sum.finish(meter)
    }
}

fn instantiate(
    value: &Vector,
    instances: &HashMap<Atom, Atom>,
    pool: &mut Pool,
    meter: &mut Meter,
) -> Limited<Sum> {
    let mut sum = Accumulator::default();
    for (index, poly) in value.entries() {
        sum.add(instances.get(&Atom(*index)).map_or(*index, |instance| instance.0), poly.clone());
    }
    meter.charge(10 + value.cost())?;
    Ok(pool.sum(sum.finish(meter)?))
}

/// Two applications of one symbol differ in an argument, or are equal.
fn part_or_merge((a, b): (Atom, Atom), context: &mut Context) -> Limited<Lemma> {
    let Context { pool, meter, .. } = context;
    let pairs: Vec<(Sum, Sum)> =
        pool.arguments(a).iter().copied().zip(pool.arguments(b).iter().copied()).collect();
    let mut options = pairs
        .into_iter()
        .map(|(left, right)| Ok(!pool.equal(left, right, meter)?))
        .collect::<Limited<Vec<_>>>()?;
    options.push(pool.same(a, b));
    Ok(Lemma::new(Vec::new(), options))
}
