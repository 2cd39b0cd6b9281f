//! Shares the work between blocks, and between the strategies for one block.
//!
//! Nothing tells in advance which block is unsatisfiable or which strategy will end, so each gets
//! turns that grow fourfold, and the total is within a constant factor of the best choice.

use std::collections::VecDeque;

use super::Context;
use super::block::{Block, Decision, Outcome};
use super::probe::{Dive, Probe};
use super::workbench::Workbench;
use crate::limits::{Counter, Limited, Meter, Phase, Stop};
use crate::term::{Assignment, Atom, Evaluator, Node, Prop, Test};

/// The first turn: well under the cost of starting Z3, and a little more for each fact.
const FIRST_TURN: u64 = 200_000;
const TURN_PER_FACT: u64 = 200;
/// The only turn of a problem that is not worth more.
const QUICK_TURN: u64 = 10_000;
/// From this many unknowns, unrolling is the likelier to end, and gets the larger share.
const WIDE: usize = 24;

struct Attempt {
    block: Block,
    /// `None` once it has given way to Z3.
    probe: Option<Probe>,
    workbench: Option<Box<Workbench>>,
    turn: u64,
}

/// Solves blocks that share no unknown.
pub(super) fn solve_all(
    blocks: impl ExactSizeIterator<Item = Vec<Prop>>,
    context: &mut Context,
) -> Limited<Outcome> {
    context.meter.count(Counter::Blocks, blocks.len());
    let (mut model, mut waiting) = (Assignment::new(), VecDeque::new());
    let (is_alone, mut blocks) = (blocks.len() == 1, blocks.fuse());
    loop {
        let (mut attempt, is_first) = match blocks.next() {
            Some(facts) => (Attempt::new(facts, FIRST_TURN, context)?, true),
            None => match waiting.pop_front() {
                Some(attempt) => (attempt, false),
                None => return Ok(Ok(model)),
            },
        };
        let decision =
            if is_first { attempt.first_turn(is_alone, context)? } else { attempt.next_turn(context)? };
        match decision {
            None => waiting.push_back(attempt),
            Some(decision) => match attempt.conclude(decision, context)? {
                Ok(values) if model.is_empty() => model = values,
                Ok(values) => model.extend(values),
                refuted => return Ok(refuted),
            },
        }
    }
}

/// Decides the facts if the probe can in a short turn.
pub(super) fn solve_quickly(facts: Vec<Prop>, context: &mut Context) -> Limited<Option<Outcome>> {
    let mut attempt = Attempt::new(facts, QUICK_TURN, context)?;
    let decision = attempt.dive(attempt.turn, context)?;
    decision.map(|decision| attempt.conclude(decision, context)).transpose()
}

impl Attempt {
    fn new(facts: Vec<Prop>, turn: u64, context: &mut Context) -> Limited<Attempt> {
        let block = Block::new(facts, context)?;
        let turn = turn + TURN_PER_FACT * (block.facts.len() + block.atoms.len()) as u64;
        Ok(Attempt { probe: (!context.tuning.skip_probe).then(Probe::default), block, workbench: None, turn })
    }

    /// The probe goes first, unless Z3 has just solved much the same facts.
    fn first_turn(&mut self, is_alone: bool, context: &mut Context) -> Limited<Option<Decision>> {
        if context.tuning.unroll_first
            || context.workbench.as_ref().is_some_and(|bench| bench.serves(&self.block))
        {
            return Ok(None);
        }
        let has_no_rival = is_alone && !self.is_worth_unrolling(context);
        self.dive(if has_no_rival { u64::MAX } else { self.turn }, context)
    }

    fn next_turn(&mut self, context: &mut Context) -> Limited<Option<Decision>> {
        let mut bench = self.workbench.take().unwrap_or_else(|| Workbench::suited_to(&self.block, context));
        self.turn = self.turn.saturating_mul(4);
        let decision = self.take_turns(&mut bench, context);
        if matches!(decision, Ok(None)) {
            self.workbench = Some(bench);
        } else if bench.is_used() {
            context.workbench = Some(bench);
        }
        decision
    }

    /// Once the probe is lost, the chooser is yet to show what it can do, and goes first.
    fn take_turns(&mut self, bench: &mut Workbench, context: &mut Context) -> Limited<Option<Decision>> {
        let mut turns = [Attempt::unroll, Attempt::branch];
        if self.probe.is_none() && !context.tuning.unroll_first {
            turns.reverse();
        }
        turns.into_iter().find_map(|turn| turn(self, bench, context).transpose()).transpose()
    }

    fn branch(&mut self, bench: &mut Workbench, context: &mut Context) -> Limited<Option<Decision>> {
        if !bench.has_chooser() {
            let decision = self.dive(self.turn, context)?;
            if decision.is_some() || self.probe.is_some() {
                return Ok(decision);
            }
        }
        Meter::budgeted(context, self.turn, |context| bench.choose(&self.block, context))
    }

    /// Unrolling is favoured where the letters are many, until it has often failed. It has an equal
    /// share where the choices are many, and a small one where only the states are.
    fn unroll(&mut self, bench: &mut Workbench, context: &mut Context) -> Limited<Option<Decision>> {
        let share = match self.block.unknowns.len() {
            _ if !self.is_worth_unrolling(context) => return Ok(None),
            _ if context.tuning.unroll_first => self.turn.max(1 << 23),
            WIDE.. => self.turn.saturating_mul(32) >> bench.failed_unrollings().min(6),
            _ if bench.has_chooser() => self.turn,
            _ => self.turn / 8,
        };
        let unroll = |context: &mut Context| bench.unroll(&self.block, context);
        Ok(Meter::timed(context, Phase::Unroll, |context| Meter::budgeted(context, share, unroll))?.flatten())
    }

    /// Plain linear algebra is better left to elimination.
    fn is_worth_unrolling(&self, context: &Context) -> bool {
        let chooses = self.probe.is_none() || context.tuning.unroll_first;
        let is_hard = |&leaf: &Prop| matches!(context.pool[leaf], Node::Test(test, ..) if chooses || test == Test::Disjoint);
        !context.tuning.skip_unrolling && self.block.leaves.iter().any(is_hard)
    }

    fn dive(&mut self, turn: u64, context: &mut Context) -> Limited<Option<Decision>> {
        let Some(probe) = &mut self.probe else { return Ok(None) };
        Ok(match Meter::budgeted(context, turn, |context| probe.run(&self.block, context))? {
            Some(Dive::Decided(decision)) => Some(decision),
            Some(Dive::Contradiction(facts)) => {
                self.block.facts = facts;
                Some(Decision::Unsat)
            }
            Some(Dive::Lost) => {
                self.probe = None;
                None
            }
            None => None,
        })
    }

    /// Gives a solution a value for exactly the block's unknowns, and has the evaluator check it.
    fn conclude(self, decision: Decision, context: &mut Context) -> Limited<Outcome> {
        let Decision::Sat(found) = decision else { return Ok(Err(self.block.facts)) };
        let value = |&unknown: &Atom| (unknown, found.get(&unknown).copied().unwrap_or_default());
        let model: Assignment = self.block.unknowns.iter().map(value).collect();
        let holds = Meter::timed(context, Phase::Evaluate, |context| {
            Evaluator::new(&model).all_hold(&self.block.facts, &mut context.pool, &mut context.meter)
        })?;
        if holds { Ok(Ok(model)) } else { Err(Stop::Fault) }
    }
}
