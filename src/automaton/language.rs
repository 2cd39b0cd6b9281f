//! The whole automaton of a component, for questions about all of its solutions.
//!
//! The caller names some *observed* forms, and each edge is labelled with those that it sets.
//! Here demands restrict nothing: a word may end without them, and its last state tells which it met.

use fixedbitset::FixedBitSet;
use hashbrown::HashSet;

use super::frame::Frame;
use super::graph::{TransitionGraph, Way};
use super::letters::{Letter, has};
use super::states::States;
use super::trellis::{Direction, Slice, Trellis};
use super::walk::Walk;
use super::{Component, Form};
use crate::algebra::{LinearSystem, Vector};
use crate::limits::{Limited, Meter, Phase};

/// The number of a set of observed forms.
pub(crate) type Label = u32;
/// The label that sets no observed form.
pub(crate) const SILENT: Label = 0;

type Stride = (Label, Letter);
type Ways = Vec<Option<Way<Stride>>>;

/// The solutions of a component, read from the lowest power up. The automaton is deterministic in
/// the values of the observed and the grouped forms, and leaves out the directions that change
/// neither. No demand may depend on those directions.
pub(crate) struct Language {
    /// Trimmed, with each state's edges in the order of their labels.
    graph: TransitionGraph<Stride>,
    walk: Walk,
    /// The observed forms of each label, one bit each.
    labels: States,
    onward: Ways,
    /// The ways along silent edges.
    silent: Ways,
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
        debug_assert_eq!(frame.nonzero.len(), component.demands.len());
        Meter::timed(meter, Phase::Automata, |meter| {
            let mut walk = Walk::new(Trellis::new(&frame, Direction::Forward, meter)?, meter)?;
            let (mut graph, labels) = explore(&mut walk, observed.len(), meter)?;
            let onward = graph.trim(meter)?;
            let silent = graph.ways(|(label, _)| label == SILENT, meter)?;
            Ok(Some(Language { graph, walk, labels, onward, silent }))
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

    /// The power of h that the first edge reads. Steps before h^0 are silent.
    pub fn first_power(&self) -> i64 {
        self.walk.trellis.first_time
    }

    /// The label and the target of each edge that leaves a state, in the order of the labels.
    pub fn edges(&self, state: u32) -> impl ExactSizeIterator<Item = (Label, u32)> + '_ {
        self.graph.edges(state).iter().map(|&((label, _), target)| (label, target))
    }

    /// Whether a label sets an observed form.
    pub fn sets(&self, label: Label, form: usize) -> bool {
        has(self.forms(label), form)
    }

    /// The observed forms that a label sets, one bit each.
    pub fn forms(&self, label: Label) -> &[u64] {
        self.labels.get(label)
    }

    /// The state in which a word ends if it is silent from `state` on.
    pub fn silent_end(&self, state: u32) -> Option<u32> {
        self.silent[state as usize].map(|way| way.goal)
    }

    /// The demands that the words ending in this state meet.
    pub fn demands_met(&self, end: u32) -> FixedBitSet {
        self.walk.demands_met(end)
    }

    /// A shortest word that shows these labels and is silent after them.
    pub fn spell(&self, labels: &[Label], meter: &mut Meter) -> Limited<Option<Vector>> {
        // Each visit is a state, with the visit and the letter that it was reached by.
        let mut visits = vec![(0, None)];
        let (mut layer, mut seen) = (0..1, HashSet::new());
        for &label in labels {
            for visit in layer.clone() {
                let edges = self.graph.edges(visits[visit].0);
                let from = edges.partition_point(|edge| edge.0.0 < label);
                for &((_, letter), target) in edges[from..].iter().take_while(|edge| edge.0.0 == label) {
                    meter.charge(4)?;
                    if seen.insert(target) {
                        visits.push((target, Some((visit, letter))));
                    }
                }
            }
            layer = layer.end..visits.len();
            seen.clear();
        }
        let ends = layer.filter_map(|visit| Some((self.silent[visits[visit].0 as usize]?.length, visit)));
        let Some((_, last)) = ends.min() else {
            return Ok(None);
        };
        let arrivals = std::iter::successors(visits[last].1, |&(visit, _)| visits[visit].1);
        let mut path: Vec<Letter> = arrivals.map(|(_, letter)| letter).collect();
        path.reverse();
        path.extend(follow(&self.silent, visits[last].0));
        self.walk.word(&path, meter).map(Some)
    }

    /// A shortest word through the edge at this source and place.
    pub fn word_through(&self, (source, place): (u32, usize), meter: &mut Meter) -> Limited<Vector> {
        let ((_, letter), target) = self.graph.edges(source)[place];
        let mut path = self.walk.path_to(source);
        path.push(letter);
        path.extend(follow(&self.onward, target));
        self.walk.word(&path, meter)
    }

    /// Edges whose shortest words, with the free rows, span all words of a homogeneous component.
    ///
    /// A state is linear in what was read, so the shortest words through an edge and through its
    /// source differ by that edge's own share, and every word is a sum of shifted shares. The first
    /// edge of a shortest way only repeats the word of an edge before it.
    pub fn spanning_edges(&self) -> impl Iterator<Item = (u32, usize)> + '_ {
        (0..).zip(&self.onward).flat_map(|(source, way)| {
            let edges = self.graph.edges(source);
            let repeated = way.and_then(|way| way.first).filter(|_| source != 0);
            (0..edges.len())
                .filter(move |&place| Some(edges[place]) != repeated)
                .map(move |place| (source, place))
        })
    }
}

fn follow(ways: &Ways, state: u32) -> impl Iterator<Item = Letter> + '_ {
    let first = |state: u32| ways[state as usize].and_then(|way| way.first);
    std::iter::successors(first(state), move |edge| first(edge.1)).map(|((_, letter), _)| letter)
}

/// Walks every edge, and gives the graph with the forms of each label.
fn explore(
    walk: &mut Walk,
    observed: usize,
    meter: &mut Meter,
) -> Limited<(TransitionGraph<Stride>, States)> {
    let (mut graph, mut labels, mut leaving) =
        (TransitionGraph::default(), States::default(), Vec::<(Stride, u32)>::new());
    let mask: Slice =
        (0..observed).step_by(64).map(|first| u64::MAX >> (first + 64).saturating_sub(observed)).collect();
    labels.intern(&vec![0; mask.len()], meter)?;
    loop {
        let edge = walk.next_edge(meter)?;
        while graph.len() < edge.as_ref().map_or(walk.len(), |edge| edge.source as usize) {
            leaving.sort_by_key(|edge| edge.0.0);
            graph.add_state(&leaving, walk.can_end(graph.len() as u32), meter)?;
            leaving.clear();
        }
        let Some(edge) = edge else {
            return Ok((graph, labels));
        };
        let output = walk.alphabet.effect(edge.letter).output;
        let forms: Slice = output.iter().zip(&mask).map(|(word, mask)| word & mask).collect();
        leaving.push(((labels.intern(&forms, meter)?, edge.letter), edge.target));
    }
}
