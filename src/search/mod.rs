//! The search for a solution of any formulas.
//!
//! From the top down:
//!
//! - [`incremental`] keeps a model from check to check, and [`repair`] mends it near new facts.
//! - [`schedule`] gives independent blocks, and the strategies for each, turns of growing length.
//! - [`probe`] and [`chooser`] make the choices: the first by a short dive, the second with Z3.
//! - [`branch`] is the theory check of one set of choices, by linear algebra and automata.
//! - [`unroll`] hands Z3 the first steps of all the automata at once.
//!
//! No model leaves this module before the evaluator has passed it.

mod block;
mod branch;
mod chooser;
mod context;
mod facts;
mod incremental;
mod probe;
mod region;
mod repair;
mod sat;
mod schedule;
mod shrink;
#[cfg(test)]
mod tests;
mod unroll;
mod workbench;

pub(crate) use branch::Settled;
pub(crate) use context::Context;
#[cfg(test)]
pub(crate) use context::Tuning;
use facts::Facts;
pub(crate) use incremental::Search;
use region::Region;
pub(crate) use shrink::shrink_core;

use crate::limits::Limited;
use crate::term::{Assignment, Prop};

/// A solution of the formulas, or `None` if there is none.
pub(crate) fn solve(context: &mut Context, formulas: &[Prop]) -> Limited<Option<Assignment>> {
    let mut search = Search::default();
    for &formula in formulas {
        search.assert(formula, context)?;
    }
    Ok(search.check(context)?.then(|| search.into_model()))
}

/// The conjuncts of the formulas, in groups that share no unknown.
pub(crate) fn blocks(context: &mut Context, formulas: &[Prop]) -> Limited<Vec<Vec<Prop>>> {
    let mut facts = Facts::default();
    for &formula in formulas {
        facts.add(formula, &context.pool, &mut context.meter)?;
    }
    facts.link(&context.pool, &mut context.meter)?;
    let blocks = Region::blocks(&facts, 0..facts.len() as u32, context)?;
    Ok(blocks.iter().map(|block| facts.select(block)).collect())
}
