//! Ctrl-C: ends the running query with `unknown`, and between queries ends the program, unless that has a prompt.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use acunh::Monitor;

static MONITOR: OnceLock<Monitor> = OnceLock::new();
static SURVIVES: AtomicBool = AtomicBool::new(false);

/// While this is on, a Ctrl-C that comes just after its query has ended does nothing.
#[cfg(feature = "prompt")]
pub fn survive_ctrl_c(survives: bool) {
    SURVIVES.store(survives, Ordering::Relaxed);
}

pub fn interrupt_on_ctrl_c(monitor: Monitor) {
    MONITOR.get_or_init(|| monitor);
    let handler = handle as extern "C" fn(libc::c_int);
    // SAFETY: the handler does only what a signal handler may.
    unsafe {
        // A shell starts background jobs with the signal ignored, and they should stay so.
        if libc::signal(libc::SIGINT, handler as libc::sighandler_t) == libc::SIG_IGN {
            libc::signal(libc::SIGINT, libc::SIG_IGN);
        }
    }
}

extern "C" fn handle(signal: libc::c_int) {
    match MONITOR.get() {
        Some(monitor) if monitor.running_query().is_some() => monitor.interrupt(),
        _ if SURVIVES.load(Ordering::Relaxed) => {}
        // SAFETY: both calls are async-signal-safe and take no pointers.
        _ => unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        },
    }
}
