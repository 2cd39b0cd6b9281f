//! Writes a derivation as a term, without recursion. A long part that it uses twice gets a name.

use std::fmt;

use hashbrown::HashMap;
use num_bigint::BigUint;

use super::{Derivation, Step};
use crate::Error;
use crate::term::Quoted;

/// A part with about this many characters is written out wherever it is used.
const SHORT: usize = 24;

impl Derivation {
    /// Displays it in SMT-LIB, with the given text for each known term. Bit i of the p in `(_ divide p)` stands for
    /// h^i. It fails if a known term that it uses has no text.
    pub fn display(&self, known: &[impl fmt::Display]) -> Result<impl fmt::Display, Error> {
        Printed::new(self, known, false)
    }

    /// Like [`display`](Self::display), for people: `(a + h(b)) / (h + 1)`.
    pub fn pretty(&self, known: &[impl fmt::Display]) -> Result<impl fmt::Display, Error> {
        Printed::new(self, known, true)
    }
}

struct Printed<'a> {
    derivation: &'a Derivation,
    is_pretty: bool,
    /// The text of each step that is a known term or a parameter.
    plain: HashMap<usize, String>,
    /// The steps that get a name, in rising order.
    shared: Vec<usize>,
    /// No symbol and no plain step holds it.
    prefix: String,
}

