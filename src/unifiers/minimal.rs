//! Lists the members of one block's leaves, less those that another member covers.
//!
//! A member is dropped if another covers it and either is listed already, or is not covered by it in turn. So of
//! most general members that cover each other, just the first to come up is listed. The test looks ahead through the
//! tree, so no member waits for the end of the list, and a shorter list is a prefix of a longer one.

use std::collections::VecDeque;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};

use super::count::Size;
use super::family::Words;
use super::infinite;
use super::matching::covers;
use super::problem::{Block, Goal, Modulo};
use super::subsumption::{Outline, SubsumptionIndex};
use super::tree::{CaseId, CaseTree};
use crate::algebra::Vector;
use crate::limits::{Limited, Stop};
use crate::term::{Pool, Sum};
use crate::theory::Context;

/// A count gives up after listing this many members. A leaf with more is not searched ahead for a cover.
const MOST_LISTED: usize = 100_000;
/// After this many covered members of an endless leaf in a row, the next is listed all the same.
const MOST_SKIPPED: usize = 1000;

/// A member of a block's list.
pub(super) enum Entry {
    /// Of the block's visible unknowns.
    Values(Vec<Sum>),
    /// One of the only leaf, which takes no room in the pool until it is [realised](MinimalSet::realise).
    Words(Words),
}

/// A leaf that is being listed.
struct Turn {
    leaf: CaseId,
    /// The number of its next member.
    next: usize,
    skipped: usize,
}

pub(super) struct MinimalSet {
    tree: CaseTree,
    /// The cases that the listing has yet to reach.
    pending: Vec<CaseId>,
    /// The leaves with more members, which take turns.
    turns: VecDeque<Turn>,
    /// The leaf whose members need no test, if it is the only one.
    only_leaf: Option<CaseId>,
    /// For each member that has come up, whether it was listed.
    verdicts: HashMap<(CaseId, usize), bool>,
    indexes: HashMap<CaseId, SubsumptionIndex>,
    hasher: DefaultHashBuilder,
    /// Whether the set is proved infinite, once that has been asked.
    is_infinite: Option<bool>,
    /// The ground solutions that have been listed.
    seen: HashSet<Vec<Sum>>,
}

impl Entry {
    pub fn degree(&self, pool: &Pool) -> usize {
        let degree = match self {
            Entry::Values(values) => values.iter().map(|&value| pool[value].degree()).max(),
            Entry::Words(words) => words.iter().map(|it| &it.1).map(Vector::degree).max(),
        };
        degree.unwrap_or(0)
    }
}

impl MinimalSet {
    /// Gives `None` if the block is seen at once to have no solution.
    pub fn new(block: Block, is_alone: bool, context: &mut Context) -> Limited<Option<MinimalSet>> {
        let (mut tree, mut pending) = (CaseTree::new(block), vec![CaseTree::ROOT]);
        // An empty block must be known before much is spent on another. And one without an answer needs no cases.
        let (block, search) = (&tree.splitter.block, &mut tree.splitter.search);
        if block.visible.is_empty() || (block.is_hard && !is_alone) {
            if search.solve(&block.facts, context)?.is_none() {
                return Ok(None);
            }
            pending.truncate(block.visible.len().min(1));
        }
        let (turns, only_leaf, verdicts, indexes, hasher, is_infinite, seen) = Default::default();
        Ok(Some(MinimalSet { tree, pending, turns, only_leaf, verdicts, indexes, hasher, is_infinite, seen }))
    }

    pub fn block(&self) -> &Block {
        &self.tree.splitter.block
    }

    pub fn next(&mut self, context: &mut Context) -> Limited<Option<Entry>> {
        if self.block().visible.is_empty() {
            return Ok(self.seen.insert(Vec::new()).then_some(Entry::Values(Vec::new())));
        }
        loop {
            self.open_leaves(context)?;
            if let Some((leaf, splitter)) = self.only_leaf.and_then(|id| self.tree.leaf_mut(id)) {
                return Ok(match &mut leaf.linear {
                    Some(linear) => linear.family.next(&mut splitter.cache, context)?.map(Entry::Words),
                    None => leaf.members.pop().map(|member| Entry::Values(member.values)),
                });
            }
            let entry = match self.block().goal {
                _ if self.turns.is_empty() && self.pending.is_empty() => return Ok(None),
                Goal::Unifiers(modulo) => self.next_unifier(modulo, context)?,
                Goal::Solutions(_) => self.next_solution(context)?,
            };
            if let Some(values) = entry {
                return Ok(Some(Entry::Values(values)));
            }
        }
    }

