//! Hands Z3 the first steps of every component's automaton at once, from the formulas as written.
//!
//! This finds the short solutions of wide problems, whose automata have too many letters. A
//! *closed* unrolling holds the solutions below some degree, and can only say `sat`. An *open* one
//! holds the beginnings of all solutions, of any degree, and can only say `unsat`.

mod gates;
mod open;
mod sizing;
mod steps;
mod unrolling;
mod window;

use open::Open;
use sizing::Sizing;
use unrolling::{Shape, Unrolling};
use window::Window;

use super::Context;
use super::block::{Block, Decision};
use crate::limits::Limited;
use crate::term::Prop;

#[derive(Default)]
pub(super) struct Unroller {
    /// How often the present check has doubled the size.
    pub level: u32,
    /// One for each level, so that a hard check does not slow the easy ones after it.
    closed: Vec<Option<Unrolling>>,
    open: Option<Open>,
    /// Whether the closed unrolling of this level is known to fail for the present check.
    closed_failed: bool,
    /// Known once the present check has had a turn.
    sizing: Option<Sizing>,
}

impl Unroller {
    /// Starts a new check.
    pub fn begin(&mut self) {
        (self.level, self.closed_failed, self.sizing) = (0, false, None);
    }

    pub fn is_used(&self) -> bool {
        self.all().next().is_some()
    }

    pub fn is_bloated(&self) -> bool {
        self.all().any(Unrolling::is_bloated)
    }

    fn all(&self) -> impl Iterator<Item = &Unrolling> {
        self.closed.iter().flatten().chain(self.open.as_ref().map(|open| &open.unrolling))
    }

    /// Gives `None` when the next unrolling costs more than the budget that is left.
    pub fn run(
        &mut self,
        block: &Block,
        fixed: &[Prop],
        assumed: &[Prop],
        context: &mut Context,
    ) -> Limited<Option<Decision>> {
        let sizing = match self.sizing {
            Some(sizing) => sizing,
            None => *self.sizing.insert(Sizing::of(block, context)?),
        };
        loop {
            let (closed, open) = sizing.shapes(self.level);
            let build = |shape: Shape, context: &mut Context| {
                let is_affordable = sizing.price(shape) <= context.meter.remaining();
                is_affordable.then(|| Unrolling::new(shape, block, fixed, context)).transpose()
            };
            if !self.closed_failed {
                self.closed.resize_with(self.closed.len().max(self.level as usize + 1), || None);
                let kept = &mut self.closed[self.level as usize];
                if !kept.as_ref().is_some_and(|old| old.covers(closed, block, &context.pool)) {
                    *kept = build(closed, context)?;
                }
                let Some(unrolling) = kept else { return Ok(None) };
                if let Some(model) = unrolling.find_solution(block, assumed, context)? {
                    return Ok(Some(Decision::Sat(model)));
                }
                self.closed_failed = true;
            }
            let reach = sizing.reach(self.level);
            let serves = |old: &Open| {
                old.unrolling.covers(open, block, &context.pool) && old.suits(reach, sizing.named_degree)
            };
            if !self.open.as_ref().is_some_and(serves) {
                let Some(unrolling) = build(open, context)? else { return Ok(None) };
                self.open = Some(Open::new(unrolling, Window::new(fixed, reach, context)?));
            }
            let Some(open) = &mut self.open else { return Ok(None) };
            if open.refutes(block, assumed, context)? {
                return Ok(Some(Decision::Unsat));
            }
            (self.level, self.closed_failed) = (self.level + 1, false);
        }
    }
}
