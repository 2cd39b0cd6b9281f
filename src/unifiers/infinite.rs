//! Finds out whether the endless leaves of a tree leave an infinite minimal set, or are all but covered.
//!
//! Listing cannot tell: it would drop covered members for ever. So for an endless leaf L, the automata are asked about
//! a new case, which is that of L with demands that keep a solution away from the other leaves. A *demand* says that
//! one of some congruences fails. Congruences survive instantiation, so a member that covers a solution which meets a
//! demand meets it too, and the new case has a family like any other.
//!
//! # The demands against another leaf K
//!
//! - **Exact**, if K has few members and neither sorts nor hidden unknowns bear on what they cover. A member covers
//!   just the solutions that satisfy K's equations and whose coordinates differ from its own by an element of K's
//!   submodule. Those are congruences, so one demand for each member says "K does not cover this", no more and no less.
//! - **Rough**, for any other K. All that K covers satisfies the equations among its guards, and the demand is that one
//!   of them fails. That may also shut out solutions which K does not cover.
//! - **None**, if L assumes the opposite of one of K's guards, for then K covers no member of L.
//! - **None**, if K is *alike*: it has the equations, the disjoint sums and the sorts of L, and so its parameters.
//!
//! # What follows
//!
//! 1. *If the exact demands leave finitely many members, the new case replaces L.* A solution of L either meets them
//!    and is one of the new case, or fails one and is covered by a member of a finite leaf. Only endless leaves are
//!    replaced, so that member stays, and the set is still complete.
//! 2. *If all the demands leave an endless leaf L' that is exact and has no further equation, the set is infinite.*
//!    Exact means that all its members are solutions. With the same equations it has the parameters of L, so its
//!    members lie in different cosets of one submodule, and a member of L or of a leaf alike covers one of them at most.
//!    The other leaves cover none. Every complete set can be cut down to one that consists of the leaves' members and
//!    is no larger, so none is finite. A further equation would spoil this: it can take parameters away, and infinitely
//!    many members of L' might then be instances of a few of L.
//!
//! If neither holds for any endless leaf, the question stays open.

use super::case::Case;
use super::congruence::Congruence;
use super::leaf::{Leaf, Member};
use super::problem::Modulo;
use super::split::CaseSplitter;
use super::tree::{CaseId, CaseTree};
use crate::algebra::Accumulator;
use crate::limits::{Limited, Meter};
use crate::term::{Node, Pool, Prop, SortId, Test};
use crate::theory::Context;

/// What the whole tree and all these questions may cost.
const EFFORT: u64 = 300_000_000;
/// A leaf with more members than this gets a rough demand.
const MOST_EXCLUDED: usize = 2000;

/// Replaces the endless leaves that are all but covered. Says whether the minimal set is proved infinite.
pub(super) fn settle(tree: &mut CaseTree, context: &mut Context) -> Limited<bool> {
    // The tree is whole at every step, so running out of budget only leaves the question open.
    Ok(Meter::budgeted(context, EFFORT, |context| prove_infinite(tree, context))? == Some(true))
}

enum Finding {
    Replaced,
    Infinite,
    Open,
}

fn prove_infinite(tree: &mut CaseTree, context: &mut Context) -> Limited<bool> {
    // Each round has one endless leaf fewer than the last, and new finite ones that may cover another.
    'rounds: loop {
        let leaves = tree.all_leaves(CaseTree::ROOT, context)?;
        for &leaf in &leaves {
            match examine(tree, leaf, &leaves, context)? {
                Finding::Replaced => continue 'rounds,
                Finding::Infinite => return Ok(true),
                Finding::Open => {}
            }
        }
        return Ok(false);
    }
}

/// Tries the two conclusions on one of the `leaves`, if it is endless.
fn examine(tree: &mut CaseTree, id: CaseId, leaves: &[CaseId], context: &mut Context) -> Limited<Finding> {
    let Some(leaf) = tree.leaf(id).filter(|it| it.is_infinite()) else { return Ok(Finding::Open) };
    let case = Case::clone(&leaf.linear.as_ref().expect("only a family is endless").case);
    let equations = leaf.equations.clone();
    let (exact, rough) = demands(tree, id, &case, leaves, context)?;

    let rest = exact.bud(tree, id, &case, &[]);
    let mut below = tree.all_leaves(rest, context)?;
    if !below.iter().filter_map(|&it| tree.leaf(it)).any(Leaf::is_infinite) {
        tree.graft(id, rest);
        return Ok(Finding::Replaced);
    }

    if !rough.is_empty() {
        let uncovered = exact.bud(tree, id, &case, &rough);
        below = tree.all_leaves(uncovered, context)?;
    }
    let is_proof = |part: &Leaf| {
        assert!(part.equations.starts_with(&equations), "a part of a case keeps its equations");
        part.is_infinite()
            && part.equations.len() == equations.len()
            && part.linear.as_ref().is_some_and(|it| it.is_exact)
    };
    let is_proved = below.iter().filter_map(|&it| tree.leaf(it)).any(is_proof);
    Ok(if is_proved { Finding::Infinite } else { Finding::Open })
}

/// The exact demands. A solution meets them all just if no member that they were made from covers it.
#[derive(Default)]
struct Exclusion {
    /// Those that a formula can state, because all their congruences are equations.
    formulas: Vec<Prop>,
    incongruences: Vec<Vec<Congruence>>,
}

