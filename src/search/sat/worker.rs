//! Runs Z3 on a thread of its own.
//!
//! Z3's objects cannot move between threads, as a solver must, and Z3 can be slow to notice an
//! interrupt. So the solver's thread only waits here, watching its limits, and at one it walks away.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};
use z3::ast::Bool;
use z3::{Params, SatResult, Solver};

use crate::limits::{Limited, Meter, Stop};

/// The time between two looks at the limits, and between two interrupts of an abandoned Z3.
const PATIENCE: Duration = Duration::from_millis(2);
const STACK_BYTES: usize = 16 << 20;

pub(super) struct Question {
    pub variables: usize,
    /// Those that are new to the instance.
    pub clauses: Vec<i32>,
    pub assumptions: Vec<i32>,
    pub conflicts: u32,
}

pub(super) enum Reply {
    Sat(FixedBitSet),
    /// With the assumptions that were needed, in rising order.
    Unsat(Vec<i32>),
    OutOfConflicts,
}

enum Request {
    Ask(u64, Question),
    Free(u64),
    Quit,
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
    replies: Receiver<Reply>,
    abandoned: Arc<AtomicBool>,
    /// Dropping it starts the interrupts.
    lifeline: Sender<()>,
    thread: JoinHandle<()>,
}

/// Starts nothing until it is first asked.
#[derive(Default)]
pub(in crate::search) struct Z3 {
    worker: Option<Worker>,
    abandoned: Vec<JoinHandle<()>>,
    seats: u64,
}

impl Z3 {
    /// Makes sure that `seat` is with a live worker.
    pub(super) fn seat<'a>(&mut self, seat: &'a mut Option<Seat>) -> Limited<&'a mut Seat> {
        let worker = match &mut self.worker {
            Some(worker) => worker,
            vacant => vacant.insert(Worker::spawn(self.seats)?),
        };
        seat.take_if(|seat| seat.number < worker.first_seat);
        Ok(seat.get_or_insert_with(|| {
            self.seats += 1;
            Seat { number: self.seats - 1, sent: 0, requests: worker.requests.clone() }
        }))
    }

    pub(super) fn ask(&mut self, seat: &Seat, question: Question, meter: &mut Meter) -> Limited<Reply> {
        // If the worker is gone, receiving fails too.
        let _ = seat.requests.send(Request::Ask(seat.number, question));
        let stop = loop {
            match self.worker.as_ref().map(|worker| worker.replies.recv_timeout(PATIENCE)) {
                Some(Ok(reply)) => return Ok(reply),
                Some(Err(RecvTimeoutError::Timeout)) => match meter.poll() {
                    Ok(()) | Err(Stop::Effort) => {}
                    Err(stop) => break stop,
                },
                // Z3 gives up on clauses only when it runs out of memory.
                _ => break Stop::Memory,
            }
        };
        self.abandon();
        Err(stop)
    }

    /// Tells the worker to end, and does not wait for it.
    pub fn abandon(&mut self) {
        if let Some(Worker { requests, abandoned, lifeline, thread, .. }) = self.worker.take() {
            abandoned.store(true, Ordering::Relaxed);
            let _ = requests.send(Request::Quit);
            drop(lifeline);
            self.abandoned.push(thread);
        }
    }

    pub fn await_abandoned(&mut self) {
        for thread in self.abandoned.drain(..) {
            // What went wrong there was reported when its reply failed to come.
            let _ = thread.join();
        }
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        self.abandon();
        self.await_abandoned();
    }
}

impl Worker {
    fn spawn(first_seat: u64) -> Limited<Worker> {
        let ((requests, inbox), (outbox, replies), (lifeline, cut)) = (channel(), channel(), channel::<()>());
        let abandoned = Arc::new(AtomicBool::new(false));
        let flag = abandoned.clone();
        let work = move || {
            let context = z3::Context::thread_local();
            let handle = context.handle();
            let (running, ended) = channel::<()>();
            thread::scope(|scope| {
                // Z3 forgets an interrupt that comes just before a check, so they are repeated.
                let interrupt = move || {
                    let _ = cut.recv();
                    while ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                        handle.interrupt();
                    }
                };
                if thread::Builder::new().spawn_scoped(scope, interrupt).is_ok() {
                    serve(inbox, outbox, &flag, running);
                }
            });
        };
        let builder = thread::Builder::new().name("acunh-z3".to_owned()).stack_size(STACK_BYTES);
        let thread = builder.spawn(work).map_err(|_| Stop::Memory)?;
        Ok(Worker { first_seat, requests, replies, abandoned, lifeline, thread })
    }
}

