//! The commands that read the model, and the printing of names with their values.

use std::fmt;

use super::fault::{At, Result};
use super::operand::terms;
use super::output::{Joined, Output};
use super::run::{COMMAND, Reply, Run};
use super::settings::Settings;
use super::state::Meaning;
use crate::limits::Meter;
use crate::solver::Expr;
use crate::syntax::{Infix, Tidy};
use crate::term::{Printable, Quoted};
use crate::{Error, Value};

const VALUES_PER_POLL: usize = 256;

/// The value of a term or of a formula.
pub(super) enum Shown<'a> {
    Term(&'a Value),
    Bool(bool),
}

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Term(value) => value.fmt(f),
            Self::Bool(truth) => truth.fmt(f),
        }
    }
}

/// How something is written with its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    /// `(x (h b))`
    Plain,
    /// `x ↦ h(b)`
    Pretty,
}

impl Notation {
    pub(super) fn of(settings: &Settings) -> Notation {
        if settings.pretty { Notation::Pretty } else { Notation::Plain }
    }
}

pub(super) struct Pair<'a, K> {
    pub(super) key: K,
    pub(super) value: Shown<'a>,
    pub(super) form: Notation,
}

impl<K: fmt::Display> fmt::Display for Pair<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { key, value, form } = self;
        match (form, value) {
            (Notation::Plain, _) => write!(f, "({key} {value})"),
            (Notation::Pretty, Shown::Term(value)) => {
                write!(f, "{} ↦ {}", Printable(key), Printable(value.pretty()))
            }
            (Notation::Pretty, Shown::Bool(truth)) => write!(f, "{} ↦ {truth}", Printable(key)),
        }
    }
}

/// What stands before the value of an unknown in a model: its name, or with a sort the start of a definition.
struct Heading<'a> {
    name: &'a str,
    sort: Option<&'a str>,
}

impl fmt::Display for Heading<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.sort {
            Some(sort) => write!(f, "define-fun {} () {}", Quoted(self.name), Quoted(sort)),
            None => Quoted(self.name).fmt(f),
        }
    }
}

/// Writes a list of pairs, or for people one pair a line.
fn write_pairs<'a, K: fmt::Display>(
    output: &mut Output<'_>,
    meter: &mut Meter,
    pairs: impl Iterator<Item = (K, Shown<'a>)>,
    form: Notation,
) -> Result<Reply> {
    let pairs: Vec<_> = pairs.map(|(key, value)| Pair { key, value, form }).collect();
    let written = if form == Notation::Pretty && !pairs.is_empty() {
        output.write_within(meter, format_args!("{}\n", Joined(&pairs, "\n")))
    } else {
        output.write_within(meter, format_args!("({})\n", Joined(&pairs, " ")))
    };
    written.map(|()| Reply::Written).map_err(Error::Stopped).at(COMMAND)
}

impl Run<'_, '_> {
    pub(super) fn get_model(&mut self) -> Result<Reply> {
        let state = &mut *self.state;
        let (model, form) = (state.solver.model().at(COMMAND)?, Notation::of(&state.settings));
        let pairs = state.names.iter().filter_map(|(name, meaning)| {
            let (value, sort) = match *meaning {
                Meaning::Unknown(Expr::Term(term)) => {
                    (Shown::Term(model.get(term)?), state.solver.sort_name(term).ok()?)
                }
                Meaning::Unknown(Expr::Formula(formula)) => (Shown::Bool(model.truth(formula)?), "Bool"),
                _ => return None,
            };
            Some((Heading { name, sort: (form == Notation::Plain).then_some(sort) }, value))
        });
        write_pairs(self.output, &mut state.meter, pairs, form)
    }

    pub(super) fn get_value(&mut self) -> Result<Reply> {
        self.elaborate(&[])?;
        let state = &mut *self.state;
        let (mut values, mut truths) = (Vec::new(), Vec::new());
        for (number, operand) in (1..).zip(&state.stacks.operands) {
            // Each value is a query of its own to the solver, and too short for it to look at the limits.
            if number % VALUES_PER_POLL == 0 {
                state.meter.poll().map_err(Error::Stopped).at(COMMAND)?;
            }
            match operand.expr {
                Expr::Term(term) => {
                    values.push(state.solver.value(term).map_err(|it| state.blame(it, COMMAND))?)
                }
                Expr::Formula(formula) => {
                    truths.push(state.solver.holds(formula).map_err(|it| state.blame(it, COMMAND))?)
                }
            }
        }
        let (mut values, mut truths) = (values.iter(), truths.into_iter());
        let valuations = state.stacks.operands.iter().filter_map(|operand| match operand.expr {
            Expr::Term(_) => values.next().map(Shown::Term),
            Expr::Formula(_) => truths.next().map(Shown::Bool),
        });
        let (keys, meter) = (self.tree.roots.iter().map(|root| root.text(self.source)), &mut state.meter);
        match Notation::of(&state.settings) {
            form @ Notation::Plain => write_pairs(self.output, meter, keys.map(Tidy).zip(valuations), form),
            form @ Notation::Pretty => {
                write_pairs(self.output, meter, keys.map(Infix::term).zip(valuations), form)
            }
        }
    }

    pub(super) fn get_recipe(&mut self) -> Result<Reply> {
        let terms = terms(self.elaborate(&[])?)?;
        let Some(places) = self.state.solver.recipe(terms[0], &terms[1..]).at(COMMAND)? else {
            return Ok(self.say("none"));
        };
        let generators = places.iter().map(|place| self.tree.roots[1 + place].text(self.source));
        if self.state.settings.pretty {
            let target = Infix::term(self.tree.roots[0].text(self.source));
            let summands = Vec::from_iter(generators.map(Infix::summand));
            let (sum, zero) = (Joined(&summands, " + "), if places.is_empty() { "0" } else { "" });
            self.output
                .write_within(
                    &mut self.state.meter,
                    format_args!("{} = {}{zero}\n", Printable(target), Printable(sum)),
                )
                .map_err(Error::Stopped)
                .at(COMMAND)?;
        } else {
            self.output.list(generators.map(Tidy));
        }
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
                pairs.push((Quoted(name), Shown::Bool(truth)));
            }
        }
        write_pairs(self.output, &mut state.meter, pairs.into_iter(), Notation::of(&state.settings))
    }
}
