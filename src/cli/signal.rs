//! Ctrl-C. One ends the running query with `unknown`. One between queries, or a second soon after the first, ends
//! the program; at the prompt it ends only the entry.

use std::io::{self, Read};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use acunh::Monitor;

/// A signal within so many milliseconds of the last is a copy of it: `timeout` sends one to its child, and one to
/// its process group.
const COPY_MS: u64 = 20;
/// A later one within so many is the second of a pair.
const PAIR_MS: u64 = 2000;
const NEVER: u64 = u64::MAX;

static WATCHED: OnceLock<(Monitor, Instant)> = OnceLock::new();
/// When a query was last interrupted, in milliseconds from the instant in `WATCHED`.
static INTERRUPTED_AT: AtomicU64 = AtomicU64::new(NEVER);
static HAS_PROMPT: AtomicBool = AtomicBool::new(false);
static DROPS_ENTRY: AtomicBool = AtomicBool::new(false);

/// While this is on, what would end the program only sets [`drops_entry`].
#[cfg(feature = "prompt")]
pub fn survive_ctrl_c(survives: bool) {
    HAS_PROMPT.store(survives, Relaxed);
}

/// Whether Ctrl-C has asked to drop the entry, since [`forget_ctrl_c`].
#[cfg(feature = "prompt")]
pub fn drops_entry() -> bool {
    DROPS_ENTRY.load(Relaxed)
}

/// Makes the next Ctrl-C a first one.
pub fn forget_ctrl_c() {
    INTERRUPTED_AT.store(NEVER, Relaxed);
    DROPS_ENTRY.store(false, Relaxed);
}

/// Input from a client that sends one query at a time, and may interrupt each however quickly they follow.
pub struct Dialogue<R>(pub R);

impl<R: Read> Read for Dialogue<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        // A writer that is far ahead fills the buffer. It is sending a script, and waits for no answer.
        if count < buffer.len() {
            forget_ctrl_c();
        }
        Ok(count)
    }
}

pub fn interrupt_on_ctrl_c(monitor: Monitor) {
    WATCHED.get_or_init(|| (monitor, Instant::now()));
    let handler = handle as extern "C" fn(libc::c_int);
    // SAFETY: the handler does only what a signal handler may: it reads the clock and uses atomics.
    unsafe {
        // A shell starts background jobs with the signal ignored, and they should stay so.
        if libc::signal(libc::SIGINT, handler as libc::sighandler_t) == libc::SIG_IGN {
            libc::signal(libc::SIGINT, libc::SIG_IGN);
        }
    }
}

extern "C" fn handle(signal: libc::c_int) {
    let Some((monitor, start)) = WATCHED.get() else { return };
    let now = start.elapsed().as_millis() as u64;
    let pause = now.checked_sub(INTERRUPTED_AT.load(Relaxed)).unwrap_or(NEVER);
    let is_running = monitor.running_query().is_some();
    if pause > PAIR_MS && is_running {
        INTERRUPTED_AT.store(now, Relaxed);
    } else if pause < COPY_MS && is_running {
        // The first of the two has done all that was asked.
    } else if HAS_PROMPT.load(Relaxed) {
        DROPS_ENTRY.store(true, Relaxed);
    } else {
        // SAFETY: both calls are async-signal-safe and take no pointers.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
    if is_running {
        monitor.interrupt();
    }
}
