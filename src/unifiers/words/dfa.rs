//! A deterministic automaton over the labels of a language, with one accepted path for each item.
//!
//! An *item* is a word, or under a projection all the words of one name. Its *bucket* is the set of demands it meets.
//! Items are then paths, so they are counted by one pass in topological order, and a cycle means
//! infinitely many. They are listed by length: the automaton is unrolled a layer at a time, and
//! the paths to an accepting state are read off the pointers back to the layer before.

use std::collections::VecDeque;
use std::ops::Range;

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::automaton::{Label, Language, SILENT, States, TransitionGraph};
use crate::limits::{Limited, Meter};
use crate::unifiers::count::Size;
use crate::unifiers::product::DemandSet;

/// A way to read a language deterministically.
pub(super) trait Determinisation {
    type State;

    fn into_language(self) -> Language;

    fn start(&self) -> Self::State;

    /// Writes words that tell a state from all others.
    fn pack(state: &Self::State, words: &mut Vec<u64>);

    /// The edges from a state, one to a label at most.
    fn edges(&self, state: &Self::State, meter: &mut Meter) -> Limited<Vec<(Label, Self::State)>>;

    /// The demands that the item meets, if silence from here on completes one.
    fn end(&self, state: &Self::State) -> Option<DemandSet>;
}

/// A state in one layer, with the labels and the visits of the layer before that lead to it.
struct Visit {
    state: u32,
    arrivals: SmallVec<[(Label, usize); 1]>,
}

/// The place reached in the list of one bucket.
#[derive(Default)]
struct PathCursor {
    /// The visits whose paths are still to be listed.
    ends: VecDeque<usize>,
    /// The last path from its end back, as visits and the arrival taken at each.
    trail: Vec<(usize, usize)>,
}

pub(super) struct Dfa {
    graph: TransitionGraph<Label>,
    bucket_of: Vec<Option<usize>>,
    visits: Vec<Visit>,
    last_layer: Range<usize>,
    cursors: Vec<PathCursor>,
}

impl Dfa {
    /// Builds the automaton, and gives the demands that each bucket meets.
    pub fn new<R: Determinisation>(determinisation: &R, meter: &mut Meter) -> Limited<(Dfa, Vec<DemandSet>)> {
        // A path that ends in silence repeats a shorter one, so a state recalls whether it does.
        let (mut states, mut words, mut pending) = (States::default(), Vec::new(), VecDeque::new());
        let mut number = |state, may_end: bool, pending: &mut VecDeque<_>, meter: &mut Meter| {
            words.clear();
            words.push(may_end.into());
            R::pack(&state, &mut words);
            let (fresh, number) = (states.len(), states.intern(&words, meter)?);
            pending.extend((number as usize == fresh).then_some((state, may_end)));
            meter.charge(8 + words.len()).map(|()| number)
        };
        number(determinisation.start(), true, &mut pending, meter)?;
        let (mut graph, mut bucket_of, mut masks, mut buckets) =
            (TransitionGraph::default(), vec![], vec![], HashMap::new());
        while let Some((state, may_end)) = pending.pop_front() {
            let mut leaving = Vec::new();
            for (label, target) in determinisation.edges(&state, meter)? {
                leaving.push((label, number(target, label != SILENT, &mut pending, meter)?));
            }
            let bucket = may_end.then(|| determinisation.end(&state)).flatten().map(|met| {
                *buckets.entry(met).or_insert_with_key(|met: &DemandSet| {
                    masks.push(met.clone());
                    masks.len() - 1
                })
            });
            graph.add_state(&leaving, bucket.is_some(), meter)?;
            bucket_of.push(bucket);
        }
        graph.trim(meter)?;
        let cursors = masks.iter().map(|_| PathCursor::default()).collect();
        let mut dfa = Dfa { graph, bucket_of, visits: Vec::new(), last_layer: 0..1, cursors };
        dfa.visit(0);
        Ok((dfa, masks))
    }

    pub fn states(&self) -> Range<u32> {
        0..self.graph.len() as u32
    }

