//! An automaton with all its edges written out.

use std::collections::VecDeque;

use crate::limits::{Limited, Meter};

/// An automaton over letters of type `L` that starts in state 0.
pub(crate) struct Graph<L> {
    pub edges: Vec<Vec<(L, u32)>>,
    pub accepting: Vec<bool>,
}

/// A shortest way from a state to an accepting one.
#[derive(Clone, Copy)]
pub(crate) struct Way<L> {
    pub length: u32,
    pub goal: u32,
    /// The first edge, unless the state accepts.
    pub first: Option<(L, u32)>,
}

impl<L: Copy> Graph<L> {
    /// Each state's shortest way along the edges whose letters are `usable`.
    pub fn ways(&self, usable: impl Fn(L) -> bool, meter: &mut Meter) -> Limited<Vec<Option<Way<L>>>> {
        meter.reserve(self.edges.len() * (size_of::<Vec<()>>() + size_of::<Option<Way<L>>>()))?;
        let mut incoming = vec![Vec::new(); self.edges.len()];
        let (mut ways, mut pending) = (vec![None; self.edges.len()], VecDeque::new());
        for (edges, state) in self.edges.iter().zip(0..) {
            meter.charge(1 + 4 * edges.len())?;
            for &(letter, target) in edges.iter().filter(|edge| usable(edge.0)) {
                incoming[target as usize].push((letter, state));
            }
            if self.accepting[state as usize] {
                ways[state as usize] = Some(Way { length: 0, goal: state, first: None });
                pending.push_back((state, 0, state));
            }
        }
        while let Some((state, length, goal)) = pending.pop_front() {
            meter.charge(4 + incoming[state as usize].len())?;
            for (letter, source) in std::mem::take(&mut incoming[state as usize]) {
                ways[source as usize].get_or_insert_with(|| {
                    pending.push_back((source, length + 1, goal));
                    Way { length: length + 1, goal, first: Some((letter, state)) }
                });
            }
        }
        Ok(ways)
    }

    /// Drops the edges that lead to no accepting state, and gives the ways of the other states.
    pub fn trim(&mut self, meter: &mut Meter) -> Limited<Vec<Option<Way<L>>>> {
        let ways = self.ways(|_| true, meter)?;
        for edges in &mut self.edges {
            meter.charge(1 + edges.len())?;
            edges.retain(|edge| ways[edge.1 as usize].is_some());
        }
        Ok(ways)
    }
}
