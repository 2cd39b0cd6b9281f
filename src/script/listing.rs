//! The commands that list and count unifiers, variants and solutions.

use std::time::{Duration, Instant};

use super::fault::{Cause, Fault, Result, require_room};
use super::model::{Notation, Pair, Shown};
use super::operand::terms;
use super::output::{Joined, Output};
use super::run::{COMMAND, Reply, Run};
use super::texts::Texts;
use crate::limits::{Limited, Meter};
use crate::syntax::{Abridged, Span, Tidy};
use crate::term::{Printable, Quoted};
use crate::{Count, Error, Stop, Substitutions, Variant};

/// How many unifiers are listed if no number is given.
const USUAL_COUNT: u64 = 100;
/// How many bytes of a listing may wait before they are sent.
const BATCH: usize = 1 << 13;
/// A member that comes this long after the last sending is sent at once.
const PAUSE: Duration = Duration::from_millis(10);
/// The bytes that a term takes whose variants are asked for: it becomes an unknown with an equation.
const VARIANT_TERM_SIZE: usize = 2048;

#[derive(Clone, Copy)]
pub(super) enum Listed {
    Unifiers,
    Solutions,
    Variants,
}

enum End {
    Complete,
    More,
    Unknown(Stop),
}

impl Run<'_, '_> {
    pub(super) fn list(&mut self, listing: Listed, count: Option<Span>) -> Result<Reply> {
        let most = count.and_then(|count| count.numeral(self.source)).unwrap_or(USUAL_COUNT);
        let mut writer = ListWriter {
            noun: match listing {
                Listed::Unifiers => "unifiers",
                Listed::Solutions => "solutions",
                Listed::Variants => "variants",
            },
            form: Notation::of(&self.state.settings),
            listed: 0,
        };
        let end = self.query(|run| run.write_members(listing, most, &mut writer))?;
        self.state.stop = match end {
            End::Unknown(stop) => Some(stop),
            End::Complete | End::More => None,
        };
        writer.end(self.output, end);
        self.report_statistics()
    }

    fn write_members(&mut self, listing: Listed, most: u64, writer: &mut ListWriter) -> Result<End> {
        require_room(self.tree.roots.len(), VARIANT_TERM_SIZE)?;
        let terms = terms(self.elaborate(&[])?)?;
        let state = &mut *self.state;
        let members = match listing {
            Listed::Unifiers => state.solver.unifiers(state.options.modulo).map(Substitutions::into_variants),
            Listed::Solutions => state.solver.solutions().map(Substitutions::into_variants),
            Listed::Variants => state.solver.variants(&terms),
        };
        let members = match members {
            Ok(members) => members,
            Err(Error::Stopped(stop)) => return Ok(End::Unknown(stop)),
            Err(error @ Error::NegatedDeducible(_)) => return Err(state.blame(error, COMMAND)),
            Err(error) => return Err(Fault::at(COMMAND, explain(error, &state.assertions))),
        };
        let mut sent = None::<Instant>;
        for member in members {
            if member.is_ok() && writer.listed == most {
                return Ok(End::More);
            }
            if let Err(stop) = member.and_then(|it| writer.member(self.output, &mut state.meter, &it)) {
                return Ok(End::Unknown(stop));
            }
            // The first member and the slow ones appear at once, and a quick listing takes few system calls.
            if sent.is_none_or(|sent| sent.elapsed() >= PAUSE) || self.output.pending() > BATCH {
                self.output.send(&state.options.regular_channel)?;
                sent = Some(Instant::now());
            }
        }
        Ok(End::Complete)
    }

    pub(super) fn count_unifiers(&mut self) -> Result<Reply> {
        let count = self.query(|run| run.state.solver.count_unifiers(run.state.options.modulo));
        let (answer, stop) = match count {
            Ok(Count::Finite(count)) => (count.to_string(), None),
            Ok(Count::Infinite) => ("infinite".to_owned(), None),
            Ok(Count::Unknown(stop)) | Err(Error::Stopped(stop)) => ("unknown".to_owned(), Some(stop)),
            Err(error) => return Err(Fault::at(COMMAND, explain(error, &self.state.assertions))),
        };
        self.state.stop = stop;
        self.output.line(&answer);
        self.report_statistics()
    }
}

/// Shows the assertion that an error is about.
fn explain(error: Error, assertions: &Texts) -> Cause {
    let describe = |index: usize| {
        let text = Tidy(assertions.get(index)).to_string();
        // An assertion's label stands at its end, which abridging would cut off.
        let label = text.rfind(" :named ").map_or("", |start| &text[start..]);
        let start = Abridged(&text[..text.len() - label.len()]);
        format!("assertion {}, {start}{},", index + 1, Abridged(label))
    };
    match error {
        Error::NotAConjunction { assertion } => Cause::NotAConjunction(describe(assertion)),
        Error::FreeSymbol { assertion } => Cause::FreeSymbol(describe(assertion)),
        Error::ListedDeducible { assertion } => Cause::ListedDeducible(describe(assertion)),
        error => Cause::Solver(error),
    }
}

struct ListWriter {
    noun: &'static str,
    form: Notation,
    listed: u64,
}

impl ListWriter {
    fn member(&mut self, output: &mut Output<'_>, meter: &mut Meter, member: &Variant) -> Limited<()> {
        let Self { noun, form, listed } = *self;
        let pair = |(name, value)| Pair { key: Quoted(name), value: Shown::Term(value), form };
        let pairs: Vec<_> = member.substitution().iter().map(pair).collect();
        let (start, noun) = if listed == 0 { ("(", noun) } else { ("", "") };
        let (number, list) = (listed + 1, Joined(&pairs, if form == Notation::Pretty { ", " } else { " " }));
        match (form, member.terms()) {
            (Notation::Pretty, []) => output.write_within(meter, format_args!("{number}. {{{list}}}\n")),
            (Notation::Pretty, terms) => {
                let terms = Vec::from_iter(terms.iter().map(|term| Printable(term.pretty())));
                output.write_within(
                    meter,
                    format_args!("{number}. {} under {{{list}}}\n", Joined(&terms, ", ")),
                )
            }
            (_, []) => output.write_within(meter, format_args!("{start}{noun} ({list})")),
            (_, terms) => {
                output.write_within(meter, format_args!("{start}{noun} (({}) ({list}))", Joined(terms, " ")))
            }
        }?;
        self.listed += 1;
        Ok(())
    }

    fn end(&self, output: &mut Output<'_>, end: End) {
        let noun = self.noun;
        if self.form == Notation::Pretty {
            return match end {
                End::Complete if self.listed == 0 => writeln!(output, "no {noun}"),
                End::Complete => writeln!(output, "no more {noun}"),
                End::More => writeln!(output, "more {noun} exist"),
                End::Unknown(stop) => writeln!(output, "more {noun} may exist: {stop}"),
            };
        }
        if self.listed == 0 {
            write!(output, "({noun}");
        }
        output.line(match end {
            End::Complete => " :complete)",
            End::More => " :more)",
            End::Unknown(_) => " :unknown)",
        });
    }
}
