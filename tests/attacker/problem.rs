//! A problem, and the solver's answer to it.

use std::cell::Cell;
use std::fmt;
use std::panic::catch_unwind;
use std::time::Duration;

use acunh::{Session, Settings};

use super::text::{Text, read};
use super::theory::{Theory, Values};
use super::value::Value;

#[derive(Clone)]
pub struct Problem {
    pub theory: Theory,
    pub assertions: Vec<Text>,
}

/// What is wrong with an answer. It holds no detail, so that a smaller problem can have the same fault.
pub type Fault = &'static str;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Sat,
    Unsat,
    Incomplete,
}

impl Verdict {
    pub fn read(answer: &str) -> Verdict {
        match answer {
            "sat" => Verdict::Sat,
            "unsat" => Verdict::Unsat,
            _ => Verdict::Incomplete,
        }
    }

    pub fn contradicts(self, other: Verdict) -> bool {
        self != other && ![self, other].contains(&Verdict::Incomplete)
    }
}

/// The answers to the commands, after the declarations.
pub fn answers(theory: &Theory, commands: &str) -> Result<String, Fault> {
    let seconds = std::env::var("ACUNH_PATIENCE").map_or(120.0, |seconds| seconds.parse().unwrap());
    let script = String::from_iter(theory.declarations.iter().map(Text::to_string)) + "\n" + commands;
    let output = catch_unwind(|| {
        let (settings, mut output) = (Settings::default(), Vec::new());
        let mut session = Session::with_settings(settings.timeout(Some(Duration::from_secs_f64(seconds))));
        session.run("script", script.as_bytes(), &mut output).unwrap();
        String::from_utf8(output).unwrap()
    });
    match output {
        Err(_) => Err("a panic"),
        Ok(output) if output.starts_with("(error") => Err(REFUSED),
        Ok(output) if output.contains("internal-error") => Err("an internal error"),
        Ok(output) if output.contains(":reason-unknown timeout") => Err(TIMEOUT),
        Ok(output) => Ok(output),
    }
}

thread_local! {
    /// How many `unsat` answers of this test have got a certificate, and how many there were.
    pub static CERTIFIED: Cell<[usize; 2]> = const { Cell::new([0; 2]) };
}

const TIMEOUT: Fault = "no answer in time";

/// The fault of a script that the solver does not take.
pub const REFUSED: Fault = "an error, or an unexpected answer";

fn highest_power(text: &str) -> usize {
    let powers = text.split("(_ h ").skip(1).filter_map(|rest| rest.split_once(')')?.0.parse().ok());
    powers.max().unwrap_or(1)
}

impl Problem {
    pub fn with(&self, assertions: Vec<Text>) -> Problem {
        Problem { theory: self.theory.clone(), assertions }
    }

    pub fn is_solved_by(&self, values: &Values) -> bool {
        let theory = &self.theory;
        let is_of_sort = |value: &Value, sort| {
            theory.has_sort(value, sort)
                && value.atoms().iter().all(|it| theory.accepts(&it.name, &it.arguments))
        };
        theory.unknowns().iter().all(|&(name, sort)| sort == "Bool" || is_of_sort(&values[name], sort))
            && self.assertions.iter().all(|assertion| theory.holds(assertion, values))
    }

    /// Asks for a certificate of an `unsat`, which must check. The rules of certificates are not complete for
    /// `deducible`, so it counts how often there is none.
    fn certify(&self) -> Result<(), Fault> {
        let script = format!("{self}(get-proof)");
        let output = answers(&self.theory, script.split_at(script.find("(assert ").unwrap_or(0)).1)?;
        let [certified, refuted] = CERTIFIED.get();
        let is_certified = output.starts_with("unsat\n(certificate");
        CERTIFIED.set([certified + usize::from(is_certified), refuted + 1]);
        match output.strip_prefix("unsat\n") {
            Some(certificate) if is_certified => {
                acunh_check::check(script.as_bytes(), certificate.as_bytes())
                    .map(drop)
                    .map_err(|_| "the checker refuses the certificate")
            }
            Some(error) if error.contains("has no certificate") => Ok(()),
            _ => Err("no certificate, and no reason"),
        }
    }

    /// The solver's verdict. The oracle checks a model, and that the solver had the right to give up.
    pub fn decide(&self) -> Result<Verdict, Fault> {
        let names = String::from_iter(self.theory.unknowns().iter().map(|it| format!(" {}", it.0)));
        let mut script = String::from_iter(self.assertions.iter().map(|it| format!("(assert {it})")));
        script += &format!("(check-sat) (get-info :reason-unknown) (get-value (0{names}))");
        let output = answers(&self.theory, &script).map_err(|fault| match fault {
            TIMEOUT if self.must_be_decided() => "no answer in time, though it is well formed",
            _ => fault,
        })?;
        match Vec::from_iter(output.lines())[..] {
            ["unsat", ..] => self.certify().map(|()| Verdict::Unsat),
            ["unknown", "(:reason-unknown incomplete)", _] if self.must_be_decided() => {
                Err("unknown, though it is well formed")
            }
            ["unknown", "(:reason-unknown incomplete)", _] => Ok(Verdict::Incomplete),
            ["sat", _, model] if highest_power(model) > 32 => Err("a model of a needlessly high degree"),
            ["sat", _, model] => {
                let entry =
                    |it: &Text| (it.head().to_owned(), self.theory.value(&it.items()[1], &Values::new()));
                let values = read(model)[0].items().iter().map(entry).collect();
                if self.is_solved_by(&values) { Ok(Verdict::Sat) } else { Err("a wrong model") }
            }
            _ => Err(REFUSED),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.theory.declarations.iter().try_for_each(|declaration| writeln!(out, "{declaration}"))?;
        self.assertions.iter().try_for_each(|assertion| writeln!(out, "(assert {assertion})"))?;
        writeln!(out, "(check-sat)")
    }
}
