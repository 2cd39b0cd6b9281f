//! A view of a session's running query from another thread or a signal handler.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::Interrupter;

/// Watches and interrupts the queries of a [`Session`](crate::Session), also across `(reset)`.
///
/// Its methods neither lock nor allocate, so a signal handler may call them.
#[derive(Clone, Debug)]
pub struct Monitor {
    /// Counts starts and ends of queries, so it is odd while one runs.
    events: Arc<AtomicU64>,
    interrupter: Interrupter,
}

impl Monitor {
    pub(super) fn new(interrupter: Interrupter) -> Self {
        let events = Arc::default();
        Self { events, interrupter }
    }

    /// A number that identifies the running query, or `None` between queries.
    pub fn running_query(&self) -> Option<u64> {
        let events = self.events.load(Ordering::Relaxed);
        (events % 2 == 1).then_some(events / 2)
    }

    /// Makes the running query answer `unknown`. Later queries are not affected.
    pub fn interrupt(&self) {
        self.interrupter.interrupt();
    }

    /// Shows a query as running until the result is dropped.
    pub(super) fn begin_query(&self) -> RunningQuery {
        self.events.fetch_add(1, Ordering::Relaxed);
        RunningQuery(self.events.clone())
    }
}

pub(super) struct RunningQuery(Arc<AtomicU64>);

impl Drop for RunningQuery {
    fn drop(&mut self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}
