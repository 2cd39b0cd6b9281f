//! A stack of facts with a model that lasts from check to check.
//!
//! A model of more facts is a model of fewer, so `pop` keeps it. A check evaluates only the new
//! facts, and solves only the blocks in which one fails.

use std::ops::Range;

use super::block::BlockOutcome;
use super::facts::Facts;
use super::numbers::{CHEAP, FEW_FACTS};
use super::region::Region;
use super::repair::repair;
use super::schedule::Scheduler;
use crate::limits::{Counter, Limited, Meter, Phase};
use crate::term::{Assignment, Evaluator, Prop};
use crate::theory::{Context, Eliminated};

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
    /// The work of the costliest check since the model was last dropped, and that of the last one.
    most_effort: u64,
    last_effort: u64,
    scheduler: Scheduler,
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
        if len < self.verified && self.is_small() && self.most_effort < CHEAP {
            self.verified = 0;
        }
        (self.verified, self.stable) = (self.verified.min(len), self.stable.min(len));
        self.refuted.take_if(|facts| facts.last().is_some_and(|&last| last as usize >= len));
    }

    /// Lets Z3 end, unless a check soon needs it again.
    pub fn rest(&mut self) {
        self.scheduler.z3.rest();
    }

    /// After a check that said yes. It may hold unknowns that are in no fact.
    pub fn model(&self) -> &Assignment {
        &self.model
    }

    /// A solution of the formulas, which replace all facts. Only Z3 and its encodings are reused.
    pub fn solve(&mut self, formulas: &[Prop], context: &mut Context) -> Limited<Option<Assignment>> {
        *self = Search { scheduler: std::mem::take(&mut self.scheduler), ..Search::default() };
        for &formula in formulas {
            self.assert(formula, context)?;
        }
        let is_satisfiable = self.check(context)?;
        self.verified = 0;
        Ok(is_satisfiable.then(|| std::mem::take(&mut self.model)))
    }

    /// After a check that said no: facts that cannot all hold, and the work it took to see that.
    pub fn refutation(&self) -> (&[u32], u64) {
        (self.refuted.as_deref().unwrap_or_default(), self.last_effort)
    }

    /// Whether the facts can all hold.
    pub fn check(&mut self, context: &mut Context) -> Limited<bool> {
        #[cfg(test)]
        if matches!(context.tuning.fault, Some(crate::theory::Fault::Rule(..))) {
            self.refuted = Some((0..self.len() as u32).collect());
        }
        if self.refuted.is_some() || self.verified == self.len() {
            return Ok(self.refuted.is_none());
        }
        let is_small = self.is_small() && !context.tuning.treat_as_large;
        if self.stable == 0 || (is_small && self.most_effort < CHEAP) {
            (self.model, self.verified, self.most_effort) = Default::default();
        }
        let before = context.meter.spent();
        let outcome = self.extend_model(is_small, context)?;
        self.last_effort = context.meter.spent() - before;
        self.most_effort = self.most_effort.max(self.last_effort);
        self.stable = self.len();
        match outcome {
            Ok(values) => {
                self.model.extend(values);
                self.verified = self.len();
            }
            Err(facts) => self.refuted = Some(self.facts.numbers(&facts)),
        }
        Ok(self.refuted.is_none())
    }

    fn is_small(&self) -> bool {
        self.len() <= FEW_FACTS
    }

    fn extend_model(&mut self, is_small: bool, context: &mut Context) -> Limited<BlockOutcome> {
        if (is_small && self.verified == 0) || context.tuning.skip_blocks {
            return self.scheduler.solve_all([self.facts.all().to_vec()].into_iter(), context);
        }
        // A model that fails the old facts says nothing of the new ones.
        let has_model = self.verified == self.stable;
        let mut failing = match has_model {
            true => self.failing(self.stable..self.len(), context)?,
            false => (self.stable as u32..self.len() as u32).collect(),
        };
        if self.stable > 0 && !failing.is_empty() && !context.tuning.skip_repair {
            self.facts.link(&context.pool, &mut context.meter)?;
            let model = has_model.then_some(&self.model);
            if let Some(outcome) =
                repair(&self.facts, self.stable, &failing, model, &self.scheduler, context)?
            {
                context.meter.count(Counter::Repairs, 1);
                return Ok(outcome);
            }
        }
        failing.extend(self.failing(self.verified..self.stable, context)?);
        if failing.is_empty() {
            return Ok(Ok(Assignment::new()));
        }
        self.facts.link(&context.pool, &mut context.meter)?;
        let blocks = Region::blocks(&self.facts, failing.into_iter(), context)?;
        // A block with many old facts is likely to come again, so its old equations are solved once for all checks.
        let old = &blocks[0][..blocks[0].partition_point(|&fact| (fact as usize) < self.stable)];
        let is_solved_again = old.len() > FEW_FACTS || context.tuning.treat_as_large;
        if is_solved_again && self.scheduler.encodings.is_none() {
            let mut equations = self.facts.select(old);
            equations.retain(|&fact| context.pool.equation(fact).is_some());
            if !self.scheduler.eliminated.as_ref().is_some_and(|kept| kept.serves(&equations)) {
                let effort = CHEAP + 4 * self.most_effort;
                self.scheduler.eliminated = Some(Eliminated::new(&equations, effort, context)?);
            }
        }
        self.scheduler.solve_all(blocks.iter().map(|block| self.facts.select(block)), context)
    }

    fn failing(&self, numbers: Range<usize>, context: &mut Context) -> Limited<Vec<u32>> {
        Meter::timed(context, Phase::Evaluate, |context| {
            let (mut evaluator, mut failing) = (Evaluator::new(&self.model), Vec::new());
            for number in numbers {
                if !evaluator.holds(self.facts()[number], &mut context.pool, &mut context.meter)? {
                    failing.push(number as u32);
                }
            }
            Ok(failing)
        })
    }
}
