//! A depth-first search through the choices, with conflict-directed backjumping and no learning.
//!
//! The theory check goes first, on the literals that are assumed so far. A lemma from it is a choice.
//! A solution from it is a candidate, and the disjunctions that the candidate breaks are choices.
//! Most problems need a few of those, and end here in less time than Z3 takes to start. After many
//! dead ends the probe gives way to an [encoding](super::encoding).

use hashbrown::{HashMap, HashSet};

use super::block::{Decision, SearchBlock};
use crate::limits::{Limited, Meter, Stop};
use crate::term::{Assignment, Evaluator, Kind, Node, Pool, Prop, atoms};
use crate::theory::{self, Context, Eliminated, Lemma};

/// The dead ends after which learning is likely to pay. One more is allowed for each pair of
/// applications, so that they can all pair off.
const MOST_DEAD_ENDS: usize = 200;
/// How many applications count for that.
const MOST_PAIRED: usize = 200;
/// Once the candidates outnumber the dead ends by this much, the disjunctions that they obey are
/// chosen too. Otherwise each of n disjunctions could cost a check of its own.
const MOST_CANDIDATES: usize = 3;
/// From this many splits, elimination has failed on the spans.
const MANY_SPLITS: usize = 4;

struct Choice {
    /// The length of the trail before it.
    trail: usize,
    /// Those yet to be tried. The next is last.
    options: Vec<Prop>,
    /// Earlier formulas of the trail, under which one of the options left, or the present one, must hold.
    blame: Vec<Prop>,
}

#[derive(Default)]
pub(super) struct Probe {
    /// The number of theory checks that have ended.
    pub checks: usize,
    pub dead_ends: usize,
    /// How often it has had to split a span on one of its generators.
    splits: usize,
    /// The options that have been taken back, and how often one of them was taken back once more.
    failed: HashSet<Prop>,
    repeats: usize,
    /// All that is assumed, in order.
    trail: Vec<Prop>,
    places: HashMap<Prop, usize>,
    choices: Vec<Choice>,
    candidates: usize,
    /// Whether a lemma has been followed that rests on the whole block.
    needs_all_facts: bool,
}

/// Formulas of the trail that cannot all hold.
type DeadEnd = Vec<Prop>;

impl Probe {
    /// Gives `None` when it is lost. After a spent budget it goes on where it stopped.
    pub fn run(
        &mut self,
        block: &SearchBlock,
        eliminated: Option<&Eliminated>,
        context: &mut Context,
    ) -> Limited<Option<Decision>> {
        if self.trail.is_empty() {
            self.places.reserve(block.facts.len() + 4);
            if block.facts.iter().any(|&fact| self.assume(fact, &context.pool).is_err()) {
                return Ok(Some(Decision::Unsat));
            }
        }
        let applications = block.contents.atoms.iter().filter(|&&it| context.pool.is_mergeable(it)).count();
        let patience = MOST_DEAD_ENDS + applications.min(MOST_PAIRED).pow(2) / 2;
        while self.dead_ends <= patience || context.tuning.only_probe {
            context.meter.charge(20 + self.trail.len())?;
            let literals =
                Vec::from_iter(self.trail.iter().copied().filter(|&it| !context.pool[it].is_connective()));
            let checked = theory::check(&literals, block.premises(eliminated), context)?;
            self.checks += 1;
            let progress = match checked {
                Ok(candidate) => match self.follow_candidate(&candidate, context)? {
                    Ok(true) => return Ok(Some(Decision::Sat(candidate))),
                    other => other.map(drop),
                },
                Err(lemmas) if lemmas.iter().all(|lemma| self.is_met(&lemma.options)) => {
                    return Err(Stop::Fault);
                }
                Err(lemmas) => self.follow_lemmas(lemmas, &context.pool),
            };
            if let Err(conflict) = progress.or_else(|conflict| self.backjump(conflict, &context.pool)) {
                let is_fact = |prop: &Prop| block.facts.get(self.places[prop]) == Some(prop);
                let is_core = !self.needs_all_facts && conflict.iter().all(is_fact);
                return Ok(Some(if is_core { Decision::Refuted(conflict) } else { Decision::Unsat }));
            }
        }
        log::debug!("the probe is lost after {} checks", self.checks);
        Ok(None)
    }

    /// Whether it tries the bits of spans one by one, or mostly refutes options that it has refuted before. Clause
    /// learning does better at both.
    pub fn is_floundering(&self) -> bool {
        self.splits > MANY_SPLITS || self.repeats > self.failed.len()
    }

    fn is_met(&self, options: &[Prop]) -> bool {
        options.iter().any(|option| self.places.contains_key(option))
    }

    /// Lemmas that leave no choice go first and alone, since they may settle the others.
    fn follow_lemmas(&mut self, mut lemmas: Vec<Lemma>, pool: &Pool) -> Result<(), DeadEnd> {
        let width =
            |lemma: &Lemma| lemma.options.iter().filter(|&&it| !self.places.contains_key(&!it)).count();
        lemmas.retain(|lemma| !self.is_met(&lemma.options));
        lemmas.sort_by_cached_key(width);
        let forced = lemmas.partition_point(|lemma| width(lemma) <= 1);
        for lemma in lemmas.into_iter().take(if forced > 0 { forced } else { usize::MAX }) {
            if !self.is_met(&lemma.options) {
                let is_split = matches!(lemma.reason[..], [only] if matches!(pool[only], Node::Span(..)));
                self.splits += usize::from(is_split);
                self.needs_all_facts |= !lemma.is_valid;
                self.choose(lemma.reason, lemma.options, pool)?;
            }
        }
        Ok(())
    }

