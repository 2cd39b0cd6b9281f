//! Runs a query without the GIL, and ends it at Ctrl-C.
//!
//! Python runs signal handlers on the main thread between bytecodes, so never during a query, and handing
//! each query to another thread would cost as much as a small one takes. But Python also writes the number
//! of each signal to the socket given to `signal.set_wakeup_fd`. So a query puts its own socket there while
//! it runs, and a watcher thread reads that socket and interrupts the query. What it reads is passed on to
//! the socket that was there before, such as that of an event loop.

use std::cell::RefCell;
use std::io::Read;
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyBytes;

const SIGINT: u8 = 2;
const TICK: Duration = Duration::from_millis(10);
/// The watcher ends after so many ticks without a query.
const IDLE_TICKS: u32 = 50;

type Interrupt = Box<dyn Fn() + Send>;

struct Watch {
    reader: UnixStream,
    /// Those that came during the running query.
    signals: Vec<u8>,
    query: Option<Interrupt>,
    /// `None` while there is no watcher.
    ticks_left: Option<u32>,
}

struct Wakeup {
    /// A forked child shares the sockets and lacks the watcher, so it makes its own.
    process: u32,
    writer: UnixStream,
    watch: Arc<Mutex<Watch>>,
}

thread_local! {
    static WAKEUP: RefCell<Option<Wakeup>> = const { RefCell::new(None) };
}

/// `interrupt` must make `work` return soon. Only a query on the main thread gets signals.
pub fn interruptible<T: Send>(
    py: Python<'_>,
    interrupt: impl Fn() + Send + 'static,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    let (socket, watch) = wakeup()?;
    let Ok(previous) = set_wakeup_fd(py, socket) else { return Ok(py.detach(work)) };
    let redirection = Redirection { py, previous, watch };
    // A signal from before the redirection is not in the socket.
    py.check_signals()?;
    redirection.watch(Box::new(interrupt));
    let result = py.detach(work);
    drop(redirection);
    py.check_signals().map(|()| result)
}

/// Locks what no panic can leave half changed.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn wakeup() -> std::io::Result<(RawFd, Arc<Mutex<Watch>>)> {
    WAKEUP.with_borrow_mut(|slot| {
        let process = std::process::id();
        let wakeup = match slot {
            Some(wakeup) if wakeup.process == process => wakeup,
            _ => {
                let (reader, writer) = UnixStream::pair()?;
                reader.set_nonblocking(true)?;
                writer.set_nonblocking(true)?;
                let watch = Watch { reader, signals: Vec::new(), query: None, ticks_left: None };
                slot.insert(Wakeup { process, writer, watch: Arc::new(Mutex::new(watch)) })
            }
        };
        Ok((wakeup.writer.as_raw_fd(), wakeup.watch.clone()))
    })
}

/// Fails on any thread but the main one.
fn set_wakeup_fd(py: Python<'_>, socket: RawFd) -> PyResult<RawFd> {
    static FUNCTION: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    FUNCTION.import(py, "signal", "set_wakeup_fd")?.call1((socket,))?.extract()
}

/// The time in which signals go to our socket.
struct Redirection<'py> {
    py: Python<'py>,
    previous: RawFd,
    watch: Arc<Mutex<Watch>>,
}

impl Redirection<'_> {
    fn watch(&self, interrupt: Interrupt) {
        let mut watch = lock(&self.watch);
        watch.query = Some(interrupt);
        let start = || {
            let shared = self.watch.clone();
            let watcher = move || while tick(&shared) {};
            std::thread::Builder::new().name("acunh-signals".into()).spawn(watcher).is_ok()
        };
        watch.ticks_left = (watch.ticks_left.is_some() || start()).then_some(IDLE_TICKS);
    }
}

impl Drop for Redirection<'_> {
    fn drop(&mut self) {
        // Either call fails only if the earlier socket is closed or full, and then nobody is listening.
        let _ = set_wakeup_fd(self.py, self.previous).or_else(|_| set_wakeup_fd(self.py, -1));
        let signals = {
            let mut watch = lock(&self.watch);
            watch.query = None;
            watch.receive();
            std::mem::take(&mut watch.signals)
        };
        if self.previous >= 0 && !signals.is_empty() {
            let arguments = (self.previous, PyBytes::new(self.py, &signals));
            let _ = self.py.import("os").and_then(|os| os.call_method1("write", arguments));
        }
    }
}

impl Watch {
    fn receive(&mut self) {
        // The read ends with `WouldBlock`, and keeps what came before.
        let _ = self.reader.read_to_end(&mut self.signals);
    }
}

/// Whether the watcher goes on. It interrupts at every tick, as a starting query forgets interrupts.
fn tick(watch: &Mutex<Watch>) -> bool {
    std::thread::sleep(TICK);
    let mut watch = lock(watch);
    watch.receive();
    match &watch.query {
        Some(interrupt) if watch.signals.contains(&SIGINT) => interrupt(),
        Some(_) => {}
        None => watch.ticks_left = watch.ticks_left.and_then(|ticks| ticks.checked_sub(1)),
    }
    watch.ticks_left.is_some()
}
