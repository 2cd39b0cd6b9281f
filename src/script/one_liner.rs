//! Answers a one-liner for people: the verdict, the first unifiers and their number.

use std::fmt::{self, Display, Write};

use super::fault::{At, Fault, Result};
use super::model::{Notation, Pair, Shown};
use super::output::Joined;
use super::run::{COMMAND, Run};
use crate::one_liner::{self, Names};
use crate::syntax::Abridged;
use crate::{Count, Error, Stop, Verdict};

/// How many unifiers are shown.
const SHOWN: usize = 10;

impl Run<'_, '_> {
    /// Solves the source on a solver of its own, under the options of the script.
    pub(super) fn one_liner(&mut self, is_typed: bool) -> Result<()> {
        let state = &mut *self.state;
        let mut solver = state.solver.successor();
        solver.set_timeout(state.meter.timeout);
        solver.set_memory_limit(state.meter.memory_limit);
        state.one_liner = None;
        let names =
            one_liner::assert(self.source, &mut solver).map_err(|(span, error)| Fault::at(span, error))?;
        self.hint_at_capitals(&names, is_typed)?;
        let state = &mut *self.state;
        let of_script = std::mem::replace(&mut state.solver, solver);
        let result = self.query(Self::describe_unifiers);
        self.state.one_liner = Some(std::mem::replace(&mut self.state.solver, of_script));
        result
    }

    /// Without an unknown the verdict only compares two terms, which is seldom what was meant. At a prompt, whose
    /// help has `a` and `b` for constants, such names are taken to be meant so.
    fn hint_at_capitals(&mut self, names: &Names<'_>, is_typed: bool) -> Result<()> {
        let doubtful = names.constants.iter().find(|name| !matches!(**name, "a" | "b" | "c"));
        if self.state.settings.warnings
            && names.unknowns.is_empty()
            && let Some(name) = doubtful.or(names.constants.first().filter(|_| !is_typed))
        {
            let capital = name[..1].to_ascii_uppercase() + &name[1..];
            self.remark(format_args!(
                "hint: the one-liner has no unknown: {} is a constant, and an unknown starts with a capital, as in {}",
                Abridged(name),
                Abridged(&capital)
            ))?;
        }
        Ok(())
    }

    fn describe_unifiers(&mut self) -> Result<()> {
        let verdict = self.state.solver.check();
        match verdict {
            Verdict::Sat => self.output.line("sat"),
            Verdict::Unsat => self.output.line("unsat\nno unifiers"),
            Verdict::Unknown(stop) => writeln!(self.output, "unknown\n{stop}"),
        }
        self.report_statistics()?;
        if verdict != Verdict::Sat {
            return Ok(());
        }
        self.output.send(&self.state.options.regular_channel)?;
        let count = match self.show_first_unifiers()? {
            Ok(SHOWN) => match self.state.solver.count_unifiers(self.state.options.modulo).at(COMMAND)? {
                Count::Finite(count) => Ok(format!("{count} unifiers")),
                Count::Infinite => Ok("infinitely many unifiers".to_owned()),
                Count::Unknown(stop) => Err(stop),
            },
            Ok(1) => Ok("1 unifier".to_owned()),
            shown => shown.map(|count| format!("{count} unifiers")),
        };
        self.output.line(&count.unwrap_or_else(|stop| format!("the number of unifiers is unknown: {stop}")));
        self.report_statistics().map(drop)
    }

    /// How many were shown, or what stopped the list.
    fn show_first_unifiers(&mut self) -> Result<std::result::Result<usize, Stop>> {
        let state = &mut *self.state;
        state.meter.start();
        let unifiers = match state.solver.unifiers(state.options.modulo) {
            Err(Error::Stopped(stop)) => return Ok(Err(stop)),
            unifiers => unifiers.at(COMMAND)?,
        };
        let mut shown = 0;
        for unifier in unifiers.take(SHOWN) {
            shown += 1;
            let written = unifier.and_then(|unifier| {
                let pair = |(key, value)| Pair { key, value: Shown::Term(value), form: Notation::Pretty };
                let pairs: Vec<_> = unifier.iter().map(pair).collect();
                let pairs = Unbarred(Joined(&pairs, ", "));
                self.output.write_within(&mut state.meter, format_args!("{shown}. {{{pairs}}}\n"))
            });
            if let Err(stop) = written {
                return Ok(Err(stop));
            }
            self.output.send(&state.options.regular_channel)?;
        }
        Ok(Ok(shown))
    }
}

/// Displays without the bars that SMT-LIB puts around a name such as `k'`. No name of a one-liner holds one.
struct Unbarred<T>(T);

impl<T: Display> Display for Unbarred<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(Unbarred(out), "{}", self.0)
    }
}

impl<W: Write> Write for Unbarred<W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.split('|').try_for_each(|part| self.0.write_str(part))
    }
}
