//! What every part of the search works with.

use super::branch::Foundation;
use super::sat::Z3;
use super::workbench::Workbench;
use crate::automaton::Emptiness;
use crate::limits::{Meter, Stop};
use crate::term::Pool;

/// Switches for the techniques, none of which may change a verdict. Only tests set them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tuning {
    /// Z3 makes every choice.
    pub skip_probe: bool,
    /// The probe makes every choice.
    pub skip_chooser: bool,
    pub skip_unrolling: bool,
    /// Unrolling has the first turns.
    pub unroll_first: bool,
    /// Equations go to the automata as they are written.
    pub skip_substitution: bool,
    pub skip_congruence: bool,
    /// No values are tried before the automata are asked, and no demand is placed without a guess.
    pub skip_shortcuts: bool,
    pub skip_blocks: bool,
    pub skip_repair: bool,
    /// Even a few facts are split into blocks, and their model is repaired.
    pub treat_as_large: bool,
    #[cfg(test)]
    pub ends: crate::automaton::Ends,
    #[cfg(test)]
    pub early_census: bool,
}

#[derive(Default)]
pub(crate) struct Context {
    pub pool: Pool,
    pub meter: Meter,
    pub emptiness: Emptiness,
    pub(super) tuning: Tuning,
    /// The Z3 instances of the last block that needed any.
    pub(super) workbench: Option<Box<Workbench>>,
    pub(super) foundation: Option<Foundation>,
    pub(super) z3: Z3,
}

impl AsMut<Meter> for Context {
    fn as_mut(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl Context {
    /// Starts the clock of a query.
    pub fn start(&mut self) {
        self.z3.await_abandoned();
        self.meter.start();
    }

    /// Frees what only the query needed.
    pub fn finish(&mut self, stop: Option<Stop>) {
        self.emptiness.clear();
        if stop == Some(Stop::Memory) {
            self.z3.abandon();
            self.z3.await_abandoned();
        }
    }

    /// Forgets every term.
    pub fn clear(&mut self) {
        (self.pool, self.workbench, self.foundation) = Default::default();
    }

    #[cfg(test)]
    pub fn tune(&mut self, tuning: Tuning) {
        (self.tuning, self.emptiness.ends, self.emptiness.early_census) =
            (tuning, tuning.ends, tuning.early_census);
    }
}
