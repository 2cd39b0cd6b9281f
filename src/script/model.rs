//! The commands that read the model, and the printing of names with their values.

use std::fmt;

use super::Settings;
use super::apply::terms;
use super::fault::{At, Result};
use super::output::{Joined, Output};
use super::run::{COMMAND, Reply, Run};
use super::state::Meaning;
use crate::limits::Meter;
use crate::solver::Expr;
use crate::syntax::Tidy;
use crate::term::{Printable, Quoted};
use crate::{Error, Value};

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

/// How something is written with its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// `(x (h b))`
    Plain,
    /// `(define-fun x () Term (h b))`
    Definition,
    /// `x ↦ h(b)`
    Pretty,
}

impl Form {
    pub(super) fn unless_pretty(self, settings: &Settings) -> Form {
        if settings.pretty { Form::Pretty } else { self }
    }
}

pub(super) struct Pair<'a, K> {
    pub(super) key: K,
    pub(super) value: Valuation<'a>,
    pub(super) form: Form,
}

impl<K: fmt::Display> fmt::Display for Pair<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { key, value, form } = self;
        match (form, value) {
            (Form::Plain, _) => write!(f, "({key} {value})"),
            (Form::Definition, Valuation::Term(_)) => write!(f, "(define-fun {key} () Term {value})"),
            (Form::Definition, Valuation::Bool(_)) => write!(f, "(define-fun {key} () Bool {value})"),
            (Form::Pretty, Valuation::Term(value)) => {
                write!(f, "{} ↦ {}", Printable(key), Printable(value.pretty()))
            }
            (Form::Pretty, Valuation::Bool(truth)) => write!(f, "{} ↦ {truth}", Printable(key)),
        }
    }
}

/// Writes a list of pairs, or for people one pair a line.
fn write_pairs<'a, K: fmt::Display>(
    output: &mut Output<'_>,
    meter: &mut Meter,
    pairs: impl Iterator<Item = (K, Valuation<'a>)>,
    form: Form,
) -> Result<Reply> {
    let pairs: Vec<_> = pairs.map(|(key, value)| Pair { key, value, form }).collect();
    let written = if form == Form::Pretty && !pairs.is_empty() {
        output.write_within(meter, format_args!("{}\n", Joined(&pairs, "\n")))
    } else {
        output.write_within(meter, format_args!("({})\n", Joined(&pairs, " ")))
    };
    written.map(|()| Reply::Written).map_err(Error::Stopped).at(COMMAND)
}

impl Run<'_, '_> {
    pub(super) fn get_model(&mut self) -> Result<Reply> {
        let state = &mut *self.state;
        let model = state.solver.model().at(COMMAND)?;
        let pairs = state.names.iter().filter_map(|(name, meaning)| {
            let value = match *meaning {
                Meaning::Unknown(Expr::Term(term)) => Valuation::Term(model.get(term)?),
                Meaning::Unknown(Expr::Formula(formula)) => Valuation::Bool(model.truth(formula)?),
                _ => return None,
            };
            Some((Quoted(name), value))
        });
        write_pairs(self.output, &mut state.meter, pairs, Form::Definition.unless_pretty(&state.settings))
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
        write_pairs(
            self.output,
            &mut state.meter,
            keys.zip(valuations),
            Form::Plain.unless_pretty(&state.settings),
        )
    }

    pub(super) fn get_recipe(&mut self) -> Result<Reply> {
        let terms = terms(self.elaborate(&[])?)?;
        let Some(places) = self.state.solver.recipe(terms[0], &terms[1..]).at(COMMAND)? else {
            return Ok(self.say("none"));
        };
        self.output.list(places.into_iter().map(|place| Tidy(self.tree.roots[1 + place].text(self.source))));
        Ok(Reply::Written)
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
        write_pairs(
            self.output,
            &mut state.meter,
            pairs.into_iter(),
            Form::Plain.unless_pretty(&state.settings),
        )
    }
}
