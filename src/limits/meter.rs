//! Counts work, and ends it when a limit is reached.
//!
//! Every loop whose length the input controls charges the meter. A unit is very roughly ten
//! nanoseconds, but it is counted and never timed, so budgets keep the output deterministic.

use std::time::{Duration, Instant};

use super::{Counter, Interrupter, Limited, Phase, Release, Statistics, Stop, memory};

/// Units of work between two looks at the clock.
const POLL_INTERVAL: u64 = 4096;
/// Time between two looks at the memory, which cost a system call.
const MEMORY_INTERVAL: Duration = Duration::from_millis(1);
/// Smaller allocations are left to those periodic looks.
const LARGE_ALLOCATION: usize = 1 << 20;

#[derive(Clone)]
pub(crate) struct Meter {
    pub timeout: Option<Duration>,
    pub memory_limit: Option<u64>,
    pub interrupter: Interrupter,
    statistics: Statistics,
    spent: u64,
    /// Where the innermost [`Meter::budgeted`] ends.
    ceiling: u64,
    next_poll: u64,
    started: Instant,
    memory_seen: Instant,
    phase: Phase,
    phase_started: Instant,
}

impl Default for Meter {
    fn default() -> Self {
        let now = Instant::now();
        Meter {
            timeout: None,
            memory_limit: None,
            interrupter: Interrupter::default(),
            statistics: Statistics::default(),
            spent: 0,
            ceiling: u64::MAX,
            next_poll: 0,
            started: now,
            memory_seen: now,
            phase: Phase::Normalise,
            phase_started: now,
        }
    }
}

impl AsMut<Meter> for Meter {
    fn as_mut(&mut self) -> &mut Meter {
        self
    }
}

impl Meter {
    /// Starts the clock of a new query.
    pub fn start(&mut self) {
        let now = Instant::now();
        (self.started, self.memory_seen, self.phase_started) = (now, now, now);
        self.phase = Phase::Normalise;
        self.ceiling = u64::MAX;
        self.next_poll = self.spent + POLL_INTERVAL;
        self.interrupter.lower();
    }

    pub fn clear_statistics(&mut self) {
        self.statistics = Statistics::default();
    }

    pub fn copy_statistics(&mut self, other: &Meter) {
        self.statistics.clone_from(&other.statistics);
    }

    /// Counts work whose result is wanted even if it passes the budget.
    pub fn book(&mut self, units: u64) {
        self.spent += units;
    }

    #[inline]
    pub fn charge(&mut self, units: usize) -> Limited<()> {
        self.spent += units as u64;
        #[cfg(test)]
        super::expiry::note_step(self.spent);
        if self.spent >= self.next_poll { self.poll() } else { Ok(()) }
    }

    /// Looks at every limit now.
    #[cold]
    pub fn poll(&mut self) -> Limited<()> {
        let now = Instant::now();
        self.require_time(now)?;
        if now - self.memory_seen >= MEMORY_INTERVAL {
            self.memory_seen = now;
            self.require_room(0)?;
        }
        if self.spent >= self.ceiling {
            return Err(Stop::Effort);
        }
        self.next_poll = self.ceiling.min(self.spent + POLL_INTERVAL);
        Ok(())
    }

    /// Looks at every limit but the budget, for work on another thread that may take `bytes` at once.
    pub fn poll_with_room(&self, bytes: u64) -> Limited<()> {
        self.require_time(Instant::now()).and_then(|()| self.require_room(bytes))
    }

    /// Checks, before an allocation, that it will fit.
    #[inline]
    pub fn reserve(&self, bytes: usize) -> Limited<()> {
        if bytes < LARGE_ALLOCATION { Ok(()) } else { self.require_room(bytes as u64) }
    }

    /// What an earlier query's Z3 still holds is not held against this one, which waits for it.
    pub fn require_room(&self, bytes: u64) -> Limited<()> {
        while !memory::has_room(bytes, self.memory_limit) {
            if !Release::pause_if_any() && !memory::has_room(bytes, self.memory_limit) {
                return Err(Stop::Memory);
            }
            self.require_time(Instant::now())?;
        }
        Ok(())
    }

    fn require_time(&self, now: Instant) -> Limited<()> {
        match self.timeout {
            _ if self.interrupter.is_raised() => Err(Stop::Interrupted),
            Some(timeout) if now - self.started >= timeout => Err(Stop::Timeout),
            _ => Ok(()),
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// The units left in the innermost budget.
    pub fn remaining(&self) -> u64 {
        self.ceiling.saturating_sub(self.spent)
    }

    /// Runs `work` for at most `units`, and gives `None` if it needs more. Any charge may be the last, so what
    /// outlives `work` must be consistent at each of them.
    #[cfg_attr(test, track_caller)]
    pub fn budgeted<C: AsMut<Meter>, T>(
        context: &mut C,
        units: u64,
        work: impl FnOnce(&mut C) -> Limited<T>,
    ) -> Limited<Option<T>> {
        let meter = context.as_mut();
        #[cfg(test)]
        let units = super::expiry::begin(std::panic::Location::caller(), meter.spent, units);
        let outer = meter.ceiling;
        meter.ceiling = outer.min(meter.spent.saturating_add(units));
        meter.next_poll = meter.next_poll.min(meter.ceiling);
        let result = work(context);
        #[cfg(test)]
        super::expiry::end(std::panic::Location::caller());
        let meter = context.as_mut();
        meter.ceiling = outer;
        match result {
            Err(Stop::Effort) if meter.spent < outer => Ok(None),
            other => other.map(Some),
        }
    }

    /// Runs `work` with its time booked to `phase`, less that of the phases inside it.
    pub fn timed<C: AsMut<Meter>, T>(context: &mut C, phase: Phase, work: impl FnOnce(&mut C) -> T) -> T {
        let outer = context.as_mut().enter(phase);
        let result = work(context);
        context.as_mut().enter(outer);
        result
    }

    fn enter(&mut self, phase: Phase) -> Phase {
        let now = Instant::now();
        self.statistics.add_time(self.phase, now - self.phase_started);
        self.phase_started = now;
        std::mem::replace(&mut self.phase, phase)
    }

    pub fn count(&mut self, counter: Counter, amount: usize) {
        self.statistics.add_count(counter, amount as u64);
    }

    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spin(meter: &mut Meter) -> Limited<()> {
        loop {
            meter.charge(1)?;
        }
    }

    #[test]
    fn a_spent_budget_is_caught_by_its_own_level() {
        let mut meter = Meter::default();
        let inner_ends = Meter::budgeted(&mut meter, 100, |meter| Meter::budgeted(meter, 10, spin));
        assert_eq!((inner_ends, meter.spent()), (Ok(Some(None)), 10));
        let outer_ends = Meter::budgeted(&mut meter, 10, |meter| Meter::budgeted(meter, 100, spin));
        assert_eq!((outer_ends, meter.spent()), (Ok(None), 20));
    }

    #[test]
    fn a_limit_passes_through_budgets() {
        let mut meter = Meter { timeout: Some(Duration::ZERO), ..Meter::default() };
        assert_eq!(Meter::budgeted(&mut meter, 1 << 20, spin), Err(Stop::Timeout));
    }
}
