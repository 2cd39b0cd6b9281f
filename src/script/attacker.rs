//! `get-derivation`, and the place in a command at which a `deducible` is misused.

use super::fault::{At, Failure, Fault, Result};
use super::operand::terms;
use super::run::{COMMAND, Reply, Run};
use super::state::SessionState;
use crate::Error;
use crate::syntax::{Infix, Span, Tidy};
use crate::term::Printable;

impl Run<'_, '_> {
    pub(super) fn get_derivation(&mut self) -> Result<Reply> {
        let terms = terms(self.elaborate(&[])?)?;
        let Some(derivation) = self.state.solver.derivation(terms[0], &terms[1..]).at(COMMAND)? else {
            return Ok(self.say("none"));
        };
        let (texts, meter) =
            (self.tree.roots.iter().map(|root| root.text(self.source)), &mut self.state.meter);
        let written = if self.state.settings.pretty {
            let texts = Vec::from_iter(texts.map(Infix::term));
            let term = derivation.pretty(&texts[1..]).at(COMMAND)?;
            self.output.write_within(meter, format_args!("{} = {}\n", Printable(&texts[0]), Printable(term)))
        } else {
            let texts = Vec::from_iter(texts.map(Tidy));
            let term = derivation.display(&texts[1..]).at(COMMAND)?;
            self.output.write_within(meter, format_args!("{term}\n"))
        };
        written.map(|()| Reply::Written).map_err(Error::Stopped).at(COMMAND)
    }
}

impl SessionState {
    /// Remembers where the top operand stands, if a `deducible` is in it.
    pub(super) fn note_deduction(&mut self) {
        let top = self.stacks.operands.last().filter(|top| self.solver.has_deduction(top.expr));
        self.stacks.deductions.extend(top);
    }

    /// Places an error of the command that was just elaborated. One about `deducible` goes where the misuse is
    /// written, or at the name of a definition that holds it. Any other goes at `otherwise`.
    pub(super) fn blame(&self, error: Error, otherwise: Span) -> Failure {
        let written = &self.stacks.deductions;
        let place =
            match error {
                Error::NegatedDeducible(_) => self.stacks.operands.iter().find_map(|root| {
                    self.solver.nearest_to_denial(root.expr, written.iter().map(|it| it.expr))
                }),
                Error::PublicBuildingRule(_) => Some(0),
                _ => None,
            };
        Fault::at(place.and_then(|place| written.get(place)).map_or(otherwise, |it| it.span), error)
    }
}
