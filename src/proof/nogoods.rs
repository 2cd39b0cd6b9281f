//! Unit propagation and conflict-driven learning, with the hints of each learned nogood.
//!
//! Two literals of each nogood are watched, and a conflict is resolved to its first unique implication point, as in
//! Chaff. Lemmas arrive in the middle of a search, and the caller makes every decision.

use hashbrown::HashSet;

use super::logic::Lit;
use super::record::{Record, StepId};
use crate::limits::{Limited, Meter};

/// How much more a conflict counts than the one before it.
const GROWTH: f64 = 1.05;

#[derive(Clone, Copy, Default)]
struct Assigned {
    /// The literal of this formula that holds.
    literal: Option<Lit>,
    level: usize,
    /// The nogood that forced it. On level 0 that has no other literal.
    reason: Option<StepId>,
    /// Grows with each conflict that the formula has a part in.
    activity: f64,
}

#[derive(Default)]
pub(super) struct Nogoods {
    pub record: Record,
    /// The literals that hold, in order.
    pub trail: Vec<Lit>,
    /// The step with the empty nogood, once there is one.
    pub refutation: Option<StepId>,
    /// The length of the trail before each decision.
    decisions: Vec<usize>,
    formulas: Vec<Assigned>,
    /// Each with its watched literals first.
    all: Vec<(StepId, Vec<Lit>)>,
    attached: HashSet<StepId>,
    /// By the code of a literal, the places in `all` that watch it.
    watchers: Vec<Vec<usize>>,
    propagated: usize,
    bump: f64,
}

impl Nogoods {
    pub fn holds(&self, literal: Lit) -> bool {
        literal == Lit::TRUE || self.of(literal).literal == Some(literal)
    }

    pub fn is_open(&self, literal: Lit) -> bool {
        !self.holds(literal) && !self.holds(!literal)
    }

    /// The step that proves the literal, if that holds on level 0.
    pub fn unit(&self, literal: Lit) -> Option<StepId> {
        Some(self.of(literal)).filter(|it| it.literal == Some(literal) && it.level == 0)?.reason
    }

    pub fn activity(&self, literal: Lit) -> f64 {
        self.of(literal).activity
    }

    pub fn level(&self) -> usize {
        self.decisions.len()
    }

    /// How many literals hold on level 0.
    pub fn root_length(&self) -> usize {
        self.decisions.first().copied().unwrap_or(self.trail.len())
    }

    pub fn first_decision(&self) -> Option<Lit> {
        self.decisions.first().map(|&place| self.trail[place])
    }

    #[inline]
    fn of(&self, literal: Lit) -> Assigned {
        self.formulas.get(literal.index()).copied().unwrap_or_default()
    }

    fn make_room(&mut self, literal: Lit) {
        let count = self.formulas.len().max(literal.index() + 1);
        self.formulas.resize(count, Assigned::default());
        self.watchers.resize(2 * count, Vec::new());
    }

    pub fn decide(&mut self, literal: Lit) {
        assert!(self.is_open(literal));
        self.decisions.push(self.trail.len());
        self.assign(literal, None);
    }

    pub fn backtrack(&mut self, level: usize) {
        if let Some(&length) = self.decisions.get(level) {
            self.trail.drain(length..).for_each(|literal| self.formulas[literal.index()].literal = None);
            self.decisions.truncate(level);
            self.propagated = self.propagated.min(length);
        }
    }

    fn assign(&mut self, literal: Lit, mut reason: Option<StepId>) {
        self.make_room(literal);
        if let Some(step) = reason.filter(|_| self.level() == 0) {
            let others = self.record.nogood(step).iter().filter(|&&other| other != !literal);
            let hints = Vec::from_iter(others.filter_map(|&other| self.of(other).reason).chain([step]));
            reason = Some(self.record.propagation([!literal], hints));
        }
        let (level, activity) = (self.level(), self.activity(literal));
        self.formulas[literal.index()] = Assigned { literal: Some(literal), level, reason, activity };
        self.trail.push(literal);
    }

