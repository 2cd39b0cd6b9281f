//! A deterministic automaton over the labels of a language, with one accepted path for each item.
//!
//! Items are then paths, so they are counted by one pass in topological order, and a cycle means
//! infinitely many. They are listed by length: the automaton is unrolled a layer at a time, and
//! the paths to an accepting state are read off the pointers back to the layer before.

use std::collections::VecDeque;
use std::hash::Hash;
use std::ops::Range;

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::automaton::{Graph, Label, Language, SILENT};
use crate::limits::{Limited, Meter};
use crate::unifiers::count::Size;
use crate::unifiers::product::{Mask, reserve_entry};

/// A way to read a language deterministically.
pub(super) trait Reading {
    type State: Clone + Eq + Hash;

    fn language(&self) -> &Language;

    fn into_language(self) -> Language;

    fn start(&self) -> Self::State;

    /// The edges from a state, one to a label at most.
    fn edges(&self, state: &Self::State, meter: &mut Meter) -> Limited<Vec<(Label, Self::State)>>;

    /// The language's last state, if silence from here on completes an item.
    fn end(&self, state: &Self::State) -> Option<u32>;
}

/// A state in one layer, with the labels and the visits of the layer before that lead to it.
struct Visit {
    state: u32,
    arrivals: SmallVec<[(Label, usize); 1]>,
}

/// The place reached in the list of one shelf.
#[derive(Default)]
struct Cursor {
    /// The visits whose paths are still to be listed.
    ends: VecDeque<usize>,
    /// The last path from its end back, as visits and the arrival taken at each.
    trail: Vec<(usize, usize)>,
}

pub(super) struct Reader {
    graph: Graph<Label>,
    shelf_of: Vec<Option<usize>>,
    visits: Vec<Visit>,
    last_layer: Range<usize>,
    cursors: Vec<Cursor>,
}

impl Reader {
    /// Builds the automaton, and gives the demands that each shelf meets.
    pub fn new<R: Reading>(reading: &R, meter: &mut Meter) -> Limited<(Reader, Vec<Mask>)> {
        // A path that ends in silence repeats a shorter one, so a state recalls whether it does.
        let start = (reading.start(), true);
        let mut numbers: HashMap<_, _> = HashMap::from([(start.clone(), 0)]);
        let mut pending = VecDeque::from([start]);
        let (mut edges, mut shelf_of, mut masks, mut shelves) = (vec![], vec![], vec![], HashMap::new());
        while let Some((state, may_end)) = pending.pop_front() {
            let mut leaving = Vec::new();
            for (label, target) in reading.edges(&state, meter)? {
                meter.charge(10)?;
                reserve_entry(&numbers, meter)?;
                let next = numbers.len() as u32;
                let target = *numbers.entry((target, label != SILENT)).or_insert_with_key(|target| {
                    pending.push_back(target.clone());
                    next
                });
                leaving.push((label, target));
            }
            edges.push(leaving);
            shelf_of.push(reading.end(&state).filter(|_| may_end).map(|end| {
                *shelves.entry(reading.language().demands_met(end)).or_insert_with_key(|mask| {
                    masks.push(mask.clone());
                    masks.len() - 1
                })
            }));
        }
        let mut graph = Graph { edges, accepting: shelf_of.iter().map(Option::is_some).collect() };
        graph.trim(meter)?;
        let cursors = masks.iter().map(|_| Cursor::default()).collect();
        let mut reader = Reader { graph, shelf_of, visits: Vec::new(), last_layer: 0..1, cursors };
        reader.visit(0);
        Ok((reader, masks))
    }

    /// The number of items on each shelf.
    pub fn sizes(&self, meter: &mut Meter) -> Limited<Vec<Size>> {
        let mut waiting = vec![0usize; self.shelf_of.len()];
        for edges in &self.graph.edges {
            meter.charge(1 + edges.len())?;
            edges.iter().for_each(|edge| waiting[edge.1 as usize] += 1);
        }
        let mut sizes = vec![Size::ZERO; self.cursors.len()];
        let mut paths = vec![Size::ZERO; waiting.len()];
        paths[0] = Size::from(1);
        let mut ready = if waiting[0] == 0 { vec![0] } else { Vec::new() };
        while let Some(state) = ready.pop() {
            let arriving = std::mem::take(&mut paths[state]);
            for target in self.graph.edges[state].iter().map(|edge| edge.1 as usize) {
                paths[target].add(&arriving, meter)?;
                waiting[target] -= 1;
                ready.extend((waiting[target] == 0).then_some(target));
            }
            if let Some(shelf) = self.shelf_of[state] {
                sizes[shelf].add(&arriving, meter)?;
            }
        }
        // The states that never became ready lie on a cycle or behind one.
        for (&shelf, _) in self.shelf_of.iter().zip(waiting).filter(|(_, waiting)| *waiting > 0) {
            if let Some(shelf) = shelf {
                sizes[shelf] = Size::Infinite;
            }
        }
        Ok(sizes)
    }

    /// The labels that some item shows.
    pub fn labels(&self) -> impl Iterator<Item = Label> + '_ {
        self.graph.edges.iter().flatten().map(|edge| edge.0)
    }

    /// The labels of a shelf's next item, which must exist.
    pub fn next(&mut self, shelf: usize, meter: &mut Meter) -> Limited<Vec<Label>> {
        let mut trail = std::mem::take(&mut self.cursors[shelf].trail);
        let mut step = loop {
            if let Some((visit, arrival)) = trail.pop() {
                if arrival + 1 < self.visits[visit].arrivals.len() {
                    break (visit, arrival + 1);
                }
            } else if let Some(end) = self.cursors[shelf].ends.pop_front() {
                break (end, 0);
            } else {
                self.add_layer(meter)?;
            }
        };
        while let Some(&(_, before)) = self.visits[step.0].arrivals.get(step.1) {
            trail.push(step);
            step = (before, 0);
        }
        meter.charge(1 + trail.len())?;
        let labels =
            trail.iter().rev().map(|&(visit, arrival)| self.visits[visit].arrivals[arrival].0).collect();
        self.cursors[shelf].trail = trail;
        Ok(labels)
    }

    fn add_layer(&mut self, meter: &mut Meter) -> Limited<()> {
        let mut visit_of = HashMap::new();
        for source in self.last_layer.clone() {
            let state = self.visits[source].state as usize;
            meter.charge(4 + 6 * self.graph.edges[state].len())?;
            for place in 0..self.graph.edges[state].len() {
                let (label, target) = self.graph.edges[state][place];
                let visit = *visit_of.entry(target).or_insert_with(|| self.visit(target));
                self.visits[visit].arrivals.push((label, source));
            }
        }
        self.last_layer = self.last_layer.end..self.visits.len();
        meter.charge(4)
    }

    fn visit(&mut self, state: u32) -> usize {
        if let Some(shelf) = self.shelf_of[state as usize] {
            self.cursors[shelf].ends.push_back(self.visits.len());
        }
        self.visits.push(Visit { state, arrivals: SmallVec::new() });
        self.visits.len() - 1
    }
}
