//! Refutes pigeonholes by counting summands, where guesses would have to try every placement.

use hashbrown::HashSet;

use super::context::Context;
use super::solved_form::SolvedForm;
use crate::limits::Limited;
use crate::term::{Atom, Node, Prop, Test};

/// Disjoint operands that are not 0 need a summand each. If the equations fix their sum, and it has
/// fewer, this gives the literals that say so. Merges can only lower the number of its summands.
pub(super) fn overfull_sum(
    literals: &[Prop],
    solved: &mut SolvedForm,
    context: &mut Context,
) -> Limited<Option<Vec<Prop>>> {
    let Context { pool, meter, .. } = context;
    let mut present: Option<HashSet<Prop>> = None;
    for &literal in literals.iter().filter(|literal| literal.is_positive()) {
        let Node::Test(Test::Disjoint, sum, None) = pool[literal] else { continue };
        if !pool[sum].indices().any(|index| solved.is_bound(Atom(index))) {
            continue;
        }
        let (total, why) = solved.resolve(&pool[sum], meter)?;
        if total.weight() >= pool[sum].weight() || total.indices().any(|index| pool.is_unknown(Atom(index))) {
            continue;
        }
        let present = present.get_or_insert_with(|| literals.iter().copied().collect());
        let (mut needed, mut whys) = (0, vec![why, solved.reasons.given(literal)]);
        for (index, poly) in pool[sum].clone().entries() {
            let lone = pool.lone(Atom(*index));
            match !pool.zero(lone) {
                Prop::TRUE => {}
                nonzero if present.contains(&nonzero) => whys.push(solved.reasons.given(nonzero)),
                _ => continue,
            }
            needed += poly.weight();
        }
        if needed > total.weight() {
            return Ok(Some(solved.reasons.literals(whys)));
        }
    }
    Ok(None)
}
