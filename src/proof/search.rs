//! Follows lemmas and choices until the empty nogood is learned.
//!
//! With spans, most merges are impossible whatever else holds. So before a merge is taken as an option, it is tried
//! alone, as a *goal*, after the older merges that its own lemmas offer. What is learned then serves every branch. The
//! ways in which a rule may apply are goals too, and so is the denial of an equation that a disjunction implies.

use hashbrown::HashSet;

use super::axioms::{Choice, Prover};
use super::branch::Branch;
use super::candidate::Candidate;
use super::components::{Empty, Values};
use super::freshness::Freshness;
use super::game::Game;
use super::independence::Findings;
use super::last_resort::last_resort;
use super::logic::{Formula, Lit, Logic};
use super::obstacle::Obstacle;
use super::record::StepId;
use super::relaxation::Relaxation;
use super::separation::Fingerprint;
use crate::algebra::Basis;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Inference, atoms};

/// How many lemmas a goal gets before it is given up.
const LEMMAS_PER_GOAL: usize = 200;
/// What the equations that its options have in common may cost.
const EFFORT_PER_DISJUNCTION: u64 = 200_000;

pub(super) struct Goal {
    literal: Lit,
    /// Only merges of older atoms become goals while this one is pursued.
    rank: (Atom, Atom),
    lemmas: usize,
    /// The options that may be taken for it.
    options: Vec<Lit>,
}

impl Goal {
    pub fn new(literal: Lit, rank: (Atom, Atom)) -> Goal {
        Goal { literal, rank, lemmas: 0, options: Vec::new() }
    }
}

pub(super) struct Search<'a> {
    pub prover: Prover<'a>,
    /// The last is being pursued.
    pub goals: Vec<Goal>,
    tried: HashSet<Lit>,
    /// The equations of level 0, which say nothing about a goal.
    background: HashSet<Fingerprint>,
    pub game: Option<Game>,
    /// Those among so many literals of level 0 that are about terms.
    root: Vec<Lit>,
    sifted: usize,
}

enum Next {
    Lemmas(Vec<StepId>),
    Decide(Lit),
    Stuck(Obstacle),
}

pub(super) const NEWEST: (Atom, Atom) = (Atom(u32::MAX), Atom(u32::MAX));

impl AsMut<Meter> for Search<'_> {
    fn as_mut(&mut self) -> &mut Meter {
        &mut self.prover.logic.context.meter
    }
}

impl<'a> Search<'a> {
    pub fn new(logic: Logic<'a>, assertions: &[Lit]) -> Limited<Self> {
        let (mut prover, (goals, tried, background, game, root, sifted)) =
            (Prover::new(logic), Default::default());
        #[cfg(test)]
        (prover.nogoods.record.fault = prover.logic.context.tuning.fault);
        for &assertion in assertions {
            let step = prover.nogoods.record.plain(Inference::Assertion, [!assertion], Vec::new());
            prover.add(step)?;
        }
        prover.join_spans()?;
        Ok(Search { prover, goals, tried, background, game, root, sifted })
    }

    pub fn run_in_general(&mut self) -> Limited<Result<StepId, Obstacle>> {
        self.aim_at_common_equations()?;
        if self.prover.has_spans() {
            let matches = self.prover.narrowings.values().rev().flat_map(|choice| &choice.options[1..]);
            self.goals.extend(matches.map(|&literal| Goal::new(literal, NEWEST)));
        }
        self.run(false)
    }

    /// Those that hold and are about terms.
    pub fn literals(&mut self) -> Vec<Lit> {
        let is_about_terms = |&it: &Lit| {
            !matches!(self.prover.logic.formula(it), Formula::And(_) | Formula::Boolean(_))
                && !self.prover.subsumed.contains(&it)
        };
        let (root, later) = self.prover.nogoods.trail.split_at(self.prover.nogoods.root_length());
        self.root.extend(root[self.sifted..].iter().copied().filter(is_about_terms));
        self.sifted = root.len();
        self.root.iter().copied().chain(later.iter().copied().filter(is_about_terms)).collect()
    }

