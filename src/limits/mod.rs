//! Time, memory and effort: what a query may spend, and why it stopped.

#[cfg(test)]
pub(crate) mod expiry;
mod hook;
mod memory;
mod meter;
mod statistics;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use hook::set_interrupt_hook;
pub(crate) use memory::{Release, has_room, release_free_memory, share_one_heap};
pub(crate) use meter::Meter;
pub use statistics::Statistics;
pub(crate) use statistics::{Counter, Phase};

/// Why a query ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// The time limit was reached.
    #[error("the time limit was reached")]
    Timeout,
    /// The memory limit was reached.
    #[error("the memory limit was reached")]
    Memory,
    /// An [`Interrupter`] ended the query.
    #[error("the query was interrupted")]
    Interrupted,
    /// A bound on counted work was reached: in a count of unifiers that has to list them, or in the search
    /// for a well-sorted term in which a constant occurs.
    #[error("the effort limit was reached")]
    Effort,
    /// The attacker's knowledge holds an unknown that nothing determines, and no answer was found without that.
    #[error("the problem is not well formed, and neither an attack nor a refutation was found")]
    Incomplete,
    /// An answer failed the solver's own check and was withheld. This is a bug in the solver.
    #[error("an answer failed the solver's own check; please report this problem")]
    Fault,
    /// Z3 gave up for a reason other than a limit.
    #[error("Z3 failed; please report this problem")]
    Z3,
}

/// The result of work that a limit can end.
pub(crate) type Limited<T> = Result<T, Stop>;

/// Ends a solver's running query from any thread.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Ends the running query with [`Stop::Interrupted`]. Later queries are not affected.
    ///
    /// This is one atomic store, so a signal handler may call it.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed) || hook::interrupts()
    }

    fn lower(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}
