//! Maude's variant unification with irreducibility constraints. It takes only equations, without h.

use std::collections::BTreeSet;
use std::time::Duration;

use super::Answer;
use crate::problem::{Atom, Literal, Problem, Sum};
use crate::process::{Run, run};

const THEORY: &str = "sort Msg . op zero : -> Msg . op f : Msg -> Msg . op g : Msg Msg -> Msg .
op _+_ : Msg Msg -> Msg [assoc comm] . vars X Y : Msg .
eq X + zero = X [variant] . eq X + X = zero [variant] . eq X + X + Y = Y [variant] .";

fn term(sum: &Sum) -> String {
    let summand = |(atom, _): &(Atom, usize)| match atom {
        Atom::Unknown(name) => format!("{name}:Msg"),
        Atom::Constant(name) => name.clone(),
        Atom::Application(parts) => {
            format!("{}({})", atom.name(), parts.iter().map(term).collect::<Vec<_>>().join(", "))
        }
    };
    sum.0.iter().map(summand).reduce(|left, right| format!("{left} + {right}")).unwrap_or("zero".to_owned())
}

/// Asks for unifiers, with a bound such as `[1]` or with none.
fn command(problem: &Problem, bound: &str) -> Option<String> {
    let (mut equations, mut irreducible) = (Vec::new(), Vec::new());
    for literal in &problem.0 {
        match literal {
            Literal::Equal(..) => {}
            Literal::AsymEqual(_, right) => irreducible.push(term(right)),
            _ => return None,
        }
        equations.push(literal.sides().map(term).join(" =? "));
    }
    let condition = if irreducible.is_empty() {
        String::new()
    } else {
        format!("such that {} irreducible", irreducible.join(", "))
    };
    (problem.degree() == 0)
        .then(|| format!("variant unify {bound} {} {condition} .\n", equations.join(" /\\ ")))
}

fn ask(problems: &[Problem], bound: &str, limit: Duration) -> Option<Run> {
    let atoms = problems.iter().flat_map(Problem::atoms).filter(|atom| matches!(atom, Atom::Constant(_)));
    let constants: BTreeSet<String> = atoms.map(|atom| format!("op {} : -> Msg .\n", atom.name())).collect();
    let commands: String = problems.iter().map(|problem| command(problem, bound)).collect::<Option<_>>()?;
    let text = format!("fmod XOR is {THEORY}\n{}endfm\n{commands}quit\n", String::from_iter(constants));
    Some(run(&["maude", "-no-banner", "-no-prelude", "-no-advise"], &text, limit))
}

/// How many unifiers one run lists for all the problems, and its seconds. Maude does not minimise them.
pub fn list_all(problems: &[Problem], limit: Duration) -> Option<(usize, f64)> {
    let answer = ask(problems, "", limit)?;
    let is_whole = answer.output.matches("No more unifiers.").count() == problems.len();
    is_whole.then(|| (answer.output.matches("\nUnifier").count(), answer.seconds))
}

/// The verdicts that one run gives in time, and its seconds.
pub fn decide_all(problems: &[Problem], limit: Duration) -> Option<(Vec<&'static str>, f64)> {
    let answer = ask(problems, "[1]", limit)?;
    let verdict = |line: &str| match line {
        "No unifiers." => Some("unsat"),
        _ => line.starts_with("Unifier").then_some("sat"),
    };
    Some((answer.output.lines().filter_map(verdict).collect(), answer.seconds))
}

pub fn decide(problem: &Problem, limit: Duration) -> Option<Answer> {
    let (verdicts, seconds) = decide_all(std::slice::from_ref(problem), limit)?;
    Some((verdicts.first()?, seconds))
}
