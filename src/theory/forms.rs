//! States one component of a cluster as a question for the automata.

use super::cluster::Cluster;
use super::constraint::Constraint;
use super::numbering::linear_part;
use crate::algebra::Vector;
use crate::automaton::{Component, Demand, Form};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Test};

/// A cluster's constraints, with its unknowns numbered from 0. Any other unknown counts as 0.
pub(crate) struct ClusterForms<'a> {
    pub cluster: &'a Cluster<'a>,
    /// For each operand of each constraint, its part in the unknowns.
    pub linear: Vec<Vec<Vector>>,
}

impl<'a> ClusterForms<'a> {
    pub fn new(cluster: &'a Cluster<'a>, meter: &mut Meter) -> Limited<Self> {
        let mut linear = Vec::with_capacity(cluster.constraints.len());
        for constraint in &cluster.constraints {
            meter.charge(constraint.operands.iter().map(|operand| 4 * operand.cost()).sum())?;
            linear.push(
                constraint.operands.iter().map(|operand| linear_part(operand, &cluster.unknowns)).collect(),
            );
        }
        Ok(ClusterForms { cluster, linear })
    }

    /// The atom's component under the constraints that `binds` picks.
    pub fn component(
        &self,
        atom: Atom,
        binds: impl Fn(&Constraint) -> bool,
        meter: &mut Meter,
    ) -> Limited<Component> {
        let mut component = Component { width: self.cluster.unknowns.len(), ..Component::default() };
        for (number, constraint) in self.cluster.constraints.iter().enumerate().filter(|entry| binds(entry.1))
        {
            meter.charge(constraint.operands.iter().map(|operand| 4 + operand.cost()).sum())?;
            match constraint.test {
                _ if !constraint.passes => component.demands.push(self.demand(number, atom)),
                Test::Zero => component.equations.extend(self.forms(number, atom)),
                Test::Disjoint => component.groups.push(self.forms(number, atom).collect()),
            }
        }
        component.groups.retain(|group| group.len() > 1);
        Ok(component)
    }

    /// That the constraint of this number fails in the atom's component.
    pub fn demand(&self, number: usize, atom: Atom) -> Demand {
        let forms = self.forms(number, atom).collect();
        match self.cluster.constraints[number].test {
            Test::Zero => Demand::Nonzero(forms),
            Test::Disjoint => Demand::Overlap(forms),
        }
    }

    /// The operands of a constraint in the atom's component, but for those that are 0.
    pub fn forms(&self, number: usize, atom: Atom) -> impl Iterator<Item = Form> {
        let operands = self.cluster.constraints[number].operands.iter().zip(&self.linear[number]);
        operands.filter_map(move |(operand, unknowns)| {
            let constant = operand.get(atom.0);
            (constant.is_some() || !unknowns.is_zero())
                .then(|| Form { unknowns: unknowns.clone(), constant: constant.cloned().unwrap_or_default() })
        })
    }
}
