//! Finds out whether the endless leaves of a tree leave an infinite minimal set, or are all but covered.
//!
//! Modulo ACUNh, the members of one leaf cover none of each other. So the set is infinite if infinitely many of them
//! are covered from no other leaf. That is asked of the automata, as a new case with a demand against each other leaf:
//!
//! - A finite leaf can be excluded exactly, where its members cover all that satisfies some equations. Those are
//!   the equations of its case, and that the cuts have the values which they have in the member.
//! - Any other leaf is excluded with all that satisfies the equations of its guard, which is more than it covers.
//! - A finite leaf with torsion is escaped by *anchoring*, if its parameters include ours. We take one of our
//!   members that it does not cover, and keep to that member's coset of its submodule. It covers nothing there.
//! - A leaf with the same equations, disjoint sums and sorts has the same parameters. Each of its members covers one
//!   at most, so it needs no demand.
//!
//! If the exact demands alone leave finitely many members, the new case takes the leaf's place. If all demands
//! together leave infinitely many, and need no further equation, the set is infinite. A further equation could
//! take parameters away, and then infinitely many members of the new case might be instances of a few of ours.

use super::family::Parameters;
use super::leaf::Leaf;
use super::matching::covers;
use super::problem::Modulo;
use super::split::CaseSplitter;
use super::tree::{CaseId, CaseTree};
use crate::algebra::{Accumulator, Poly};
use crate::limits::{Limited, Meter};
use crate::term::{Kind, Node, Pool, Prop, Test};
use crate::theory::Context;

/// What the whole tree and all these questions may cost, and how many members of one leaf are excluded.
const EFFORT: u64 = 300_000_000;
const MOST_EXCLUDED: usize = 2000;
/// How many members are tried as an anchor.
const MOST_ANCHORS: usize = 32;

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
                let Exclusion { exact, rough, anchors } = exclusion(tree, leaf, &leaves, context)?;
                let rest = tree.bud(leaf, case.clone(), exact.clone());
                let mut below = tree.all_leaves(rest, context)?;
                if !below.iter().filter_map(|&it| tree.leaf(it)).any(Leaf::is_infinite) {
                    tree.graft(leaf, rest);
                    continue 'leaves;
                }
                let equations = tree.leaf(leaf).map(|it| it.equations.len() + anchors.len());
                if !rough.is_empty() || !anchors.is_empty() {
                    let uncovered = tree.bud(leaf, case, [exact, rough, anchors].concat());
                    below = tree.all_leaves(uncovered, context)?;
                }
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

/// What keeps the members of one leaf from being covered by the others.
struct Exclusion {
    exact: Vec<Prop>,
    rough: Vec<Prop>,
    /// Equations, which leave the parameters as they are.
    anchors: Vec<Prop>,
}

fn exclusion(
    tree: &mut CaseTree,
    own: CaseId,
    leaves: &[CaseId],
    context: &mut Context,
) -> Limited<Exclusion> {
    let literals = |tree: &CaseTree, id| Some(tree.leaf(id)?.linear.as_ref()?.case.literals.clone());
    let (ours, mut exact, mut rough) = (literals(tree, own).unwrap_or_default(), Vec::new(), Vec::new());
    let mut anchors = Vec::new();
    for &other in leaves.iter().filter(|&&other| other != own) {
        let guards = Vec::from_iter(tree.guards(other));
        context.meter.charge(20 + ours.len() * (1 + guards.len()))?;
        let is_alike = literals(tree, other)
            .is_some_and(|theirs| shape(&theirs, &context.pool) == shape(&ours, &context.pool));
        if is_alike || guards.iter().any(|&guard| ours.contains(&!guard)) {
            continue;
        }
        let is_wider = literals(tree, other)
            .is_some_and(|it| shape(&it, &context.pool).iter().all(|it| ours.contains(it)));
        if let Some(covered) = instances(tree, other, context)? {
            exact.extend(covered.into_iter().map(|it| !it));
        } else if is_wider && let Some(equations) = anchor(tree, own, other, context)? {
            anchors.extend(equations);
        } else {
            let equations =
                Vec::from_iter(guards.into_iter().filter(|&it| context.pool.equation(it).is_some()));
            rough.push(!context.pool.and(equations));
        }
    }
    Ok(Exclusion { exact, rough, anchors })
}

/// Makes all members of a leaf, if it has few, and if neither sorts nor hidden unknowns bear on what they cover.
fn is_plain(tree: &mut CaseTree, id: CaseId, context: &mut Context) -> Limited<bool> {
    let Some((leaf, CaseSplitter { block, cache, .. })) = tree.leaf_mut(id) else { return Ok(false) };
    let has_sorts = block.unknowns.iter().any(|&it| context.pool.sort(it) != Default::default());
    let is_plain = !has_sorts
        && block.unknowns.len() == block.visible.len()
        && !leaf.exceeds(MOST_EXCLUDED)
        && (leaf.linear.is_none() || block.is_modulo(Modulo::ACUNh));
    while is_plain && leaf.grow(MOST_EXCLUDED, block, cache, context)? {}
    Ok(is_plain)
}

/// The equations of a coset of the other leaf's submodule, which holds one of our members and none of its.
fn anchor(
    tree: &mut CaseTree,
    own: CaseId,
    other: CaseId,
    context: &mut Context,
) -> Limited<Option<Vec<Prop>>> {
    let is_plain = is_plain(tree, other, context)?;
    let Some((theirs, Some(linear))) = tree.leaf(other).map(|it| (&it.members, &it.linear)) else {
        return Ok(None);
    };
    if !is_plain || theirs.iter().flat_map(|it| &it.words).any(|it| !context.pool.is_ground_atom(it.0)) {
        return Ok(None);
    }
    let Parameters { generators, coordinates, .. } = &linear.family.parameters;
    let (generators, coordinates) = (generators.clone(), coordinates.clone());
    let theirs = Vec::from_iter(theirs.iter().map(|it| it.values.clone()));
    let Some((leaf, CaseSplitter { block, cache, search, .. })) = tree.leaf_mut(own) else { return Ok(None) };
    'members: for number in 0..MOST_ANCHORS {
        if leaf.members.len() <= number && !leaf.grow(MOST_EXCLUDED, block, cache, context)? {
            break;
        }
        let member = &leaf.members[number];
        for general in &theirs {
            if covers(general, &member.values, Modulo::ACUNh, search, context)? {
                continue 'members;
            }
        }
        let (Context { pool, meter, .. }, mut equations) = (context, Vec::new());
        let multipliers = Vec::from_iter(generators.iter().map(|_| pool.fresh(Kind::Unknown)));
        for coordinate in coordinates {
            let Some(&value) = member.assignment.get(&coordinate) else { return Ok(None) };
            let moves = generators
                .iter()
                .zip(&multipliers)
                .filter_map(|(it, by)| Some((by.0, it.1.get(coordinate.0)?.clone())));
            let moved = pool.sum(moves.chain([(coordinate.0, Poly::one())]).collect());
            equations.push(pool.equal(moved, value, meter)?);
        }
        return Ok(Some(equations));
    }
    Ok(None)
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
    let is_plain = is_plain(tree, id, context)?;
    let Some(leaf) = tree.leaf(id).filter(|_| is_plain) else { return Ok(None) };
    let cuts = leaf.linear.as_ref().map_or(Some(Vec::new()), |linear| linear.family.parameters.cuts.clone());
    let Some(cuts) = cuts else { return Ok(None) };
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