    /// The values of the visible unknowns.
    pub fn realise(&mut self, entry: &Entry, context: &mut Context) -> Limited<Vec<Sum>> {
        let words = match entry {
            Entry::Values(values) => return Ok(values.clone()),
            Entry::Words(words) => words.clone(),
        };
        let (leaf, splitter) = self.only_leaf.and_then(|id| self.tree.leaf_mut(id)).ok_or(Stop::Fault)?;
        let member = leaf.linear.as_mut().ok_or(Stop::Fault)?.member(words, &splitter.block, context)?;
        Ok(member.ok_or(Stop::Fault)?.values)
    }

    /// The length of the list. It fails with [`Stop::Effort`] if that is neither reached nor proved infinite.
    pub fn size(mut self, context: &mut Context) -> Limited<Size> {
        self.tree.splitter.is_counting = true;
        self.open_leaves(context)?;
        if let Some(leaf) = self.only_leaf.and_then(|id| self.tree.leaf(id)) {
            let Some(linear) = &leaf.linear else { return Ok(Size::from(1)) };
            let count = || linear.family.size(&self.tree.splitter.cache, &mut context.meter);
            return linear.size.clone().map_or_else(count, Ok);
        }
        for listed in 0..MOST_LISTED {
            let is_endless = |turn: &Turn| {
                self.tree
                    .leaf(turn.leaf)
                    .is_some_and(|it| it.is_infinite() && it.linear.as_ref().is_some_and(|it| it.is_exact))
            };
            // Modulo ACh the count is that of the list, which goes on where an endless leaf stays.
            if self.is_infinite == Some(true)
                || (self.block().is_modulo(Modulo::ACh) && self.turns.iter().any(is_endless))
            {
                return Ok(Size::Infinite);
            } else if self
                .turns
                .iter()
                .any(|turn| self.tree.leaf(turn.leaf).is_some_and(|it| it.is_infinite()))
                && self.pending.is_empty()
            {
                break;
            } else if self.next(context)?.is_none() {
                return Ok(Size::from(listed));
            }
        }
        Err(Stop::Effort)
    }

    /// Gives one more leaf a turn. Ground solutions come by degree, so for those all leaves are needed at once.
    fn open_leaves(&mut self, context: &mut Context) -> Limited<()> {
        while let Some(id) = self.tree.next_leaf(&mut self.pending, context)? {
            let linear = self.tree.leaf(id).and_then(|leaf| leaf.linear.as_ref());
            let needs_no_test = linear.is_none_or(|linear| linear.is_exact && !linear.may_repeat);
            if self.pending.is_empty() && self.tree.has_one_leaf() && needs_no_test {
                self.only_leaf = Some(id);
                return Ok(());
            }
            self.settle(id, context)?;
            match self.tree.leaf(id) {
                Some(_) => self.turns.push_back(Turn { leaf: id, next: 0, skipped: 0 }),
                None => self.pending.push(id),
            }
            if matches!(self.block().goal, Goal::Unifiers(_)) {
                break;
            }
        }
        Ok(())
    }

    /// Has the endless leaves looked at, when the first of them is met. Says whether this was that time.
    fn settle(&mut self, id: CaseId, context: &mut Context) -> Limited<bool> {
        let is_due = self.is_infinite.is_none()
            && matches!(self.block().goal, Goal::Unifiers(_))
            && self.tree.leaf(id).is_some_and(|leaf| leaf.is_infinite());
        if is_due {
            self.is_infinite = Some(infinite::settle(&mut self.tree, context)?);
        }
        Ok(is_due)
    }

    /// Whether the leaf has a member of this number, which is made if need be.
    fn has_member(&mut self, id: CaseId, number: usize, context: &mut Context) -> Limited<bool> {
        let Some((leaf, splitter)) = self.tree.leaf_mut(id) else { return Ok(false) };
        while leaf.members.len() <= number
            && leaf.grow(MOST_LISTED, &splitter.block, &mut splitter.cache, context)?
        {}
        Ok(number < leaf.members.len())
    }

