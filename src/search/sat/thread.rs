//! What Z3's own thread does: it answers requests until it is told to quit, or has rested for long.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::thread;
use std::time::{Duration, Instant};

use super::backend::{self, Backend, Question, SatReply};
use crate::limits::{Limited, Release, release_free_memory};

/// The time between two looks at the limits, and between two interrupts of an abandoned Z3.
pub(super) const PATIENCE: Duration = Duration::from_millis(1);
const INTERRUPTER_STACK_BYTES: usize = 128 << 10;
/// How long a thread rests before it ends, and how long if the process has more than a few.
const LONG_REST: Duration = Duration::from_millis(500);
const SHORT_REST: Duration = Duration::from_millis(25);
const FEW_THREADS: usize = 4;

static THREADS: AtomicUsize = AtomicUsize::new(0);

/// A release is held until Z3 has freed what the request is about.
pub(super) enum Request {
    Ask(u64, Question),
    Free(u64, Release),
    /// No query is running.
    Rest,
    Quit(Release),
}

/// What the solver and the thread tell each other outside the channels.
#[derive(Default)]
pub(super) struct Flags {
    pub is_abandoned: AtomicBool,
    /// Set by the solver when a rest begins. Whoever clears it decides how the rest ends: the solver goes on with
    /// the thread, or the thread ends. So a thread never ends inside a query.
    pub is_resting: AtomicBool,
}

/// A message on this channel starts the interrupts.
pub(super) type Alarm = (Sender<()>, Receiver<()>);

/// Hands back the pages that Z3 has freed, and only then ends the release.
struct Ending {
    _release: Release,
}

impl Drop for Ending {
    fn drop(&mut self) {
        release_free_memory();
    }
}

thread_local! {
    /// It is first used before Z3's own thread-local context, and so dropped after that.
    static LAST_TO_GO: Cell<Option<Ending>> = const { Cell::new(None) };
}

pub(super) fn work(
    inbox: &Receiver<Request>,
    outbox: &Sender<Limited<SatReply>>,
    alarm: Alarm,
    flags: &Flags,
) {
    LAST_TO_GO.set(None);
    THREADS.fetch_add(1, Ordering::Relaxed);
    let (context, (wake_interrupter, alarm)) = (z3::Context::thread_local(), alarm);
    let (handle, mut backend) = (context.handle(), Backend::default());
    thread::scope(|scope| {
        let (running, ended) = channel::<()>();
        // Z3 forgets an interrupt that comes just before a check, so they are repeated.
        let interrupt = move || {
            let _ = alarm.recv();
            while ended.try_recv() == Err(TryRecvError::Empty) {
                handle.interrupt();
                let _ = ended.recv_timeout(PATIENCE);
            }
        };
        let can_be_stopped =
            thread::Builder::new().stack_size(INTERRUPTER_STACK_BYTES).spawn_scoped(scope, interrupt).is_ok();
        let mut rests_since = None;
        while let Some(request) = receive(inbox, rests_since, flags) {
            match request {
                Request::Ask(seat, question) => {
                    rests_since = None;
                    let answer = || backend.answer(seat, &question, &flags.is_abandoned);
                    let reply = can_be_stopped.then(|| catch_unwind(AssertUnwindSafe(answer)).ok()).flatten();
                    let _ = outbox.send(reply.unwrap_or_else(|| Err(backend::failure())));
                }
                Request::Free(seat, _release) => backend.free(seat),
                Request::Rest => rests_since = Some(Instant::now()),
                Request::Quit(_release) => {
                    LAST_TO_GO.set(Some(Ending { _release }));
                    break;
                }
            }
        }
        drop(running);
        let _ = wake_interrupter.send(());
    });
    THREADS.fetch_sub(1, Ordering::Relaxed);
}

/// The next request. At the end of a rest, the thread asks itself to quit.
fn receive(inbox: &Receiver<Request>, rests_since: Option<Instant>, flags: &Flags) -> Option<Request> {
    if let Some(start) = rests_since {
        loop {
            if let Ok(request) = inbox.recv_timeout(SHORT_REST) {
                return Some(request);
            }
            if start.elapsed() >= LONG_REST || THREADS.load(Ordering::Relaxed) > FEW_THREADS {
                break;
            }
        }
        if let Some(release) = Release::begin_unless_exiting()
            && flags.is_resting.swap(false, Ordering::SeqCst)
        {
            return Some(Request::Quit(release));
        }
    }
    inbox.recv().ok()
}
