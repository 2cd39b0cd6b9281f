//! Runs a query without the GIL, and runs Python's signal handlers in the middle of it.
//!
//! Python runs handlers on the main thread between bytecodes, so never by itself during a query. But it also writes
//! the number of each signal to the socket given to `signal.set_wakeup_fd`. So a query puts its own socket there, and
//! reads it from the library's interrupt hook. Only when a signal has come does it take the GIL to run the handlers.
//! What it reads is passed on to the socket that was there before, such as that of an event loop.

use std::cell::{Cell, RefCell};
use std::io::Read;
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyBytes;

const SIGINT: u8 = 2;
/// The time between two looks at the socket.
const TICK: Duration = Duration::from_millis(5);

struct Sockets {
    /// A forked child shares the sockets of its parent, so it makes its own.
    process: u32,
    reader: UnixStream,
    writer: UnixStream,
}

/// The time in which signals go to our socket.
struct Watch {
    sockets: Rc<Sockets>,
    previous: RawFd,
    last_look: Instant,
    /// Ctrl-C ends a query even if its handler does not raise.
    has_ctrl_c: bool,
    raised: Option<PyErr>,
}

thread_local! {
    static SOCKETS: RefCell<Option<Rc<Sockets>>> = const { RefCell::new(None) };
    /// That of the running query. It is taken out while handlers run, for they may start queries of their own.
    static WATCH: Cell<Option<Watch>> = const { Cell::new(None) };
}

/// Only a query on the main thread gets signals.
pub fn interruptible<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let sockets = sockets()?;
    let Ok(previous) = set_wakeup_fd(py, sockets.writer.as_raw_fd()) else { return Ok(py.detach(work)) };
    let watch = Watch { sockets, previous, last_look: Instant::now(), has_ctrl_c: false, raised: None };
    // A signal from before the redirection is not in the socket.
    py.check_signals()?;
    WATCH.set(Some(watch));
    acunh::set_interrupt_hook(Some(is_signalled));
    let result = catch_unwind(AssertUnwindSafe(|| py.detach(work)));
    let raised = WATCH.take().and_then(|mut watch| watch.raised.take());
    let result = result.unwrap_or_else(|panic| resume_unwind(panic));
    raised.map_or_else(|| py.check_signals(), Err).map(|()| result)
}

/// Runs the handlers of the signals that have come, and says whether the running query must end.
pub fn is_signalled() -> bool {
    let Some(mut watch) = WATCH.take() else { return false };
    if watch.raised.is_none() && watch.last_look.elapsed() >= TICK {
        if watch.receive() {
            watch.raised = Python::attach(|py| py.check_signals().err());
        }
        watch.last_look = Instant::now();
    }
    let must_end = watch.has_ctrl_c || watch.raised.is_some();
    WATCH.set(Some(watch));
    must_end
}

impl Watch {
    /// Whether any signal has come.
    fn receive(&mut self) -> bool {
        let mut signals = Vec::new();
        // The read ends with `WouldBlock`, and keeps what came before.
        let _ = (&self.sockets.reader).read_to_end(&mut signals);
        self.has_ctrl_c |= signals.contains(&SIGINT);
        if !signals.is_empty() && self.previous >= 0 && self.previous != self.sockets.writer.as_raw_fd() {
            // This fails only if the earlier socket is closed or full, and then nobody is listening.
            let _ = Python::attach(|py| {
                py.import("os")?.call_method1("write", (self.previous, PyBytes::new(py, &signals))).map(drop)
            });
        }
        !signals.is_empty()
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let _ = Python::attach(|py| set_wakeup_fd(py, self.previous).or_else(|_| set_wakeup_fd(py, -1)));
        self.receive();
    }
}

fn sockets() -> std::io::Result<Rc<Sockets>> {
    let process = std::process::id();
    SOCKETS.with_borrow_mut(|slot| match slot {
        Some(sockets) if sockets.process == process => Ok(sockets.clone()),
        _ => {
            let (reader, writer) = UnixStream::pair()?;
            reader.set_nonblocking(true)?;
            writer.set_nonblocking(true)?;
            Ok(slot.insert(Rc::new(Sockets { process, reader, writer })).clone())
        }
    })
}

/// Fails on any thread but the main one.
fn set_wakeup_fd(py: Python<'_>, socket: RawFd) -> PyResult<RawFd> {
    static FUNCTION: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    FUNCTION.import(py, "signal", "set_wakeup_fd")?.call1((socket,))?.extract()
}
