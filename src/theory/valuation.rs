//! Values for the unknowns in which each representative application is still a mere name.

use hashbrown::HashMap;

use super::solved_form::SolvedForm;
use crate::algebra::{Accumulator, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool};

/// Vectors over constants, parameters and representative applications.
pub(crate) type Values = HashMap<Atom, Vector>;

pub(crate) struct Valuation {
    pub solved: SolvedForm,
    /// For the unbound unknowns that any test is about. The others are 0.
    pub values: Values,
}

impl Valuation {
    pub(super) fn value(&mut self, vector: &Vector, pool: &Pool, meter: &mut Meter) -> Limited<Vector> {
        let (resolved, _) = self.solved.resolve(vector, meter)?;
        if !resolved.indices().any(|index| pool.is_unknown(Atom(index))) {
            return Ok(resolved);
        }
        let mut sum = Accumulator::default();
        for (index, factor) in resolved.entries() {
            match self.values.get(&Atom(*index)) {
                Some(value) => sum.add_scaled(factor, value, meter)?,
                None if pool.is_unknown(Atom(*index)) => {}
                None => sum.add(*index, factor.clone()),
            }
        }
        sum.finish(meter)
    }
}
