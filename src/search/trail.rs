//! The formulas that the [probe](super::probe) assumes, with the choices that led to them.
//!
//! Going back is Prosser's conflict-directed backjumping (*Hybrid algorithms for the constraint satisfaction problem*,
//! 1993). Each dead end is also kept as a *nogood*, a set of formulas that cannot all hold, so that it is not searched
//! twice. A disjunction with one option left is a choice too, and is made at once.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::limits::{Limited, Meter};
use crate::term::{Node, Pool, Prop};

/// Formulas of the trail that cannot all hold.
pub(super) type DeadEnd = Vec<Prop>;

struct Choice {
    /// The length of the trail before it.
    trail: usize,
    /// Those yet to be tried. The next is last.
    options: Vec<Prop>,
    /// Earlier formulas of the trail, under which one of the options left, or the present one, must hold.
    blame: Vec<Prop>,
    /// Whether it never had a second option.
    is_forced: bool,
}

#[derive(Default)]
pub(super) struct Trail {
    /// All that is assumed, in order.
    pub formulas: Vec<Prop>,
    places: HashMap<Prop, usize>,
    choices: Vec<Choice>,
    /// How many of the formulas have had their consequences drawn.
    propagated: usize,
    /// For a formula, the disjunctions that have ever been on the trail with its negation as an option.
    narrows: HashMap<Prop, SmallVec<[Prop; 4]>>,
    indexed: HashSet<Prop>,
    /// Each nogood, under one of its formulas that was not on the trail when it was last looked at.
    nogoods: HashMap<Prop, Vec<DeadEnd>>,
    /// How many choices a backjump may not take back.
    pub floor: usize,
}

impl Trail {
    /// Gives `None` if the facts plainly contradict each other.
    pub fn new(facts: &[Prop], pool: &Pool) -> Option<Trail> {
        let mut trail = Trail { places: HashMap::with_capacity(facts.len() + 4), ..Trail::default() };
        facts.iter().all(|&fact| trail.assume(fact, pool).is_ok()).then_some(trail)
    }

    pub fn place(&self, formula: Prop) -> Option<usize> {
        self.places.get(&formula).copied()
    }

    pub fn has(&self, formula: Prop) -> bool {
        self.places.contains_key(&formula)
    }

    pub fn has_any(&self, options: &[Prop]) -> bool {
        options.iter().any(|&option| self.has(option))
    }

    /// The number of choices.
    pub fn depth(&self) -> usize {
        self.choices.len()
    }

    /// Takes back the choices after the first so many.
    pub fn undo(&mut self, depth: usize) {
        if let Some(length) = self.choices.get(depth).map(|choice| choice.trail) {
            self.choices.truncate(depth);
            self.truncate(length);
        }
    }

    /// Takes back every choice, and keeps the nogoods.
    pub fn restart(&mut self) {
        self.undo(0);
        self.propagated = 0;
    }

    /// Assumes the first option that the trail allows.
    pub fn choose(&mut self, reason: Vec<Prop>, mut options: Vec<Prop>, pool: &Pool) -> Result<(), DeadEnd> {
        options.reverse();
        let is_forced = options.len() <= 1;
        self.choices.push(Choice { trail: self.formulas.len(), options, blame: reason, is_forced });
        self.take_next_option(pool)
    }

    /// Assumes the formula as a choice of its own, and says whether propagation then finds no conflict.
    pub fn suppose(&mut self, formula: Prop, pool: &Pool, meter: &mut Meter) -> Limited<bool> {
        Ok(self.choose(Vec::new(), vec![formula], pool).is_ok() && self.propagate(pool, meter)?.is_ok())
    }

    /// Makes the choices that have one option left, and looks for a nogood.
    pub fn propagate(&mut self, pool: &Pool, meter: &mut Meter) -> Limited<Result<(), DeadEnd>> {
        while let Some(&formula) = self.formulas.get(self.propagated) {
            let mut narrowed = self.narrows.get(&formula).cloned().unwrap_or_default();
            let nogoods = self.nogoods.get(&formula).map_or(0, Vec::len);
            meter.charge(4 + 4 * (narrowed.len() + nogoods) + pool[formula].parts().len())?;
            if let Some(options) = pool.disjuncts(formula) {
                if self.indexed.insert(formula) {
                    options.for_each(|option| self.narrows.entry(!option).or_default().push(formula));
                }
                narrowed.push(formula);
            }
            for disjunction in narrowed {
                if let Err(dead_end) = self.narrow(disjunction, pool) {
                    return Ok(Err(dead_end));
                }
            }
            if nogoods > 0
                && let Some(nogood) = self.completed_nogood(formula)
            {
                return Ok(Err(nogood));
            }
            self.propagated += 1;
        }
        Ok(Ok(()))
    }

