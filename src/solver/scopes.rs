//! The assertion stack.

use super::engine::Assertion;
use super::error::Error;
use super::handle::Formula;
use super::state::{ScopeStart, Solver};

/// A point to which a failed command takes the terms back.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint(usize);

/// # Assertions and scopes
///
/// Asserting, pushing and popping end the model or the core of the last check.
impl Solver {
    /// Requires the formula to hold.
    pub fn assert(&mut self, formula: Formula) -> Result<(), Error> {
        self.add(None, formula)
    }

    /// Requires the formula to hold, under a label by which a [`Core`](crate::Core) can name it.
    pub fn assert_named(&mut self, label: &str, formula: Formula) -> Result<(), Error> {
        self.add(Some(label.into()), formula)
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.forget_answer();
        self.scopes.push(ScopeStart { nodes: self.graph.len(), assertions: self.assertions.len() });
    }

    /// Closes the innermost scope, and frees all that was asserted, declared or built in it.
    pub fn pop(&mut self) -> Result<(), Error> {
        let scope = self.scopes.pop().ok_or(Error::NoScope)?;
        self.cut_back(scope);
        Ok(())
    }

    /// The number of open scopes.
    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    /// Closes every scope, and frees what is outside them too. The limits stay.
    pub fn reset_assertions(&mut self) {
        self.scopes.clear();
        self.cut_back(ScopeStart::default());
    }

    /// While this is on, popping and resetting free only assertions, and every handle stays valid.
    pub fn set_global_declarations(&mut self, global: bool) {
        self.global_declarations = global;
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.graph.len())
    }

    /// Frees the terms built since the checkpoint, none of which may have been asserted.
    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.graph.truncate(checkpoint.0);
        self.engine.lowering.truncate(checkpoint.0);
    }

    fn add(&mut self, label: Option<Box<str>>, formula: Formula) -> Result<(), Error> {
        let formula = self.graph.find_assertable(formula)?;
        self.forget_answer();
        self.assertions.push(Assertion { formula, label });
        Ok(())
    }

    fn cut_back(&mut self, scope: ScopeStart) {
        self.assertions.truncate(scope.assertions);
        self.forget_answer();
        if !self.global_declarations {
            self.roll_back(Checkpoint(scope.nodes));
        }
    }
}
