//! The object behind Python's `Session`.

use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use acunh::{Monitor, Session, Settings};
use pyo3::prelude::*;

use crate::engine::{SolutionAutomaton, limits};
use crate::errors::{exceptions, exclusive, stopped, undrawn};
use crate::signals::{interruptible, is_signalled};

#[pyclass(frozen, module = "acunh._native")]
pub struct Interpreter {
    session: Mutex<Session>,
    monitor: Monitor,
    /// Ends the running script.
    is_off: AtomicBool,
}

/// A script ends when an answer cannot be written.
struct Answers<'a> {
    text: Vec<u8>,
    is_off: &'a AtomicBool,
}

impl Write for Answers<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_off.fetch_or(is_signalled(), Ordering::Relaxed);
        match self.is_off.load(Ordering::Relaxed) {
            true => Err(io::ErrorKind::BrokenPipe.into()),
            false => self.text.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[pymethods]
impl Interpreter {
    #[new]
    fn new(timeout: Option<f64>, memory_limit: Option<u64>, pretty: bool) -> PyResult<Interpreter> {
        let (timeout, memory_limit) = limits(timeout, memory_limit)?;
        let session = Session::with_settings(
            Settings::default().timeout(timeout).memory_limit(memory_limit).pretty(pretty),
        );
        Ok(Interpreter {
            monitor: session.monitor(),
            session: Mutex::new(session),
            is_off: AtomicBool::new(false),
        })
    }

    /// The answers, and how many of them are errors.
    fn run(&self, py: Python<'_>, script: &str) -> PyResult<(String, u64)> {
        let session = &mut *exclusive(&self.session)?;
        self.is_off.store(false, Ordering::Relaxed);
        let mut answers = Answers { text: Vec::new(), is_off: &self.is_off };
        let work = || session.run("<script>", script.as_bytes(), &mut answers);
        match interruptible(py, work)? {
            Ok(outcome) => Ok((String::from_utf8_lossy(&answers.text).into_owned(), outcome.errors())),
            Err(_) if answers.is_off.load(Ordering::Relaxed) => Err(stopped(acunh::Stop::Interrupted)),
            Err(error) => Err(exceptions::Error::new_err(error.to_string())),
        }
    }

    fn solution_automaton(&self, py: Python<'_>) -> PyResult<SolutionAutomaton> {
        let session = &mut *exclusive(&self.session)?;
        let automaton = interruptible(py, || session.draw())?;
        automaton.map(SolutionAutomaton).map_err(undrawn)
    }

    fn interrupt(&self) {
        self.is_off.store(true, Ordering::Relaxed);
        self.monitor.interrupt();
    }
}