    /// Goes back to the last choice that has a part in the conflict and another option. If there is
    /// none, gives a conflict that rests on no choice.
    pub fn backjump(&mut self, mut conflict: DeadEnd, pool: &Pool) -> Result<(), DeadEnd> {
        loop {
            debug_assert!(conflict.iter().all(|&formula| self.has(formula)));
            let latest = conflict.iter().map(|formula| self.places[formula]).max();
            let depth = self.choices.partition_point(|choice| Some(choice.trail) <= latest);
            if depth <= self.floor {
                return Err(conflict);
            }
            self.choices.truncate(depth);
            let (Some(choice), Some(latest)) = (self.choices.last_mut(), latest) else {
                return Err(conflict);
            };
            choice.blame.extend(conflict.iter().filter(|formula| self.places[*formula] < choice.trail));
            if !choice.is_forced {
                let known = self.nogoods.entry(self.formulas[latest]).or_default();
                known.extend((!known.contains(&conflict)).then_some(conflict));
            }
            match self.take_next_option(pool) {
                Ok(()) => return Ok(()),
                Err(blame) => conflict = blame,
            }
        }
    }

    fn narrow(&mut self, disjunction: Prop, pool: &Pool) -> Result<(), DeadEnd> {
        let Some(options) = pool.disjuncts(disjunction).filter(|_| self.has(disjunction)) else {
            return Ok(());
        };
        let mut left = options.clone().filter(|&option| !self.has(!option));
        match (left.next(), left.next()) {
            (only, None) if only.is_none_or(|only| !self.has(only)) => {
                let denials = options.filter(|&option| Some(option) != only).map(|option| !option);
                self.choose(denials.chain([disjunction]).collect(), Vec::from_iter(only), pool)
            }
            _ => Ok(()),
        }
    }

    /// Files each nogood of the formula under another one that is not on the trail, or gives one that has none.
    fn completed_nogood(&mut self, formula: Prop) -> Option<DeadEnd> {
        while let Some(nogood) = self.nogoods.get_mut(&formula)?.pop() {
            let missing = nogood.iter().rev().copied().find(|&it| !self.has(it));
            let completed = missing.is_none().then(|| nogood.clone());
            self.nogoods.entry(missing.unwrap_or(formula)).or_default().push(nogood);
            if completed.is_some() {
                return completed;
            }
        }
        None
    }

    /// Replaces the option of the last choice. If none is left, drops the choice and gives its blame.
    fn take_next_option(&mut self, pool: &Pool) -> Result<(), DeadEnd> {
        let Some(mut choice) = self.choices.pop() else { return Err(DeadEnd::new()) };
        loop {
            self.truncate(choice.trail);
            let Some(option) = choice.options.pop() else { break };
            match self.assume(option, pool) {
                Ok(()) => {
                    if !choice.is_forced {
                        log::trace!("choice {}: {}", self.choices.len(), pool.trace(&[option]));
                    }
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

    fn truncate(&mut self, length: usize) {
        for formula in self.formulas.drain(length..) {
            self.places.remove(&formula);
        }
        self.propagated = self.propagated.min(length);
    }

    /// Assumes a formula and its conjuncts. Fails with the formula of the trail that denies one, if
    /// that one is not plainly false.
    fn assume(&mut self, formula: Prop, pool: &Pool) -> Result<(), Option<Prop>> {
        let mut next = self.formulas.len();
        let mut parts: &[Prop] = &[formula];
        loop {
            for &part in parts {
                if part == Prop::FALSE || self.has(!part) {
                    return Err((part != Prop::FALSE).then_some(!part));
                }
                if self.places.try_insert(part, self.formulas.len()).is_ok() {
                    self.formulas.push(part);
                }
            }
            let Some(&prop) = self.formulas.get(next) else { return Ok(()) };
            next += 1;
            parts = match &pool[prop] {
                Node::And(parts) if prop.is_positive() => parts,
                _ => &[],
            };
        }
    }
}