    fn values(&self, id: CaseId, number: usize) -> &[Sum] {
        self.tree.leaf(id).map_or(&[], |leaf| &leaf.members[number].values)
    }

    /// Takes one turn, which may list nothing.
    fn next_unifier(&mut self, modulo: Modulo, context: &mut Context) -> Limited<Option<Vec<Sum>>> {
        let Some(Turn { leaf, next, skipped }) = self.turns.pop_front() else { return Ok(None) };
        if !self.has_member(leaf, next, context)? {
            return Ok(None);
        }
        let is_endless = self.tree.leaf(leaf).is_some_and(|it| it.is_infinite());
        let is_overdue = is_endless && skipped >= MOST_SKIPPED && self.is_infinite != Some(true);
        let is_listed = is_overdue || !self.is_covered(leaf, next, modulo, context)?;
        self.verdicts.insert((leaf, next), is_listed);
        if self.tree.leaf(leaf).is_some_and(|it| it.linear.is_some()) {
            self.turns.push_back(Turn {
                leaf,
                next: next + 1,
                skipped: if is_listed && !is_overdue { 0 } else { skipped + 1 },
            });
        }
        Ok(is_listed.then(|| self.values(leaf, next).to_vec()))
    }

    fn is_covered(
        &mut self,
        own: CaseId,
        number: usize,
        modulo: Modulo,
        context: &mut Context,
    ) -> Limited<bool> {
        let Some((leaf, _)) = self.tree.leaf_mut(own) else { return Err(Stop::Fault) };
        let (solution, may_repeat) = (
            std::mem::take(&mut leaf.members[number].assignment),
            leaf.linear.as_ref().is_some_and(|it| it.may_repeat),
        );
        let mut reached = self.tree.leaves_reached(&solution, context)?;
        for id in reached.clone() {
            if self.settle(id, context)? {
                reached = self.tree.leaves_reached(&solution, context)?;
            }
        }
        debug_assert!(reached.contains(&own), "a member satisfies its own guards");
        reached.retain(|&id| id != own || may_repeat);
        if reached.is_empty() {
            return Ok(false);
        }
        let special = self.values(own, number).to_vec();
        let outline = Outline::of(&special, &self.hasher, &context.pool);
        for id in reached {
            if self.tree.leaf(id).is_some_and(|leaf| !leaf.exceeds(MOST_LISTED)) {
                self.has_member(id, usize::MAX, context)?;
            }
            let Some((leaf, splitter)) = self.tree.leaf_mut(id) else { continue };
            let index = self.indexes.entry(id).or_default();
            index.update(&leaf.members, modulo, &self.hasher, &context.pool, &mut context.meter)?;
            for other in index.candidates(&outline, &mut context.meter)? {
                let (general, verdict) = (&leaf.members[other].values, self.verdicts.get(&(id, other)));
                // What a dropped member covers, a listed one does too.
                if (id, other) != (own, number)
                    && verdict != Some(&false)
                    && covers(general, &special, modulo, &mut splitter.search, context)?
                    && (verdict.is_some()
                        || !covers(&special, general, modulo, &mut splitter.search, context)?)
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Takes the member of the lowest degree among the next ones of all leaves. It is listed if it is new.
    fn next_solution(&mut self, context: &mut Context) -> Limited<Option<Vec<Sum>>> {
        let mut lowest = None;
        for turn in std::mem::take(&mut self.turns) {
            context.meter.charge(10)?;
            if self.has_member(turn.leaf, turn.next, context)? {
                let degree =
                    self.values(turn.leaf, turn.next).iter().map(|&value| context.pool[value].degree()).max();
                lowest = lowest.into_iter().chain([(degree, self.turns.len())]).min();
                self.turns.push_back(turn);
            }
        }
        let Some((_, place)) = lowest else { return Ok(None) };
        let values = self.values(self.turns[place].leaf, self.turns[place].next).to_vec();
        self.turns[place].next += 1;
        Ok(self.seen.insert(values.clone()).then_some(values))
    }
}
