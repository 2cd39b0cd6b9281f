//! Runs Z3 on a thread of its own.
//!
//! Z3's objects cannot move between threads, as a solver must, and Z3 can be slow to notice an
//! interrupt. So the solver's thread only waits here, watching its limits, and at one it walks away.
//! Nobody waits for the abandoned thread, except a query that needs its memory and the process's exit.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, TryRecvError, channel};
use std::thread;
use std::time::Duration;

use super::backend::{self, Backend, Question, SatReply};
use crate::limits::{Limited, Meter, Release, share_one_heap};

/// The time between two looks at the limits, and between two interrupts of an abandoned Z3.
const PATIENCE: Duration = Duration::from_millis(1);
const STACK_BYTES: usize = 8 << 20;
const INTERRUPTER_STACK_BYTES: usize = 128 << 10;
/// What Z3 takes before it has any clause.
const START_BYTES: u64 = 24 << 20;

enum Request {
    Ask(u64, Question),
    Free(u64),
    /// The release is held until Z3 has freed everything.
    Quit(Release),
}

/// An instance's place with a worker.
pub(super) struct Seat {
    number: u64,
    /// How much of the instance the worker has.
    pub sent: usize,
    requests: Sender<Request>,
}

impl Drop for Seat {
    fn drop(&mut self) {
        // A worker that has ended has freed everything.
        let _ = self.requests.send(Request::Free(self.number));
    }
}

struct Worker {
    /// Earlier seats were with earlier workers.
    first_seat: u64,
    requests: Sender<Request>,
    replies: Receiver<Limited<SatReply>>,
    abandoned: Arc<AtomicBool>,
    /// Dropping it starts the interrupts.
    _lifeline: Sender<()>,
}

/// Starts nothing until it is first asked.
#[derive(Default)]
pub(in crate::search) struct Z3 {
    worker: Option<Worker>,
    seats: u64,
}

impl Z3 {
    /// Makes sure that `seat` is with a live worker.
    pub(super) fn seat<'a>(&mut self, seat: &'a mut Option<Seat>, meter: &Meter) -> Limited<&'a mut Seat> {
        let worker = match &mut self.worker {
            Some(worker) => worker,
            vacant => {
                meter.require_room(START_BYTES + STACK_BYTES as u64)?;
                vacant.insert(Worker::spawn(self.seats)?)
            }
        };
        seat.take_if(|seat| seat.number < worker.first_seat);
        Ok(seat.get_or_insert_with(|| {
            self.seats += 1;
            Seat { number: self.seats - 1, sent: 0, requests: worker.requests.clone() }
        }))
    }

    pub(super) fn ask(&mut self, seat: &Seat, question: Question, meter: &mut Meter) -> Limited<SatReply> {
        // If the worker is gone, receiving fails too.
        let _ = seat.requests.send(Request::Ask(seat.number, question));
        let reply = loop {
            match self.worker.as_ref().map(|worker| worker.replies.recv_timeout(PATIENCE)) {
                Some(Ok(reply)) => break reply,
                Some(Err(RecvTimeoutError::Timeout)) => match meter.poll_with_room(backend::headroom()) {
                    Ok(()) => {}
                    Err(stop) => break Err(stop),
                },
                _ => break Err(backend::failure()),
            }
        };
        self.worker.take_if(|_| reply.is_err());
        reply
    }
}

impl Worker {
    fn spawn(first_seat: u64) -> Limited<Worker> {
        let ((requests, inbox), (outbox, replies), (_lifeline, cut)) = (channel(), channel(), channel());
        let abandoned = Arc::new(AtomicBool::new(false));
        let flag = abandoned.clone();
        share_one_heap();
        let builder = thread::Builder::new().name("acunh-z3".to_owned()).stack_size(STACK_BYTES);
        builder.spawn(move || work(&inbox, &outbox, cut, &flag)).map_err(|_| backend::failure())?;
        Ok(Worker { first_seat, requests, replies, abandoned, _lifeline })
    }
}

/// Tells the thread to end, and does not wait for it.
impl Drop for Worker {
    fn drop(&mut self) {
        self.abandoned.store(true, Ordering::Relaxed);
        let _ = self.requests.send(Request::Quit(Release::begin()));
    }
}

thread_local! {
    /// It is first used before Z3's own thread-local context, and so dropped after that.
    static LAST_TO_GO: Cell<Option<Release>> = const { Cell::new(None) };
}

fn work(
    inbox: &Receiver<Request>,
    outbox: &Sender<Limited<SatReply>>,
    cut: Receiver<()>,
    abandoned: &AtomicBool,
) {
    LAST_TO_GO.set(None);
    let context = z3::Context::thread_local();
    let (handle, mut backend) = (context.handle(), Backend::default());
    thread::scope(|scope| {
        let (_running, ended) = channel::<()>();
        // Z3 forgets an interrupt that comes just before a check, so they are repeated.
        let interrupt = move || {
            let _ = cut.recv();
            while ended.try_recv() == Err(TryRecvError::Empty) {
                handle.interrupt();
                let _ = ended.recv_timeout(PATIENCE);
            }
        };
        let can_be_stopped =
            thread::Builder::new().stack_size(INTERRUPTER_STACK_BYTES).spawn_scoped(scope, interrupt).is_ok();
        for request in inbox {
            match request {
                Request::Ask(seat, question) => {
                    let answer =
                        || catch_unwind(AssertUnwindSafe(|| backend.answer(seat, &question, abandoned))).ok();
                    let reply = can_be_stopped.then(answer).flatten();
                    let _ = outbox.send(reply.unwrap_or_else(|| Err(backend::failure())));
                }
                Request::Free(seat) => backend.free(seat),
                Request::Quit(release) => return LAST_TO_GO.set(Some(release)),
            }
        }
    });
}