impl Exclusion {
    /// Demands that one of the congruences fails.
    fn add(&mut self, congruences: Vec<Congruence>, pool: &mut Pool) {
        if congruences.iter().all(Congruence::is_equation) {
            let sums = Vec::from_iter(congruences.into_iter().map(|it| pool.sum(it.form)));
            let equations = Vec::from_iter(sums.into_iter().map(|sum| pool.zero(sum)));
            self.formulas.push(!pool.and(equations));
        } else {
            self.incongruences.push(congruences);
        }
    }

    /// A bud for the solutions of a leaf's case that meet these demands and `more`.
    fn bud(&self, tree: &mut CaseTree, leaf: CaseId, case: &Case, more: &[Prop]) -> CaseId {
        let mut case = case.clone();
        case.incongruences.extend(self.incongruences.iter().cloned());
        tree.bud(leaf, case.into(), [&self.formulas, more].concat())
    }
}

/// The exact and the rough demands that keep the solutions of one leaf's case from the other leaves.
fn demands(
    tree: &mut CaseTree,
    own: CaseId,
    case: &Case,
    leaves: &[CaseId],
    context: &mut Context,
) -> Limited<(Exclusion, Vec<Prop>)> {
    let (mut exact, mut rough) = (Exclusion::default(), Vec::new());
    let our_shape = shape(case, &context.pool);
    for &other in leaves.iter().filter(|&&other| other != own) {
        let mut guards = Vec::from_iter(tree.guards(other));
        context.meter.charge(20 + case.literals.len() * (1 + guards.len()))?;
        let linear = tree.leaf(other).and_then(|it| it.linear.as_ref());
        let is_alike = linear.is_some_and(|it| shape(&it.case, &context.pool) == our_shape);
        if is_alike || guards.iter().any(|&guard| case.literals.contains(&!guard)) {
            continue;
        }
        let (leaf, splitter) = tree.leaf_mut(other).expect("a replaced leaf starts a new round");
        if has_exact_demands(leaf, splitter, &context.pool) {
            while leaf.grow(MOST_EXCLUDED, &splitter.block, &mut splitter.cache, context)? {}
            for member in &leaf.members {
                exact.add(instances(member, leaf, context)?, &mut context.pool);
            }
        } else {
            guards.retain(|&it| context.pool.equation(it).is_some());
            rough.push(!context.pool.and(guards));
        }
    }
    Ok((exact, rough))
}

/// The literals that the parameters of a case depend on.
fn shape(case: &Case, pool: &Pool) -> Vec<Prop> {
    let matters = |&it: &Prop| {
        matches!(pool[it], Node::Within(..) | Node::Test(Test::Disjoint, ..)) || pool.equation(it).is_some()
    };
    let mut shape = Vec::from_iter(case.literals.iter().copied().filter(matters));
    shape.sort_unstable();
    shape.dedup();
    shape
}

/// Whether the leaf has few members, and congruences can say what each of them covers.
fn has_exact_demands(leaf: &Leaf, CaseSplitter { block, .. }: &CaseSplitter, pool: &Pool) -> bool {
    let has_congruences = leaf
        .linear
        .as_ref()
        .is_none_or(|it| block.is_modulo(Modulo::ACUNh) && it.family.parameters.congruences.is_some());
    has_congruences
        && !leaf.exceeds(MOST_EXCLUDED)
        && block.unknowns.len() == block.visible.len()
        && block.unknowns.iter().all(|&it| pool.sort(it) == SortId::TERM)
}

/// The congruences that a solution satisfies just if it is an instance of this member of the leaf.
///
/// Say that θ satisfies them. Its coordinates are then Σ p(α)·θ(α) + Σ gᵢ·tᵢ for some terms tᵢ. Give those to the
/// parameters on the generators gᵢ, and θ's own values to the other parameters. No application of a member stands
/// inside itself, so from the innermost outwards each α becomes θ(α), and the member becomes θ.
fn instances(member: &Member, leaf: &Leaf, context: &mut Context) -> Limited<Vec<Congruence>> {
    assert!(!leaf.is_infinite(), "an endless leaf may be replaced, so nothing can be left to it");
    let Context { pool, meter, .. } = context;
    let sums = leaf.equations.iter().map(|&it| pool.equation(it).expect("these are equations"));
    let mut congruences = Vec::from_iter(sums.map(|sum| Congruence::equation(pool[sum].clone())));
    let Some(linear) = &leaf.linear else { return Ok(congruences) };
    assert!(linear.is_exhausted, "an exact demand is made for every member");
    let of_the_submodule = linear.family.parameters.congruences.as_ref().expect("there are no sorts");
    for Congruence { form, modulus } in of_the_submodule {
        // The form's value on the coordinates, less that on Σ p(α)·α.
        let mut difference = Accumulator::default();
        form.entries().iter().for_each(|(unknown, factor)| difference.add(*unknown, factor.clone()));
        for (atom, word) in &member.words {
            difference.add(atom.0, form.dot(word, meter)?);
        }
        congruences.push(Congruence { form: difference.finish(meter)?, modulus: modulus.clone() });
    }
    Ok(congruences)
}