    /// An equation that each option of a disjunction implies is proved by refuting its negation.
    fn aim_at_common_equations(&mut self) -> Limited<()> {
        let Prover { logic, nogoods, choices, .. } = &mut self.prover;
        for choice in choices.iter().filter(|choice| choice.is_open(nogoods)) {
            let rows = |option: Lit| {
                let parts = match logic.formula(option) {
                    Formula::And(parts) if option.is_positive() => parts.to_vec(),
                    _ => vec![option],
                };
                let equation = |part: Lit| match *logic.formula(part) {
                    Formula::Zero(sum) if part.is_positive() => Some(logic.context.pool[sum].clone()),
                    _ => None,
                };
                Vec::from_iter(parts.into_iter().filter_map(equation))
            };
            let all = Vec::from_iter(choice.options.iter().map(|&option| rows(option)));
            if all.iter().any(Vec::is_empty) || all.iter().all(|rows| rows.len() == 1) {
                continue;
            }
            let common = Meter::budgeted(&mut logic.context.meter, EFFORT_PER_DISJUNCTION, |meter| {
                all[1..]
                    .iter()
                    .try_fold(all[0].clone(), |common, rows| Basis::intersection(&common, rows, meter))
            })?;
            for row in common.into_iter().flatten() {
                let sum = logic.context.pool.sum(row);
                self.goals
                    .push(Goal { options: choice.options.clone(), ..Goal::new(!logic.zero(sum), NEWEST) });
            }
        }
        Ok(())
    }

    /// If it `ends_with_goals`, it gives up once it has none left.
    pub fn run(&mut self, ends_with_goals: bool) -> Limited<Result<StepId, Obstacle>> {
        loop {
            let nogoods = &mut self.prover.nogoods;
            nogoods.propagate(&mut self.prover.logic.context.meter)?;
            if let Some(last) = nogoods.refutation {
                return Ok(Ok(last));
            } else if ends_with_goals && self.goals.is_empty() {
                return Ok(Err(Obstacle::NoRule));
            }
            if let Some(goal) =
                self.goals.last().filter(|goal| nogoods.first_decision() != Some(goal.literal))
            {
                nogoods.backtrack(0);
                if nogoods.is_open(goal.literal) {
                    nogoods.decide(goal.literal)
                } else {
                    drop(self.goals.pop())
                }
                continue;
            }
            match self.next()? {
                Next::Lemmas(lemmas) => self.follow(&lemmas)?,
                Next::Decide(literal) => self.prover.nogoods.decide(literal),
                Next::Stuck(_) if self.goals.pop().is_some() => self.prover.nogoods.backtrack(0),
                Next::Stuck(obstacle) => return Ok(Err(obstacle)),
            }
        }
    }

    fn next(&mut self) -> Limited<Next> {
        let (literals, prover, goal) = (self.literals(), &mut self.prover, self.goals.last_mut());
        let (is_at_root, has_goal) = (prover.nogoods.level() == 0, goal.is_some());
        if let Some(goal) = goal {
            goal.lemmas += 1;
            if goal.lemmas > LEMMAS_PER_GOAL {
                return Ok(Next::Stuck(Obstacle::TooHard));
            } else if !goal.options.iter().any(|&option| prover.nogoods.holds(option))
                && let Some(&option) = goal.options.iter().find(|&&option| prover.nogoods.is_open(option))
            {
                return Ok(Next::Decide(option));
            }
        }
        let mut branch = Branch::new(prover, &literals)?;
        if let Some(lemma) = branch.contradict_equations()? {
            return Ok(Next::Lemmas(vec![lemma]));
        }
        if let Some(lemma) = branch.count_summands()? {
            return Ok(Next::Lemmas(vec![lemma]));
        } else if let Some(game) = &self.game {
            match next_in_a_game(&mut branch, game)? {
                Some(next) => return Ok(next),
                None if has_goal => return Ok(Next::Stuck(Obstacle::NoRule)),
                None => {}
            }
        }
        let (mut relaxation, none) = (Relaxation::new(&mut branch, false)?, HashSet::new());
        if is_at_root {
            self.background = relaxation.fingerprints().collect();
        }
        if let Some(lemma) = relaxation.separate(if has_goal { &self.background } else { &none })? {
            return Ok(Next::Lemmas(vec![lemma]));
        } else if has_goal {
            return Ok(Next::Stuck(Obstacle::NoRule));
        }
        let values = match branch.solve_components()? {
            Ok(values) => values,
            Err(Empty::Lemma(lemma)) => return Ok(Next::Lemmas(vec![lemma])),
            Err(Empty::TooWide) => return Ok(Next::Stuck(Obstacle::WideComponent)),
        };
        let mut lemmas = Candidate::new(&mut branch, values.clone())?.lemmas()?;
        let width = |&lemma: &StepId| branch.prover.options(lemma).len();
        lemmas.sort_by_cached_key(width);
        let forced = lemmas.partition_point(|lemma| width(lemma) <= 1);
        Ok(match open_choice(branch.prover)? {
            Some(option) if forced == 0 => Next::Decide(option),
            _ if !lemmas.is_empty() => Next::Lemmas(lemmas[..forced.max(1)].to_vec()),
            _ => match last_resort(&mut branch, values)? {
                Some(lemma) => Next::Lemmas(vec![lemma]),
                None if !prover.has_attacker => Next::Stuck(Obstacle::NoRule),
                None => Next::Stuck(Obstacle::Deduction),
            },
        })
    }

