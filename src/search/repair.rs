//! Answers a check from the neighbourhood of the new facts alone, where it can.
//!
//! If the facts of a region hold with the unknowns on its rim kept at their old values, then all
//! facts hold. If they cannot hold even with the rim free, then the whole cannot either.

use super::block::BlockOutcome;
use super::facts::Facts;
use super::numbers::GROWTH_STEPS;
use super::region::Region;
use super::schedule::Scheduler;
use crate::limits::Limited;
use crate::term::{Assignment, Prop, Sum};
use crate::theory::Context;

/// The first `old` facts have been checked before, and `seeds` are the later ones that fail. The
/// model, if there is one, satisfies all but the seeds.
pub(super) fn repair(
    facts: &Facts,
    old: usize,
    seeds: &[u32],
    model: Option<&Assignment>,
    scheduler: &Scheduler,
    context: &mut Context,
) -> Limited<Option<BlockOutcome>> {
    let mut region = Region::default();
    for &seed in seeds {
        region.include(seed, facts, context)?;
    }
    // An unknown that is in no old fact has no value to keep, so it does not stay on the rim.
    while region.release(|unknown| facts.first_fact(unknown) >= old, facts, context)? {}
    for _ in 0..GROWTH_STEPS {
        let is_block = region.rim.is_empty();
        let is_most = 2 * region.facts.len() > facts.len() && !context.tuning.treat_as_large;
        if is_most || (is_block && model.is_some()) {
            break;
        }
        let inside = facts.select(&region.facts);
        if let Some(model) = model
            && let Some(Ok(values)) =
                scheduler.solve_quickly(pinned(&inside, &region, model, context)?, context)?
        {
            return Ok(Some(Ok(values)));
        }
        match scheduler.solve_quickly(inside, context)? {
            Some(Err(refuted)) => return Ok(Some(Err(refuted))),
            Some(Ok(_)) if !is_block => region.release(|_| true, facts, context)?,
            _ => break,
        };
    }
    Ok(None)
}

/// The facts, with equations that keep the rim as the model has it.
fn pinned(facts: &[Prop], region: &Region, model: &Assignment, context: &mut Context) -> Limited<Vec<Prop>> {
    let Context { pool, meter, .. } = context;
    let mut pins = Vec::with_capacity(region.rim.len() + facts.len());
    for &unknown in &region.rim {
        let value = model.get(&unknown).copied().unwrap_or_else(|| pool.default_value(unknown));
        pins.push(if pool.is_boolean(unknown) {
            pool.boolean(unknown).signed(value != Sum::ZERO)
        } else {
            let lone = pool.lone(unknown);
            pool.equal(lone, value, meter)?
        });
    }
    pins.extend(facts);
    Ok(pins)
}
