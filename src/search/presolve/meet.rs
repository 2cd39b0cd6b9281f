//! The equations that hold whichever option of a disjunction does.
//!
//! The equations of one option imply every combination of them over GF(2)\[h\], their row space. So a
//! disjunction implies the intersection of its options' row spaces. The *diamond* (x = u ∧ u = y) ∨ (x = v ∧ v = y)
//! implies x = y. A chain of n diamonds has 2^n paths, and n such equations say at once what all paths have in common.

use crate::algebra::{Basis, Vector};
use crate::limits::{Limited, Meter};
use crate::search::disjunction::Disjunction;
use crate::search::numbers::MEET_EFFORT;
use crate::term::Prop;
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