    /// Takes the lemmas in. If the last leaves a choice, makes its merges goals, or else takes an option.
    fn follow(&mut self, lemmas: &[StepId]) -> Limited<()> {
        let before = (self.prover.nogoods.trail.len(), self.prover.nogoods.level());
        let open = self.prover.options(lemmas[lemmas.len() - 1]);
        lemmas.iter().try_for_each(|&lemma| self.prover.add(lemma))?;
        let (limit, count) = (self.goals.last().map_or(NEWEST, |goal| goal.rank), self.goals.len());
        for &literal in
            open.iter().filter(|_| self.prover.has_spans() && self.game.is_none() && open.len() > 1)
        {
            if let Some(rank) = self.rank(literal).filter(|&rank| rank < limit && self.tried.insert(literal))
            {
                self.goals.push(Goal::new(literal, rank));
            }
        }
        self.goals[count..].sort_by_key(|goal| std::cmp::Reverse(goal.rank));
        let nogoods = &mut self.prover.nogoods;
        if self.goals.len() == count
            && before == (nogoods.trail.len(), nogoods.level())
            && nogoods.refutation.is_none()
        {
            let option = open.into_iter().find(|&option| nogoods.is_open(option));
            option.into_iter().for_each(|option| nogoods.decide(option));
        }
        Ok(())
    }

    /// The newer and the older application of a merge, if the assertions have both.
    fn rank(&self, literal: Lit) -> Option<(Atom, Atom)> {
        let (Formula::Zero(sum), pool) =
            (self.prover.logic.formula(literal), &self.prover.logic.context.pool)
        else {
            return None;
        };
        let is_written =
            |atom: &Atom| pool.symbol(*atom).is_some() && !self.prover.patterns.contains_key(atom);
        match Vec::from_iter(atoms(&pool[*sum]))[..] {
            [older, newer] if literal.is_positive() && is_written(&older) && is_written(&newer) => {
                Some((newer, older))
            }
            _ => None,
        }
    }
}

/// The lemmas that leave no choice, or else the narrowest, or else a guess whether a rule applies.
fn next_in_a_game(branch: &mut Branch<'_, '_>, game: &Game) -> Limited<Option<Next>> {
    let Findings { mut lemmas, flexible } = Freshness::new(branch, game).findings()?;
    if lemmas.iter().all(|&lemma| branch.prover.options(lemma).len() > 1) {
        let others = Candidate::new(branch, Values::new())?.lemmas_about_applications()?;
        lemmas.extend(others.into_iter().filter(|&lemma| branch.prover.options(lemma).len() <= 1));
    }
    let width = |&lemma: &StepId| branch.prover.options(lemma).len();
    lemmas.sort_by_cached_key(width);
    lemmas.truncate(lemmas.partition_point(|lemma| width(lemma) <= 1).max(1));
    let Prover { narrowings, nogoods, .. } = &*branch.prover;
    let open = |atom: &Atom| narrowings.get(atom).filter(|it| it.is_open(nogoods));
    let choice = branch.latest(flexible.into_iter().filter(|it| open(it).is_some())).and_then(|it| open(&it));
    let guess = choice.and_then(|choice| choice.options.iter().copied().find(|&it| nogoods.is_open(it)));
    Ok(if lemmas.is_empty() { guess.map(Next::Decide) } else { Some(Next::Lemmas(lemmas)) })
}

/// The first option of the first application that is not narrowed yet, or else the most active of any choice.
fn open_choice(prover: &mut Prover<'_>) -> Limited<Option<Lit>> {
    prover
        .logic
        .context
        .meter
        .charge(4 * (prover.narrowings.len() + prover.choices.len() + prover.conditions.len()))?;
    let nogoods = &prover.nogoods;
    let most_active = |choices: &mut dyn Iterator<Item = &Choice>| {
        let options = choices.filter(|it| it.is_open(nogoods)).flat_map(|it| it.options.iter().copied());
        options
            .filter(|&it| nogoods.is_open(it))
            .min_by(|&a, &b| nogoods.activity(b).total_cmp(&nogoods.activity(a)))
    };
    let narrowing = prover.narrowings.values().find(|choice| choice.is_open(nogoods));
    Ok(narrowing
        .and_then(|choice| choice.options.iter().copied().find(|&option| nogoods.is_open(option)))
        .or_else(|| most_active(&mut prover.choices.iter()))
        .or_else(|| most_active(&mut prover.conditions.iter())))
}
