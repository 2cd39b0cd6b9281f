//! What the run of one command may read and change, and its undoing after a failure.

use std::fmt::Display;
use std::io;

use super::fault::Result;
use super::output::Output;
use super::report;
use super::state::SessionState;
use crate::syntax::{Abridged, Span, Tidy, Tree};
use crate::term::Printable;

/// What a command that did not fail has to say.
pub(super) enum Reply {
    /// Nothing but `success`, if that is asked for.
    Success,
    /// It has written its answer.
    Written,
    /// It has written `unsupported`.
    Unsupported,
}

/// One command, with all that it may read and change.
pub(super) struct Run<'a, 'w> {
    pub(super) state: &'a mut SessionState,
    pub(super) output: &'a mut Output<'w>,
    pub(super) source: &'a str,
    pub(super) tree: &'a Tree,
}

/// The place of a fault that concerns the command as a whole.
pub(super) const COMMAND: Span = Span::START;

impl<'a, 'w> Run<'a, 'w> {
    pub(super) fn new(
        state: &'a mut SessionState,
        output: &'a mut Output<'w>,
        source: &'a str,
        tree: &'a Tree,
    ) -> Self {
        Self { state, output, source, tree }
    }

    pub(super) fn say(&mut self, answer: &str) -> Reply {
        self.output.line(answer);
        Reply::Written
    }

    /// The source at `span`, for a message.
    pub(super) fn quote(&self, span: Span) -> String {
        Abridged(&Tidy(span.text(self.source)).to_string()).to_string()
    }

    /// Answers for a command or an option whose `name` is not among the `known` ones.
    pub(super) fn unsupported(&mut self, name: Span, known: impl IntoIterator<Item = &'static str>) -> Reply {
        self.output.line("unsupported");
        if self.state.settings.explain_errors {
            report::suggest(self.output, name.text(self.source), known, |word| word);
        }
        Reply::Unsupported
    }

    /// Answers for a known command in a form that the solver lacks.
    pub(super) fn unsupported_form(&mut self) -> Reply {
        self.output.line("unsupported");
        Reply::Unsupported
    }

    /// Sends the answer so far, and then a line on the diagnostic channel.
    pub(super) fn remark(&mut self, line: impl Display) -> io::Result<()> {
        self.output.send(&self.state.options.regular_channel)?;
        writeln!(self.output, "{}", Printable(line));
        self.output.send(&self.state.options.diagnostic_channel)
    }

    /// Says so if the problem lacks a declaration or an assertion that the script meant it to have.
    pub(super) fn warn_of_omissions(&mut self) -> io::Result<()> {
        self.state.slips.take_warning().map_or(Ok(()), |warning| self.remark(warning))
    }

    /// Runs `work`, and forgets its labels and terms if it fails.
    pub(super) fn atomically<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (names, checkpoint) = (self.state.names.len(), self.state.solver.checkpoint());
        let result = work(self);
        if result.is_err() {
            self.state.names.truncate(names);
            self.state.solver.roll_back(checkpoint);
        }
        result
    }

    /// Runs a query in sight of the monitor.
    pub(super) fn query<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.state.meter.start();
        let _query = self.state.monitor.begin_query();
        work(self)
    }

    /// Follows the answer to a query with its statistics, if they are asked for.
    pub(super) fn report_statistics(&mut self) -> Result<Reply> {
        if self.state.settings.statistics {
            let options = &self.state.options;
            self.output.send(&options.regular_channel)?;
            write!(self.output, "{}", self.state.solver.statistics());
            self.output.send(&options.diagnostic_channel)?;
        }
        Ok(Reply::Written)
    }
}
