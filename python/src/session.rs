//! The object behind Python's `Session`.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use acunh::{Monitor, Session, Settings};
use pyo3::prelude::*;

use crate::engine::{SolutionAutomaton, duration};
use crate::errors::{exceptions, exclusive, raise, stopped};
use crate::signals::interruptible;

#[pyclass(frozen, module = "acunh._native")]
pub struct Interpreter {
    session: Mutex<Session>,
    switch: Switch,
}

/// Ends the running query, and the script with it.
#[derive(Clone)]
struct Switch {
    monitor: Monitor,
    is_off: Arc<AtomicBool>,
}

impl Switch {
    fn turn_off(&self) {
        self.is_off.store(true, Ordering::Relaxed);
        self.monitor.interrupt();
    }
}

/// A script ends when an answer cannot be written.
struct Answers<'a> {
    text: Vec<u8>,
    is_off: &'a AtomicBool,
}

impl Write for Answers<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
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
        let settings =
            Settings::default().timeout(duration(timeout)?).memory_limit(memory_limit).pretty(pretty);
        let session = Session::with_settings(settings);
        let switch = Switch { monitor: session.monitor(), is_off: Arc::default() };
        Ok(Interpreter { session: Mutex::new(session), switch })
    }

    /// The answers, and how many of them are errors.
    fn run(&self, py: Python<'_>, script: &str) -> PyResult<(String, u64)> {
        let (session, switch) = (&mut *exclusive(&self.session)?, self.switch.clone());
        switch.is_off.store(false, Ordering::Relaxed);
        let mut answers = Answers { text: Vec::new(), is_off: &self.switch.is_off };
        let work = || session.run("<script>", script.as_bytes(), &mut answers);
        match interruptible(py, move || switch.turn_off(), work)? {
            Ok(outcome) => Ok((String::from_utf8_lossy(&answers.text).into_owned(), outcome.errors())),
            Err(_) if answers.is_off.load(Ordering::Relaxed) => Err(stopped(acunh::Stop::Interrupted)),
            Err(error) => Err(exceptions::Error::new_err(error.to_string())),
        }
    }

    fn solution_automaton(&self, py: Python<'_>) -> PyResult<SolutionAutomaton> {
        let (session, switch) = (&mut *exclusive(&self.session)?, self.switch.clone());
        let automaton = interruptible(py, move || switch.turn_off(), || session.solution_automaton())?;
        automaton.map(SolutionAutomaton).map_err(raise)
    }

    fn interrupt(&self) {
        self.switch.turn_off();
    }
}