enum Fragment<'a> {
    Text(&'static str),
    /// A step, by its name if it has one.
    Use(usize),
    /// The same, beside an infix operator.
    Operand(usize),
    Definition(usize),
    Divisor(&'a [usize]),
}

impl<'a> Printed<'a> {
    fn new(derivation: &'a Derivation, known: &[impl fmt::Display], is_pretty: bool) -> Result<Self, Error> {
        let steps = &derivation.steps;
        let (mut plain, mut uses) = (HashMap::new(), vec![0; steps.len()]);
        for (place, step) in steps.iter().enumerate() {
            step.premises().iter().for_each(|&premise| uses[premise] += 1);
            let text = match step {
                Step::Known(number) => {
                    let missing = Error::Arity { expected: number + 1, found: known.len() };
                    known.get(*number).ok_or(missing)?.to_string()
                }
                Step::Parameter(value) if is_pretty => value.pretty().to_string(),
                Step::Parameter(value) => value.to_string(),
                _ => continue,
            };
            plain.insert(place, text);
        }
        let (mut lengths, mut shared) = (Vec::<usize>::new(), Vec::new());
        for (place, step) in steps.iter().enumerate() {
            let own = plain.get(&place).map_or(6, String::len);
            let length = own + step.premises().iter().map(|&premise| 1 + lengths[premise]).sum::<usize>();
            let is_name = plain.get(&place).is_some_and(|text| !text.contains(' '));
            let is_shared = uses[place] > 1 && length > SHORT && !is_name;
            shared.extend(is_shared.then_some(place));
            lengths.push(if is_shared { 3 } else { length });
        }
        let names = derivation.names.values().chain([&derivation.homomorphism]).map(|name| &**name);
        let texts = names.chain(plain.values().map(String::as_str));
        let marks = texts.flat_map(|text| text.split(|c| c != '?')).map(str::len).max();
        let prefix = "?".repeat(marks.unwrap_or(0) + 1) + "d";
        Ok(Printed { derivation, is_pretty, plain, shared, prefix })
    }

    fn write(&self, place: usize, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending = vec![Fragment::Definition(place)];
        while let Some(fragment) = pending.pop() {
            match fragment {
                Fragment::Text(text) => out.write_str(text)?,
                Fragment::Operand(place) if self.is_infix(place) => {
                    pending.extend([Fragment::Text(")"), Fragment::Use(place), Fragment::Text("(")]);
                }
                Fragment::Use(place) | Fragment::Operand(place) => match self.shared.binary_search(&place) {
                    Ok(number) => write!(out, "{}{number}", self.prefix)?,
                    Err(_) => pending.push(Fragment::Definition(place)),
                },
                Fragment::Definition(place) => self.open(place, &mut pending, out)?,
                Fragment::Divisor(powers) => self.write_divisor(powers, out)?,
            }
        }
        Ok(())
    }

    /// Writes the start of a step, and leaves the rest on the stack.
    fn open(
        &self,
        place: usize,
        pending: &mut Vec<Fragment<'a>>,
        out: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        let (step, h) = (&self.derivation.steps[place], Quoted(&self.derivation.homomorphism));
        match (step, self.is_pretty) {
            (Step::Known(_) | Step::Parameter(_), _) => return out.write_str(&self.plain[&place]),
            (Step::Sum(premises), _) if premises.is_empty() => return out.write_str("0"),
            (Step::Sum(premises), true) => {
                let summands = premises.iter().rev().map(|&premise| Fragment::Operand(premise));
                pending.extend(summands.flat_map(|it| [Fragment::Text(" + "), it]).skip(1));
                return Ok(());
            }
            (Step::Divide { powers, premise }, true) => {
                pending.extend([Fragment::Divisor(powers), Fragment::Operand(*premise)]);
                return Ok(());
            }
            (Step::Sum(_), false) => out.write_str("(+ "),
            (Step::Power { power: 1, .. }, true) => write!(out, "{h}("),
            (Step::Power { power: 1, .. }, false) => write!(out, "({h} "),
            (Step::Power { power, .. }, true) => write!(out, "{h}^{power}("),
            (Step::Power { power, .. }, false) => write!(out, "((_ {h} {power}) "),
            (Step::Divide { powers, .. }, false) => {
                let mut numeral = BigUint::ZERO;
                powers.iter().rev().for_each(|&power| numeral.set_bit(power as u64, true));
                write!(out, "((_ divide {numeral}) ")
            }
            (Step::Apply(function, _), true) => write!(out, "{}(", Quoted(&self.derivation.names[function])),
            (Step::Apply(function, _), false) => {
                write!(out, "({} ", Quoted(&self.derivation.names[function]))
            }
        }?;
        let separator = if self.is_pretty { ", " } else { " " };
        let arguments = step.premises().iter().rev().map(|&premise| Fragment::Use(premise));
        pending.push(Fragment::Text(")"));
        pending.extend(arguments.flat_map(|it| [Fragment::Text(separator), it]).skip(1));
        Ok(())
    }

    fn write_divisor(&self, powers: &[usize], out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (h, is_sum) = (Quoted(&self.derivation.homomorphism), powers.len() > 1);
        for (place, power) in powers.iter().rev().enumerate() {
            out.write_str(match place {
                0 if is_sum => " / (",
                0 => " / ",
                _ => " + ",
            })?;
            match power {
                0 => out.write_str("1"),
                1 => write!(out, "{h}"),
                _ => write!(out, "{h}^{power}"),
            }?;
        }
        out.write_str(if is_sum { ")" } else { "" })
    }

    /// Whether the step is written with an operator outside all parentheses.
    fn is_infix(&self, place: usize) -> bool {
        match &self.derivation.steps[place] {
            _ if self.shared.binary_search(&place).is_ok() => false,
            Step::Sum(premises) => !premises.is_empty(),
            Step::Divide { .. } => true,
            Step::Known(_) => {
                let mut depth = 0;
                self.plain[&place].chars().any(|c| {
                    depth += i64::from(c == '(') - i64::from(c == ')');
                    depth == 0 && c == ' '
                })
            }
            _ => false,
        }
    }
}

impl fmt::Display for Printed<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (last, prefix) = (self.derivation.steps.len() - 1, &self.prefix);
        if self.is_pretty {
            self.write(last, out)?;
            for (number, &place) in self.shared.iter().enumerate() {
                write!(out, "{} {prefix}{number} = ", if number == 0 { " where" } else { ";" })?;
                self.write(place, out)?;
            }
            return Ok(());
        }
        for (number, &place) in self.shared.iter().enumerate() {
            write!(out, "(let (({prefix}{number} ")?;
            self.write(place, out)?;
            out.write_str(")) ")?;
        }
        self.write(last, out)?;
        self.shared.iter().try_for_each(|_| out.write_str(")"))
    }
}
