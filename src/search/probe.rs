//! A depth-first search through the choices, on a [trail](super::trail).
//!
//! The theory check goes first, on the literals that are assumed so far. A lemma from it is a choice.
//! A solution from it is a candidate, and the disjunctions that the candidate breaks are choices.
//! Most problems need a few of those, and end here in less time than Z3 takes to start. After many
//! dead ends the probe gives way to an [encoding](super::encoding).

use super::block::{Decision, SearchBlock};
use super::inputs::inputs;
use super::numbers::{
    DEAD_ENDS_TO_RESTART, DEAD_ENDS_WITHOUT_INPUTS, EFFORT_IN_DOUBT, MOST_BOOLEAN_DEAD_ENDS, MOST_CANDIDATES,
    MOST_DEAD_ENDS, MOST_PAIRED, MOST_PROPOSITIONAL_DEAD_ENDS,
};
use super::trail::{DeadEnd, Trail};
use crate::limits::{Limited, Stop};
use crate::term::{Assignment, Evaluator, Pool, Prop};
use crate::theory::{self, Context, Eliminated, Inputs, Lemma, Premises};

#[derive(Default)]
pub(super) struct Probe {
    /// The number of theory checks that have ended.
    pub checks: usize,
    pub dead_ends: usize,
    /// The dead ends that took no theory check.
    boolean_dead_ends: usize,
    trail: Trail,
    /// The dead ends that it allows itself in a block without spans.
    patience: usize,
    candidates: usize,
    restarts: u32,
    inputs: Option<Inputs>,
    /// Whether a lemma has been followed that rests on the whole block.
    needs_all_facts: bool,
    /// The work of its theory checks, and how much that was when it first followed a doubtful lemma.
    effort: u64,
    in_doubt_since: Option<u64>,
}

impl Probe {
    /// Gives `None` when it is lost. After a spent budget it goes on where it stopped.
    pub fn run(
        &mut self,
        block: &SearchBlock,
        eliminated: Option<&Eliminated>,
        context: &mut Context,
    ) -> Limited<Option<Decision>> {
        if self.trail.formulas.is_empty() && !self.start(block, &context.pool) {
            return Ok(Some(Decision::Unsat));
        }
        loop {
            let is_lost = match block.has_spans {
                true => self.boolean_dead_ends > MOST_BOOLEAN_DEAD_ENDS.max(self.checks * 20),
                false => self.dead_ends > self.patience,
            };
            if is_lost && !context.tuning.only_probe {
                log::debug!("the probe is lost after {} checks", self.checks);
                return Ok(None);
            } else if self.in_doubt_since.is_some_and(|since| self.effort > since + EFFORT_IN_DOUBT) {
                return Err(Stop::Incomplete);
            }
            let is_due = self.dead_ends >= DEAD_ENDS_WITHOUT_INPUTS || context.tuning.treat_as_large;
            if block.has_attacker && self.inputs.is_none() && is_due {
                let found = self.inputs.insert(inputs(block, &context.pool, &mut context.meter)?);
                log::debug!("{} outputs have inputs", found.len());
                if !found.is_empty() && !self.start(block, &context.pool) {
                    return Err(Stop::Fault);
                }
            }
            if block.has_spans && self.dead_ends >> self.restarts >= DEAD_ENDS_TO_RESTART {
                self.restarts += 1;
                self.trail.restart();
            }
            let progress = match self.trail.propagate(&context.pool, &mut context.meter)? {
                Ok(()) => match self.step(block, block.premises(eliminated), context)? {
                    Ok(Some(solution)) => return Ok(Some(Decision::Sat(solution))),
                    other => other.map(drop),
                },
                Err(conflict) => {
                    self.boolean_dead_ends += 1;
                    Err(conflict)
                }
            };
            self.dead_ends += usize::from(progress.is_err());
            if let Err(conflict) = progress.or_else(|conflict| self.trail.backjump(conflict, &context.pool)) {
                let is_fact =
                    |prop: &Prop| self.trail.place(*prop).and_then(|it| block.facts.get(it)) == Some(prop);
                return match !self.needs_all_facts && conflict.iter().all(is_fact) {
                    _ if self.in_doubt_since.is_some() => Err(Stop::Incomplete),
                    true => Ok(Some(Decision::Refuted(conflict))),
                    false => Ok(Some(Decision::Unsat)),
                };
            }
        }
    }