    /// Takes in a nogood, and goes back to the level at which it first forces a literal, if it does.
    pub fn add(&mut self, mut step: StepId) {
        while self.refutation.is_none() && !self.record.nogood(step).contains(&!Lit::TRUE) {
            let mut literals = self.record.nogood(step).to_vec();
            literals.iter().for_each(|&literal| self.make_room(literal));
            literals.sort_by_key(|&it| {
                std::cmp::Reverse(if self.holds(it) { self.of(it).level } else { usize::MAX })
            });
            let level = |place: usize| literals.get(place).map_or(0, |&it| self.of(it).level);
            let holds = |place: usize| literals.get(place).is_none_or(|&it| self.holds(it));
            let (is_conflict, is_unit, second) = (holds(0) && level(0) == level(1), holds(1), level(1));
            if literals.len() > 1 && self.attached.insert(step) {
                literals[..2].iter().for_each(|it| self.watchers[it.code()].push(self.all.len()));
                self.all.push((step, literals.clone()));
            }
            if is_conflict {
                self.backtrack(second);
                step = self.learn(step);
                continue;
            } else if is_unit && !(self.holds(!literals[0]) && self.of(literals[0]).level <= second) {
                self.backtrack(second);
                self.assign(!literals[0], Some(step));
            }
            return;
        }
    }

    /// Draws all consequences, and learns from each conflict.
    pub fn propagate(&mut self, meter: &mut Meter) -> Limited<()> {
        while let Some(&literal) = self.trail.get(self.propagated).filter(|_| self.refutation.is_none()) {
            self.propagated += 1;
            meter.charge(4 + 4 * self.watchers[literal.code()].len())?;
            if let Some(conflict) = self.visit_watchers(literal) {
                meter.charge(50 + self.trail.len())?;
                let learned = self.learn(conflict);
                self.add(learned);
            }
        }
        Ok(())
    }

    /// Gives a nogood whose literals all hold, if it meets one.
    fn visit_watchers(&mut self, literal: Lit) -> Option<StepId> {
        let (mut watchers, mut conflict) = (std::mem::take(&mut self.watchers[literal.code()]), None);
        watchers.retain(|&place| {
            let (step, literals) = &mut self.all[place];
            let (step, watched) = (*step, usize::from(literals[1] == literal));
            let (other, holds) =
                (literals[1 - watched], |it: Lit| self.formulas[it.index()].literal == Some(it));
            if conflict.is_some() || holds(!other) {
                return true;
            } else if let Some(free) = (2..literals.len()).find(|&it| !holds(literals[it])) {
                literals.swap(watched, free);
                self.watchers[literals[watched].code()].push(place);
                return false;
            } else if holds(other) {
                conflict = Some(step);
            } else {
                self.assign(!other, Some(step));
            }
            true
        });
        self.watchers[literal.code()] = watchers;
        conflict
    }

    /// The literals of the conflict must hold, and one at least on the present level.
    fn learn(&mut self, conflict: StepId) -> StepId {
        let (mut seen, mut kept, mut units, mut hints) =
            (HashSet::new(), Vec::new(), Vec::new(), vec![conflict]);
        let (mut place, mut open) = (self.trail.len(), 0);
        self.bump = self.bump.max(1.0) * GROWTH;
        if self.bump > 1e100 {
            self.formulas.iter_mut().for_each(|formula| formula.activity /= self.bump);
            self.bump = 1.0;
        }
        loop {
            for &literal in
                self.record.nogood(hints[hints.len() - 1]).iter().filter(|it| seen.insert(it.index()))
            {
                let formula = &mut self.formulas[literal.index()];
                formula.activity += self.bump;
                match formula.level {
                    0 => units.extend(formula.reason),
                    level if level < self.decisions.len() => kept.push(literal),
                    _ => open += 1,
                }
            }
            if open == 0 {
                break;
            }
            place =
                self.trail[..place].iter().rposition(|it| seen.contains(&it.index())).expect("one is open");
            open -= 1;
            if open == 0 {
                kept.push(self.trail[place]);
                break;
            }
            hints.extend(self.of(self.trail[place]).reason);
        }
        let is_empty = kept.is_empty();
        let learned = self.record.propagation(kept, units.into_iter().chain(hints.into_iter().rev()));
        self.refutation = is_empty.then_some(learned);
        learned
    }
}
