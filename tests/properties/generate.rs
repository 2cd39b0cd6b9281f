//! Seeded random terms, formulas and incremental scripts.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::tree::{CONSTANTS, Formula, Term, UNKNOWNS};

/// The first `count` seeds, or the range that `ACUNH_SEEDS=FIRST..END` gives for a longer run.
pub fn seeds(count: u64) -> Range<u64> {
    let Ok(range) = std::env::var("ACUNH_SEEDS") else { return 0..count };
    let (first, end) = range.split_once("..").expect("ACUNH_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// How long a query may take before a test shows it as `unknown`, where it would otherwise hang.
pub fn patience() -> Duration {
    Duration::from_secs(std::env::var("ACUNH_PATIENCE").map_or(120, |seconds| seconds.parse().unwrap()))
}

pub struct Generator {
    pub rng: ChaCha8Rng,
    pub unknowns: &'static [&'static str],
    pub constants: &'static [&'static str],
    pub highest_power: usize,
    /// Terms draw on a few applications, so that these meet each other.
    pub applications: Vec<Term>,
    pub is_boolean: bool,
    pub has_spans: bool,
}

impl Generator {
    /// The seed's four low bits switch on h, free symbols, Boolean structure and spans.
    pub fn new(seed: u64, most_names: usize) -> Generator {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut generator = Generator {
            unknowns: &UNKNOWNS[..rng.random_range(2..=most_names)],
            constants: &CONSTANTS[..rng.random_range(1..=most_names.min(3))],
            rng,
            highest_power: if seed & 1 == 0 { 0 } else { 2 },
            applications: Vec::new(),
            is_boolean: seed & 4 != 0,
            has_spans: seed & 8 != 0,
        };
        for _ in 0..if seed & 2 == 0 { 0 } else { generator.rng.random_range(2..=most_names) } {
            let arity = if generator.rng.random_bool(0.75) { 1 } else { 2 };
            let arguments = (0..arity).map(|_| generator.term(2)).collect();
            generator.applications.push(Term::free(arguments));
        }
        generator
    }

    pub fn term(&mut self, most_summands: usize) -> Term {
        let mut parts: Vec<Term> =
            (0..self.rng.random_range(1..=most_summands)).map(|_| self.summand()).collect();
        if parts.len() == 1 { parts.remove(0) } else { Term::Plus(parts) }
    }

    fn summand(&mut self) -> Term {
        let rng = &mut self.rng;
        let atom = match rng.random_range(0..10) {
            _ if rng.random_bool(0.02) => Term::Zero,
            ..3 if !self.applications.is_empty() => self.applications.choose(rng).unwrap().clone(),
            ..8 => Term::Name(self.unknowns.choose(rng).unwrap().to_string()),
            _ => Term::Name(self.constants.choose(rng).unwrap().to_string()),
        };
        atom.under_h(if rng.random_bool(0.5) { 0 } else { rng.random_range(0..=self.highest_power) })
    }

    pub fn formula(&mut self) -> Formula {
        let not = |formula| Formula::Not(Box::new(formula));
        if self.has_spans && self.rng.random_bool(0.4) {
            return self.span();
        }
        let constant = *self.constants.choose(&mut self.rng).unwrap();
        match self.rng.random_range(0..if self.is_boolean { 20 } else { 12 }) {
            ..5 => Formula::AsymEqual(self.term(3), self.term(3)),
            5..7 => Formula::Equal(self.term(3), self.term(3)),
            7..9 => Formula::Irreducible(self.term(3)),
            9..11 => not(Formula::Equal(self.term(2), self.term(2))),
            11 => not(Formula::Occurs(constant, self.term(2))),
            12..14 => Formula::Occurs(constant, self.term(2)),
            14..17 => not(self.formula()),
            _ => {
                let name = ["and", "or", "or", "xor"].choose(&mut self.rng).unwrap();
                Formula::Connective(name, Box::new([self.formula(), self.formula()]))
            }
        }
    }

    /// A span in either polarity, or one generator of it spelled as a choice.
    fn span(&mut self) -> Formula {
        let target = if self.rng.random_bool(0.7) { self.summand() } else { self.term(2) };
        let mut generators = Vec::from_iter((0..self.rng.random_range(1..=4)).map(|_| self.term(2)));
        match self.rng.random_range(0..6) {
            0 => Formula::Not(Box::new(Formula::InSpan(target, generators))),
            1 => {
                let options = [Term::Zero, generators.remove(0)].map(|it| Formula::Equal(target.clone(), it));
                Formula::Connective("or", Box::new(options))
            }
            _ => Formula::InSpan(target, generators),
        }
    }

    /// Small ground values, which often overlap. They need not be in normal form.
    pub fn values(&mut self) -> BTreeMap<String, Term> {
        let [a, b] = ["a", "b"].map(|name| Term::Name(name.to_owned()));
        let mut atoms = vec![a.clone(), b, a.clone().under_h(self.highest_power / 2)];
        if !self.applications.is_empty() {
            atoms.extend([Term::Zero, a].map(|argument| Term::free(vec![argument])));
        }
        let mut value = || {
            let chosen = atoms.iter().filter(|_| self.rng.random_bool(0.3));
            Term::Plus(chosen.cloned().chain([Term::Zero]).collect())
        };
        UNKNOWNS.iter().map(|unknown| (unknown.to_string(), value())).collect()
    }

    /// Commands that assert, check, push and pop, and for each check the formulas it is about.
    pub fn session(&mut self, steps: usize) -> (String, Vec<Vec<Formula>>) {
        let (mut script, mut checks) = (String::new(), Vec::new());
        let (mut asserted, mut scopes) = (Vec::new(), Vec::new());
        for step in 0..steps {
            if !scopes.is_empty() && self.rng.random_bool(0.5) {
                script += "(pop)\n";
                asserted.truncate(scopes.pop().unwrap());
            }
            let formula = self.formula();
            if step > 0 && self.rng.random_bool(0.25) {
                script += &format!("(check-sat-assuming ({formula}))\n");
                checks.push(asserted.iter().cloned().chain([formula]).collect());
                continue;
            }
            if step > 0 && self.rng.random_bool(0.85) {
                script += "(push)";
                scopes.push(asserted.len());
            }
            script += &format!("(assert {formula})\n");
            asserted.push(formula);
            if self.rng.random_bool(0.8) {
                script += "(check-sat)\n";
                checks.push(asserted.clone());
            }
        }
        (script, checks)
    }
}
