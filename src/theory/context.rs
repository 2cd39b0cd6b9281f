//! What the theory check, and all that is built on it, works with.

use crate::automaton::Emptiness;
use crate::limits::Meter;
use crate::term::{Inference, Pool, Prop};

/// Switches for the techniques, none of which may change a verdict. Only tests set them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tuning {
    pub skip_presolve: bool,
    /// Z3 makes every choice.
    pub skip_probe: bool,
    /// The probe never gives way to Z3.
    pub only_probe: bool,
    pub skip_unrolling: bool,
    /// Unrolling has the first turns.
    pub unroll_first: bool,
    /// Every collision is tried before the search.
    pub collisions_first: bool,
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
    /// Unlike the others, this does change verdicts.
    #[cfg(test)]
    pub fault: Option<super::Fault>,
}

#[derive(Default)]
pub(crate) struct Context {
    pub pool: Pool,
    pub meter: Meter,
    /// The automata's answers and unfinished walks, which last for one query.
    pub emptiness: Emptiness,
    pub tuning: Tuning,
}

impl Context {
    /// Notes that an inference has drawn the formula from the facts of a block, and gives it back.
    pub fn implied(&self, inference: Inference, formula: Prop) -> Prop {
        log::trace!("{inference}: the facts → {}", self.pool.trace(&[formula]));
        #[cfg(test)]
        if self.tuning.fault == Some(super::Fault::Presolve(inference)) {
            return Prop::FALSE;
        }
        formula
    }
}

impl AsMut<Meter> for Context {
    fn as_mut(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

#[cfg(test)]
impl Context {
    pub fn tune(&mut self, tuning: Tuning) {
        (self.tuning, self.emptiness.ends, self.emptiness.early_census) =
            (tuning, tuning.ends, tuning.early_census);
    }
}
