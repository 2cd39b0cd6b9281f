//! Finds, for an output of a protocol, the inputs that must come before it.
//!
//! Call the formula "t is deducible from K" an *input* of the output k if the facts imply this, for each knowledge L of
//! the block: wherever k is in L, the formula holds, K is a part of L, and k is not in K. Unit propagation shows that,
//! given the usual axioms of an order.
//!
//! Now let the attacker have k only once it has made the targets of those inputs. It still gets all of L, by induction
//! on the size of L: each K is smaller, so it gets all of K, and from that it makes t. So the inputs may count as the
//! premises of k. The search can then work back from a goal within one knowledge, as Scyther does (Cremers, *Unbounded
//! verification, falsification, and characterization of security protocols by pattern refinement*, 2008), and refutes
//! it without trying the orders of the steps.

use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexMap;

use super::block::SearchBlock;
use super::trail::Trail;
use crate::limits::{Limited, Meter};
use crate::term::{Knowledge, Node, Pool, Prop, Sum};
use crate::theory::Inputs;

pub(super) fn inputs(block: &SearchBlock, pool: &Pool, meter: &mut Meter) -> Limited<Inputs> {
    let mut deductions = IndexMap::<&Arc<Knowledge>, Vec<(Prop, Sum)>, DefaultHashBuilder>::default();
    for &predicate in &block.contents.predicates {
        if let Node::Deducible(target, stage) = &pool[predicate] {
            deductions.entry(&stage.knowledge).or_default().push((predicate, *target));
        }
    }
    let Some(mut trail) = Trail::new(&block.facts, pool) else { return Ok(Inputs::new()) };
    if trail.propagate(pool, meter)?.is_err() {
        return Ok(Inputs::new());
    }
    // For each output, the formulas that may still be its inputs. One that is ever given outright has none.
    let mut candidates = HashMap::<Sum, Vec<(&Knowledge, Prop, Sum)>>::new();
    let outputs = || deductions.keys().flat_map(|later| later.outputs().map(move |output| (later, output)));
    candidates.extend(outputs().filter(|it| it.1.0 == Prop::TRUE).map(|it| (it.1.1, Vec::new())));
    for (later, (guard, output)) in outputs() {
        meter.charge(10)?;
        let left = candidates.entry(output).or_insert_with(|| {
            let lacking = deductions.iter().filter(|it| it.0.terms.binary_search(&output).is_err());
            lacking.flat_map(|(earlier, all)| all.iter().map(|it| (&***earlier, it.0, it.1))).collect()
        });
        let depth = trail.depth();
        if !left.is_empty() && trail.suppose(guard, pool, meter)? {
            let mut kept = Vec::new();
            for &(earlier, formula, target) in left.iter() {
                if trail.has(formula) && is_part(earlier, later, &mut trail, pool, meter)? {
                    kept.push((earlier, formula, target));
                }
            }
            *left = kept;
        }
        trail.undo(depth);
    }
    let found = candidates.into_iter().filter(|entry| !entry.1.is_empty());
    Ok(found.map(|(output, inputs)| (output, inputs.into_iter().map(|it| it.2).collect())).collect())
}

fn is_part(
    earlier: &Knowledge,
    later: &Knowledge,
    trail: &mut Trail,
    pool: &Pool,
    meter: &mut Meter,
) -> Limited<bool> {
    for (guard, term) in earlier.outputs() {
        meter.charge(4 + later.terms.len())?;
        let is_given =
            |trail: &Trail| later.outputs().any(|it| it.1 == term && (it.0 == Prop::TRUE || trail.has(it.0)));
        let depth = trail.depth();
        let follows = is_given(trail) || !trail.suppose(guard, pool, meter)? || is_given(trail);
        trail.undo(depth);
        if !follows {
            return Ok(false);
        }
    }
    Ok(true)
}
