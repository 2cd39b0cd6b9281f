//! Follows lemmas and choices until the empty nogood is learned.
//!
//! With spans, most merges are impossible whatever else holds. So before a merge is taken as an option, it is tried
//! alone, as a *goal*, after the older merges that its own lemmas offer. What is learned then serves every branch. The
//! ways in which a rule may apply are goals too, and so is the denial of an equation that a disjunction implies.

use std::fmt;

use hashbrown::HashSet;

use super::attacker::has_shallow_rules;
use super::axioms::{Choice, Prover};
use super::branch::Branch;
use super::candidate::Candidate;
use super::components::{Empty, Values};
use super::logic::{Formula, Lit, Logic};
use super::record::StepId;
use super::relaxation::Relaxation;
use super::separation::Fingerprint;
use super::write::{Names, lines};
use crate::algebra::Basis;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Inference, atoms};

/// How many lemmas a goal gets before it is given up.
const LEMMAS_PER_GOAL: usize = 200;
/// What the equations that its options have in common may cost.
const EFFORT_PER_DISJUNCTION: u64 = 200_000;
/// The most sorts that the checker reads.
const MOST_SORTS: usize = 128;

/// Why an `unsat` has no certificate. The verdict stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The search for one has used up its work.
    TooHard,
    /// It needs an automaton with more letters than the checker walks.
    WideComponent,
    /// It needs an argument about `deducible` that no rule of the certificates makes.
    Deduction,
    /// The right side of a public rule lies more than two symbols deep in its left side.
    DeepRule,
    /// There are more than 127 subsorts.
    ManySorts,
    /// It needs some other argument that no rule of the certificates makes.
    NoRule,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Obstacle::TooHard => "the search for one has used up its work",
            Obstacle::WideComponent => "it needs an automaton with more letters than the checker walks",
            Obstacle::Deduction => {
                "it needs an argument about deducible that no rule of the certificates makes"
            }
            Obstacle::DeepRule => {
                "the right side of a public rule lies more than two symbols deep in its left side"
            }
            Obstacle::ManySorts => "there are more than 127 subsorts",
            Obstacle::NoRule => "it needs an argument that no rule of the certificates makes",
        })
    }
}

struct Goal {
    literal: Lit,
    /// Only merges of older atoms become goals while this one is pursued.
    rank: (Atom, Atom),
    lemmas: usize,
    /// The options that may be taken for it.
    options: Vec<Lit>,
}

impl Goal {
    fn new(literal: Lit, rank: (Atom, Atom)) -> Goal {
        Goal { literal, rank, lemmas: 0, options: Vec::new() }
    }
}

struct Search<'a> {
    prover: Prover<'a>,
    /// The last is being pursued.
    goals: Vec<Goal>,
    tried: HashSet<Lit>,
    /// The equations of level 0, which say nothing about a goal.
    background: HashSet<Fingerprint>,
}

enum Next {
    Lemmas(Vec<StepId>),
    Decide(Lit),
    Stuck(Obstacle),
}

const NEWEST: (Atom, Atom) = (Atom(u32::MAX), Atom(u32::MAX));

/// The lines of a certificate for the assertions.
pub(crate) fn refute(
    logic: Logic<'_>,
    assertions: &[Lit],
    names: &Names,
) -> Limited<Result<String, Obstacle>> {
    if logic.context.pool.sorts().len() > MOST_SORTS {
        return Ok(Err(Obstacle::ManySorts));
    }
    let mut search = Search {
        prover: Prover::new(logic),
        goals: Vec::new(),
        tried: HashSet::new(),
        background: HashSet::new(),
    };
    for &assertion in assertions {
        let step = search.prover.nogoods.record.plain(Inference::Assertion, [!assertion], Vec::new());
        search.prover.add(step)?;
    }
    search.prover.join_spans()?;
    search.aim_at_common_equations()?;
    if search.prover.has_spans {
        let matches = search.prover.narrowings.values().rev().flat_map(|choice| &choice.options[1..]);
        search.goals.extend(matches.map(|&literal| Goal::new(literal, NEWEST)));
    }
    match search.run()? {
        Ok(last) => lines(last, &search.prover.nogoods.record, &mut search.prover.logic, names).map(Ok),
        Err(obstacle) => Ok(Err(obstacle)),
    }
}

impl Search<'_> {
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

    fn run(&mut self) -> Limited<Result<StepId, Obstacle>> {
        loop {
            let nogoods = &mut self.prover.nogoods;
            nogoods.propagate(&mut self.prover.logic.context.meter)?;
            if let Some(last) = nogoods.refutation {
                return Ok(Ok(last));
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
        let (prover, goal) = (&mut self.prover, self.goals.last_mut());
        let is_about_terms = |&it: &Lit| {
            !matches!(prover.logic.formula(it), Formula::And(_) | Formula::Boolean(_))
                && !prover.subsumed.contains(&it)
        };
        let literals = Vec::from_iter(prover.nogoods.trail.iter().copied().filter(is_about_terms));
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
        let (mut relaxation, none) = (Relaxation::new(&mut branch, None)?, HashSet::new());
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
        let width = |&lemma: &StepId| options(branch.prover, lemma).len();
        lemmas.sort_by_cached_key(width);
        let forced = lemmas.partition_point(|lemma| width(lemma) <= 1);
        Ok(match open_choice(branch.prover)? {
            Some(option) if forced == 0 => Next::Decide(option),
            _ if !lemmas.is_empty() => Next::Lemmas(lemmas[..forced.max(1)].to_vec()),
            _ => match last_resort(&mut branch, values)? {
                Some(lemma) => Next::Lemmas(vec![lemma]),
                None if !prover.has_attacker => Next::Stuck(Obstacle::NoRule),
                None if has_shallow_rules(&prover.logic.context.pool) => Next::Stuck(Obstacle::Deduction),
                None => Next::Stuck(Obstacle::DeepRule),
            },
        })
    }

    /// Takes the lemmas in. If the last leaves a choice, makes its merges goals, or else takes an option.
    fn follow(&mut self, lemmas: &[StepId]) -> Limited<()> {
        let before = (self.prover.nogoods.trail.len(), self.prover.nogoods.level());
        let open = options(&self.prover, lemmas[lemmas.len() - 1]);
        lemmas.iter().try_for_each(|&lemma| self.prover.add(lemma))?;
        let (limit, count) = (self.goals.last().map_or(NEWEST, |goal| goal.rank), self.goals.len());
        for &literal in open.iter().filter(|_| self.prover.has_spans && open.len() > 1) {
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

/// The negations of the literals of a lemma that do not hold.
fn options(prover: &Prover<'_>, lemma: StepId) -> Vec<Lit> {
    let nogood = prover.nogoods.record.nogood(lemma).iter();
    nogood.filter(|&&literal| !prover.nogoods.holds(literal)).map(|&literal| !literal).collect()
}

/// The lemma for a span that the candidate gets wrong, or for a `deducible` that rests only on itself.
fn last_resort(branch: &mut Branch<'_, '_>, values: Values) -> Limited<Option<StepId>> {
    for &literal in branch.literals.iter().filter(|literal| literal.is_positive()) {
        if matches!(branch.formula(literal), Formula::Deducible(..))
            && let Some(lemma) = Relaxation::new(branch, Some(literal))?.separate_doubted()?
        {
            return Ok(Some(lemma));
        }
    }
    Candidate::new(branch, values)?.lemma_of_a_span()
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
