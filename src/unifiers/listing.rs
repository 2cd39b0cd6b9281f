//! The lazy list of a whole problem: the fair product of its blocks' lists, checked member by member.

use super::block::Block;
use super::direct::{self, Direct};
use super::product::{Mask, Pick, Product, doubling_rank};
use super::realise::Recipe;
use super::source::{Goal, Source};
use super::{Modulo, Problem};
use crate::limits::{Limited, Stop};
use crate::term::{Assignment, Evaluator, Kind, Mark, Prop};
use crate::theory::Context;

/// Unifiers or ground solutions. No work is done before the first is asked for.
pub(crate) struct Listing {
    problem: Problem,
    /// The order of the unifiers, or `None` for ground solutions.
    modulo: Option<Modulo>,
    progress: Progress,
}

enum Progress {
    Unstarted,
    Running(Box<Combinations>),
    /// The list is complete, or was stopped for good.
    Ended(Limited<()>),
}

impl Listing {
    pub fn unifiers(problem: Problem, modulo: Modulo) -> Listing {
        Listing { problem, modulo: Some(modulo), progress: Progress::Unstarted }
    }

    /// The problem must have no applications.
    pub fn solutions(problem: Problem) -> Listing {
        Listing { problem, modulo: None, progress: Progress::Unstarted }
    }

    /// The terms of a member last only until the next call, and the pool must not grow before then.
    pub fn next(&mut self, context: &mut Context) -> Limited<Option<Assignment>> {
        self.advance(context).inspect_err(|&stop| self.progress = Progress::Ended(Err(stop)))
    }

    fn advance(&mut self, context: &mut Context) -> Limited<Option<Assignment>> {
        let combinations = match &mut self.progress {
            Progress::Unstarted => return self.start(context),
            Progress::Running(combinations) => combinations,
            Progress::Ended(end) => return end.map(|()| None),
        };
        let Some(member) = combinations.next(context)? else {
            return Ok(None);
        };
        let holds =
            Evaluator::new(&member).all_hold(&self.problem.facts, &mut context.pool, &mut context.meter)?;
        if holds { Ok(Some(member)) } else { Err(Stop::Fault) }
    }

    fn start(&mut self, context: &mut Context) -> Limited<Option<Assignment>> {
        let Problem { facts, unknowns, constants } = &self.problem;
        self.progress = Progress::Ended(Ok(()));
        let goal = match self.modulo {
            Some(modulo) => match direct::solve(facts, unknowns, modulo, context)? {
                Direct::Unsolvable => return Ok(None),
                Direct::Unique(member) => return Ok(Some(unknowns.iter().copied().zip(member).collect())),
                Direct::Undecided => Goal::Unifiers(modulo),
            },
            None if facts.contains(&Prop::FALSE) => return Ok(None),
            None => Goal::Solutions([&constants[..], &[context.pool.fresh(Kind::Parameter)]].concat()),
        };
        if let Some(sources) = Source::all(Block::all(&self.problem, context)?, &goal, context)? {
            let product =
                Product::new(vec![vec![Mask::new()]; sources.len()], Mask::new(), &mut context.meter)?;
            let lists = sources
                .into_iter()
                .map(|source| List { source, members: Vec::new(), is_complete: false })
                .collect();
            self.progress = Progress::Running(Box::new(Combinations {
                lists,
                product,
                by_degree: self.modulo.is_none(),
                last_member: None,
            }));
        }
        self.advance(context)
    }
}

/// The members that a block has given so far.
struct List {
    source: Source,
    members: Vec<Recipe>,
    is_complete: bool,
}

impl List {
    fn get(&mut self, index: usize, context: &mut Context) -> Limited<Option<&Recipe>> {
        while self.members.len() <= index && !self.is_complete {
            match self.source.next(context)? {
                Some(member) => self.members.push(member),
                None => self.is_complete = true,
            }
        }
        Ok(self.members.get(index))
    }
}

struct Combinations {
    lists: Vec<List>,
    product: Product,
    by_degree: bool,
    /// The pool before the terms of the last member were made.
    last_member: Option<Mark>,
}

impl Combinations {
    fn next(&mut self, context: &mut Context) -> Limited<Option<Assignment>> {
        if let Some(mark) = self.last_member.take() {
            context.pool.rewind(mark);
        }
        let Some(picks) = self.pick(context)? else {
            return Ok(None);
        };
        self.last_member = Some(context.pool.mark());
        let mut assignment = Assignment::new();
        for (list, pick) in self.lists.iter().zip(picks) {
            list.members[pick.index].assign(&list.source.block, &mut assignment, context)?;
        }
        Ok(Some(assignment))
    }

    fn pick(&mut self, context: &mut Context) -> Limited<Option<Vec<Pick>>> {
        if let [only] = &mut self.lists[..] {
            // No member is needed twice, so none is kept.
            only.members.clear();
            return Ok(only.get(0, context)?.map(|_| vec![Pick::default()]));
        }
        self.product.next(context, |block, pick, context| {
            let member = self.lists[block].get(pick.index, context)?;
            Ok(member.map(|member| {
                if self.by_degree { member.degree(&context.pool) } else { doubling_rank(pick.index) }
            }))
        })
    }
}