/// Answers until it is told to quit or Z3 fails. Returning closes both senders.
fn serve(inbox: Receiver<Request>, outbox: Sender<Reply>, abandoned: &AtomicBool, _running: Sender<()>) {
    let (mut problems, mut literals) = (HashMap::new(), Literals::default());
    for request in inbox {
        match request {
            Request::Ask(seat, question) => {
                let problem = problems.entry(seat).or_insert_with(Problem::new);
                if problem
                    .answer(&question, &mut literals, abandoned)
                    .is_none_or(|reply| outbox.send(reply).is_err())
                {
                    return;
                }
            }
            Request::Free(seat) => drop(problems.remove(&seat)),
            Request::Quit => return,
        }
    }
}

/// Each variable and its negation. All instances use the same ones.
#[derive(Default)]
struct Literals(Vec<[Bool; 2]>);

impl Literals {
    fn get(&self, number: i32) -> &Bool {
        &self.0[number.unsigned_abs() as usize][usize::from(number < 0)]
    }
}

struct Problem {
    solver: Solver,
    conflicts: u32,
}

impl Problem {
    fn new() -> Problem {
        // This logic selects Z3's incremental SAT solver, which is much the fastest on clauses.
        Problem { solver: Solver::new_for_logic("QF_FD").unwrap_or_default(), conflicts: 0 }
    }

    fn answer(
        &mut self,
        question: &Question,
        literals: &mut Literals,
        abandoned: &AtomicBool,
    ) -> Option<Reply> {
        let is_wanted = || (!abandoned.load(Ordering::Relaxed)).then_some(());
        if std::mem::replace(&mut self.conflicts, question.conflicts) != question.conflicts {
            let mut params = Params::new();
            params.set_u32("max_conflicts", question.conflicts);
            // Otherwise Z3 takes over the process's handler for the length of each check.
            params.set_bool("ctrl_c", false);
            self.solver.set_params(&params);
        }
        for number in literals.0.len()..=question.variables {
            is_wanted()?;
            let variable = Bool::new_const(number as u32);
            let negation = variable.not();
            literals.0.push([variable, negation]);
        }
        let mut clause: Vec<&Bool> = Vec::new();
        for &number in &question.clauses {
            if number != 0 {
                clause.push(literals.get(number));
                continue;
            }
            is_wanted()?;
            match clause[..] {
                [] => self.solver.assert(Bool::from_bool(false)),
                [unit] => self.solver.assert(unit),
                _ => self.solver.assert(Bool::or(&clause)),
            }
            clause.clear();
        }
        let assumptions: Vec<Bool> =
            question.assumptions.iter().map(|&number| literals.get(number).clone()).collect();
        Some(match self.solver.check_assumptions(&assumptions) {
            SatResult::Unsat => {
                let needed: HashSet<Bool> = self.solver.get_unsat_core().into_iter().collect();
                let mut core = question.assumptions.clone();
                core.retain(|&number| needed.contains(literals.get(number)));
                core.sort_unstable();
                Reply::Unsat(core)
            }
            SatResult::Unknown => {
                self.solver.get_reason_unknown()?.contains("conflicts").then_some(Reply::OutOfConflicts)?
            }
            SatResult::Sat => {
                let model = self.solver.get_model()?;
                let mut values = FixedBitSet::with_capacity(question.variables + 1);
                for (number, [variable, _]) in literals.0[..=question.variables].iter().enumerate() {
                    values.set(
                        number,
                        model.get_const_interp(variable).and_then(|value| value.as_bool()) == Some(true),
                    );
                }
                Reply::Sat(values)
            }
        })
    }
}
