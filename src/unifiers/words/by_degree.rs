//! Lists the items of an automaton by rising degree where, because of delays, that is not by rising length.
//!
//! It is a best-first search over paths. The key of a path is the least degree of an item that starts with it. That is
//! known exactly, so each path that is taken up leads straight to the next item.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::dfa::Dfa;
use super::set::elements;
use crate::automaton::{Label, Language};
use crate::limits::{Limited, Meter, Stop};

/// The degree of 0.
const BOTTOM: i64 = i64::MIN;

/// Up to a constant, the degree of the bit that an observed form shows at step t is its offset plus t periods.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Degrees {
    pub period: i64,
    pub offsets: Vec<i64>,
}

struct Path {
    /// The number of the path without its last label, and that label.
    last: Option<(usize, Label)>,
    length: i64,
    state: u32,
    degree: i64,
}

/// The search for the items of one bucket.
pub(super) struct DegreeCursor {
    /// For each state, the least degree of a way from there to an end, if it is at step 0.
    least: Vec<Option<i64>>,
    paths: Vec<Path>,
    /// The key, whether the path is to end where it is, and its number. Among equal keys the newest path is first.
    queue: BinaryHeap<(Reverse<i64>, bool, usize)>,
}

impl Degrees {
    fn of_label(&self, label: Label, language: &Language) -> i64 {
        elements(language.forms(label)).map(|form| self.offsets[form as usize]).max().unwrap_or(BOTTOM)
    }

    fn later(&self, degree: i64, steps: i64) -> i64 {
        if degree == BOTTOM { BOTTOM } else { degree + steps * self.period }
    }
}

impl DegreeCursor {
    pub fn new(
        bucket: usize,
        (dfa, language, degrees): (&Dfa, &Language, &Degrees),
        meter: &mut Meter,
    ) -> Limited<DegreeCursor> {
        let mut least = Vec::from_iter(dfa.states().map(|it| dfa.ends(it, bucket).then_some(BOTTOM)));
        // A cycle only makes the rest of a way later, so this comes to rest.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for state in dfa.states().rev() {
                meter.charge(2 + 4 * dfa.edges(state).len())?;
                let through = |&(label, target): &(Label, u32)| {
                    Some(degrees.of_label(label, language).max(degrees.later(least[target as usize]?, 1)))
                };
                let best = dfa.edges(state).iter().filter_map(through).chain(least[state as usize]).min();
                has_changed |= std::mem::replace(&mut least[state as usize], best) != best;
            }
        }
        let empty = Path { last: None, length: 0, state: 0, degree: BOTTOM };
        Ok(DegreeCursor { least, paths: vec![empty], queue: [(Reverse(BOTTOM), false, 0)].into() })
    }

    /// The labels of the bucket's next item, which must exist. After an error it can be asked again.
    pub fn next(
        &mut self,
        bucket: usize,
        (dfa, language, degrees): (&Dfa, &Language, &Degrees),
        meter: &mut Meter,
    ) -> Limited<Vec<Label>> {
        loop {
            let &(_, is_item, number) = self.queue.peek().ok_or(Stop::Fault)?;
            let Path { length, state, degree, .. } = self.paths[number];
            meter.charge(if is_item { length as usize } else { 8 + 12 * dfa.edges(state).len() })?;
            self.queue.pop();
            if is_item {
                let steps = std::iter::successors(self.paths[number].last, |step| self.paths[step.0].last);
                let mut labels = Vec::from_iter(steps.map(|step| step.1));
                labels.reverse();
                return Ok(labels);
            }
            self.queue.extend(dfa.ends(state, bucket).then_some((Reverse(degree), true, number)));
            for &(label, target) in dfa.edges(state) {
                let Some(rest) = self.least[target as usize] else { continue };
                let degree = degree.max(degrees.later(degrees.of_label(label, language), length));
                let key = degree.max(degrees.later(rest, length + 1));
                self.queue.push((Reverse(key), false, self.paths.len()));
                self.paths.push(Path {
                    last: Some((number, label)),
                    length: length + 1,
                    state: target,
                    degree,
                });
            }
        }
    }
}
