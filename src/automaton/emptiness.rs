//! A solution of a component, or the proof that there is none.
//!
//! Some components have 2^n states from one end and a single one from the other, so both walks
//! run in turns and the first to end decides. Answers and unfinished walks are kept until the
//! query ends: many constants ask the same question, and a larger budget resumes the work.
//!
//! High powers of h can give 2^n states from both ends. Such a component is split into [`Residues`] if it can be.
//! Otherwise the walks take turns with a search for a [`sparse`] word, with a [`local`] refutation, and with a
//! [`refinement`].

use hashbrown::HashMap;

use super::frame::Frame;
use super::residues::Residues;
use super::trellis::{Direction, Trellis};
use super::walk::Walk;
use super::{Component, Demand, local, refinement, sparse};
use crate::algebra::{LinearSystem, Vector};
use crate::limits::{Limited, Meter, Phase};

/// The least that one walk may spend before the other has its turn.
const TURN: u64 = 2000;
/// How long the two walks get equal turns.
const EVEN_RACE: u64 = 1_000_000;
/// Fewer states are as quick to find in a hash table as in a census.
const CENSUS_FROM: usize = 1 << 12;
/// From this power of h, the walks have rivals.
const HIGH_POWER: usize = 8;
/// The first turn of the walks, and of each rival. With each round the one grows fourfold and the others threefold, so
/// the rivals cost a long walk little.
const FIRST_TURNS: [u64; 2] = [16_000, 8000];
/// Past this many remembered answers, all are dropped.
const MOST_ANSWERS: usize = 1 << 14;

/// Which ends the automata are read from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(test), expect(dead_code, reason = "only tests force one end"))]
pub(crate) enum Ends {
    #[default]
    Both,
    Low,
    High,
}

#[derive(Default)]
pub(crate) struct Emptiness {
    pub ends: Ends,
    /// Whether to take a census even of few states. Only tests set it.
    pub early_census: bool,
    systems: HashMap<(usize, Vec<Vector>), LinearSystem>,
    answers: HashMap<Component, Option<Vector>>,
    races: HashMap<Component, Race>,
}

struct Race {
    frame: Frame,
    runners: Vec<Runner>,
    /// How many turns the walks and their rivals have had.
    turns: u32,
}

/// The ways of deciding a component through simpler ones. None is used within itself.
#[derive(Clone, Copy)]
struct Reductions {
    residues: bool,
    refinement: bool,
}

struct Runner {
    direction: Direction,
    walk: Option<Walk>,
    spent: u64,
    census_from: usize,
}

enum Opening {
    Decided(Option<Vector>),
    Open(Race),
}

impl Emptiness {
    pub fn clear(&mut self) {
        (self.systems, self.answers, self.races) = Default::default();
    }

    /// A word of the component, if it has one.
    pub fn solve(&mut self, component: Component, meter: &mut Meter) -> Limited<Option<Vector>> {
        self.decide(component, Reductions { residues: true, refinement: true }, meter)
    }

    fn decide(
        &mut self,
        component: Component,
        allowed: Reductions,
        meter: &mut Meter,
    ) -> Limited<Option<Vector>> {
        let zero = Vector::default();
        if component.equations.iter().all(|form| form.constant.is_zero()) && component.admits(&zero, meter)? {
            return Ok(Some(zero));
        }
        // A walk knows a demand by its columns, and so would overlook one that has none.
        if component.demands.iter().any(|(Demand::Nonzero(forms) | Demand::Overlap(forms))| forms.is_empty())
        {
            return Ok(None);
        }
        if let Some(answer) = self.answers.get(&component) {
            return Ok(answer.clone());
        }
        let opening = match self.races.remove(&component) {
            Some(race) => Opening::Open(race),
            None => Meter::timed(meter, Phase::Linear, |meter| self.open(&component, meter))?,
        };
        let is_open = matches!(opening, Opening::Open(_));
        let residues = if allowed.residues && is_open { Residues::of(&component, meter)? } else { None };
        let answer = match (opening, residues) {
            (Opening::Decided(answer), _) => answer,
            (_, Some(residues)) => residues.solve(
                &mut |narrowed, meter| {
                    self.decide(narrowed, Reductions { residues: false, ..allowed }, meter)
                },
                meter,
            )?,
            (Opening::Open(mut race), None) => {
                match Meter::timed(meter, Phase::Automata, |meter| {
                    self.run(&mut race, &component, allowed, meter)
                }) {
                    Ok(answer) => answer,
                    Err(stop) => {
                        self.races.insert(component, race);
                        return Err(stop);
                    }
                }
            }
        };
        if self.answers.len() == MOST_ANSWERS {
            self.answers.clear();
            self.systems.clear();
        }
        self.answers.insert(component, answer.clone());
        Ok(answer)
    }

