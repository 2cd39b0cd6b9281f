//! The tree of a block's cases, grown only as far as it is looked at.
//!
//! It is also the first index of the subsumption test. Each branch has a *guard*: literals that hold in all that
//! any member below it covers. So the members that may cover a solution are in the leaves that it reaches by
//! following each branch whose guard it satisfies. For a general solution those are few.

use std::sync::Arc;

use super::case::Case;
use super::leaf::Leaf;
use super::problem::Block;
use super::split::{Analysis, Branch, CaseSplitter};
use crate::limits::Limited;
use crate::term::{Assignment, Evaluator, Node, Prop, Test};
use crate::theory::Context;

/// Once the empty cases outnumber the leaves fourfold and by this many, the search looks at each case first.
const MOST_EMPTY: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CaseId(usize);

pub(super) enum Growth {
    /// The parent's case, and what is assumed beside it.
    Bud(Arc<Case>, Vec<Prop>),
    Inner(Vec<CaseId>),
    Leaf(Box<Leaf>),
}

struct TreeNode {
    guard: Vec<Prop>,
    parent: Option<CaseId>,
    growth: Growth,
}

pub(super) struct CaseTree {
    pub splitter: CaseSplitter,
    nodes: Vec<TreeNode>,
    leaves: usize,
    empty: usize,
}

impl CaseTree {
    pub const ROOT: CaseId = CaseId(0);

    pub fn new(block: Block) -> CaseTree {
        let root = TreeNode {
            guard: Vec::new(),
            parent: None,
            growth: Growth::Bud(Arc::default(), block.facts.clone()),
        };
        let splitter =
            CaseSplitter { block, cache: Default::default(), search: Default::default(), is_counting: false };
        CaseTree { splitter, nodes: vec![root], leaves: 0, empty: 0 }
    }

    /// The next leaf below the `pending` cases, depth first. The last of those is the first to be looked at.
    pub fn next_leaf(&mut self, pending: &mut Vec<CaseId>, context: &mut Context) -> Limited<Option<CaseId>> {
        while let Some(&id) = pending.last() {
            self.grow(id, context)?;
            pending.pop();
            match &self.nodes[id.0].growth {
                Growth::Inner(children) => pending.extend(children.iter().rev()),
                _ => return Ok(Some(id)),
            }
        }
        Ok(None)
    }

    pub fn all_leaves(&mut self, root: CaseId, context: &mut Context) -> Limited<Vec<CaseId>> {
        let mut pending = vec![root];
        std::iter::from_fn(|| self.next_leaf(&mut pending, context).transpose()).collect()
    }

    /// The leaves whose members may cover a solution.
    pub fn leaves_reached(&mut self, solution: &Assignment, context: &mut Context) -> Limited<Vec<CaseId>> {
        let (mut evaluator, mut pending, mut reached) =
            (Evaluator::new(solution), vec![CaseTree::ROOT], Vec::new());
        while let Some(id) = pending.pop() {
            if evaluator.all_hold(&self.nodes[id.0].guard, &mut context.pool, &mut context.meter)? {
                self.grow(id, context)?;
                match &self.nodes[id.0].growth {
                    Growth::Inner(children) => pending.extend(children.iter().rev()),
                    _ => reached.push(id),
                }
            }
        }
        Ok(reached)
    }

    /// The guards on the way from the root to a case.
    pub fn guards(&self, id: CaseId) -> impl Iterator<Item = Prop> {
        std::iter::successors(Some(id), |id| self.nodes[id.0].parent)
            .flat_map(|id| self.nodes[id.0].guard.iter().copied())
    }

    /// A bud for a part of a leaf's case. It is in the tree only once it is [grafted](CaseTree::graft).
    pub fn bud(&mut self, leaf: CaseId, case: Arc<Case>, assumed: Vec<Prop>) -> CaseId {
        self.add(leaf, case, Branch { assumed, guard: Vec::new() })
    }

    /// Puts a bud in the place of its leaf.
    pub fn graft(&mut self, leaf: CaseId, bud: CaseId) {
        self.nodes[leaf.0].growth = Growth::Inner(vec![bud]);
    }

    /// `None` if the case is no leaf, or no longer one.
    pub fn leaf(&self, id: CaseId) -> Option<&Leaf> {
        if let Growth::Leaf(leaf) = &self.nodes[id.0].growth { Some(leaf) } else { None }
    }

    pub fn leaf_mut(&mut self, id: CaseId) -> Option<(&mut Leaf, &mut CaseSplitter)> {
        if let Growth::Leaf(leaf) = &mut self.nodes[id.0].growth {
            Some((leaf, &mut self.splitter))
        } else {
            None
        }
    }

    /// Whether no other leaf has been found.
    pub fn has_one_leaf(&self) -> bool {
        self.leaves == 1
    }

    /// Analyses a bud. If a limit ends that, it stays one.
    fn grow(&mut self, id: CaseId, context: &mut Context) -> Limited<()> {
        let Growth::Bud(parent, assumed) = &self.nodes[id.0].growth else { return Ok(()) };
        let CaseSplitter { block, search, .. } = &mut self.splitter;
        let binds_nothing = |&it: &Prop| match context.pool[it] {
            Node::Test(Test::Zero, _, component) => component.is_some() || !it.is_positive(),
            _ => false,
        };
        let is_new = id == CaseTree::ROOT || !assumed.iter().all(binds_nothing);
        let mut case = Case::clone(parent).with(assumed, block, search, context)?;
        let guards = self.nodes[id.0].guard.iter().filter(|&&it| context.pool.equation(it).is_none());
        if let Some(case) = &mut case {
            case.guards.extend(guards);
        }
        if let Some(doubtful) = case.as_ref().filter(|_| self.empty > MOST_EMPTY + 4 * self.leaves)
            && search.solve(&doubtful.formulas(), context)?.is_none()
        {
            case = None;
        }
        self.nodes[id.0].growth = match case
            .map(|case| self.splitter.analyse(case, is_new, context))
            .transpose()?
        {
            Some(Analysis::Leaf(leaf)) => {
                self.leaves += 1;
                Growth::Leaf(Box::new(leaf))
            }
            Some(Analysis::Split(case, branches)) if !branches.is_empty() => {
                log::trace!(
                    "case {} has {} branches, from {}",
                    id.0,
                    branches.len(),
                    context.pool.trace(&branches[0].assumed)
                );
                Growth::Inner(branches.into_iter().map(|branch| self.add(id, case.clone(), branch)).collect())
            }
            _ => {
                self.empty += 1;
                Growth::Inner(Vec::new())
            }
        };
        Ok(())
    }

    fn add(&mut self, parent: CaseId, case: Arc<Case>, Branch { assumed, guard }: Branch) -> CaseId {
        self.nodes.push(TreeNode { guard, parent: Some(parent), growth: Growth::Bud(case, assumed) });
        CaseId(self.nodes.len() - 1)
    }
}
