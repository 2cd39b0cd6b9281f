//! The commands that change the assertion stack.

use super::fault::{At, Cause, Fault, MAX_SCOPES, Result};
use super::run::{COMMAND, Reply, Run};
use super::state::Level;
use crate::syntax::Span;

impl Run<'_, '_> {
    pub(super) fn assert(&mut self, span: Span) -> Result<Reply> {
        let formula = self.elaborate(&[])?[0];
        let formula = formula.formula(&self.state.solver)?;
        let solver = &mut self.state.solver;
        match self.tree.outer_label() {
            Some(label) => solver.assert_named(label.symbol(self.source), formula),
            None => solver.assert(formula),
        }
        .map_err(|error| self.state.blame(error, span))?;
        self.state.assertions.push(span.text(self.source));
        Ok(Reply::Success)
    }

    pub(super) fn push(&mut self, count: Option<Span>) -> Result<Reply> {
        let levels = self.levels(count);
        let state = &mut *self.state;
        if levels > MAX_SCOPES - state.scopes.len() {
            return Err(Fault::at(count.unwrap_or(COMMAND), Cause::TooManyScopes));
        }
        for _ in 0..levels {
            state.solver.push();
            state.scopes.push(Level {
                sorts: state.sorts.len(),
                names: state.names.len(),
                assertions: state.assertions.len(),
            });
        }
        Ok(Reply::Success)
    }

    pub(super) fn pop(&mut self, count: Option<Span>) -> Result<Reply> {
        let (levels, open) = (self.levels(count), self.state.scopes.len());
        if levels > open {
            let asked = count.map_or("1".to_owned(), |count| self.quote(count));
            let cause = Cause::TooFewScopes { asked, open };
            return Err(Fault::at(count.unwrap_or(COMMAND), cause));
        }
        for _ in 0..levels {
            self.state.solver.pop().at(COMMAND)?;
            let scope = self.state.scopes.pop().unwrap_or_default();
            self.cut_back(scope, self.state.scopes.len() + 1);
        }
        Ok(Reply::Success)
    }

    pub(super) fn reset_assertions(&mut self) -> Reply {
        self.state.solver.reset_assertions();
        self.state.scopes.clear();
        self.cut_back(Level::default(), 0);
        Reply::Success
    }

    /// Answers under the options that it then clears.
    pub(super) fn reset(&mut self) -> Result<Reply> {
        if self.state.options.print_success {
            self.output.line("success");
            self.output.send(&self.state.options.regular_channel)?;
        }
        self.state.reset();
        Ok(Reply::Written)
    }

    fn levels(&self, count: Option<Span>) -> usize {
        let levels = count.and_then(|count| count.numeral(self.source));
        usize::try_from(levels.unwrap_or(1)).unwrap_or(usize::MAX)
    }

    /// Frees what was added under `depth` pushed levels or more, all of which came after `scope`.
    fn cut_back(&mut self, scope: Level, depth: usize) {
        self.state.assertions.truncate(scope.assertions);
        if !self.state.options.global_declarations {
            self.state.names.truncate(scope.names);
            self.state.sorts.truncate(scope.sorts);
        }
        self.state.slips.cut_back(depth, self.state.names.len());
    }
}
