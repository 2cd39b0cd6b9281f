//! The list of a whole problem: the fair product of its blocks' lists, or the product of their lengths.

use super::count::{Count, Size};
use super::minimal::{Entry, MinimalSet};
use super::problem::{Goal, Problem};
use super::product::{DemandSet, Pick, Product, doubling_rank};
use crate::limits::{Limited, Stop};
use crate::term::{Flattening, Mark, Sum};
use crate::theory::Context;

/// Unifiers or ground solutions. It must be dropped after an error.
pub(crate) struct Listing {
    problem: Problem,
    /// `None` until the first member is asked for.
    lists: Option<Vec<BlockList>>,
    /// `None` if some block has no solution.
    product: Option<Product>,
    /// The pool before the terms of the last member were made.
    last_member: Option<Mark>,
}

/// The entries that a block has given so far.
struct BlockList {
    set: MinimalSet,
    entries: Vec<Entry>,
    is_complete: bool,
}

impl BlockList {
    fn get(&mut self, index: usize, context: &mut Context) -> Limited<Option<&Entry>> {
        while self.entries.len() <= index && !self.is_complete {
            match self.set.next(context)? {
                Some(entry) => self.entries.push(entry),
                None => self.is_complete = true,
            }
        }
        Ok(self.entries.get(index))
    }
}

/// A set for each block, or `None` if one is seen to have no solution.
fn sets(
    problem: &Problem,
    flattening: &Flattening,
    context: &mut Context,
) -> Limited<Option<Vec<MinimalSet>>> {
    let blocks = problem.blocks(flattening, context)?;
    let is_alone = blocks.iter().filter(|block| !block.facts.is_empty()).count() == 1;
    blocks.into_iter().map(|block| MinimalSet::new(block, is_alone, context)).collect()
}

impl Listing {
    pub fn new(problem: Problem) -> Listing {
        Listing { problem, lists: None, product: None, last_member: None }
    }

    /// The values of the problem's unknowns. They last only until the next call, and the pool must not grow before
    /// then.
    pub fn next(&mut self, flattening: &Flattening, context: &mut Context) -> Limited<Option<Vec<Sum>>> {
        if let Some(mark) = self.last_member.take() {
            context.pool.rewind(mark);
        }
        if self.lists.is_none() {
            let sets = sets(&self.problem, flattening, context)?;
            let product = |sets: &Vec<_>| {
                Product::new(vec![vec![DemandSet::new()]; sets.len()], DemandSet::new(), &mut context.meter)
            };
            self.product = sets.as_ref().map(product).transpose()?;
            let list = |set| BlockList { set, entries: Vec::new(), is_complete: false };
            self.lists = Some(sets.into_iter().flatten().map(list).collect());
        }
        let Some(picks) = self.pick(context)? else { return Ok(None) };
        self.last_member = Some(context.pool.mark());
        let mut values = vec![Sum::ZERO; self.problem.unknowns.len()];
        for (list, pick) in self.lists.iter_mut().flatten().zip(picks) {
            let realised = list.set.realise(&list.entries[pick.index], context)?;
            for (unknown, value) in list.set.block().visible.iter().zip(realised) {
                values[self.problem.unknowns.partition_point(|other| other < unknown)] = value;
            }
        }
        context.meter.charge(2 * values.len()).map(|()| Some(values))
    }

    fn pick(&mut self, context: &mut Context) -> Limited<Option<Vec<Pick>>> {
        let (Some(lists), Some(product)) = (&mut self.lists, &mut self.product) else { return Ok(None) };
        if let [only] = &mut lists[..] {
            // No entry is needed twice, so none is kept.
            only.entries.clear();
            return Ok(only.get(0, context)?.map(|_| vec![Pick::default()]));
        }
        let is_by_degree = matches!(self.problem.goal, Goal::Solutions(_));
        product.next(context, |block, pick, context| {
            let entry = lists[block].get(pick.index, context)?;
            Ok(entry.map(
                |entry| if is_by_degree { entry.degree(&context.pool) } else { doubling_rank(pick.index) },
            ))
        })
    }
}

/// The length of the problem's list.
pub(crate) fn count(problem: &Problem, flattening: &Flattening, context: &mut Context) -> Limited<Count> {
    let Some(sets) = sets(problem, flattening, context)? else { return Ok(Size::ZERO.into()) };
    // A block that was given up has a member, so an empty or an infinite one still decides.
    let (mut total, mut is_exact) = (Size::from(1), true);
    for set in sets {
        // A hard block among others has been found solvable by `sets`, so it cannot change an infinite total.
        let is_moot = total == Size::Infinite && set.block().is_hard;
        match if is_moot { Ok(Size::from(1)) } else { set.size(context) } {
            Ok(size) if size == Size::ZERO => return Ok(size.into()),
            Ok(size) => total = total.times(&size, &mut context.meter)?,
            Err(Stop::Effort) => is_exact = false,
            Err(stop) => return Err(stop),
        }
    }
    Ok(if is_exact || total == Size::Infinite { total.into() } else { Count::Unknown(Stop::Effort) })
}
