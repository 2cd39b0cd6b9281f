//! The public face of the front end: runs a script from a reader to a writer.

use std::fmt;
use std::io::{self, Read, Write};

use super::fault::{Failure, Fault};
use super::monitor::Monitor;
use super::outcome::{Outcome, RunError};
use super::output::Output;
use super::report;
use super::run::{COMMAND, Reply, Run};
use super::settings::Settings;
use super::state::SessionState;
use crate::limits::release_free_memory;
use crate::one_liner::is_one_liner;
use crate::syntax::{Command, Piece, Splitter, Tree, Verb, is_unfinished, parse, room};
use crate::term::Quoted;
use crate::{DrawError, Error, SolutionAutomaton};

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
    state: SessionState,
}

impl Session {
    /// A session with the default settings.
    pub fn new() -> Self {
        Self::with_settings(Settings::default())
    }

    /// A session with the given settings.
    pub fn with_settings(settings: Settings) -> Self {
        let state = SessionState::new(settings);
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
    pub fn run(&mut self, name: &str, input: impl Read, output: impl Write) -> Result<Outcome, RunError> {
        let outcome = self.run_script(name, Splitter::new(input, 1), output);
        self.state.solver.rest();
        outcome
    }

    /// Solves a problem in the paper's notation, and answers for people: the verdict, the first ten unifiers
    /// and the count.
    ///
    /// The problem stands alone. It neither sees nor changes what scripts have declared or asserted, but their
    /// options hold for it. An error answer gives `name` as the file, and always shows its place.
    ///
    /// ```
    /// let mut answer = Vec::new();
    /// acunh::Session::new().run_one_liner("example", "h(X) = h(a) + h(b)", &mut answer)?;
    /// assert_eq!(String::from_utf8_lossy(&answer), "sat\n1. {X ↦ a + b}\n1 unifier\n");
    /// # Ok::<(), acunh::RunError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Only when writing fails.
    pub fn run_one_liner(&mut self, name: &str, text: &str, output: impl Write) -> Result<Outcome, RunError> {
        self.answer_one_liner(name, &Piece::whole(text, 1), false, output).map_err(RunError::Write)
    }

    /// Runs what was typed at a prompt, from the line numbered `line` on. It is a [script](Self::run) if it is
    /// blank or starts with a command or a comment, and else a [one-liner](Self::run_one_liner), such as `(X + a) = b`.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn run_entry(
        &mut self,
        name: &str,
        line: usize,
        text: &str,
        output: impl Write,
    ) -> Result<Outcome, RunError> {
        if !is_one_liner(text) {
            return self.run_script(name, Splitter::new(text.as_bytes(), line), output);
        }
        self.answer_one_liner(name, &Piece::whole(text, line), true, output).map_err(RunError::Write)
    }

    /// Whether an [entry](Self::run_entry) ends inside a command, so that a prompt should ask for more.
    pub fn is_unfinished(text: &str) -> bool {
        !is_one_liner(text) && is_unfinished(text)
    }

    /// The names of the commands, for completion.
    pub const COMMANDS: &[&str] = Verb::NAMES;

    /// The operators, sorts and declared names that are in scope, for completion. They are sorted, and
    /// have bars where they need them.
    pub fn names(&self) -> Vec<String> {
        let mut names = Vec::from_iter(self.state.names_in_scope().map(|name| Quoted(name).to_string()));
        names.sort_unstable();
        names.dedup();
        names
    }

    fn run_script(
        &mut self,
        name: &str,
        mut splitter: Splitter<impl Read>,
        mut output: impl Write,
    ) -> Result<Outcome, RunError> {
        let mut tree = Tree::default();
        let mut output = Output::new(&mut output);
        let mut outcome = Outcome::default();
        while !(outcome.exited || outcome.aborted)
            && let Some(piece) = splitter.next_piece().map_err(RunError::Read)?
        {
            self.answer(name, &piece, &mut tree, &mut output, &mut outcome).map_err(RunError::Write)?;
            if piece.text.len() > room::SMALL {
                (tree, self.state.stacks) = Default::default();
                release_free_memory();
            }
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
        let state = &mut self.state;
        let result = match parse(piece, tree) {
            Ok(command) => {
                outcome.exited = matches!(command, Command::Exit);
                state.one_liner.take_if(|_| !outcome.exited);
                Run::new(state, output, piece.text, tree).execute(command)
            }
            Err((span, error)) => Err(Fault::at(span, error)),
        };
        match result {
            Ok(Reply::Success | Reply::Written) => return output.send(&state.options.regular_channel),
            Ok(Reply::Unsupported) if state.settings.strict => {
                let place = piece.place(COMMAND);
                let remark = format!("error: {name}:{place}: this is unsupported, so the strict script ends");
                Run::new(state, output, piece.text, tree).remark(remark)?;
            }
            Ok(Reply::Unsupported) => {}
            Err(Failure::Output(error)) => return Err(error),
            Err(Failure::Script(fault)) => {
                outcome.errors += 1;
                report::error(output, name, piece, &fault);
                if state.settings.explain_errors {
                    report::explanation(output, piece, &fault, state);
                }
            }
        }
        outcome.aborted = state.settings.strict;
        let file = state.settings.warnings.then_some(name);
        state.slips.left_out(file, piece, state.scopes.len(), state.options.global_declarations);
        output.send(&state.options.regular_channel)
    }

    fn answer_one_liner(
        &mut self,
        name: &str,
        piece: &Piece<'_>,
        is_typed: bool,
        mut output: impl Write,
    ) -> io::Result<Outcome> {
        let (mut output, mut outcome) = (Output::new(&mut output), Outcome::default());
        match Run::new(&mut self.state, &mut output, piece.text, &Tree::default()).one_liner(is_typed) {
            Ok(()) => {}
            Err(Failure::Output(error)) => return Err(error),
            Err(Failure::Script(fault)) => {
                (outcome.errors, outcome.aborted) = (1, self.state.settings.strict);
                report::error(&mut output, name, piece, &fault);
                report::explanation(&mut output, piece, &fault, &self.state);
            }
        }
        output.send(&self.state.options.regular_channel).map(|()| outcome)
    }

    /// The [solution automaton](crate::Solver::solution_automaton) of what is asserted now, or of a
    /// one-liner if no command but `(exit)` has followed it.
    ///
    /// This is a query: the limits hold for it, and the monitor sees it.
    pub fn solution_automaton(&mut self) -> Result<SolutionAutomaton, Error> {
        Ok(self.draw()?)
    }

    /// Like [`solution_automaton`](Self::solution_automaton), with an error that names the limit or the construct.
    pub fn draw(&mut self) -> Result<SolutionAutomaton, DrawError> {
        let _query = self.state.monitor.begin_query();
        self.state.one_liner.as_mut().unwrap_or(&mut self.state.solver).draw()
    }

    /// The [certificates](Settings::certificates) that have been made since the last call.
    pub fn take_certificates(&mut self) -> String {
        std::mem::take(&mut self.state.certificates)
    }

    /// Forgets everything that scripts have done, as `(reset)` does. The next check is the first of a new script.
    pub fn reset(&mut self) {
        self.state.reset();
        self.state.checks = 0;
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
