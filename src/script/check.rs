//! `check-sat`, and the commands that explain an `unsat`.

use super::fault::{At, Cause, Fault, Result};
use super::operand::formulas;
use super::run::{COMMAND, Reply, Run};
use crate::Verdict;
use crate::syntax::Tidy;
use crate::term::Quoted;

impl Run<'_, '_> {
    pub(super) fn check_sat(&mut self) -> Result<Reply> {
        let verdict = if self.tree.roots.is_empty() {
            self.query(|run| run.state.solver.check())
        } else {
            self.atomically(|run| {
                run.elaborate(&[])?;
                let assumptions = formulas(&run.state.stacks.operands, &run.state.solver)?;
                run.query(|run| run.state.solver.check_assuming(&assumptions)).at(COMMAND)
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
        self.report_statistics()?;
        match self.state.status.take() {
            Some(status) if stop.is_none() && status != verdict => {
                Err(Fault::at(COMMAND, Cause::Status { verdict, status }))
            }
            _ => Ok(Reply::Written),
        }
    }

    pub(super) fn get_unsat_core(&mut self) -> Result<Reply> {
        let core = self.query(|run| run.state.solver.unsat_core()).at(COMMAND)?;
        self.output.list(core.labels().iter().map(|label| Quoted(label)));
        Ok(Reply::Written)
    }

    pub(super) fn get_unsat_assumptions(&mut self) -> Result<Reply> {
        let core = self.query(|run| run.state.solver.unsat_core()).at(COMMAND)?;
        let texts = &self.state.assumptions;
        self.output.list(core.assumptions().iter().map(|&index| Tidy(texts.get(index))));
        Ok(Reply::Written)
    }
}