    /// Puts the facts on a new trail, and says whether they are free of plain contradictions.
    fn start(&mut self, block: &SearchBlock, pool: &Pool) -> bool {
        let atoms = &block.contents.atoms;
        let applications = atoms.iter().filter(|&&it| pool.is_mergeable(it)).count();
        self.patience = match atoms.iter().all(|&it| pool.is_boolean(it)) {
            true => MOST_PROPOSITIONAL_DEAD_ENDS,
            false => MOST_DEAD_ENDS + applications.min(MOST_PAIRED).pow(2) / 2,
        };
        Trail::new(&[&block.facts[..], &block.implied].concat(), pool)
            .map(|trail| self.trail = trail)
            .is_some()
    }

    /// Adds a fact for [`Probe::refutes`] to start from. Says whether propagation finds no contradiction.
    pub fn add_fact(&mut self, fact: Prop, Context { pool, meter, .. }: &mut Context) -> Limited<bool> {
        self.trail.undo(self.trail.floor);
        let holds = self.trail.suppose(fact, pool, meter)?;
        self.trail.floor = self.trail.depth();
        Ok(holds)
    }

    /// Whether a search that spares itself the costly steps shows that the suppositions contradict the added facts. Its
    /// nogoods stay for the next one.
    pub fn refutes(
        &mut self,
        suppositions: &[Prop],
        block: &SearchBlock,
        premises: Premises<'_>,
        context: &mut Context,
    ) -> Limited<bool> {
        self.trail.undo(self.trail.floor);
        let all = context.pool.and(suppositions.iter().copied());
        let mut progress = self.trail.choose(Vec::new(), vec![all], &context.pool);
        self.in_doubt_since = None;
        while self.in_doubt_since.is_none() {
            if progress.or_else(|conflict| self.trail.backjump(conflict, &context.pool)).is_err() {
                return Ok(true);
            }
            progress = match self.trail.propagate(&context.pool, &mut context.meter)? {
                Ok(()) => match self.step(block, premises, context)? {
                    Ok(Some(_)) => break,
                    other => other.map(drop),
                },
                conflict => conflict,
            };
        }
        Ok(false)
    }

    /// Checks the literals of the trail, and makes the choices that follow, unless that gives a solution.
    fn step(
        &mut self,
        block: &SearchBlock,
        premises: Premises<'_>,
        context: &mut Context,
    ) -> Limited<Result<Option<Assignment>, DeadEnd>> {
        context.meter.charge(20 + self.trail.formulas.len())?;
        let (pool, formulas) = (&mut context.pool, self.trail.formulas.iter().copied());
        let literals = Vec::from_iter(formulas.clone().filter(|&it| !pool[it].is_connective()));
        let has_open_choices =
            (block.has_attacker || premises.is_hasty) && formulas.clone().any(|it| self.is_open(it, pool));
        let is_of_disequalities = |&formula: &Prop| {
            pool.disjuncts(formula).is_some_and(|mut all| all.all(|it| pool.equation(!it).is_some()))
        };
        let differences = Vec::from_iter(formulas.filter(|it| block.has_spans && is_of_disequalities(it)));
        let inputs = self.inputs.as_ref().unwrap_or(&block.inputs);
        let premises = Premises { inputs, differences: &differences, has_open_choices, ..premises };
        let before = context.meter.spent();
        let checked = theory::check(&literals, premises, context)?;
        self.checks += 1;
        self.effort += context.meter.spent() - before;
        Ok(match checked {
            Ok(candidate) => {
                self.follow_candidate(&candidate, context)?.map(|holds| holds.then_some(candidate))
            }
            Err(lemmas) if lemmas.iter().all(|lemma| self.trail.has_any(&lemma.options)) => {
                return Err(Stop::Fault);
            }
            Err(lemmas) if has_open_choices && lemmas.iter().all(|lemma| lemma.is_doubtful) => {
                self.make_open_choices(context)?.map(|()| None)
            }
            Err(lemmas) => self.follow_lemmas(lemmas, block, &context.pool).map(|()| None),
        })
    }

    /// Whether the formula leaves a choice that has not been made.
    fn is_open(&self, formula: Prop, pool: &mut Pool) -> bool {
        if let Some(mut options) = pool.disjuncts(formula) {
            return !options.any(|option| self.trail.has(option));
        }
        pool.options(formula).is_some_and(|options| !self.trail.has_any(&options))
    }

