//! The question that every strategy is asked, and its answers.

use super::Context;
use crate::limits::Limited;
use crate::term::{Assignment, Atom, Prop};

/// Formulas that are solved together.
pub(super) struct Block {
    pub facts: Vec<Prop>,
    /// Those of sort Term and of sort Bool.
    pub unknowns: Vec<Atom>,
    /// Those of its terms at any depth, in rising order.
    pub atoms: Vec<Atom>,
    /// Its formulas that are no connectives, unsigned.
    pub leaves: Vec<Prop>,
}

pub(super) enum Decision {
    /// With values that the evaluator has yet to check.
    Sat(Assignment),
    Unsat,
}

/// Checked values for the unknowns of some facts, or else those of the facts that cannot all hold.
pub(super) type Outcome = Result<Assignment, Vec<Prop>>;

impl Block {
    pub fn new(facts: Vec<Prop>, context: &mut Context) -> Limited<Block> {
        let contents = context.pool.contents(&facts, &mut context.meter)?;
        let unknowns = contents.unknowns(&context.pool);
        Ok(Block { facts, unknowns, atoms: contents.atoms, leaves: contents.leaves })
    }
}
