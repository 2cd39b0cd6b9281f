//! The demands that the choice of words decides, and the clusters that they join.

use hashbrown::HashMap;
use petgraph::unionfind::UnionFind;

use super::parameters::binds;
use crate::algebra::Vector;
use crate::automaton::{Component, Demand, Form};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, SortId, atoms};
use crate::theory::{Cluster, ClusterForms, Context};
use crate::unifiers::system::{CaseDemand, System};
use crate::unifiers::words::Naming;

/// The demands that words have to meet. Summands of two clusters can cancel in one, so those are in one *group*.
pub(super) struct OpenDemands<'a> {
    pub demands: Vec<&'a CaseDemand>,
    /// For each cluster, the number of a cluster that stands for its group.
    pub group_of: Vec<usize>,
    /// For each group, the numbers of its demands.
    numbers: Vec<Vec<usize>>,
}

impl<'a> OpenDemands<'a> {
    /// Leaves out the demands with an atom that no word can cancel. `atoms_of` gives those that have a word in a
    /// cluster.
    pub fn new<'b>(
        system: &System<'_>,
        atoms_of: impl Fn(usize) -> &'b [Atom],
        demands: impl Iterator<Item = &'a CaseDemand>,
        meter: &mut Meter,
    ) -> Limited<Self> {
        let mut open = Vec::new();
        let mut groups = UnionFind::<usize>::new(system.clusters.len());
        for whole in demands {
            let demand = &whole.constraint;
            meter.charge(demand.operands.iter().map(|operand| operand.cost().pow(2)).sum())?;
            let stays = |operand: &Vector, atom: Atom| {
                let is_seen = !system.cluster_of.contains_key(&atom)
                    && demand.component().is_none_or(|only| only == atom);
                is_seen && system.clusters_in(operand).all(|cluster| !atoms_of(cluster).contains(&atom))
            };
            if !demand.operands.iter().any(|operand| atoms(operand).any(|atom| stays(operand, atom))) {
                let clusters = demand.operands.iter().flat_map(|operand| system.clusters_in(operand));
                open.push((whole, clusters.reduce(|a, b| (groups.union(a, b), a).1)));
            }
        }
        let (group_of, mut numbers) = (groups.into_labeling(), vec![Vec::new(); system.clusters.len()]);
        for (number, cluster) in open.iter().enumerate().filter_map(|(number, it)| Some((number, it.1?))) {
            numbers[group_of[cluster]].push(number);
        }
        Ok(OpenDemands { demands: open.into_iter().map(|it| it.0).collect(), group_of, numbers })
    }

    /// Some clusters of one group as one, with that group's demands as its last constraints.
    pub fn joint(&self, clusters: &[usize], system: &System<'a>) -> Cluster<'a> {
        let parts = || clusters.iter().map(|&number| &system.clusters[number]);
        let demands =
            self.numbers[self.group_of[clusters[0]]].iter().map(|&number| &self.demands[number].constraint);
        let mut unknowns = Vec::from_iter(parts().flat_map(|it| it.unknowns.iter().copied()));
        unknowns.sort_unstable();
        Cluster {
            constraints: parts().flat_map(|it| it.constraints.iter().copied()).chain(demands).collect(),
            unknowns,
        }
    }

    /// The component of an atom of this sort in a joint cluster, the numbers of the demands in it, and the remainders
    /// that those are about. Each remainder has one more unknown in the component, for its quotient.
    pub fn component(
        &self,
        forms: &ClusterForms<'_>,
        group: usize,
        atom: Atom,
        sort: SortId,
        context: &mut Context,
    ) -> Limited<(Component, Vec<usize>, Naming)> {
        let Context { pool, meter, .. } = context;
        let mut component = forms.component(atom, |constraint| binds(constraint, atom, sort, pool), meter)?;
        let (first, mut numbers) = (forms.linear.len() - self.numbers[group].len(), Vec::new());
        let (mut remainders, mut divisions) = (Naming::default(), HashMap::new());
        for (place, &number) in (first..).zip(&self.numbers[group]) {
            let demand = self.demands[number];
            if demand.constraint.component().is_some_and(|only| only != atom)
                || forms.forms(place, atom).next().is_none()
            {
                continue;
            }
            numbers.push(number);
            if demand.moduli.is_empty() {
                component.demands.push(forms.demand(place, atom));
                continue;
            }
            let mut nonzero = Vec::new();
            for (index, (operand, linear)) in
                demand.constraint.operands.iter().zip(&forms.linear[place]).enumerate()
            {
                meter.charge(4 + linear.cost())?;
                // The constant is a remainder already, so it only takes the remainder of the linear part to add.
                let unknowns = match demand.modulus(index).filter(|_| !linear.is_zero()) {
                    Some(modulus) => divisions
                        .entry((linear, modulus))
                        .or_insert_with(|| remainders.add_remainder(linear, modulus, &mut component))
                        .clone(),
                    None => linear.clone(),
                };
                nonzero.push(Form { unknowns, constant: operand.get(atom.0).cloned().unwrap_or_default() });
            }
            component.demands.push(Demand::Nonzero(nonzero));
        }
        Ok((component, numbers, remainders))
    }
}
