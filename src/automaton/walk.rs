//! A breadth-first walk over the states of a trellis, which can be paused at any edge.
//!
//! A state is stored as its clock, the mask of the demands met so far, and its tape. The clock
//! stops once the available rows no longer change. A state accepts when its tape is empty and
//! every demand is met.

use fixedbitset::FixedBitSet;

use super::census::Census;
use super::letters::{Alphabet, Letter, has};
use super::states::{States, grow};
use super::trellis::{Direction, Slice, Tape, Trellis, add_tapes};
use crate::algebra::Vector;
use crate::limits::{Counter, Limited, Meter};

/// The clock of a backward walk while it is still above the powers of the particular solution.
const LEAD_IN: u64 = u64::MAX;
/// The edge that ends the lead-in: it adds the particular solution and reads nothing.
const ARRIVAL: Letter = Letter(u32::MAX);

/// From this many states a table leaves the cache, and each edge costs this much more.
const MANY_STATES: usize = 1 << 16;
const CACHE_MISS: usize = 30;

pub(super) struct Hop {
    pub source: u32,
    pub letter: Letter,
    pub target: u32,
}

pub(super) struct Walk {
    pub trellis: Trellis,
    pub alphabet: Alphabet,
    states: States,
    /// Takes over from the table of states in a large search for one accepting state.
    census: Option<Census>,
    /// For each state but the first, the state and the letter that it was first reached by.
    parents: Vec<(u32, Letter)>,
    all_demands: Slice,
    cursor: Cursor,
    scratch: Scratch,
}

/// The state being expanded, its menu once looked up, and the next place in that menu.
#[derive(Default)]
struct Cursor {
    source: u32,
    menu: Option<usize>,
    place: usize,
}

/// Buffers for one edge: the tape with the letter added, that tape a step on, and the whole state.
#[derive(Default)]
struct Scratch {
    sum: Tape,
    moved: Tape,
    next: Vec<u64>,
}

fn split(state: &[u64], span: usize) -> (u64, &[u64], &[[u64; 2]]) {
    (state[0], &state[1..=span], state[span + 1..].as_chunks().0)
}

