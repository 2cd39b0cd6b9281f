//! The limits of a picture that can be read.

use crate::Stop;

pub(crate) const MAX_CASES: usize = 8;
/// Of those that have an unknown inside.
pub(crate) const MAX_APPLICATIONS: usize = 4;
/// How many ways to merge the applications are looked at.
pub(super) const MAX_PARTITIONS: usize = 1000;
/// This and the next hold for each case.
pub(crate) const MAX_STATES: usize = 40;
pub(crate) const MAX_TRANSITIONS: usize = 80;
pub(crate) const MAX_UNKNOWNS: usize = 12;
pub(crate) const MAX_CONSTANTS: usize = 32;
/// In the conditions of one state, each of which counts for one more.
pub(crate) const MAX_SUMMANDS: usize = 200;
/// Formulas and subterms in the assertions.
pub(crate) const MAX_WRITTEN: usize = 4 * MAX_SUMMANDS;

/// The limit that a picture would pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Excess {
    #[error("the problem splits into more than {MAX_CASES} cases")]
    Cases,
    #[error("the problem has more than {MAX_APPLICATIONS} applications with an unknown inside")]
    Applications,
    #[error("the problem's applications can be equal in more than {MAX_PARTITIONS} ways")]
    Partitions,
    #[error("it has more than {MAX_STATES} states")]
    States,
    #[error("it has more than {MAX_TRANSITIONS} substitutions on its arrows")]
    Transitions,
    #[error("more than {MAX_UNKNOWNS} unknowns are declared")]
    Unknowns,
    #[error("more than {MAX_CONSTANTS} constants are declared")]
    Constants,
    #[error("a state has more than {MAX_SUMMANDS} summands and conditions")]
    Summands,
    #[error("the assertions have more than {MAX_WRITTEN} formulas and summands")]
    Written,
}

impl Excess {
    pub(super) fn unless(self, is_small: bool) -> Result<(), Halt> {
        if is_small { Ok(()) } else { Err(Halt::TooLarge(self)) }
    }
}

/// Why the building of a picture ends early.
pub(crate) enum Halt {
    TooLarge(Excess),
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Halt::Stopped(stop)
    }
}
