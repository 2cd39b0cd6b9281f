//! Breaks one inference on purpose, so that the tests can show that no certificate then passes.

use super::context::Context;
use super::lemma::Lemma;
use crate::limits::Limited;
use crate::term::{Inference, Node, Prop, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// Each lemma of this inference loses its reason and its options.
    Lemma(Inference),
    /// The presolve draws false from it.
    Presolve(Inference),
    /// The presolve takes each sum to be disjoint, as if its summands had cancelled.
    Cancelling,
    /// Every check says `unsat`. In its certificate, each step of this rule loses a literal, counted from the last.
    Rule(Inference, usize),
}

impl Context {
    pub fn cancel_summands(&mut self, facts: &mut Vec<Prop>) -> Limited<()> {
        if self.tuning.fault == Some(Fault::Cancelling) {
            *facts = self.pool.replace_predicates(facts, &mut self.meter, |it, pool, _| {
                Ok(if matches!(pool[it], Node::Test(Test::Disjoint, ..)) { Prop::TRUE } else { it })
            })?;
        }
        Ok(())
    }

    pub(super) fn spoilt(&self, lemma: Lemma) -> Lemma {
        let is_broken = self.tuning.fault == Some(Fault::Lemma(lemma.inference));
        if is_broken { Lemma::conflict(lemma.inference, Vec::new()) } else { lemma }
    }
}
