//! The commands that read the model, and the printing of names with their values.

use std::fmt;

use super::builtin::Sort;
use super::fault::{At, Result};
use super::output::Output;
use super::run::{COMMAND, Reply, Run};
use super::state::Meaning;
use crate::Value;
use crate::solver::Expr;
use crate::syntax::Tidy;
use crate::term::{Quoted, printable};

/// The value of a term or of a formula.
pub(super) enum Valuation<'a> {
    Term(&'a Value),
    Bool(bool),
}

impl fmt::Display for Valuation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Term(value) => value.fmt(f),
            Self::Bool(truth) => truth.fmt(f),
        }
    }
}

/// Something and its value: `(x (h b))`, or for people `x ↦ h(b)`.
pub(super) struct Pair<'a, K> {
    pub(super) key: K,
    pub(super) value: Valuation<'a>,
    pub(super) pretty: bool,
}

impl<K: fmt::Display> fmt::Display for Pair<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { key, value, pretty } = self;
        match (pretty, value) {
            (false, _) => write!(f, "({key} {value})"),
            (true, Valuation::Bool(truth)) => f.write_str(&printable(&format!("{key} ↦ {truth}"))),
            (true, Valuation::Term(value)) => f.write_str(&printable(&format!("{key} ↦ {}", value.pretty()))),
        }
    }
}

/// Writes a list of pairs, or for people one pair a line.
fn write_pairs<'a, K: fmt::Display>(
    output: &mut Output<'_>,
    pairs: impl Iterator<Item = (K, Valuation<'a>)>,
    pretty: bool,
) -> Reply {
    let mut pairs = pairs.map(|(key, value)| Pair { key, value, pretty }).peekable();
    if pretty && pairs.peek().is_some() {
        pairs.for_each(|pair| writeln!(output, "{pair}"));
    } else {
        output.list(pairs);
    }
    Reply::Written
}

impl Run<'_, '_> {
    pub(super) fn get_model(&mut self) -> Result<Reply> {
        let model = self.state.solver.model().at(COMMAND)?;
        let pairs = self.state.names.iter().filter_map(|(name, meaning)| {
            let value = match *meaning {
                Meaning::Unknown(Expr::Term(term)) => Valuation::Term(model.get(term)?),
                Meaning::Unknown(Expr::Formula(formula)) => Valuation::Bool(model.truth(formula)?),
                _ => return None,
            };
            Some((Quoted(name), value))
        });
        if self.state.settings.pretty {
            return Ok(write_pairs(self.output, pairs, true));
        }
        self.output.list(pairs.map(|(name, value)| {
            let sort = match value {
                Valuation::Term(_) => Sort::Term,
                Valuation::Bool(_) => Sort::Bool,
            };
            format!("(define-fun {name} () {sort} {value})")
        }));
        Ok(Reply::Written)
    }

    pub(super) fn get_value(&mut self) -> Result<Reply> {
        self.elaborate(&[])?;
        let state = &mut *self.state;
        let (mut values, mut truths) = (Vec::new(), Vec::new());
        for operand in &state.stacks.operands {
            match operand.expr {
                Expr::Term(term) => values.push(state.solver.value(term).at(COMMAND)?),
                Expr::Formula(formula) => truths.push(state.solver.holds(formula).at(COMMAND)?),
            }
        }
        let (mut values, mut truths) = (values.iter(), truths.into_iter());
        let valuations = state.stacks.operands.iter().filter_map(|operand| match operand.expr {
            Expr::Term(_) => values.next().map(Valuation::Term),
            Expr::Formula(_) => truths.next().map(Valuation::Bool),
        });
        let keys = self.tree.roots.iter().map(|root| Tidy(root.text(self.source)));
        Ok(write_pairs(self.output, keys.zip(valuations), state.settings.pretty))
    }

    pub(super) fn get_assignment(&mut self) -> Result<Reply> {
        let state = &mut *self.state;
        // Without a model this fails even if there is no label.
        let truth = state.solver.truth(true);
        state.solver.holds(truth).at(COMMAND)?;
        let mut pairs = Vec::new();
        for (name, meaning) in state.names.iter() {
            if let Meaning::Label(Expr::Formula(formula)) = *meaning {
                let truth = state.solver.holds(formula).at(COMMAND)?;
                pairs.push((Quoted(name), Valuation::Bool(truth)));
            }
        }
        Ok(write_pairs(self.output, pairs.into_iter(), state.settings.pretty))
    }
}
