//! Counters and phase times of one query.

use std::fmt;
use std::time::Duration;

#[derive(Clone, Copy)]
pub(crate) enum Phase {
    Normalise,
    Presolve,
    Search,
    Settle,
    Spans,
    Linear,
    Automata,
    Unroll,
    Z3,
    Evaluate,
    Enumerate,
}

const PHASES: [&str; 11] = [
    "normalise-seconds",
    "presolve-seconds",
    "search-seconds",
    "settle-seconds",
    "spans-seconds",
    "linear-seconds",
    "automata-seconds",
    "unroll-seconds",
    "z3-seconds",
    "evaluate-seconds",
    "enumerate-seconds",
];

#[derive(Clone, Copy)]
pub(crate) enum Counter {
    Blocks,
    Repairs,
    Branches,
    Lemmas,
    Automata,
    States,
    Z3Checks,
    Z3Clauses,
}

const COUNTERS: [&str; 8] =
    ["blocks", "repairs", "branches", "lemmas", "automata", "states", "z3-checks", "z3-clauses"];

/// Where the time of a query went. The set of names may change between releases.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    counts: [u64; COUNTERS.len()],
    times: [Duration; PHASES.len()],
}

impl Statistics {
    /// Each counter and each phase's time in seconds, by name.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, f64)> + '_ {
        let counts = COUNTERS.into_iter().zip(self.counts.map(|count| count as f64));
        counts.chain(PHASES.into_iter().zip(self.times.map(|time| time.as_secs_f64())))
    }

    pub(super) fn add_count(&mut self, counter: Counter, amount: u64) {
        self.counts[counter as usize] += amount;
    }

    pub(super) fn add_time(&mut self, phase: Phase, time: Duration) {
        self.times[phase as usize] += time;
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, count) in COUNTERS.iter().zip(self.counts) {
            writeln!(out, "{name} {count}")?;
        }
        for (name, time) in PHASES.iter().zip(self.times) {
            writeln!(out, "{name} {:.6}", time.as_secs_f64())?;
        }
        Ok(())
    }
}
