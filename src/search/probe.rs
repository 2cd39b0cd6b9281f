//! A depth-first search through the choices, on a [trail](super::trail).
//!
//! The theory check goes first, on the literals that are assumed so far. A lemma from it is a choice.
//! A solution from it is a candidate, and the disjunctions that the candidate breaks are choices.
//! Most problems need a few of those, and end here in less time than Z3 takes to start. After many
//! dead ends the probe gives way to an [encoding](super::encoding).

use super::block::{Decision, SearchBlock};
use super::inputs::inputs;
use super::numbers::{
    DEAD_ENDS_TO_RESTART, DEAD_ENDS_WITHOUT_INPUTS, EFFORT_IN_DOUBT, MANY_SPLITS, MOST_BOOLEAN_DEAD_ENDS,
    MOST_CANDIDATES, MOST_DEAD_ENDS, MOST_PAIRED, MOST_PROPOSITIONAL_DEAD_ENDS,
};
use super::trail::{DeadEnd, Trail};
use crate::limits::{Limited, Meter, Stop};
use crate::term::{Assignment, Evaluator, Kind, Node, Pool, Prop, atoms};
use crate::theory::{self, Context, Eliminated, Inputs, Lemma, Premises};

#[derive(Default)]
pub(super) struct Probe {
    /// The number of theory checks that have ended.
    pub checks: usize,
    pub dead_ends: usize,
    /// The dead ends that took no theory check.
    boolean_dead_ends: usize,
    /// How often it has had to split a span on one of its generators.
    splits: usize,
    trail: Trail,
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
        if self.trail.formulas.is_empty() {
            let Some(trail) = Trail::new(&[&block.facts[..], &block.implied].concat(), &context.pool) else {
                return Ok(Some(Decision::Unsat));
            };
            self.trail = trail;
        }
        let applications = block.contents.atoms.iter().filter(|&&it| context.pool.is_mergeable(it)).count();
        let patience = match block.contents.atoms.iter().all(|&it| context.pool[it] == Kind::Boolean) {
            true => MOST_PROPOSITIONAL_DEAD_ENDS,
            false => MOST_DEAD_ENDS + applications.min(MOST_PAIRED).pow(2) / 2,
        };
        loop {
            let is_lost = match block.has_attacker || block.has_spans {
                true => self.boolean_dead_ends > MOST_BOOLEAN_DEAD_ENDS.max(self.checks * 20),
                false => self.dead_ends > patience,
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
                if !found.is_empty() {
                    self.trail = Trail::new(&[&block.facts[..], &block.implied].concat(), &context.pool)
                        .ok_or(Stop::Fault)?;
                }
            }
            if block.has_attacker && self.dead_ends >> self.restarts >= DEAD_ENDS_TO_RESTART {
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

    /// Adds a fact for [`Probe::refutes`] to start from. Says whether propagation finds no contradiction.
    pub fn add_fact(&mut self, fact: Prop, Context { pool, meter, .. }: &mut Context) -> Limited<bool> {
        self.trail.undo(self.trail.floor);
        let holds = self.trail.choose(Vec::new(), vec![fact], pool).is_ok()
            && self.trail.propagate(pool, meter)?.is_ok();
        self.trail.floor = self.trail.depth();
        Ok(holds)
    }

    /// Whether a search that spares itself the costly steps shows that the suppositions contradict the added facts. Its
    /// nogoods stay for the next one.
    pub fn refutes(
        &mut self,
        suppositions: &[Prop],
        block: &SearchBlock,
        context: &mut Context,
    ) -> Limited<bool> {
        self.trail.undo(self.trail.floor);
        let (all, splits) = (context.pool.and(suppositions.iter().copied()), self.splits);
        let mut progress = self.trail.choose(Vec::new(), vec![all], &context.pool);
        self.in_doubt_since = None;
        while self.in_doubt_since.is_none() && self.splits <= splits + MANY_SPLITS {
            if progress.or_else(|conflict| self.trail.backjump(conflict, &context.pool)).is_err() {
                return Ok(true);
            }
            progress = match self.trail.propagate(&context.pool, &mut context.meter)? {
                Ok(()) => {
                    match self.step(block, Premises { is_hasty: true, ..block.premises(None) }, context)? {
                        Ok(Some(_)) => break,
                        other => other.map(drop),
                    }
                }
                conflict => conflict,
            };
        }
        Ok(false)
    }

    /// Whether it tries the bits of spans one by one, has met many dead ends, or mostly refutes options that it has
    /// refuted before. Z3 on an unrolling may then do better.
    pub fn is_floundering(&self) -> bool {
        self.splits > MANY_SPLITS
            || self.dead_ends > MOST_DEAD_ENDS
            || self.trail.repeats > self.trail.failed.len()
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
        let has_open_choices = block.has_attacker && formulas.clone().any(|it| self.is_open(it, pool));
        let inputs = self.inputs.as_ref().unwrap_or(&block.inputs);
        let before = context.meter.spent();
        let checked = theory::check(&literals, Premises { inputs, has_open_choices, ..premises }, context)?;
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
            Err(lemmas) => match self.narrower_domain(&lemmas, block, &context.pool) {
                Some((domain, values)) => self.trail.choose(vec![domain], values, &context.pool),
                None => self.follow_lemmas(lemmas, block, &context.pool),
            }
            .map(|()| None),
        })
    }

    /// An open fact that gives an unknown a few ground values, if it has fewer options than each lemma. Without its
    /// value, an application of that unknown could be merged with any other.
    fn narrower_domain(
        &self,
        lemmas: &[Lemma],
        block: &SearchBlock,
        pool: &Pool,
    ) -> Option<(Prop, Vec<Prop>)> {
        let width = lemmas.iter().map(|lemma| lemma.options.len()).min()?;
        let is_value = |option: Prop| {
            let open = |sum| atoms(&pool[sum]).filter(|&atom| !pool.is_ground_atom(atom));
            pool.equation(option)
                .is_some_and(|sum| open(sum).count() == 1 && open(sum).all(|it| pool.is_unknown(it)))
        };
        block.facts.iter().filter(|_| width > 2).find_map(|&fact| {
            let options = pool.disjuncts(fact).filter(|options| options.len() < width)?;
            options.clone().all(|it| is_value(it) && !self.trail.has(it)).then(|| (fact, options.collect()))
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
        lemmas.sort_by_cached_key(width);
        let count = match lemmas.partition_point(|lemma| width(lemma) <= 1) {
            0 if block.has_attacker || block.has_spans => 1,
            0 => usize::MAX,
            forced => forced,
        };
        for mut lemma in lemmas.into_iter().take(count) {
            let turn = (self.restarts as usize * (1 + self.trail.depth() % 2)) % lemma.options.len().max(1);
            lemma.options.rotate_left(turn);
            if !self.trail.has_any(&lemma.options) {
                let is_split = matches!(lemma.reason[..], [only] if matches!(pool[only], Node::Span(..)));
                self.splits += usize::from(is_split);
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
        let mut pending = Vec::from_iter(open.into_iter().rev().map(|entry| entry.0));
        while let Some(prop) = pending.pop() {
            let Some(options) = pool.options(prop).filter(|options| !self.trail.has_any(options)) else {
                continue;
            };
            let mut ranked = Vec::with_capacity(options.len());
            for option in options {
                let is_false = !evaluator.holds(option, pool, meter)?;
                let is_far = is_false && pool.has_rules() && clashes(option, &mut evaluator, pool, meter)?;
                ranked.push(((is_false, is_far), option));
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
