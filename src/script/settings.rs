//! What a session is told from outside its scripts.

use std::time::Duration;

/// How a [`Session`](crate::Session) behaves. `(reset)` returns to these settings.
///
/// By default there are no limits, answers are plain SMT-LIB, and scripts can write no files.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Settings {
    pub(super) timeout: Option<Duration>,
    pub(super) memory_limit: Option<u64>,
    pub(super) pretty: bool,
    pub(super) statistics: bool,
    pub(super) explain_errors: bool,
    pub(super) output_files: bool,
    pub(super) warnings: bool,
    pub(super) strict: bool,
    pub(super) certificates: bool,
}

impl Settings {
    /// Limits the time of each query, until the script sets `:timeout`.
    pub fn timeout(self, timeout: Option<Duration>) -> Self {
        Self { timeout, ..self }
    }

    /// Limits memory during each query, in bytes.
    pub fn memory_limit(self, memory_limit: Option<u64>) -> Self {
        Self { memory_limit, ..self }
    }

    /// Writes models, unifiers, cores and recipes for people: `x ↦ b + h(b)`.
    pub fn pretty(self, pretty: bool) -> Self {
        Self { pretty, ..self }
    }

    /// Writes the statistics of each query to the diagnostic channel, standard error by default.
    pub fn statistics(self, statistics: bool) -> Self {
        Self { statistics, ..self }
    }

    /// Follows each error with its source line, and with a suggestion for a misspelt name.
    /// The extra lines are not SMT-LIB.
    pub fn explain_errors(self, explain_errors: bool) -> Self {
        Self { explain_errors, ..self }
    }

    /// Warns on the diagnostic channel before a query that follows a failed or unsupported declaration or
    /// assertion. With [`explain_errors`](Self::explain_errors), it also hints there that `declare-const` makes
    /// an unknown, after a `sat` in a script without `declare-free`.
    pub fn warnings(self, warnings: bool) -> Self {
        Self { warnings, ..self }
    }

    /// [Aborts](crate::Outcome::aborted) a script at its first error or `unsupported`. The place of an
    /// `unsupported` goes to the diagnostic channel.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Lets scripts append to files that they name as output channels.
    pub fn output_files(self, output_files: bool) -> Self {
        Self { output_files, ..self }
    }

    /// Whether each `unsat` gets a certificate, as with `--proof`, for
    /// [`Session::take_certificates`](crate::Session::take_certificates). One that cannot be made is an error.
    pub fn certificates(self, certificates: bool) -> Self {
        Self { certificates, ..self }
    }
}
