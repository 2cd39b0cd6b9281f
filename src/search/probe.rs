//! A short depth-first dive through the choices.
//!
//! Most protocol problems need a few choices and no learning, and end here in far less time than
//! Z3 takes to start. After some dead ends the probe gives way to the [chooser](super::chooser).

use hashbrown::HashMap;

use super::Context;
use super::block::{Block, Decision};
use super::branch::{self, Lemma};
use crate::limits::{Limited, Stop};
use crate::term::{Node, Pool, Prop};

/// The dead ends after which learning is likely to pay. One more is allowed for each pair of
/// applications, so that they can all pair off.
const MOST_DEAD_ENDS: usize = 200;
/// How many applications count for that.
const MOST_PAIRED: usize = 200;

pub(super) enum Dive {
    Decided(Decision),
    /// These facts cannot all hold, which took no choice to see.
    Contradiction(Vec<Prop>),
    Lost,
}

/// A point with options left to try.
struct Choice {
    /// The length of the trail, and how much of it had been looked through.
    trail: usize,
    settled: usize,
    /// The next is last.
    options: Vec<Prop>,
}

#[derive(Default)]
pub(super) struct Probe {
    started: bool,
    /// All that is assumed, in order.
    trail: Vec<Prop>,
    places: HashMap<Prop, usize>,
    /// Every disjunction on the trail before this place has an assumed option.
    settled: usize,
    choices: Vec<Choice>,
    /// Lemmas about the present trail that have had no choice yet.
    lemmas: Vec<Lemma>,
    dead_ends: usize,
}

impl Probe {
    /// After a spent budget the dive goes on where it stopped.
    pub fn run(&mut self, block: &Block, context: &mut Context) -> Limited<Dive> {
        if !std::mem::replace(&mut self.started, true) {
            self.places.reserve(block.facts.len() + 4);
            if !block.facts.iter().all(|&fact| self.assume(fact, &context.pool)) {
                return Ok(Dive::Decided(Decision::Unsat));
            }
        }
        let applications =
            block.atoms.iter().filter(|&&atom| context.pool.symbol(atom).is_some()).count().min(MOST_PAIRED);
        while self.dead_ends <= MOST_DEAD_ENDS + applications * applications / 2
            || context.tuning.skip_chooser
        {
            context.meter.charge(20)?;
            let Some(lemma) = self.next_lemma(&mut context.pool) else {
                let is_leaf = |prop: &Prop| !context.pool[*prop].is_connective();
                let literals: Vec<Prop> = self.trail.iter().copied().filter(is_leaf).collect();
                match branch::check(&literals, block, context)? {
                    Ok(model) => return Ok(Dive::Decided(Decision::Sat(model))),
                    Err(lemmas) if lemmas.iter().all(|lemma| self.is_met(lemma)) => return Err(Stop::Fault),
                    Err(lemmas) => self.lemmas = lemmas,
                }
                continue;
            };
            if self.is_met(&lemma) {
                continue;
            }
            let Lemma { mut reason, mut options, .. } = lemma;
            let denials = options.extract_if(.., |option| self.places.contains_key(&!*option));
            reason.extend(denials.map(|option| !option));
            if options.is_empty() {
                // Choices made after the whole reason have no part in the conflict.
                let latest = reason.iter().filter_map(|prop| self.places.get(prop)).max().copied();
                self.choices.truncate(self.choices.partition_point(|choice| Some(choice.trail) <= latest));
                if self.choices.is_empty() {
                    return Ok(self.refutation(reason, block));
                }
                self.retreat();
            } else {
                options.reverse();
                self.choices.push(Choice { trail: self.trail.len(), settled: self.settled, options });
            }
            if !self.take_next_option(&context.pool) {
                return Ok(Dive::Decided(Decision::Unsat));
            }
        }
        Ok(Dive::Lost)
    }

    fn is_met(&self, lemma: &Lemma) -> bool {
        lemma.options.iter().any(|option| self.places.contains_key(option))
    }

    /// The verdict from a conflict that rests on no choice.
    fn refutation(&self, reason: Vec<Prop>, block: &Block) -> Dive {
        let is_fact = |prop: &Prop| block.facts.get(self.places[prop]) == Some(prop);
        if reason.iter().all(is_fact) { Dive::Contradiction(reason) } else { Dive::Decided(Decision::Unsat) }
    }

    /// The next disjunction on the trail, or else the next lemma.
    fn next_lemma(&mut self, pool: &mut Pool) -> Option<Lemma> {
        while let Some(&prop) = self.trail.get(self.settled) {
            self.settled += 1;
            let options = match pool[prop] {
                Node::And(ref parts) if !prop.is_positive() => parts.iter().map(|&part| !part).collect(),
                Node::Xor([a, b]) => {
                    let b = b.signed(prop.is_positive());
                    vec![pool.and([!a, b]), pool.and([a, !b])]
                }
                _ => continue,
            };
            return Some(Lemma::new(vec![prop], options));
        }
        self.lemmas.pop()
    }

    /// Goes back as far as needed. Says whether any option was left.
    fn take_next_option(&mut self, pool: &Pool) -> bool {
        while let Some(choice) = self.choices.last_mut() {
            let Some(option) = choice.options.pop() else {
                self.choices.pop();
                continue;
            };
            self.settled = choice.settled;
            for prop in self.trail.drain(choice.trail..) {
                self.places.remove(&prop);
            }
            if self.assume(option, pool) {
                return true;
            }
            self.retreat();
        }
        false
    }

    fn retreat(&mut self) {
        self.dead_ends += 1;
        self.lemmas.clear();
    }

    /// Assumes a formula and its conjuncts. Says whether that agrees with the trail.
    fn assume(&mut self, formula: Prop, pool: &Pool) -> bool {
        let mut next = self.trail.len();
        let mut parts: &[Prop] = &[formula];
        loop {
            for &part in parts {
                if self.places.contains_key(&!part) {
                    return false;
                }
                if self.places.try_insert(part, self.trail.len()).is_ok() {
                    self.trail.push(part);
                }
            }
            let Some(&prop) = self.trail.get(next) else { return true };
            next += 1;
            parts = match &pool[prop] {
                Node::And(parts) if prop.is_positive() => parts,
                _ => &[],
            };
        }
    }
}