    pub fn edges(&self, state: u32) -> &[(Label, u32)] {
        self.graph.edges(state)
    }

    /// Whether the paths to a state are items of the bucket.
    pub fn ends(&self, state: u32, bucket: usize) -> bool {
        self.bucket_of[state as usize] == Some(bucket)
    }

    /// The number of items in each bucket.
    pub fn sizes(&self, meter: &mut Meter) -> Limited<Vec<Size>> {
        meter.reserve(self.graph.len() * (8 + size_of::<Size>()))?;
        let mut waiting = vec![0usize; self.graph.len()];
        for edge in self.graph.all_edges() {
            meter.charge(1)?;
            waiting[edge.1 as usize] += 1;
        }
        let mut sizes = vec![Size::ZERO; self.cursors.len()];
        let mut paths = vec![Size::ZERO; waiting.len()];
        paths[0] = Size::from(1);
        let mut ready = if waiting[0] == 0 { vec![0] } else { Vec::new() };
        while let Some(state) = ready.pop() {
            let arriving = std::mem::take(&mut paths[state]);
            for target in self.graph.edges(state as u32).iter().map(|edge| edge.1 as usize) {
                paths[target].add(&arriving, meter)?;
                waiting[target] -= 1;
                ready.extend((waiting[target] == 0).then_some(target));
            }
            if let Some(bucket) = self.bucket_of[state] {
                sizes[bucket].add(&arriving, meter)?;
            }
        }
        // The states that never became ready lie on a cycle or behind one.
        for (&bucket, _) in self.bucket_of.iter().zip(waiting).filter(|(_, waiting)| *waiting > 0) {
            if let Some(bucket) = bucket {
                sizes[bucket] = Size::Infinite;
            }
        }
        Ok(sizes)
    }

    /// The labels of a bucket's next item, which must exist. After an error it can be asked again.
    pub fn next(&mut self, bucket: usize, meter: &mut Meter) -> Limited<Vec<Label>> {
        meter.charge(1 + self.cursors[bucket].trail.len())?;
        let mut step = loop {
            let PathCursor { ends, trail } = &mut self.cursors[bucket];
            if let Some((visit, arrival)) = trail.pop() {
                if arrival + 1 < self.visits[visit].arrivals.len() {
                    break (visit, arrival + 1);
                }
            } else if let Some(end) = ends.pop_front() {
                break (end, 0);
            } else {
                self.add_layer(meter)?;
            }
        };
        let trail = &mut self.cursors[bucket].trail;
        while let Some(&(_, before)) = self.visits[step.0].arrivals.get(step.1) {
            trail.push(step);
            step = (before, 0);
        }
        Ok(trail.iter().rev().map(|&(visit, arrival)| self.visits[visit].arrivals[arrival].0).collect())
    }

    /// Adds a whole layer, or after an error nothing.
    fn add_layer(&mut self, meter: &mut Meter) -> Limited<()> {
        let edges = |source: usize| self.graph.edges(self.visits[source].state).len();
        let cost = self.last_layer.clone().map(|source| 4 + 6 * edges(source)).sum::<usize>();
        meter.reserve(cost * size_of::<Visit>() / 6)?;
        meter.charge(4 + cost)?;
        let mut visit_of = HashMap::new();
        for source in self.last_layer.clone() {
            let state = self.visits[source].state;
            for place in 0..self.graph.edges(state).len() {
                let (label, target) = self.graph.edges(state)[place];
                let visit = *visit_of.entry(target).or_insert_with(|| self.visit(target));
                self.visits[visit].arrivals.push((label, source));
            }
        }
        self.last_layer = self.last_layer.end..self.visits.len();
        Ok(())
    }

    fn visit(&mut self, state: u32) -> usize {
        if let Some(bucket) = self.bucket_of[state as usize] {
            self.cursors[bucket].ends.push_back(self.visits.len());
        }
        self.visits.push(Visit { state, arrivals: SmallVec::new() });
        self.visits.len() - 1
    }
}
