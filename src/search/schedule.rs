//! Shares the work between blocks, and between the engines on one block.
//!
//! Nothing tells in advance which block is unsatisfiable or which engine will end, so each gets
//! turns that grow by a constant factor, and the total is within a constant factor of the best choice. The *exact*
//! engine, which decides every problem in the end, is the probe and, once that is *lost* in too many dead ends, the
//! lazy encoding. The other engine is the unrolled encodings, which may never decide.

use std::collections::VecDeque;

use super::block::{BlockOutcome, Decision, SearchBlock};
use super::collisions::Collisions;
use super::encodings::Encodings;
use super::numbers::{
    COLLISIONS_SHARE, FIRST_TURN, FUTILE_DIVISOR, NARROW_DIVISOR, QUICK_TURN, SPANS_FACTOR, TURN_PER_FACT,
    UNROLLED_SHARE, WIDE, WIDE_SHARE,
};
use super::probe::Probe;
use super::sat::Z3;
use crate::limits::{Counter, Limited, Meter, Phase, Stop};
use crate::term::{Assignment, Node, Prop, Test};
use crate::theory::{Context, Eliminated};

/// What one solving of blocks leaves to the next.
#[derive(Default)]
pub(super) struct Scheduler {
    /// Those of the last block that needed any.
    pub encodings: Option<Box<Encodings>>,
    /// The old equations of a block that is solved again and again, in solved form.
    pub eliminated: Option<Eliminated>,
    pub z3: Z3,
}

struct Attempt {
    block: SearchBlock,
    /// `None` once it is lost.
    probe: Option<Probe>,
    /// Whether the probe spent its last turn in one or two theory checks.
    is_stuck: bool,
    /// Whether the collisions are yet to be refuted, and how far that has got.
    awaits_collisions: bool,
    collisions: Option<Box<Collisions>>,
    encodings: Option<Box<Encodings>>,
    turn: u64,
}

impl Scheduler {
    /// Solves blocks that share no unknown.
    pub fn solve_all(
        &mut self,
        blocks: impl ExactSizeIterator<Item = Vec<Prop>>,
        context: &mut Context,
    ) -> Limited<BlockOutcome> {
        context.meter.count(Counter::Blocks, blocks.len());
        let (mut model, mut waiting) = (Assignment::new(), VecDeque::new());
        let (is_alone, mut blocks, mut is_incomplete) = (blocks.len() == 1, blocks.fuse(), false);
        loop {
            let (mut attempt, is_first) = match blocks.next() {
                Some(facts) => (Attempt::new(facts, FIRST_TURN, context)?, true),
                None => match waiting.pop_front() {
                    Some(attempt) => (attempt, false),
                    None if is_incomplete => return Err(Stop::Incomplete),
                    None => return Ok(Ok(model)),
                },
            };
            let decision = match is_first {
                true => self.first_turn(&mut attempt, is_alone, context),
                false => self.next_turn(&mut attempt, context),
            };
            // Another block may still have no solution.
            if matches!(decision, Err(Stop::Incomplete)) {
                is_incomplete = true;
                continue;
            }
            match decision? {
                None => waiting.push_back(attempt),
                Some(decision) => match attempt.block.conclude(decision, context)? {
                    Ok(values) if model.is_empty() => model = values,
                    Ok(values) => model.extend(values),
                    refuted => return Ok(refuted),
                },
            }
        }
    }

    /// Decides the facts if the probe can in a short turn.
    pub fn solve_quickly(&self, facts: Vec<Prop>, context: &mut Context) -> Limited<Option<BlockOutcome>> {
        let mut attempt = Attempt::new(facts, QUICK_TURN, context)?;
        let decision = match self.probe(attempt.turn, &mut attempt, context) {
            Err(Stop::Incomplete) => None,
            decision => decision?,
        };
        decision.map(|decision| attempt.block.conclude(decision, context)).transpose()
    }

    /// The probe goes first, unless Z3 has just solved much the same facts.
    fn first_turn(
        &self,
        attempt: &mut Attempt,
        is_alone: bool,
        context: &mut Context,
    ) -> Limited<Option<Decision>> {
        if context.tuning.unroll_first
            || context.tuning.collisions_first
            || self.encodings.as_ref().is_some_and(|it| it.serve(&attempt.block))
        {
            return Ok(None);
        }
        let has_no_rival = is_alone && !attempt.awaits_collisions && !attempt.is_worth_unrolling(context);
        self.probe(if has_no_rival { u64::MAX } else { attempt.turn }, attempt, context)
    }

    fn next_turn(&mut self, attempt: &mut Attempt, context: &mut Context) -> Limited<Option<Decision>> {
        if attempt.refute_collisions(context)? {
            return Ok(Some(Decision::Unsat));
        }
        let suited = || Encodings::suited_to(&attempt.block, self.encodings.take());
        let mut encodings = attempt.encodings.take().unwrap_or_else(suited);
        attempt.turn = attempt.turn.saturating_mul(2);
        let decision = match self.unrolled_turn(attempt, &mut encodings, context) {
            Ok(None) => self.exact_turn(attempt, &mut encodings, context),
            decision => decision,
        };
        if matches!(decision, Ok(None)) {
            attempt.encodings = Some(encodings);
        } else if encodings.is_used() {
            self.encodings = Some(encodings);
        }
        decision
    }