    /// Lemmas that leave no choice go first and alone, since they may settle the others. Among spans, any choice may.
    fn follow_lemmas(
        &mut self,
        mut lemmas: Vec<Lemma>,
        block: &SearchBlock,
        pool: &Pool,
    ) -> Result<(), DeadEnd> {
        let width = |lemma: &Lemma| lemma.options.iter().filter(|&&it| !self.trail.has(!it)).count();
        lemmas.retain(|lemma| !self.trail.has_any(&lemma.options));
        if lemmas.iter().any(|lemma| !lemma.is_doubtful) {
            lemmas.retain(|lemma| !lemma.is_doubtful);
        }
        // The earliest merge first builds a forgery block by block, and the latest first refutes one from its tag.
        if self.restarts % 2 == 1 && !block.has_attacker {
            lemmas.reverse();
        }
        lemmas.sort_by_cached_key(width);
        let count = match lemmas.partition_point(|lemma| width(lemma) <= 1) {
            0 if block.has_spans => 1,
            0 => usize::MAX,
            forced => forced,
        };
        for mut lemma in lemmas.into_iter().take(count) {
            if block.has_attacker {
                let turn =
                    (self.restarts as usize * (1 + self.trail.depth() % 2)) % lemma.options.len().max(1);
                lemma.options.rotate_left(turn);
            }
            if !self.trail.has_any(&lemma.options) {
                self.needs_all_facts |= !lemma.is_valid;
                self.in_doubt_since = self.in_doubt_since.or(lemma.is_doubtful.then_some(self.effort));
                self.trail.choose(lemma.reason, lemma.options, pool)?;
            }
        }
        Ok(())
    }

    /// Chooses in the disjunctions that could determine an unknown, or if there are none in all the others.
    fn make_open_choices(
        &mut self,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Result<(), DeadEnd>> {
        let mut open =
            Vec::from_iter(self.trail.formulas.iter().copied().filter(|&it| self.is_open(it, pool)));
        let is_equations =
            |option: Prop| pool.conjuncts(option).into_iter().all(|it| pool.equation(it).is_some());
        let defines =
            |&formula: &Prop| pool.disjuncts(formula).is_some_and(|mut options| options.all(is_equations));
        if open.iter().any(defines) {
            open.retain(defines);
        }
        for formula in open {
            meter.charge(20)?;
            let Some(mut options) = pool.options(formula).filter(|it| !self.trail.has_any(it)) else {
                continue;
            };
            // A reduct is most often its own application, which is the newest option.
            options.reverse();
            if let Err(conflict) = self.trail.choose(vec![formula], options, pool) {
                return Ok(Err(conflict));
            } else if let Err(conflict) = self.trail.propagate(pool, meter)? {
                return Ok(Err(conflict));
            }
        }
        Ok(Ok(()))
    }

    /// Says whether the candidate is a solution. If not, chooses in the disjunctions that it breaks.
    fn follow_candidate(
        &mut self,
        candidate: &Assignment,
        context: &mut Context,
    ) -> Limited<Result<bool, DeadEnd>> {
        let (Context { pool, meter, .. }, mut evaluator) = (context, Evaluator::new(candidate));
        let mut open = Vec::new();
        for &prop in &self.trail.formulas {
            if self.is_open(prop, pool) {
                open.push((prop, evaluator.holds(prop, pool, meter)?));
            }
        }
        if open.iter().all(|entry| entry.1) {
            return Ok(Ok(true));
        }
        self.candidates += 1;
        open.retain(|entry| !entry.1 || self.candidates > self.dead_ends + MOST_CANDIDATES);
        // A choice among spans is the goal of a game. Once it is made, a refutation rests only on what that goal needs.
        let is_goal = |&(prop, holds): &(Prop, bool)| {
            !holds
                && pool
                    .disjuncts(prop)
                    .is_some_and(|mut options| options.all(|it| pool.in_span(it).is_some()))
        };
        if open.iter().any(is_goal) {
            open.retain(is_goal);
        }
        let mut pending = Vec::from_iter(open.into_iter().rev().map(|entry| entry.0));
        while let Some(prop) = pending.pop() {
            let Some(options) = pool.options(prop).filter(|options| !self.trail.has_any(options)) else {
                continue;
            };
            let mut ranked = Vec::with_capacity(options.len());
            for option in options {
                ranked.push((!evaluator.holds(option, pool, meter)?, option));
            }
            ranked.sort_by_key(|entry| entry.0);
            let before = self.trail.formulas.len();
            if let Err(conflict) =
                self.trail.choose(vec![prop], ranked.into_iter().map(|it| it.1).collect(), pool)
            {
                return Ok(Err(conflict));
            }
            pending.extend(self.trail.formulas[before..].iter().rev());
        }
        Ok(Ok(false))
    }
}
