//! A stack of facts with a model that lasts from check to check.
//!
//! A model of more facts is a model of fewer, so `pop` keeps it. A check evaluates only the new
//! facts, and solves only the blocks in which one fails.

use super::facts::Facts;
use super::region::Region;
use super::repair::repair;
use super::{Context, schedule};
use crate::limits::{Counter, Limited, Meter, Phase};
use crate::term::{Assignment, Evaluator, Prop};

/// Up to this many facts are solved as one block, without an index.
const FEW_FACTS: usize = 32;
/// A model of few facts that took less work than this is found anew, so it shows no past query.
const CHEAP: u64 = 100_000;

/// Values for some unknowns, or else the numbers of some facts that cannot all hold.
pub(super) type Outcome = Result<Assignment, Vec<u32>>;

#[derive(Default)]
pub(crate) struct Search {
    facts: Facts,
    model: Assignment,
    /// How many facts the model is known to satisfy.
    verified: usize,
    /// How many facts have stayed since the last check.
    stable: usize,
    /// Facts that cannot all hold, in rising order.
    refuted: Option<Vec<u32>>,
    /// The work behind the model, and that of the last check.
    model_effort: u64,
    last_effort: u64,
}

impl Search {
    /// The number of facts.
    pub fn len(&self) -> usize {
        self.facts.len()
    }

    pub fn facts(&self) -> &[Prop] {
        self.facts.all()
    }

    pub fn assert(&mut self, formula: Prop, context: &mut Context) -> Limited<()> {
        self.facts.add(formula, &context.pool, &mut context.meter)
    }

    /// Goes back to an earlier [`len`](Search::len).
    pub fn truncate(&mut self, len: usize) {
        self.facts.truncate(len);
        (self.verified, self.stable) = (self.verified.min(len), self.stable.min(len));
        self.refuted.take_if(|facts| facts.last().is_some_and(|&last| last as usize >= len));
    }

    /// After a check that said yes. It may hold unknowns that are in no fact.
    pub fn model(&self) -> &Assignment {
        &self.model
    }

    pub fn into_model(self) -> Assignment {
        self.model
    }

    /// After a check that said no: facts that cannot all hold, and the work it took to see that.
    pub fn refutation(&self) -> (&[u32], u64) {
        (self.refuted.as_deref().unwrap_or_default(), self.last_effort)
    }

    /// Whether the facts can all hold.
    pub fn check(&mut self, context: &mut Context) -> Limited<bool> {
        if self.refuted.is_some() || self.verified == self.len() {
            return Ok(self.refuted.is_none());
        }
        let is_small = self.len() <= FEW_FACTS && !context.tuning.treat_as_large;
        if self.verified == 0 || (is_small && self.model_effort < CHEAP) {
            (self.model, self.verified, self.model_effort) = Default::default();
        }
        let before = context.meter.spent();
        let outcome = self.extend_model(is_small, context)?;
        self.last_effort = context.meter.spent() - before;
        self.stable = self.len();
        match outcome {
            Ok(values) => {
                self.model.extend(values);
                self.verified = self.len();
                self.model_effort = self.model_effort.max(self.last_effort);
            }
            Err(mut facts) => {
                facts.sort_unstable();
                self.refuted = Some(facts);
            }
        }
        Ok(self.refuted.is_none())
    }

    fn extend_model(&mut self, is_small: bool, context: &mut Context) -> Limited<Outcome> {
        let everything = 0..self.len() as u32;
        if (is_small && self.verified == 0) || context.tuning.skip_blocks {
            return self.solve(vec![everything.collect()], context);
        }
        let failing = Meter::timed(context, Phase::Evaluate, |context| self.failing(context))?;
        if failing.is_empty() {
            return Ok(Ok(Assignment::new()));
        }
        self.facts.link(&context.pool, &mut context.meter)?;
        let old = self.verified.max(self.stable);
        if old > 0 && !context.tuning.skip_repair {
            let model = (self.verified == old).then_some(&self.model);
            let seeds = &failing[failing.partition_point(|&fact| (fact as usize) < old)..];
            if let Some(outcome) = repair(&self.facts, old, seeds, model, context)? {
                context.meter.count(Counter::Repairs, 1);
                return Ok(outcome);
            }
        }
        let blocks = Region::blocks(&self.facts, failing.into_iter(), context)?;
        self.solve(blocks, context)
    }

    fn failing(&self, context: &mut Context) -> Limited<Vec<u32>> {
        let (mut evaluator, mut failing) = (Evaluator::new(&self.model), Vec::new());
        for (number, &fact) in self.facts().iter().enumerate().skip(self.verified) {
            if !evaluator.holds(fact, &mut context.pool, &mut context.meter)? {
                failing.push(number as u32);
            }
        }
        Ok(failing)
    }

    fn solve(&self, mut blocks: Vec<Vec<u32>>, context: &mut Context) -> Limited<Outcome> {
        let outcome = schedule::solve_all(blocks.iter().map(|block| self.facts.select(block)), context)?;
        Ok(outcome.map_err(|refuted| blocks.swap_remove(refuted)))
    }
}
