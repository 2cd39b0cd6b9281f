//! Makes a problem smaller while it keeps its fault.

use std::time::{Duration, Instant};

use super::problem::Problem;
use super::text::{Text, word};
use super::theory::Theory;

/// A fault that shows as a timeout makes each try slow.
const PATIENCE: Duration = Duration::from_secs(4);

pub fn shrink(mut problem: Problem, is_faulty: impl Fn(&Problem) -> bool) -> Problem {
    let (started, mut place, mut misses) = (Instant::now(), 0, 0);
    loop {
        let mut smaller = smaller_problems(&problem);
        while misses < smaller.len()
            && started.elapsed() < PATIENCE
            && !is_faulty(&smaller[place % smaller.len()])
        {
            (place, misses) = (place + 1, misses + 1);
        }
        if misses >= smaller.len() || started.elapsed() >= PATIENCE {
            return problem;
        }
        (place, misses) = (place % smaller.len(), 0);
        problem = smaller.swap_remove(place);
    }
}

fn without(items: &[Text], place: usize) -> Vec<Text> {
    [&items[..place], &items[place + 1..]].concat()
}

fn smaller_problems(problem: &Problem) -> Vec<Problem> {
    let (assertions, declarations) = (&problem.assertions, &problem.theory.declarations);
    let mut smaller =
        Vec::from_iter((0..assertions.len()).map(|place| problem.with(without(assertions, place))));
    for (place, declaration) in declarations.iter().enumerate().rev() {
        let (others, name) = (without(declarations, place), declaration.items()[1].head());
        let is_needed = others.iter().chain(assertions).any(|it| it.mentions(name));
        if !is_needed || ["declare-rule", "declare-homomorphism"].contains(&declaration.head()) {
            smaller.push(Problem { theory: Theory::new(others), assertions: assertions.clone() });
        }
    }
    // A term changes wherever it stands, so that one knowledge stays a part of the next.
    let mut parts = Vec::from_iter(assertions.iter().flat_map(Text::parts));
    parts.sort_by_key(|&part| (std::cmp::Reverse(part.parts().len()), part));
    parts.dedup();
    for part in parts.into_iter().filter(|part| part.head() != "0") {
        let least = match part.head() {
            "deducible" | "in-span" => 1,
            "+" | "and" | "or" => 2,
            _ => usize::MAX,
        };
        let droppable =
            (1..part.items().len()).filter(|&place| part.arguments().len() > least && place + least > 2);
        let shorter = droppable.map(|place| Text::List(without(part.items(), place)));
        for new in [word("0")].into_iter().chain(part.arguments().iter().cloned()).chain(shorter) {
            smaller.push(problem.with(assertions.iter().map(|it| replace(it, part, &new)).collect()));
        }
    }
    smaller
}

pub fn replace(text: &Text, old: &Text, new: &Text) -> Text {
    if text == old { new.clone() } else { text.map_arguments(|part| replace(part, old, new)) }
}
