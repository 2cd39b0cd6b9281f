//! The public face of the front end: runs a script from a reader to a writer.

use std::fmt;
use std::io::{self, Read, Write};

use super::fault::{Failure, Fault};
use super::monitor::Monitor;
use super::output::Output;
use super::report;
use super::run::Run;
use super::settings::Settings;
use super::state::State;
use crate::syntax::{Command, Piece, Splitter, Tree, parse};
use crate::{Error, SolutionAutomaton};

/// Runs SMT-LIB scripts, as the `acunh` program does.
///
/// Declarations, assertions and options last from one [`run`](Self::run) to the next.
///
/// ```
/// let script = "
///     (declare-var x Term)
///     (declare-free a Term)
///     (assert (= (h x) (h a)))
///     (check-sat)
///     (get-value (x))";
/// let mut answers = Vec::new();
/// let outcome = acunh::Session::new().run("example", script.as_bytes(), &mut answers)?;
/// assert_eq!(answers, b"sat\n((x a))\n");
/// assert_eq!(outcome.errors(), 0);
/// # Ok::<(), acunh::RunError>(())
/// ```
pub struct Session {
    state: State,
}

/// How a script ended.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    errors: u64,
    exited: bool,
}

impl Outcome {
    /// How many `(error ...)` answers the script got.
    pub fn errors(&self) -> u64 {
        self.errors
    }

    /// Whether the script ended at `(exit)` and not at the end of its input.
    pub fn exited(&self) -> bool {
        self.exited
    }
}

/// Why a script could not go on. A faulty command is no such reason: it gets an error answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The reader failed, or its bytes are not text in a supported encoding.
    #[error("cannot read the script: {0}")]
    Read(io::Error),
    /// An answer could not be written.
    #[error("cannot write an answer: {0}")]
    Write(io::Error),
}

impl Session {
    /// A session with the default settings.
    pub fn new() -> Self {
        Self::with_settings(Settings::default())
    }

    /// A session with the given settings.
    pub fn with_settings(settings: Settings) -> Self {
        let state = State::new(settings);
        Self { state }
    }

    /// Runs each command of `input` as soon as it is whole, up to `(exit)` or the end.
    ///
    /// Each answer is written to `output` and flushed; neither side needs a buffer. Error answers
    /// give `name` as the file.
    ///
    /// # Errors
    ///
    /// Only when reading or writing fails.
    pub fn run(&mut self, name: &str, input: impl Read, mut output: impl Write) -> Result<Outcome, RunError> {
        let mut splitter = Splitter::new(input);
        let mut tree = Tree::default();
        let mut output = Output::new(&mut output);
        let mut outcome = Outcome::default();
        while !outcome.exited
            && let Some(piece) = splitter.next_piece().map_err(RunError::Read)?
        {
            self.answer(name, &piece, &mut tree, &mut output, &mut outcome).map_err(RunError::Write)?;
        }
        Ok(outcome)
    }

    fn answer(
        &mut self,
        name: &str,
        piece: &Piece<'_>,
        tree: &mut Tree,
        output: &mut Output<'_>,
        outcome: &mut Outcome,
    ) -> io::Result<()> {
        let result = match parse(piece, tree) {
            Ok(command) => {
                outcome.exited = matches!(command, Command::Exit);
                Run::new(&mut self.state, output, piece.text, tree).execute(command)
            }
            Err((span, error)) => Err(Fault::at(span, error)),
        };
        match result {
            Ok(()) => {}
            Err(Failure::Output(error)) => return Err(error),
            Err(Failure::Script(fault)) => {
                outcome.errors += 1;
                report::error(output, name, piece, &fault);
                if self.state.settings.explain_errors {
                    report::explanation(output, piece, &fault, &self.state);
                }
            }
        }
        output.send(&self.state.options.regular_channel)
    }

    /// The [solution automaton](crate::Solver::solution_automaton) of what is asserted now.
    ///
    /// This is a query: the limits hold for it, and the monitor sees it.
    pub fn solution_automaton(&mut self) -> Result<SolutionAutomaton, Error> {
        let _query = self.state.monitor.begin_query();
        self.state.solver.solution_automaton()
    }

    /// Forgets everything that scripts have done, as `(reset)` does.
    pub fn reset(&mut self) {
        self.state.reset();
    }

    /// A handle with which other threads can watch and interrupt queries.
    pub fn monitor(&self) -> Monitor {
        self.state.monitor.clone()
    }

    #[cfg(test)]
    pub(crate) fn solver(&mut self) -> &mut crate::Solver {
        &mut self.state.solver
    }
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("settings", &self.state.settings).finish_non_exhaustive()
    }
}
