//! `check-sat`, and the commands that explain an `unsat`.

use super::fault::{At, Cause, Fault, Name, Result};
use super::operand::formulas;
use super::run::{COMMAND, Reply, Run};
use crate::syntax::{Infix, Tidy};
use crate::term::Quoted;
use crate::{Error, Verdict};

impl Run<'_, '_> {
    pub(super) fn check_sat(&mut self) -> Result<Reply> {
        let verdict = if self.tree.roots.is_empty() {
            self.warn_of_omissions()?;
            self.query(|run| run.state.solver.check())
        } else {
            self.atomically(|run| {
                run.elaborate(&[])?;
                let assumptions = formulas(&run.state.stacks.operands, &run.state.solver)?;
                run.warn_of_omissions()?;
                let verdict = run.query(|run| run.state.solver.check_assuming(&assumptions));
                verdict.map_err(|error| run.state.blame(error, COMMAND))
            })?
        };
        let state = &mut *self.state;
        state.assumptions.truncate(0);
        for root in &self.tree.roots {
            state.assumptions.push(root.text(self.source));
        }
        let (verdict, stop) = match verdict {
            Verdict::Sat => ("sat", None),
            Verdict::Unsat => ("unsat", None),
            Verdict::Unknown(stop) => ("unknown", Some(stop)),
        };
        state.stop = stop;
        self.output.line(verdict);
        if verdict == "sat" {
            self.hint_at_declare_free()?;
        }
        self.report_statistics()?;
        match self.state.status.take() {
            Some(status) if stop.is_none() && status != verdict => {
                Err(Fault::at(COMMAND, Cause::Status { verdict, status }))
            }
            _ => Ok(Reply::Written),
        }
    }

    /// A key that was declared as an unknown makes almost any attack succeed.
    fn hint_at_declare_free(&mut self) -> Result<()> {
        let state = &mut *self.state;
        if state.settings.warnings
            && state.settings.explain_errors
            && let Some(index) = state.slips.take_doubtful_unknown()
        {
            let name = Name::from(state.names.name(index));
            self.remark(format_args!(
                "hint: declare-const makes {name} an unknown, which the solver may choose; \
                 a key or a nonce is (declare-free {name} Term)"
            ))?;
        }
        Ok(())
    }

    pub(super) fn get_unsat_core(&mut self) -> Result<Reply> {
        let core = self.query(|run| run.state.solver.unsat_core()).at(COMMAND)?;
        let labels = core.labels().iter().map(|label| Quoted(label));
        if self.state.settings.pretty {
            self.output.set(&mut self.state.meter, labels).map_err(Error::Stopped).at(COMMAND)?;
        } else {
            self.output.list(labels);
        }
        Ok(Reply::Written)
    }

    pub(super) fn get_unsat_assumptions(&mut self) -> Result<Reply> {
        let core = self.query(|run| run.state.solver.unsat_core()).at(COMMAND)?;
        let texts = core.assumptions().iter().map(|&index| self.state.assumptions.get(index));
        if self.state.settings.pretty {
            self.output
                .set(&mut self.state.meter, texts.map(Infix::term))
                .map_err(Error::Stopped)
                .at(COMMAND)?;
        } else {
            self.output.list(texts.map(Tidy));
        }
        Ok(Reply::Written)
    }
}
