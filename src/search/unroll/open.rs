//! Refutes a block from the beginnings of its solutions.
//!
//! A demand may be met past the last step, so each has an *escape*. The escapes are first supposed
//! shut. Where a refutation leans on that, a [`Window`] must prove it, or the escape is opened.

use hashbrown::HashMap;

use super::unrolling::Unrolling;
use super::window::Window;
use crate::limits::Limited;
use crate::search::Context;
use crate::search::sat::Lit;
use crate::search::schedule::Block;
use crate::term::Prop;

pub(super) struct Open {
    pub unrolling: Unrolling,
    /// That of the window.
    reach: usize,
    window: Option<Window>,
    /// The demands for which the fixed facts are known to shut the escape, or known not to.
    is_confined: HashMap<Prop, bool>,
}

impl Open {
    pub fn new(unrolling: Unrolling, reach: usize) -> Open {
        Open { unrolling, reach, window: None, is_confined: HashMap::new() }
    }

    /// Whether the window has this reach, and its proofs hold from the last step on when no constant
    /// stands under a higher power of h than `degree`.
    pub fn suits(&self, reach: usize, degree: usize) -> bool {
        reach <= self.reach && self.reach + degree < self.unrolling.shape.steps
    }

    pub fn refutes(
        &mut self,
        block: &Block,
        fixed: &[Prop],
        assumed: &[Prop],
        context: &mut Context,
    ) -> Limited<bool> {
        let facts = self.unrolling.assume(assumed, context)?;
        let Open { unrolling: Unrolling { skeleton, escapes, .. }, is_confined, .. } = self;
        let is_doubtful =
            |demand: &Prop| escapes.contains_key(demand) && is_confined.get(demand) != Some(&true);
        let mut shut: Vec<Prop> = block.leaves.iter().map(|&leaf| !leaf).filter(is_doubtful).collect();
        let window = match &mut self.window {
            Some(window) => window,
            vacant => {
                let mut window = Window::new(fixed, self.reach, context)?;
                // Often one question settles them all, and spares Z3 thousands of assumptions.
                if window.meets_none(&shut, context)? {
                    for demand in shut.drain(..) {
                        is_confined.insert(demand, true);
                        skeleton.sat.clause([!escapes[&demand]]);
                    }
                }
                vacant.insert(window)
            }
        };
        let assumptions = |shut: &[Prop]| -> Vec<Lit> {
            shut.iter().map(|demand| !escapes[demand]).chain(facts.clone()).collect()
        };
        loop {
            if skeleton.sat.solve(&assumptions(&shut), context)? {
                return Ok(false);
            }
            let mut needed = shut.clone();
            needed.retain(|demand| skeleton.sat.was_needed(!escapes[demand]));
            let new: Vec<Prop> =
                needed.iter().copied().filter(|demand| !is_confined.contains_key(demand)).collect();
            is_confined.extend(window.met(&new, &[], context)?.into_iter().map(|demand| (demand, false)));
            for &demand in new.iter().filter(|&&demand| *is_confined.entry(demand).or_insert(true)) {
                skeleton.sat.clause([!escapes[&demand]]);
            }
            needed.retain(|demand| !is_confined[demand]);
            let opened =
                if assumed.is_empty() { needed.clone() } else { window.met(&needed, assumed, context)? };
            if opened.is_empty() {
                // Asking again with only the proved escapes shut is quick, and trusts no core.
                return Ok(shut.is_empty() || !skeleton.sat.solve(&assumptions(&needed), context)?);
            }
            context.meter.charge(shut.len() * opened.len() / 8)?;
            shut.retain(|demand| !opened.contains(demand));
        }
    }
}
