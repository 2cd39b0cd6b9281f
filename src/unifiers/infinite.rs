//! Finds out whether the endless leaves of a tree leave an infinite minimal set, or are all but covered.
//!
//! The members of one leaf cover none of each other. So the set is infinite if infinitely many of them are covered
//! from no other leaf. That is asked of the automata, as a new case with a demand against each other leaf:
//!
//! - A finite leaf can be excluded exactly, where its members cover all that satisfies some equations. Those are
//!   the equations of its case, and that the cuts have the values which they have in the member.
//! - Any other leaf is excluded with all that satisfies the equations of its guard, which is more than it covers.
//! - A leaf with the same equations, disjoint sums and sorts has the same parameters. Each of its members covers one
//!   at most, so it needs no demand.
//!
//! If the exact demands alone leave finitely many members, the new case takes the leaf's place. If all demands
//! together leave infinitely many, and need no further equation, the set is infinite.

use super::leaf::Leaf;
use super::problem::Modulo;
use super::tree::{CaseId, CaseTree};
use crate::algebra::Accumulator;
use crate::limits::{Limited, Meter};
use crate::term::{Node, Pool, Prop, Test};
use crate::theory::Context;

/// What the whole tree and all these questions may cost, and how many members of one leaf are excluded.
const EFFORT: u64 = 300_000_000;
const MOST_EXCLUDED: usize = 2000;

/// Replaces the endless leaves that are all but covered. Says whether the minimal set is proved infinite.
pub(super) fn settle(tree: &mut CaseTree, context: &mut Context) -> Limited<bool> {
    let proved = Meter::budgeted(context, EFFORT, |context| {
        'leaves: loop {
            let leaves = tree.all_leaves(CaseTree::ROOT, context)?;
            for &leaf in &leaves {
                let Some(case) = tree
                    .leaf(leaf)
                    .filter(|it| it.is_infinite())
                    .and_then(|it| Some(it.linear.as_ref()?.case.clone()))
                else {
                    continue;
                };
                let (exact, rough) = demands(tree, leaf, &leaves, context)?;
                let rest = tree.bud(leaf, case.clone(), exact.clone());
                let mut below = tree.all_leaves(rest, context)?;
                if !below.iter().filter_map(|&it| tree.leaf(it)).any(Leaf::is_infinite) {
                    tree.graft(leaf, rest);
                    continue 'leaves;
                }
                if !rough.is_empty() {
                    let uncovered = tree.bud(leaf, case, [exact, rough].concat());
                    below = tree.all_leaves(uncovered, context)?;
                }
                let equations = tree.leaf(leaf).map(|it| it.equations.len());
                let is_proof = |it: &Leaf| {
                    it.is_infinite()
                        && Some(it.equations.len()) == equations
                        && it.linear.as_ref().is_some_and(|it| it.is_exact)
                };
                if below.iter().filter_map(|&it| tree.leaf(it)).any(is_proof) {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
    })?;
    Ok(proved == Some(true))
}

/// The exact and the rough demands that keep the members of one leaf from being covered by the others.
fn demands(
    tree: &mut CaseTree,
    own: CaseId,
    leaves: &[CaseId],
    context: &mut Context,
) -> Limited<(Vec<Prop>, Vec<Prop>)> {
    let literals = |tree: &CaseTree, id| Some(tree.leaf(id)?.linear.as_ref()?.case.literals.clone());
    let (ours, mut exact, mut rough) = (literals(tree, own).unwrap_or_default(), Vec::new(), Vec::new());
    for &other in leaves.iter().filter(|&&other| other != own) {
        let guards = Vec::from_iter(tree.guards(other));
        context.meter.charge(20 + ours.len() * (1 + guards.len()))?;
        let is_alike = literals(tree, other)
            .is_some_and(|theirs| shape(&theirs, &context.pool) == shape(&ours, &context.pool));
        if is_alike || guards.iter().any(|&guard| ours.contains(&!guard)) {
            continue;
        }
        match instances(tree, other, context)? {
            Some(covered) => exact.extend(covered.into_iter().map(|it| !it)),
            None => {
                let equations =
                    Vec::from_iter(guards.into_iter().filter(|&it| context.pool.equation(it).is_some()));
                rough.push(!context.pool.and(equations));
            }
        }
    }
    Ok((exact, rough))
}

/// The literals that the parameters of a case depend on.
fn shape(literals: &[Prop], pool: &Pool) -> Vec<Prop> {
    let matters = |&it: &Prop| {
        matches!(pool[it], Node::Within(..) | Node::Test(Test::Disjoint, ..)) || pool.equation(it).is_some()
    };
    let mut shape = Vec::from_iter(literals.iter().copied().filter(matters));
    shape.sort_unstable();
    shape.dedup();
    shape
}

/// For each member of a leaf, the formula that a solution is an instance of it, if equations can say that.
fn instances(tree: &mut CaseTree, id: CaseId, context: &mut Context) -> Limited<Option<Vec<Prop>>> {
    let Some((leaf, splitter)) = tree.leaf_mut(id) else { return Ok(None) };
    let block = &splitter.block;
    let cuts = match &leaf.linear {
        Some(linear) => linear.family.parameters.cuts.clone().filter(|_| block.is_modulo(Modulo::ACUNh)),
        None => Some(Vec::new()),
    };
    let has_sorts = block.unknowns.iter().any(|&it| context.pool.sort(it) != Default::default());
    let is_plain = !has_sorts && block.unknowns.len() == block.visible.len() && !leaf.exceeds(MOST_EXCLUDED);
    let Some(cuts) = cuts.filter(|_| is_plain) else { return Ok(None) };
    while leaf.grow(MOST_EXCLUDED, block, &mut splitter.cache, context)? {}
    let (Context { pool, meter, .. }, mut formulas) = (context, Vec::new());
    for member in &leaf.members {
        let mut equations = leaf.equations.clone();
        for cut in &cuts {
            let mut difference = Accumulator::default();
            cut.entries().iter().for_each(|(unknown, factor)| difference.add(*unknown, factor.clone()));
            for (atom, word) in &member.words {
                difference.add(atom.0, cut.dot(word, meter)?);
            }
            let difference = pool.sum(difference.finish(meter)?);
            equations.push(pool.zero(difference));
        }
        formulas.push(pool.and(equations));
    }
    Ok(Some(formulas))
}
