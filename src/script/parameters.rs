//! Lets the terms of `get-value`, `get-recipe` and `get-derivation` use the parameters that a model prints.

use indexmap::IndexMap;

use super::fault::{At, Cause, Fault, Result};
use super::run::{COMMAND, Reply, Run};
use super::state::Meaning;
use crate::syntax::{Span, Step};

impl Run<'_, '_> {
    /// Runs `work` atomically, and while it runs gives `@0`, `@1`, ... their meaning.
    pub(super) fn with_parameters(&mut self, work: fn(&mut Self) -> Result<Reply>) -> Result<Reply> {
        let used = self.used_parameters();
        if used.is_empty() {
            return self.atomically(work);
        }
        let (names, checkpoint) = (self.state.names.len(), self.state.solver.checkpoint());
        let result = self.bind_parameters(&used).and_then(|()| work(self));
        self.state.names.truncate(names);
        self.state.solver.take_back_parameters(checkpoint);
        result
    }

    /// The first use of each number. A name that a `let` of the command binds is no parameter.
    fn used_parameters(&self) -> IndexMap<usize, Span> {
        let mut used = IndexMap::new();
        for step in &self.tree.steps {
            if let Step::Name(identifier) = step
                && let Some(number) = number(identifier.name.symbol(self.source))
            {
                used.entry(number).or_insert(identifier.name);
            }
        }
        for step in &self.tree.steps {
            if let Step::Binding(name) = step
                && let Some(number) = number(name.symbol(self.source))
            {
                used.swap_remove(&number);
            }
        }
        used
    }

    fn bind_parameters(&mut self, used: &IndexMap<usize, Span>) -> Result<()> {
        // A label would outlive the model.
        if let Some(&Step::Label(label)) = self.tree.steps.iter().find(|step| matches!(step, Step::Label(_)))
        {
            return Err(Fault::at(label, Cause::LabelBesideParameter));
        }
        let terms = self.state.solver.lend_parameters(&Vec::from_iter(used.keys().copied())).at(COMMAND)?;
        for (&span, term) in used.values().zip(terms) {
            let name = span.symbol(self.source);
            let term = term.ok_or_else(|| Fault::at(span, Cause::NoSuchParameter(name.into())))?;
            self.state.names.push(name, Meaning::Constant(term));
        }
        Ok(())
    }
}

/// The n of `@n`, if it is written as a model writes it.
fn number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix('@')?;
    digits.parse().ok().filter(|number: &usize| number.to_string() == digits)
}
