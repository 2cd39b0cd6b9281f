//! Defines the arguments of an application that must equal a defined term.
//!
//! A forger who sends the block c = E(mask + m) does not choose m; the mode's equations do. But c is a sum of what
//! the forger has seen, and the value of a defined term holds only constants and applications that have a class.
//! So E(mask + m) is one of those, and [`collapse`](super::collapse) tells which it may be. If their arguments are
//! a1 ... an, then mask + m + a1 is in the span of a2 + a1 ... an + a1. That defines m, or matches a further
//! application in the argument.
//!
//! Such a span holds more than the n values, so a match is tried only when no other definer is ready.

use super::Definitions;
use super::agenda::{Agenda, Definer};
use crate::limits::{Limited, Meter};
use crate::term::{Pool, Sum};

impl Definitions {
    /// The target is in the span of the generators, and at most one atom in all of them has no definition.
    pub(super) fn match_application(
        &mut self,
        target: Sum,
        generators: &[Sum],
        agenda: &mut Agenda,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let Some(pattern) = self.solvable(target, generators, pool) else { return Ok(()) };
        let Some(symbol) = pool.symbol(pattern).filter(|_| !pool.commutes(pattern)) else { return Ok(()) };
        let term = self.solve_for(pattern, target, generators, pool, meter)?;
        let matches = self.collapse.matches(&term, symbol, &mut self.hulls, meter)?;
        let Some((&first, others)) = matches.split_first() else { return Ok(()) };
        for place in 0..pool.arguments(pattern).len() {
            let mut difference =
                |atom| pool.add(pool.arguments(atom)[place], pool.arguments(first)[place], meter);
            let target = difference(pattern)?;
            let generators: Vec<Sum> = others.iter().map(|&it| difference(it)).collect::<Limited<_>>()?;
            meter.charge(agenda.add(Definer::Span(target, generators), pool))?;
        }
        Ok(())
    }
}
