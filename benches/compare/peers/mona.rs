//! MONA decides WS1S, in which a word is a finite set and h adds 1 to its members. This is exact.

use std::time::Duration;

use super::Answer;
use super::components::{Bits, Component, Logic, encode};
use crate::problem::Problem;
use crate::process::run;

struct Sets;

fn has_position((bits, power): &(Bits, usize)) -> String {
    match bits {
        Bits::Word(name) if *power == 0 => format!("(p in {name})"),
        Bits::Word(name) => format!("(p in {name} + {power})"),
        Bits::Unit(condition) => format!("(p = {power} & {condition})"),
    }
}

impl Logic for Sets {
    const TRUE: &str = "true";

    fn and(parts: Vec<String>) -> String {
        if parts.is_empty() { Self::TRUE.to_owned() } else { format!("({})", parts.join(" & ")) }
    }

    fn not(formula: String) -> String {
        format!("(~{formula})")
    }

    fn sum_is_zero(&self, summands: &[(Bits, usize)], _: bool) -> String {
        let is_odd = summands.iter().map(has_position).reduce(|sum, next| format!("(~({sum} <=> {next}))"));
        format!("(all1 p: ~{})", is_odd.unwrap_or_default())
    }

    fn are_disjoint(&self, pair: [&(Bits, usize); 2], _: bool) -> String {
        format!("(all1 p: ~{})", Self::and(pair.map(has_position).into()))
    }
}

pub fn decide(problem: &Problem, limit: Duration) -> Option<Answer> {
    let encoding = encode(problem, &Sets);
    let flags = encoding.flags.iter().map(|name| format!("var0 {name};\n"));
    // Projecting each component away keeps MONA from building the product of them all.
    let solvable =
        |it: &Component| format!("(ex2 {}: {})", it.words.join(", "), Sets::and(it.formulas.clone()));
    let formulas = encoding.components.iter().map(solvable).chain(encoding.formulas.clone());
    let text: String = flags.chain(formulas.map(|formula| formula + ";\n")).collect();
    let answer = run(&["mona", "-q"], &format!("ws1s;\n{text}"), limit);
    let signs = [("Formula is unsatisfiable", "unsat"), ("A satisfying example", "sat")];
    signs.into_iter().find(|sign| answer.output.contains(sign.0)).map(|sign| (sign.1, answer.seconds))
}