    /// Says whether the candidate is a solution. If not, chooses in the disjunctions that it breaks.
    fn follow_candidate(
        &mut self,
        candidate: &Assignment,
        context: &mut Context,
    ) -> Limited<Result<bool, DeadEnd>> {
        let (Context { pool, meter, .. }, mut evaluator) = (context, Evaluator::new(candidate));
        let mut open = Vec::new();
        for &prop in &self.trail {
            if pool.options(prop).is_some_and(|options| !self.is_met(&options)) {
                open.push((prop, evaluator.holds(prop, pool, meter)?));
            }
        }
        if open.iter().all(|entry| entry.1) {
            return Ok(Ok(true));
        }
        self.candidates += 1;
        open.retain(|entry| !entry.1 || self.candidates > self.dead_ends + MOST_CANDIDATES);
        let mut pending = Vec::from_iter(open.into_iter().rev().map(|entry| entry.0));
        while let Some(prop) = pending.pop() {
            let Some(options) = pool.options(prop).filter(|options| !self.is_met(options)) else { continue };
            let mut ranked = Vec::with_capacity(options.len());
            for option in options {
                let is_false = !evaluator.holds(option, pool, meter)?;
                let is_far = is_false && pool.has_rules() && clashes(option, &mut evaluator, pool, meter)?;
                ranked.push(((is_false, is_far), option));
            }
            ranked.sort_by_key(|entry| entry.0);
            let before = self.trail.len();
            if let Err(conflict) = self.choose(vec![prop], ranked.into_iter().map(|it| it.1).collect(), pool)
            {
                return Ok(Err(conflict));
            }
            pending.extend(self.trail[before..].iter().rev());
        }
        Ok(Ok(false))
    }

    /// Assumes the first option that the trail allows.
    fn choose(&mut self, reason: Vec<Prop>, mut options: Vec<Prop>, pool: &Pool) -> Result<(), DeadEnd> {
        options.reverse();
        self.choices.push(Choice { trail: self.trail.len(), options, blame: reason });
        self.take_next_option(pool)
    }

    /// Replaces the option of the last choice. If none is left, drops the choice and gives its blame.
    fn take_next_option(&mut self, pool: &Pool) -> Result<(), DeadEnd> {
        let Some(mut choice) = self.choices.pop() else { return Err(DeadEnd::new()) };
        loop {
            for prop in self.trail.drain(choice.trail..) {
                self.places.remove(&prop);
            }
            let Some(option) = choice.options.pop() else { break };
            match self.assume(option, pool) {
                Ok(()) => {
                    log::trace!("choice {}: {}", self.choices.len(), pool.trace(&[option]));
                    self.choices.push(choice);
                    return Ok(());
                }
                Err(denial) => choice.blame.extend(denial.filter(|it| self.places[it] < choice.trail)),
            }
        }
        choice.blame.sort_unstable();
        choice.blame.dedup();
        Err(choice.blame)
    }

    /// Goes back to the last choice that has a part in the conflict and another option. If there is
    /// none, gives a conflict that rests on no choice.
    fn backjump(&mut self, mut conflict: DeadEnd, pool: &Pool) -> Result<(), DeadEnd> {
        self.dead_ends += 1;
        loop {
            debug_assert!(conflict.iter().all(|prop| self.places.contains_key(prop)));
            let latest = conflict.iter().map(|prop| self.places[prop]).max();
            self.choices.truncate(self.choices.partition_point(|choice| Some(choice.trail) <= latest));
            let Some(choice) = self.choices.last_mut() else { return Err(conflict) };
            self.repeats += usize::from(!self.failed.insert(self.trail[choice.trail]));
            choice.blame.extend(conflict.into_iter().filter(|prop| self.places[prop] < choice.trail));
            match self.take_next_option(pool) {
                Ok(()) => return Ok(()),
                Err(blame) => conflict = blame,
            }
        }
    }

    /// Assumes a formula and its conjuncts. Fails with the formula of the trail that denies one, if
    /// that one is not plainly false.
    fn assume(&mut self, formula: Prop, pool: &Pool) -> Result<(), Option<Prop>> {
        let mut next = self.trail.len();
        let mut parts: &[Prop] = &[formula];
        loop {
            for &part in parts {
                if part == Prop::FALSE || self.places.contains_key(&!part) {
                    return Err((part != Prop::FALSE).then_some(!part));
                }
                if self.places.try_insert(part, self.trail.len()).is_ok() {
                    self.trail.push(part);
                }
            }
            let Some(&prop) = self.trail.get(next) else { return Ok(()) };
            next += 1;
            parts = match &pool[prop] {
                Node::And(parts) if prop.is_positive() => parts,
                _ => &[],
            };
        }
    }
}

/// Whether the option has an equation that no other value of a parameter, and no merge, would make true.
fn clashes(option: Prop, evaluator: &mut Evaluator<'_>, pool: &mut Pool, meter: &mut Meter) -> Limited<bool> {
    for sum in Vec::from_iter(pool.conjuncts(option).into_iter().filter_map(|part| pool.equation(part))) {
        let mut heads =
            Vec::from_iter(atoms(&evaluator.value(sum, pool, meter)?).map(|atom| pool.head(atom)));
        heads.sort_unstable();
        let is_rigid = heads.iter().all(|&head| pool[head] != Kind::Parameter);
        if is_rigid && heads.chunk_by(|a, b| a == b).any(|same| same.len() == 1) {
            return Ok(true);
        }
    }
    Ok(false)
}
