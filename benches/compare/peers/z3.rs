//! Z3 on bit vectors, whose width doubles until a solution fits.
//!
//! With h, no width shows `unsat`. Without it, one bit for each named atom and a fresh bit for each
//! summand that may have to be nonzero are enough.

use std::time::Duration;

use super::Answer;
use super::components::{Bits, Logic, encode};
use crate::problem::{Atom, Problem};
use crate::process::run;

struct Vectors {
    /// The width of an unknown in a named component, and in the fresh one.
    widths: [usize; 2],
    degree: usize,
}

impl Vectors {
    fn vector(&self, (bits, power): &(Bits, usize), is_fresh: bool) -> String {
        let width = self.widths[usize::from(is_fresh)] + self.degree;
        let plain = match bits {
            Bits::Word(name) => format!("((_ zero_extend {}) {name})", self.degree),
            Bits::Unit(condition) => format!("(ite {condition} (_ bv1 {width}) (_ bv0 {width}))"),
        };
        format!("(bvshl {plain} (_ bv{power} {width}))")
    }

    fn is_zero<'a>(
        &self,
        operator: &str,
        summands: impl Iterator<Item = &'a (Bits, usize)>,
        is_fresh: bool,
    ) -> String {
        let vectors = summands.map(|summand| self.vector(summand, is_fresh));
        let result = vectors.reduce(|left, right| format!("({operator} {left} {right})")).unwrap_or_default();
        format!("(= {result} (_ bv0 {}))", self.widths[usize::from(is_fresh)] + self.degree)
    }

    fn script(&self, problem: &Problem) -> String {
        let encoding = encode(problem, self);
        let mut text = "(set-logic QF_BV)\n".to_owned();
        text.extend(encoding.flags.iter().map(|name| format!("(declare-const {name} Bool)\n")));
        for component in &encoding.components {
            let width = self.widths[usize::from(component.is_fresh)];
            text.extend(
                component.words.iter().map(|name| format!("(declare-const {name} (_ BitVec {width}))\n")),
            );
        }
        let formulas =
            encoding.components.iter().flat_map(|component| &component.formulas).chain(&encoding.formulas);
        text.extend(formulas.map(|formula| format!("(assert {formula})\n")));
        text + "(check-sat)\n"
    }
}

impl Logic for Vectors {
    const TRUE: &str = "true";

    fn and(parts: Vec<String>) -> String {
        format!("(and true {})", parts.join(" "))
    }

    fn not(formula: String) -> String {
        format!("(not {formula})")
    }

    fn sum_is_zero(&self, summands: &[(Bits, usize)], is_fresh: bool) -> String {
        self.is_zero("bvxor", summands.iter(), is_fresh)
    }

    fn are_disjoint(&self, pair: [&(Bits, usize); 2], is_fresh: bool) -> String {
        self.is_zero("bvand", pair.into_iter(), is_fresh)
    }
}

pub fn decide(problem: &Problem, limit: Duration) -> Option<Answer> {
    let degree = problem.degree();
    let enough =
        problem.atoms().iter().filter(|atom| matches!(atom, Atom::Unknown(_))).count() + problem.0.len();
    let attempts: Vec<[usize; 2]> =
        if degree == 0 { vec![[1, 1], [1, enough]] } else { (0..24).map(|step| [1 << step; 2]).collect() };
    let mut seconds = 0.0;
    for widths in attempts {
        let left = limit.checked_sub(Duration::from_secs_f64(seconds))?;
        let answer = run(&["z3", "-smt2"], &Vectors { widths, degree }.script(problem), left);
        seconds += answer.seconds;
        match answer.output.trim() {
            "sat" => return Some(("sat", seconds)),
            "unsat" => {}
            _ => return None,
        }
    }
    (degree == 0).then_some(("unsat", seconds))
}
