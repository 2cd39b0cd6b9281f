//! A substitution in triangular form: a value may hold atoms that were bound after it.
//!
//! Values are brought up to date only when they are read, so a long chain costs linear time.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::reasons::{Reasons, Why};
use crate::algebra::{Accumulator, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, atoms};

#[derive(Clone)]
struct Binding {
    value: Vector,
    why: Why,
    /// The number of bindings when the value last held no bound atom.
    fresh_at: usize,
}

#[derive(Clone, Default)]
pub(super) struct Bindings(HashMap<Atom, Binding>);

impl Bindings {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_bound(&self, atom: Atom) -> bool {
        self.0.contains_key(&atom)
    }

    pub fn bind(&mut self, atom: Atom, value: Vector, why: Why) {
        debug_assert!(!self.is_bound(atom) && value.get(atom.0).is_none());
        self.0.insert(atom, Binding { value, why, fresh_at: 0 });
    }

    /// Rewrites a vector until it holds no bound atom.
    pub fn resolve(
        &mut self,
        vector: &Vector,
        reasons: &mut Reasons,
        meter: &mut Meter,
    ) -> Limited<(Vector, Why)> {
        let mut pending: SmallVec<[Atom; 8]> = self.stale(vector).collect();
        while let Some(&atom) = pending.last() {
            let (binding, waiting, fresh_at) = (&self.0[&atom], pending.len(), self.len());
            if binding.fresh_at < fresh_at {
                meter.charge(binding.value.entries().len())?;
                pending.extend(self.stale(&binding.value));
                if pending.len() > waiting {
                    continue;
                }
                let rewritten = self.substitute(&binding.value, reasons, meter)?;
                self.0.entry(atom).and_modify(|binding| {
                    binding.fresh_at = fresh_at;
                    if let Some((value, why)) = rewritten {
                        (binding.value, binding.why) = (value, reasons.both(binding.why, why));
                    }
                });
            }
            pending.pop();
        }
        meter.charge(vector.cost())?;
        Ok(self.substitute(vector, reasons, meter)?.unwrap_or_else(|| (vector.clone(), Why::default())))
    }

    /// The bound atoms of a vector whose values may hold bound atoms.
    fn stale(&self, vector: &Vector) -> impl Iterator<Item = Atom> {
        atoms(vector).filter(|atom| self.0.get(atom).is_some_and(|binding| binding.fresh_at < self.len()))
    }

    /// Replaces the bound atoms by their values as they stand. Gives `None` if there are none.
    fn substitute(
        &self,
        vector: &Vector,
        reasons: &mut Reasons,
        meter: &mut Meter,
    ) -> Limited<Option<(Vector, Why)>> {
        if !atoms(vector).any(|atom| self.is_bound(atom)) {
            return Ok(None);
        }
        let (mut sum, mut why) = (Accumulator::default(), Why::default());
        for (index, factor) in vector.entries() {
            match self.0.get(&Atom(*index)) {
                Some(binding) => {
                    sum.add_scaled(factor, &binding.value, meter)?;
                    why = reasons.both(why, binding.why);
                }
                None => sum.add(*index, factor.clone()),
            }
        }
        Ok(Some((sum.finish(meter)?, why)))
    }
}
