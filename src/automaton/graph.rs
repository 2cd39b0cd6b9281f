//! An automaton with all its edges written out, end to end, so that it is freed at once.

use super::states::grow;
use crate::limits::{Limited, Meter};

/// An automaton over letters of type `L` that starts in state 0.
pub(crate) struct TransitionGraph<L> {
    edges: Vec<(L, u32)>,
    /// Where each state's edges start, and then where the last one's end.
    bounds: Vec<usize>,
    accepting: Vec<bool>,
}

/// A shortest way from a state to an accepting one.
#[derive(Clone, Copy)]
pub(crate) struct Way<L> {
    pub length: u32,
    pub goal: u32,
    /// The first edge, unless the state accepts.
    pub first: Option<(L, u32)>,
}

impl<L> Default for TransitionGraph<L> {
    fn default() -> Self {
        TransitionGraph { edges: Vec::new(), bounds: vec![0], accepting: Vec::new() }
    }
}

impl<L: Copy> TransitionGraph<L> {
    pub fn len(&self) -> usize {
        self.accepting.len()
    }

    /// The letter and the target of each edge that leaves a state.
    pub fn edges(&self, state: u32) -> &[(L, u32)] {
        &self.edges[self.bounds[state as usize]..self.bounds[state as usize + 1]]
    }

    pub fn all_edges(&self) -> &[(L, u32)] {
        &self.edges
    }

    pub fn add_state(&mut self, edges: &[(L, u32)], accepts: bool, meter: &mut Meter) -> Limited<()> {
        grow(&mut self.edges, edges.len(), meter)?;
        grow(&mut self.bounds, 1, meter)?;
        self.edges.extend_from_slice(edges);
        self.bounds.push(self.edges.len());
        self.accepting.push(accepts);
        meter.charge(2 + edges.len())
    }

    /// Each state's shortest way along the edges whose letters are `usable`. Of several edges between
    /// two states it takes the first.
    pub fn ways(&self, usable: impl Fn(L) -> bool, meter: &mut Meter) -> Limited<Vec<Option<Way<L>>>> {
        // The edges into a state form a linked list: each has its letter, its source and the next.
        meter.reserve(self.len() * (24 + size_of::<Option<Way<L>>>()))?;
        let (mut incoming, mut heads) = (Vec::new(), vec![usize::MAX; self.len()]);
        let (mut ways, mut found) = (Vec::with_capacity(self.len()), Vec::new());
        for (state, &accepts) in (0..).zip(&self.accepting) {
            meter.charge(2 + 2 * self.edges(state).len())?;
            grow(&mut incoming, self.edges(state).len(), meter)?;
            for &(letter, target) in self.edges(state).iter().rev().filter(|edge| usable(edge.0)) {
                let next = std::mem::replace(&mut heads[target as usize], incoming.len());
                incoming.push((letter, state, next));
            }
            ways.push(accepts.then_some(Way { length: 0, goal: state, first: None }));
            found.extend(accepts.then_some((state, 0, state)));
        }
        let mut done = 0;
        while let Some(&(state, length, goal)) = found.get(done) {
            let mut edge = heads[state as usize];
            while let Some(&(letter, source, next)) = incoming.get(edge) {
                meter.charge(3)?;
                ways[source as usize].get_or_insert_with(|| {
                    found.push((source, length + 1, goal));
                    Way { length: length + 1, goal, first: Some((letter, state)) }
                });
                edge = next;
            }
            done += 1;
        }
        Ok(ways)
    }

    /// Drops the edges that lead to no accepting state, and gives the ways of the other states.
    pub fn trim(&mut self, meter: &mut Meter) -> Limited<Vec<Option<Way<L>>>> {
        let ways = self.ways(|_| true, meter)?;
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.bounds[1..] {
            meter.charge(1 + *end - start)?;
            for edge in start..*end {
                self.edges[kept] = self.edges[edge];
                kept += usize::from(ways[self.edges[kept].1 as usize].is_some());
            }
            start = std::mem::replace(end, kept);
        }
        self.edges.truncate(kept);
        Ok(ways)
    }
}