    fn run(
        &mut self,
        race: &mut Race,
        component: &Component,
        allowed: Reductions,
        meter: &mut Meter,
    ) -> Limited<Option<Vector>> {
        if component.highest_power() < HIGH_POWER {
            return race.run(component, meter);
        }
        loop {
            let grown = |first: u64, factor: u64| first.saturating_mul(factor.saturating_pow(race.turns / 4));
            let (long, short) = (grown(FIRST_TURNS[0], 4), grown(FIRST_TURNS[1], 3));
            let answer = match race.turns % 4 {
                0 => Meter::budgeted(meter, long, |meter| race.run(component, meter))?,
                1 => Meter::budgeted(meter, short, |meter| sparse::word(component, &race.frame, meter))?
                    .filter(Option::is_some),
                2 => Meter::budgeted(meter, short, |meter| local::refutes(component, &race.frame, meter))?
                    .and_then(|is_refuted| is_refuted.then_some(None)),
                _ if allowed.refinement => Meter::budgeted(meter, short, |meter| {
                    let allowed = Reductions { residues: true, refinement: false };
                    refinement::solve(
                        component,
                        &mut |fewer, meter| self.decide(fewer, allowed, meter),
                        meter,
                    )
                })?,
                _ => None,
            };
            match answer {
                Some(answer) => return Ok(answer),
                None => race.turns += 1,
            }
        }
    }

    /// Solves the linear part and tries the words that it gives for nothing.
    fn open(&mut self, component: &Component, meter: &mut Meter) -> Limited<Opening> {
        let matrix = component.equations.iter().map(|form| form.unknowns.clone()).collect();
        let system = match self.systems.entry((component.width, matrix)) {
            hashbrown::hash_map::Entry::Occupied(found) => found.into_mut(),
            hashbrown::hash_map::Entry::Vacant(place) => place.insert(component.linear_system(meter)?),
        };
        let Some(particular) = system.solve(component.right_hand_side(), meter)? else {
            return Ok(Opening::Decided(None));
        };
        if component.admits(&particular, meter)? {
            return Ok(Opening::Decided(Some(particular)));
        }
        let kernel = system.kernel().rows();
        if kernel.is_empty() {
            return Ok(Opening::Decided(None));
        }
        if particular.is_zero() {
            for row in kernel {
                if component.admits(row, meter)? {
                    return Ok(Opening::Decided(Some(row.clone())));
                }
            }
        }
        let directions = match self.ends {
            Ends::Both => &[Direction::Forward, Direction::Backward][..],
            Ends::Low => &[Direction::Forward],
            Ends::High => &[Direction::Backward],
        };
        let census_from = if self.early_census { 1 } else { CENSUS_FROM };
        let runners = directions
            .iter()
            .map(|&direction| Runner { direction, walk: None, spent: 0, census_from })
            .collect();
        Ok(Opening::Open(Race {
            frame: Frame::new(component, &[], &particular, kernel, meter)?,
            runners,
            turns: 0,
        }))
    }
}

impl Race {
    fn run(&mut self, component: &Component, meter: &mut Meter) -> Limited<Option<Vector>> {
        loop {
            self.runners.sort_by_key(Runner::handicap);
            let (runner, before) = (&mut self.runners[0], meter.spent());
            let turn =
                Meter::budgeted(meter, TURN.max(runner.spent / 8), |meter| runner.run(&self.frame, meter));
            runner.spent += meter.spent() - before;
            if let Some(found) = turn? {
                let (Some(state), Some(walk)) = (found, &runner.walk) else {
                    return Ok(None);
                };
                let word = walk.word(&walk.path_to(state), meter)?;
                return self.frame.complete(word, &component.demands, meter).map(Some);
            }
        }
    }
}

impl Runner {
    /// An end that is far better has soon won. After that the two are likely to be alike, and
    /// equal turns would double the time, so the low end gets most of them.
    fn handicap(&self) -> u64 {
        let late = self.spent.saturating_sub(EVEN_RACE);
        self.spent + if self.direction == Direction::Backward { 3 * late } else { 0 }
    }

    fn run(&mut self, frame: &Frame, meter: &mut Meter) -> Limited<Option<u32>> {
        let walk = match &mut self.walk {
            Some(walk) => walk,
            None => self.walk.insert(Walk::new(Trellis::new(frame, self.direction, meter)?, meter)?),
        };
        walk.find_accepting(self.census_from, meter)
    }
}
