//! How the run of a script ends.

use std::io;

/// How a script ended.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    pub(super) errors: u64,
    pub(super) exited: bool,
    pub(super) aborted: bool,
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

    /// Whether a [strict](crate::Settings::strict) script ended at an error or at `unsupported`.
    pub fn aborted(&self) -> bool {
        self.aborted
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
