//! Lets the program that embeds the solver do its own work in the middle of a query.

use std::cell::Cell;

thread_local!(static HOOK: Cell<Option<fn() -> bool>> = const { Cell::new(None) });

/// Has each query on this thread call `hook` whenever it looks at its limits, and gives the hook that was set before.
///
/// If the hook answers `true`, the query ends with [`Stop::Interrupted`](crate::Stop::Interrupted). It is called
/// thousands of times a second, with no lock held, and may use other solvers. This is for an interpreter that must
/// run its signal handlers on the thread that is busy with the query.
pub fn set_interrupt_hook(hook: Option<fn() -> bool>) -> Option<fn() -> bool> {
    HOOK.replace(hook)
}

pub(super) fn interrupts() -> bool {
    HOOK.get().is_some_and(|hook| hook())
}
