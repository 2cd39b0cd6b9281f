//! The equations and spans that hold whichever option of a disjunction does.
//!
//! The equations of one option imply every combination of them over GF(2)\[h\], their row space. So a
//! disjunction implies the intersection of its options' row spaces. The *diamond* (x = u ∧ u = y) ∨ (x = v ∧ v = y)
//! implies x = y. A chain of n diamonds has 2^n paths, and n such equations say at once what all paths have in common.
//!
//! Likewise, let each option put one term into a span, or equate it with another term. Then it lies in the span of all
//! their generators. So a block that the attacker makes in one of several ways is defined, as if it had one way.

use crate::algebra::{Basis, Vector};
use crate::limits::{Limited, Meter};
use crate::search::disjunction::Disjunction;
use crate::search::numbers::MEET_EFFORT;
use crate::term::{Pool, Prop, Sum};
use crate::theory::Context;

pub(super) fn implied_equations(disjunctions: &[Disjunction], context: &mut Context) -> Limited<Vec<Prop>> {
    let (Context { pool, meter, .. }, mut implied) = (context, Vec::new());
    // Two single equations have next to nothing in common.
    for disjunction in disjunctions
        .iter()
        .filter(|it| it.options.iter().any(|&it| pool[it].is_connective()))
        .collect::<Vec<_>>()
    {
        let rows = |option: Prop| -> Vec<Vector> {
            let equations = pool.conjuncts(option).into_iter().filter_map(|part| pool.equation(part));
            equations.map(|sum| pool[sum].clone()).collect()
        };
        let common = Meter::budgeted(meter, MEET_EFFORT, |meter| {
            let mut common = rows(disjunction.options[0]);
            for &option in &disjunction.options[1..] {
                if !common.is_empty() {
                    common = Basis::intersection(&common, &rows(option), meter)?;
                }
            }
            Ok(common)
        })?;
        for row in common.into_iter().flatten() {
            let sum = pool.sum(row);
            implied.push(pool.zero(sum));
        }
    }
    Ok(implied)
}

pub(super) fn implied_spans(disjunctions: &[Disjunction], context: &mut Context) -> Limited<Vec<Prop>> {
    let (Context { pool, meter, .. }, mut implied) = (context, Vec::new());
    for Disjunction { options, .. } in disjunctions {
        let options = Vec::from_iter(options.iter().map(|&option| pool.conjuncts(option)));
        let target = |&part: &Prop| Some(pool.in_span(part)?.0);
        let first = options.iter().find(|parts| parts.iter().any(|part| target(part).is_some()));
        'targets: for target in Vec::from_iter(first.into_iter().flatten().filter_map(target)) {
            let mut all = Vec::new();
            for parts in &options {
                meter.charge(4 * parts.len())?;
                let Some(own) = generators_for(target, parts, pool, meter)? else { continue 'targets };
                all.extend(own);
            }
            implied.push(pool.span(target, all));
        }
    }
    Ok(implied)
}

/// Generators whose span holds the target, by one of the conjuncts.
fn generators_for(
    target: Sum,
    parts: &[Prop],
    pool: &mut Pool,
    meter: &mut Meter,
) -> Limited<Option<Vec<Sum>>> {
    if let Some((_, generators)) =
        parts.iter().find_map(|&part| pool.in_span(part).filter(|it| it.0 == target))
    {
        return Ok(Some(generators.to_vec()));
    }
    let has_target = |&sum: &Sum| pool[target].entries().iter().all(|it| pool[sum].get(it.0) == Some(&it.1));
    let equation = parts.iter().filter_map(|&part| pool.equation(part)).find(has_target);
    equation.map(|sum| Ok(vec![pool.add(sum, target, meter)?])).transpose()
}
