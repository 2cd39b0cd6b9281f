//! Cuts constraints into clusters that share no unknown.

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::constraint::Constraint;
use super::context::Context;
use crate::limits::Limited;
use crate::term::{Atom, Pool, SortId};

pub(crate) struct Cluster<'a> {
    pub constraints: Vec<&'a Constraint>,
    /// In rising order.
    pub unknowns: Vec<Atom>,
}

/// The clusters, with those first that have the fewest unknowns and so are the quickest to fail.
pub(crate) fn cut<'a>(constraints: &'a [Constraint], context: &mut Context) -> Limited<Vec<Cluster<'a>>> {
    let Context { pool, meter, .. } = context;
    let (mut clusters, mut uses) = (Vec::new(), Vec::with_capacity(2 * constraints.len()));
    for (number, constraint) in constraints.iter().enumerate() {
        let before = uses.len();
        uses.extend(constraint.atoms().filter(|&atom| pool.is_unknown(atom)).map(|atom| (atom, number)));
        meter.charge(4 + 4 * (uses.len() - before))?;
        if uses.len() == before && !constraint.holds_plainly(false, pool, meter)? {
            clusters.push(Cluster { constraints: vec![constraint], unknowns: Vec::new() });
        }
    }
    uses.sort_unstable();

    let mut connected = UnionFind::<usize>::new(constraints.len());
    for pair in uses.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        connected.union(pair[0].1, pair[1].1);
    }
    let mut root = |number: usize| connected.find_mut(number);
    let mut places: SmallVec<[Option<usize>; 32]> = SmallVec::from_elem(None, constraints.len());
    for same in uses.chunk_by(|a, b| a.0 == b.0) {
        let place = *places[root(same[0].1)].get_or_insert(clusters.len());
        clusters.resize_with(clusters.len().max(place + 1), || Cluster {
            constraints: Vec::new(),
            unknowns: Vec::new(),
        });
        clusters[place].unknowns.push(same[0].0);
    }
    for (number, constraint) in constraints.iter().enumerate() {
        if let Some(place) = places[root(number)] {
            clusters[place].constraints.push(constraint);
        }
    }
    // Without unknowns a guess is in another cluster than its demand, and must be looked at first.
    clusters.sort_by_key(|part| (part.unknowns.len(), part.constraints[0].is_shared_demand()));
    Ok(clusters)
}

impl Cluster<'_> {
    /// For each unknown, the greatest sort that keeps every term within its own, if there is one.
    pub fn generic_sorts(&self, pool: &Pool) -> Option<SmallVec<[SortId; 16]>> {
        let mut sorts = SmallVec::from_elem(SortId::TERM, self.unknowns.len());
        for (constraint, sort) in self.constraints.iter().filter_map(|it| Some((it, it.bounding_sort()?))) {
            for place in constraint.atoms().filter_map(|atom| self.unknowns.binary_search(&atom).ok()) {
                sorts[place] = pool.sorts().lower_of(sorts[place], sort)?;
            }
        }
        Some(sorts)
    }

    /// Whether the constraints hold when each unknown is a parameter of its own, or else when each is 0.
    pub fn holds_plainly(&self, generic: bool, context: &mut Context) -> Limited<bool> {
        for constraint in &self.constraints {
            if !constraint.holds_plainly(generic, &context.pool, &mut context.meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
