//! Refutes a block from the beginnings of its solutions.
//!
//! A demand may be met past the last step, so each has an *escape*. The escapes are first supposed
//! shut. Where a refutation leans on that, a [`Window`] must prove it, or the escape is opened.

use hashbrown::HashMap;

use super::unrolling::Unrolling;
use super::window::Window;
use crate::limits::Limited;
use crate::search::Context;
use crate::search::block::Block;
use crate::search::sat::Lit;
use crate::term::Prop;

pub(super) struct Open {
    pub unrolling: Unrolling,
    window: Window,
    /// The demands for which the fixed facts are known to shut the escape, or known not to.
    is_confined: HashMap<Prop, bool>,
}

impl Open {
    pub fn new(unrolling: Unrolling, window: Window) -> Open {
        Open { unrolling, window, is_confined: HashMap::new() }
    }

    /// Whether the window has this reach, and its proofs hold from the last step on when no constant
    /// stands under a higher power of h than `degree`.
    pub fn suits(&self, reach: usize, degree: usize) -> bool {
        reach <= self.window.reach && self.window.reach + degree < self.unrolling.shape.steps
    }

    pub fn refutes(&mut self, block: &Block, assumed: &[Prop], context: &mut Context) -> Limited<bool> {
        let facts = self.unrolling.assume(assumed, context)?;
        let is_doubtful = |demand: &Prop| {
            self.unrolling.escapes.contains_key(demand) && self.is_confined.get(demand) != Some(&true)
        };
        let mut shut: Vec<Prop> = block.leaves.iter().map(|&leaf| !leaf).filter(is_doubtful).collect();
        // Often one question settles them all, and spares Z3 thousands of assumptions.
        if self.is_confined.is_empty() && self.window.meets_none(&shut, context)? {
            shut.drain(..).for_each(|demand| self.record(demand, true));
        }
        while !self.has_model(&facts, &shut, context)? {
            let Unrolling { skeleton, escapes, .. } = &self.unrolling;
            let needed: Vec<Prop> =
                shut.iter().copied().filter(|demand| skeleton.sat.was_needed(!escapes[demand])).collect();
            let unproved = self.unproved(&needed, assumed, context)?;
            if unproved.is_empty() {
                // Asking again with only the proved escapes shut is quick, and trusts no core.
                return Ok(needed == shut || !self.has_model(&facts, &needed, context)?);
            }
            context.meter.charge(shut.len() * unproved.len() / 8)?;
            shut.retain(|demand| !unproved.contains(demand));
        }
        Ok(false)
    }

    fn has_model(&mut self, facts: &[Lit], shut: &[Prop], context: &mut Context) -> Limited<bool> {
        let assumptions: Vec<Lit> =
            shut.iter().map(|demand| !self.unrolling.escapes[demand]).chain(facts.iter().copied()).collect();
        self.unrolling.skeleton.sat.solve(&assumptions, context)
    }

    /// The demands whose escapes the window cannot shut. What the fixed facts alone show is kept.
    fn unproved(&mut self, demands: &[Prop], assumed: &[Prop], context: &mut Context) -> Limited<Vec<Prop>> {
        let new: Vec<Prop> =
            demands.iter().copied().filter(|demand| !self.is_confined.contains_key(demand)).collect();
        let met = self.window.met(&new, &[], context)?;
        new.into_iter().for_each(|demand| self.record(demand, !met.contains(&demand)));
        let free: Vec<Prop> = demands.iter().copied().filter(|demand| !self.is_confined[demand]).collect();
        if assumed.is_empty() { Ok(free) } else { self.window.met(&free, assumed, context) }
    }

    fn record(&mut self, demand: Prop, is_confined: bool) {
        self.is_confined.insert(demand, is_confined);
        if is_confined {
            self.unrolling.skeleton.sat.clause([!self.unrolling.escapes[&demand]]);
        }
    }
}
