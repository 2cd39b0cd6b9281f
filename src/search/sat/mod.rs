//! Propositional problems for Z3. No other module names it.

mod backend;
mod thread;
mod worker;

use std::ops::Not;

use backend::{Question, SatReply};
use fixedbitset::FixedBitSet;
use worker::Seat;
pub(super) use worker::Z3;

use crate::limits::{Counter, Limited, Meter, Phase, Stop};

/// What Z3's work costs in the meter's units.
pub(super) const START_COST: u64 = 1_000_000;
pub(super) const CLAUSE_COST: u64 = 200;
const CHECK_COST: u64 = 10_000;
const VARIABLE_COST: u64 = 100;
/// With one more for every few literals of the instance.
const CONFLICT_COST: u64 = 3000;
const LITERALS_PER_UNIT: u64 = 16;
/// A shorter search would spend its time starting.
const LEAST_CONFLICTS: u64 = 500;

/// A variable, counted from 1, or its negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Lit(i32);

impl Lit {
    pub const TRUE: Lit = Lit(1);
    pub const FALSE: Lit = Lit(-1);

    pub fn signed(self, truth: bool) -> Lit {
        if truth { self } else { !self }
    }

    /// The variable that was made `steps` after this one.
    pub fn later(self, steps: usize) -> Lit {
        Lit(self.0 + steps as i32)
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(-self.0)
    }
}

/// A growing set of clauses. It keeps them all, so that it outlives a Z3 that had to be abandoned.
pub(super) struct Instance {
    variables: i32,
    /// Each clause ends in a 0.
    clauses: Vec<i32>,
    /// The size at the first answer.
    first_size: Option<usize>,
    seat: Option<Seat>,
    model: FixedBitSet,
}

impl Default for Instance {
    fn default() -> Instance {
        let (first_size, seat, model) = Default::default();
        Instance { variables: 1, clauses: vec![1, 0], first_size, seat, model }
    }
}

impl Instance {
    pub fn variable(&mut self) -> Lit {
        self.variables(1)
    }

    /// The first of `count` new variables.
    pub fn variables(&mut self, count: usize) -> Lit {
        let first = Lit(self.variables + 1);
        self.variables += count as i32;
        first
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        let start = self.clauses.len();
        for literal in literals {
            match literal {
                Lit::TRUE => return self.clauses.truncate(start),
                Lit::FALSE => {}
                Lit(number) => self.clauses.push(number),
            }
        }
        self.clauses.push(0);
    }

    /// Whether past checks have left far more than the first one needed.
    pub fn is_bloated(&self) -> bool {
        self.first_size.is_some_and(|first| self.size() > 2 * first + 10_000)
    }

    fn size(&self) -> usize {
        self.clauses.len() + 8 * self.variables as usize
    }

    /// The value in the last model.
    pub fn holds(&self, literal: Lit) -> bool {
        self.model.contains(literal.0.unsigned_abs() as usize) == (literal.0 > 0)
    }

    /// Searches for as many conflicts as the budget pays for. Z3 keeps what it learns.
    pub fn solve(&mut self, assumptions: &[Lit], z3: &mut Z3, meter: &mut Meter) -> Limited<bool> {
        meter.poll()?;
        let seat = z3.seat(&mut self.seat, meter)?;
        meter.reserve(size_of_val(&self.clauses[seat.sent..]))?;
        let clauses = self.clauses[seat.sent..].to_vec();
        seat.sent = self.clauses.len();
        let count = clauses.iter().filter(|&&number| number == 0).count();
        meter.count(Counter::Z3Clauses, count);
        meter.count(Counter::Z3Checks, 1);
        meter.book(CHECK_COST + CLAUSE_COST * count as u64 + VARIABLE_COST * self.variables as u64);
        meter.book(self.clauses.len() as u64 / 4);

        let conflict_cost = CONFLICT_COST + self.clauses.len() as u64 / LITERALS_PER_UNIT;
        // Few different limits, for setting one costs as much as a small check.
        let conflicts = 1 << (meter.remaining() / conflict_cost).max(LEAST_CONFLICTS).ilog2().min(30);
        let assumptions = assumptions.iter().map(|literal| literal.0).collect();
        let question = Question { variables: self.variables as usize, clauses, assumptions, conflicts };
        let reply = Meter::timed(meter, Phase::Z3, |meter| z3.ask(seat, question, meter))?;
        let is_satisfiable = matches!(reply, SatReply::Sat(_));
        match reply {
            SatReply::Sat(model) => self.model = model,
            SatReply::Unsat => {}
            SatReply::OutOfConflicts => {
                meter.book(meter.remaining().min(2 * u64::from(conflicts) * conflict_cost));
                return Err(Stop::Effort);
            }
        }
        self.first_size.get_or_insert(self.size());
        Ok(is_satisfiable)
    }
}
