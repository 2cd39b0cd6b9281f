//! Refutes pigeonholes by counting summands, where guesses would have to try every placement.

use hashbrown::HashSet;

use super::settle::Settled;
use crate::limits::Limited;
use crate::search::Context;
use crate::term::{Atom, Node, Prop, Test};

/// Disjoint members that are not 0 need a summand each. If the equations fix their sum, and it has
/// fewer, this gives the literals that say so. Merges can only lower the number of its summands.
pub(super) fn overfull_sum(
    literals: &[Prop],
    settled: &mut Settled,
    context: &mut Context,
) -> Limited<Option<Vec<Prop>>> {
    let Context { pool, meter, .. } = context;
    let mut present: Option<HashSet<Prop>> = None;
    for &literal in literals.iter().filter(|literal| literal.is_positive()) {
        let Node::Test(Test::Disjoint, sum, None) = pool[literal] else { continue };
        if !pool[sum].indices().any(|index| settled.is_bound(Atom(index))) {
            continue;
        }
        let (total, why) = settled.resolve(&pool[sum], meter)?;
        if total.weight() >= pool[sum].weight() || total.indices().any(|index| pool.is_unknown(Atom(index))) {
            continue;
        }
        let present = present.get_or_insert_with(|| literals.iter().copied().collect());
        let (mut needed, mut whys) = (0, vec![why, settled.reasons.given(literal)]);
        for (index, poly) in pool[sum].clone().entries() {
            let lone = pool.lone(Atom(*index));
            match !pool.zero(lone) {
                Prop::TRUE => {}
                nonzero if present.contains(&nonzero) => whys.push(settled.reasons.given(nonzero)),
                _ => continue,
            }
            needed += poly.weight();
        }
        if needed > total.weight() {
            return Ok(Some(settled.reasons.literals(whys)));
        }
    }
    Ok(None)
}
