//! The whole automaton of a component, for questions about all of its solutions.
//!
//! The caller names some *observed* forms, and each edge is labelled with those that it sets.
//! Here demands restrict nothing: a word may end without them, and its last state tells which it met.

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};

use super::frame::Frame;
use super::graph::{Graph, Way};
use super::letters::{Letter, has};
use super::trellis::{Direction, Trellis};
use super::walk::Walk;
use super::{Component, Form};
use crate::algebra::{LinearSystem, Vector};
use crate::limits::{Limited, Meter, Phase};

/// The number of a set of observed forms.
pub(crate) type Label = u32;
/// The label that sets no observed form.
pub(crate) const SILENT: Label = 0;

type Step = (Label, Letter);
type Ways = Vec<Option<Way<Step>>>;

/// The solutions of a component, read from the lowest power up. The automaton is deterministic in
/// the values of the observed and the grouped forms, and leaves out the directions that change
/// neither. No demand may depend on those directions.
pub(crate) struct Language {
    /// Trimmed, with each state's edges in the order of their labels.
    graph: Graph<Step>,
    walk: Walk,
    labels: Vec<FixedBitSet>,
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
        self.graph.edges[state as usize].iter().map(|&((label, _), target)| (label, target))
    }

    /// The observed forms that a label sets.
    pub fn forms(&self, label: Label) -> &FixedBitSet {
        &self.labels[label as usize]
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
                let edges = &self.graph.edges[visits[visit].0 as usize];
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

    /// Words of a homogeneous component that span all its words, with the free rows.
    ///
    /// Take a shortest word through each edge. A state is linear in what was read, so the two that
    /// pass through an edge and through its source differ by that edge's own share, and every
    /// word is a sum of shifted shares. An edge of a shortest way repeats an earlier edge's word.
    pub fn spanning_word(&self, (source, place): (u32, usize), meter: &mut Meter) -> Limited<Vector> {
        let ((_, letter), target) = self.graph.edges[source as usize][place];
        let mut path = self.walk.path_to(source);
        path.push(letter);
        path.extend(follow(&self.onward, target));
        self.walk.word(&path, meter)
    }

    /// The edges, as source and place, that [`Language::spanning_word`] needs.
    pub fn spanning_edges(&self) -> impl Iterator<Item = (u32, usize)> + '_ {
        (0..).zip(self.graph.edges.iter().zip(&self.onward)).flat_map(|(source, (edges, way))| {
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
fn explore(walk: &mut Walk, observed: usize, meter: &mut Meter) -> Limited<(Graph<Step>, Vec<FixedBitSet>)> {
    let mut labels = vec![FixedBitSet::with_capacity(observed)];
    let mut numbers: HashMap<_, _> = HashMap::from([(labels[0].clone(), SILENT)]);
    let mut label_of = HashMap::new();
    let mut edges = vec![Vec::new()];
    while let Some(edge) = walk.next_edge(meter)? {
        let label = *label_of.entry(edge.letter).or_insert_with(|| {
            let output = &walk.alphabet.effect(edge.letter).output;
            let mut forms = FixedBitSet::with_capacity(observed);
            forms.extend((0..observed).filter(|&column| has(output, column)));
            *numbers.entry(forms).or_insert_with_key(|forms| {
                labels.push(forms.clone());
                labels.len() as Label - 1
            })
        });
        edges.resize_with(walk.len(), Vec::new);
        edges[edge.source as usize].push(((label, edge.letter), edge.target));
    }
    let mut accepting = Vec::new();
    for (edges, state) in edges.iter_mut().zip(0..) {
        meter.charge(1 + edges.len())?;
        edges.sort_by_key(|edge| edge.0.0);
        accepting.push(walk.can_end(state));
    }
    Ok((Graph { edges, accepting }, labels))
}