    fn exact_turn(
        &mut self,
        attempt: &mut Attempt,
        encodings: &mut Encodings,
        context: &mut Context,
    ) -> Limited<Option<Decision>> {
        if !encodings.has_lazy() {
            let decision = self.probe(attempt.turn, attempt, context)?;
            if decision.is_some() || attempt.probe.is_some() {
                return Ok(decision);
            }
        }
        let run =
            |it: &mut Context| encodings.run_lazy(&attempt.block, self.eliminated.as_ref(), &mut self.z3, it);
        Ok(Meter::budgeted(context, attempt.turn, run)?.flatten())
    }

    /// Where the exact engine is busy with automata, the share depends on whether they have many letters.
    fn unrolled_turn(
        &mut self,
        attempt: &mut Attempt,
        encodings: &mut Encodings,
        context: &mut Context,
    ) -> Limited<Option<Decision>> {
        let (Context { pool, tuning, .. }, Attempt { block, turn, .. }) = (&*context, &*attempt);
        let is_wide = block.contents.atoms.iter().filter(|&&atom| pool.is_unknown(atom)).count() >= WIDE;
        let is_in_automata = !block.has_spans && (attempt.is_stuck || attempt.probe.is_none());
        let share = match is_in_automata {
            _ if !attempt.is_worth_unrolling(context) => return Ok(None),
            _ if tuning.unroll_first => (*turn).max(1 << 23),
            true if is_wide => turn.saturating_mul(WIDE_SHARE) >> encodings.level.min(6),
            true if attempt.probe.is_some() => turn / NARROW_DIVISOR,
            _ => turn.saturating_mul(UNROLLED_SHARE),
        };
        let run = |context: &mut Context| encodings.run_unrolled(block, &mut self.z3, context);
        Ok(Meter::timed(context, Phase::Unroll, |context| Meter::budgeted(context, share, run))?.flatten())
    }

    fn probe(&self, turn: u64, attempt: &mut Attempt, context: &mut Context) -> Limited<Option<Decision>> {
        let Some(probe) = &mut attempt.probe else { return Ok(None) };
        let before = probe.checks;
        let result =
            Meter::budgeted(context, turn, |it| probe.run(&attempt.block, self.eliminated.as_ref(), it))?;
        attempt.is_stuck = probe.checks < before + 2;
        attempt.probe.take_if(|_| matches!(result, Some(None)));
        Ok(result.flatten())
    }
}

impl Attempt {
    fn new(facts: Vec<Prop>, turn: u64, context: &mut Context) -> Limited<Attempt> {
        let block = SearchBlock::new(facts, context)?;
        let turn = if block.has_spans { turn * SPANS_FACTOR } else { turn };
        let turn = turn + TURN_PER_FACT * (block.facts.len() + block.contents.atoms.len()) as u64;
        let probe = (!context.tuning.skip_probe).then(Probe::default);
        let awaits_collisions = block.has_spans && !context.tuning.skip_presolve;
        Ok(Attempt {
            block,
            probe,
            is_stuck: true,
            awaits_collisions,
            collisions: None,
            encodings: None,
            turn,
        })
    }

    /// Gives the collisions their turn, and says whether that has refuted the facts. The probe starts again at their
    /// end.
    fn refute_collisions(&mut self, context: &mut Context) -> Limited<bool> {
        if !self.awaits_collisions {
            return Ok(false);
        }
        let collisions = match &mut self.collisions {
            Some(collisions) => collisions,
            vacant => vacant.insert(Box::new(Collisions::new(&self.block, context)?)),
        };
        let share = match collisions.is_futile() {
            _ if context.tuning.collisions_first => u64::MAX,
            true => self.turn / FUTILE_DIVISOR,
            // An attacker is never unrolled, so its collisions have that share too.
            false if self.block.has_attacker => self.turn.saturating_mul(COLLISIONS_SHARE + UNROLLED_SHARE),
            false => self.turn.saturating_mul(COLLISIONS_SHARE),
        };
        let outcome = Meter::budgeted(context, share, |context| collisions.run(&mut self.block, context))?;
        if outcome.is_some() {
            (self.awaits_collisions, self.collisions) = (false, None);
            let has_found = !self.block.freshness.apart.is_empty() || !self.block.implied.is_empty();
            if has_found && !context.tuning.skip_probe {
                self.probe = Some(Probe::default());
            }
        }
        Ok(outcome == Some(true))
    }

    /// Plain linear algebra is better left to elimination. And columns cannot say that a term lacks a sort,
    /// which is what a rule with a narrow variable may ask for.
    fn is_worth_unrolling(&self, Context { pool, tuning, .. }: &Context) -> bool {
        let chooses = self.probe.is_none() || tuning.unroll_first;
        let is_hard = |&predicate: &Prop| match pool[predicate] {
            Node::Test(Test::Zero, ..) => chooses,
            Node::Test(Test::Disjoint, ..) | Node::Span(..) => true,
            _ => false,
        };
        !tuning.skip_unrolling
            && !self.block.has_attacker
            && pool.all_rules().iter().all(|rule| rule.narrow.is_empty())
            && self.block.contents.predicates.iter().any(is_hard)
    }
}