impl Walk {
    pub fn new(trellis: Trellis, meter: &mut Meter) -> Limited<Walk> {
        let mut first = vec![0; 1 + trellis.span()];
        match trellis.direction {
            Direction::Forward => first.extend(trellis.start.as_flattened()),
            Direction::Backward => first[0] = LEAD_IN,
        }
        let mut states = States::default();
        states.intern(&first, meter)?;
        let all_demands = trellis.mask(trellis.demands.iter().flat_map(|(columns, _)| columns.clone()));
        meter.count(Counter::Automata, 1);
        let (alphabet, parents, cursor, scratch) = Default::default();
        Ok(Walk { trellis, alphabet, states, census: None, parents, all_demands, cursor, scratch })
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    #[inline]
    pub fn accepts(&self, state: u32) -> bool {
        let (clock, closed, tape) = split(self.states.get(state), self.trellis.span());
        tape.is_empty() && clock != LEAD_IN && *closed == *self.all_demands
    }

    /// Whether a forward word may end in this state, if it need not meet the demands.
    pub fn can_end(&self, state: u32) -> bool {
        split(self.states.get(state), self.trellis.span()).2.is_empty()
    }

    /// The numbers of the demands met on the way to a state.
    pub fn demands_met(&self, state: u32) -> FixedBitSet {
        let closed = split(self.states.get(state), self.trellis.span()).1;
        let mut met = FixedBitSet::with_capacity(self.trellis.demands.len());
        for (number, (columns, _)) in self.trellis.demands.iter().enumerate() {
            met.set(number, columns.clone().any(|column| has(closed, column)));
        }
        met
    }

    /// The next edge, or `None` when every reachable state is expanded. After a spent budget the
    /// walk goes on where it stopped. Under a census, only edges to new states are given.
    #[inline]
    pub fn next_edge(&mut self, meter: &mut Meter) -> Limited<Option<Hop>> {
        let Scratch { sum, moved, next } = &mut self.scratch;
        loop {
            let Cursor { source, menu, place } = &mut self.cursor;
            if *source as usize == self.states.len() {
                return Ok(None);
            }
            let (clock, closed, tape) = split(self.states.get(*source), self.trellis.span());
            let is_slow = self.census.is_none() && self.states.len() > MANY_STATES;
            meter.charge(4 + closed.len() + tape.len() + if is_slow { CACHE_MISS } else { 0 })?;
            next.clear();
            let letter = if clock == LEAD_IN && menu.is_none() {
                *menu = Some(self.alphabet.menu(&self.trellis, tape, 0));
                add_tapes(tape, &self.trellis.start, moved);
                moved.retain_mut(|[index, word]| {
                    *word &= !closed[*index as usize % closed.len()];
                    *word != 0
                });
                next.push(0);
                next.extend(closed);
                ARRIVAL
            } else {
                let menu = *menu.get_or_insert_with(|| self.alphabet.menu(&self.trellis, tape, clock));
                let Some(letter) = self.alphabet.letter(&self.trellis, menu, *place, meter)? else {
                    self.cursor = Cursor { source: *source + 1, ..Cursor::default() };
                    continue;
                };
                *place += 1;
                let effect = self.alphabet.effect(letter);
                let running = self.trellis.changes.last().is_some_and(|&last| clock < last);
                next.push(clock + u64::from(running));
                next.extend(closed.iter().zip(effect.closes).map(|(old, new)| old | new));
                add_tapes(tape, effect.tape, sum);
                self.trellis.advance(sum, &next[1..], moved);
                letter
            };
            moved.iter().for_each(|&pair| next.extend(pair));
            grow(&mut self.parents, 1, meter)?;
            let target = match &mut self.census {
                None => self.states.intern(next, meter)?,
                Some(census) => {
                    if !census.mark(&next[1..=self.trellis.span()], moved, meter)? {
                        continue;
                    }
                    self.states.forget_before(*source);
                    self.states.append(next, meter)?
                }
            };
            if target as usize > self.parents.len() {
                self.parents.push((*source, letter));
                meter.count(Counter::States, 1);
            }
            return Ok(Some(Hop { source: *source, letter, target }));
        }
    }

    /// Walks on to the first accepting state, whose word is a shortest one. A census is tried
    /// whenever the number of states is a power of two, from `census_from` on.
    pub fn find_accepting(&mut self, census_from: usize, meter: &mut Meter) -> Limited<Option<u32>> {
        let mut known = self.len() - 1;
        loop {
            if self.len() > known {
                known = self.len();
                if self.accepts(known as u32 - 1) {
                    return Ok(Some(known as u32 - 1));
                }
                let is_due = known >= census_from && known.is_power_of_two();
                if is_due && self.census.is_none() && self.trellis.direction == Direction::Forward {
                    self.census = Census::new(&self.trellis, self.path_to(self.cursor.source).len(), known);
                }
            }
            if self.next_edge(meter)?.is_none() {
                return Ok(None);
            }
        }
    }

    /// The letters of a shortest path to a state.
    pub fn path_to(&self, mut state: u32) -> Vec<Letter> {
        let mut path = Vec::new();
        while let Some(index) = state.checked_sub(1) {
            let (parent, letter) = self.parents[index as usize];
            path.push(letter);
            state = parent;
        }
        path.reverse();
        path
    }

    /// The values of the unknowns along a path from the first state to an accepting one.
    pub fn word(&self, path: &[Letter], meter: &mut Meter) -> Limited<Vector> {
        meter.charge(path.len())?;
        let lead_in = path.iter().position(|&letter| letter == ARRIVAL).unwrap_or(0);
        let steps = path.iter().filter(|&&letter| letter != ARRIVAL).zip(-(lead_in as i64)..);
        let added = steps.flat_map(|(&letter, clock)| {
            self.alphabet.effect(letter).rows.iter().map(move |&row| (row as usize, clock))
        });
        self.trellis.word(added, meter)
    }
}
