//! Runs Z3 on a [thread](super::thread) of its own.
//!
//! Z3's objects cannot move between threads, as a solver must, and Z3 can be slow to notice an
//! interrupt. So the solver's thread only waits here, watching its limits, and at one it walks away.
//! Nobody waits for the abandoned thread, except a query that needs its memory, a fork and the process's exit.
//!
//! A thread is also lost when it ends after a rest, and in a forked child. Each instance keeps its clauses, so
//! the next query starts another thread and loses only what Z3 had learned.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};

use super::backend::{self, Question, SatReply};
use super::thread::{Flags, PATIENCE, Request, work};
use crate::limits::{Limited, Meter, Release, share_one_heap};

const STACK_BYTES: usize = 8 << 20;
/// What Z3 takes before it has any clause.
const START_BYTES: u64 = 24 << 20;

/// A channel to a thread, which is dead in a forked child.
struct Line<T> {
    sender: Sender<T>,
    process: u32,
}

impl<T> Line<T> {
    fn new(sender: Sender<T>) -> Line<T> {
        Line { sender, process: std::process::id() }
    }

    fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }

    /// A thread that has ended has freed everything, and needs no message.
    fn send(&self, message: T) {
        if !self.is_inherited() {
            let _ = self.sender.send(message);
        }
    }
}

impl<T> Drop for Line<T> {
    fn drop(&mut self) {
        // Closing the channel takes a lock that the parent's thread may have held at the fork.
        if self.is_inherited() {
            std::mem::forget(self.sender.clone());
        }
    }
}

/// An instance's place with a worker.
pub(super) struct Seat {
    number: u64,
    /// How much of the instance the worker has.
    pub sent: usize,
    requests: Line<Request>,
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.requests.send(Request::Free(self.number, Release::begin()));
    }
}

struct Worker {
    /// Earlier seats were with earlier workers.
    first_seat: u64,
    requests: Line<Request>,
    replies: Receiver<Limited<SatReply>>,
    alarm: Line<()>,
    flags: Arc<Flags>,
    was_told_to_rest: bool,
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
        self.worker.take_if(|worker| !worker.wake());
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
            Seat { number: self.seats - 1, sent: 0, requests: Line::new(worker.requests.sender.clone()) }
        }))
    }

    pub(super) fn ask(&mut self, seat: &Seat, question: Question, meter: &mut Meter) -> Limited<SatReply> {
        // If the worker is gone, receiving fails too.
        seat.requests.send(Request::Ask(seat.number, question));
        let reply = loop {
            let worker = self.worker.as_ref().filter(|worker| !worker.requests.is_inherited());
            match worker.map(|worker| worker.replies.recv_timeout(PATIENCE)) {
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

    /// Lets the thread end, unless it is soon asked again.
    pub fn rest(&mut self) {
        if let Some(worker) = &mut self.worker
            && !std::mem::replace(&mut worker.was_told_to_rest, true)
        {
            worker.flags.is_resting.store(true, Ordering::SeqCst);
            worker.requests.send(Request::Rest);
        }
    }
}

impl Worker {
    fn spawn(first_seat: u64) -> Limited<Worker> {
        let ((requests, inbox), (outbox, replies), alarm) = (channel(), channel(), channel());
        let flags = Arc::new(Flags::default());
        let (requests, alarm_line, shared) = (Line::new(requests), Line::new(alarm.0.clone()), flags.clone());
        share_one_heap();
        Release::guard_exit_and_fork();
        let builder = std::thread::Builder::new().name("acunh-z3".to_owned()).stack_size(STACK_BYTES);
        builder.spawn(move || work(&inbox, &outbox, alarm, &shared)).map_err(|_| backend::failure())?;
        Ok(Worker { first_seat, requests, replies, alarm: alarm_line, flags, was_told_to_rest: false })
    }

    /// Ends any rest, and says whether the thread is still there.
    fn wake(&mut self) -> bool {
        !self.requests.is_inherited()
            && (!std::mem::take(&mut self.was_told_to_rest)
                || self.flags.is_resting.swap(false, Ordering::SeqCst))
    }
}

/// Tells the thread to end, and does not wait for it.
impl Drop for Worker {
    fn drop(&mut self) {
        self.flags.is_abandoned.store(true, Ordering::Relaxed);
        self.requests.send(Request::Quit(Release::begin()));
        self.alarm.send(());
    }
}
