//! The whole automaton of a component, for questions about all of its solutions.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::frame::Frame;
use super::letters::{Letter, has};
use super::trellis::{Direction, Trellis};
use super::walk::Walk;
use super::{Component, Form};
use crate::algebra::{LinearSystem, Vector};
use crate::limits::{Limited, Meter, Phase};

/// An automaton that starts in state 0.
#[derive(Clone, Default)]
pub(crate) struct Graph {
    pub edges: Vec<Vec<(Letter, u32)>>,
    pub accepting: Vec<bool>,
}

impl Graph {
    /// For each state, the edges that lead to it, as letter and source.
    pub fn reversed(&self, meter: &mut Meter) -> Limited<Vec<Vec<(Letter, u32)>>> {
        meter.reserve(self.edges.len() * size_of::<Vec<()>>())?;
        let mut incoming = vec![Vec::new(); self.edges.len()];
        for (edges, source) in self.edges.iter().zip(0..) {
            meter.charge(1 + 4 * edges.len())?;
            for &(letter, target) in edges {
                incoming[target as usize].push((letter, source));
            }
        }
        Ok(incoming)
    }

    /// Drops the edges that lead to no accepting state. Gives, for each state that has a way to
    /// one and is none itself, the first edge of a shortest way.
    pub fn trim(&mut self, meter: &mut Meter) -> Limited<Vec<Option<(Letter, u32)>>> {
        let incoming = self.reversed(meter)?;
        let mut onward = vec![None; self.edges.len()];
        let mut useful = self.accepting.clone();
        let mut pending: VecDeque<u32> =
            (0..useful.len() as u32).filter(|&state| useful[state as usize]).collect();
        while let Some(state) = pending.pop_front() {
            meter.charge(1 + incoming[state as usize].len())?;
            for &(letter, source) in &incoming[state as usize] {
                if !std::mem::replace(&mut useful[source as usize], true) {
                    onward[source as usize] = Some((letter, state));
                    pending.push_back(source);
                }
            }
        }
        for edges in &mut self.edges {
            edges.retain(|edge| useful[edge.1 as usize]);
        }
        Ok(onward)
    }
}

/// The solutions of a component, read from h^0 up. The automaton is deterministic in the values
/// of the observed and the grouped forms, and leaves out the directions that change neither.
pub(crate) struct Language {
    /// Trimmed.
    pub graph: Graph,
    walk: Walk,
    onward: Vec<Option<(Letter, u32)>>,
    observed: usize,
}

impl Language {
    /// `system` holds the component's equations. Gives `None` if they have no solution.
    pub fn new(
        component: &Component,
        system: &LinearSystem,
        observed: &[Form],
        meter: &mut Meter,
    ) -> Limited<Option<Language>> {
        let Some(particular) = system.solve(component.right_hand_side(), meter)? else {
            return Ok(None);
        };
        let frame = Frame::new(component, observed, &particular, system.kernel().rows(), meter)?;
        Meter::timed(meter, Phase::Automata, |meter| {
            let mut walk = Walk::new(Trellis::new(&frame, Direction::Forward, meter)?, meter)?;
            let mut edges = vec![Vec::new()];
            while let Some(edge) = walk.next_edge(meter)? {
                edges.resize_with(walk.len(), Vec::new);
                edges[edge.source as usize].push((edge.letter, edge.target));
            }
            let accepting = (0..walk.len() as u32).map(|state| walk.accepts(state)).collect();
            let mut graph = Graph { edges, accepting };
            let onward = graph.trim(meter)?;
            Ok(Some(Language { graph, walk, onward, observed: observed.len() }))
        })
    }

    /// A basis of the homogeneous solutions on which every grouped form is 0.
    pub fn free_rows(
        component: &Component,
        system: &LinearSystem,
        meter: &mut Meter,
    ) -> Limited<Vec<Vector>> {
        Ok(Frame::new(component, &[], &Vector::default(), system.kernel().rows(), meter)?.free)
    }

    /// Which of the observed forms a letter sets.
    pub fn output(&self, letter: Letter) -> FixedBitSet {
        let output = &self.walk.alphabet.effect(letter).output;
        let mut set = FixedBitSet::with_capacity(self.observed);
        set.extend((0..self.observed).filter(|&column| has(output, column)));
        set
    }

    /// The values of the unknowns along an accepted path.
    pub fn word(&self, path: &[Letter], meter: &mut Meter) -> Limited<Vector> {
        self.walk.word(path, meter)
    }

    /// A shortest word whose path takes this edge.
    pub fn word_through(&self, source: u32, edge: (Letter, u32), meter: &mut Meter) -> Limited<Vector> {
        let mut path = self.walk.path_to(source);
        let rest = std::iter::successors(Some(edge), |edge| self.onward[edge.1 as usize]);
        path.extend(rest.map(|edge| edge.0));
        self.word(&path, meter)
    }
}
