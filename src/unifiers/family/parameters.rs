//! The parameters that all members of a family share modulo ACUNh.
//!
//! A parameter is an atom that the problem does not mention, so its word must be homogeneous. One parameter on each
//! generator of the submodule that those words span lets an instance add any of them, to the word of any atom.

use std::collections::BTreeSet;

use super::Words;
use crate::algebra::{Basis, Vector};
use crate::automaton::Component;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Kind, Pool, SortId};
use crate::theory::{Cluster, ClusterForms, Constraint, Context, Extent};
use crate::unifiers::congruence::{Congruence, remainder};
use crate::unifiers::system::{CaseDemand, System};
use crate::unifiers::words::{ModuleId, WordCache};

/// Modulo ACUNh: the submodules of a system's clusters.
#[derive(Default)]
pub(in crate::unifiers) struct Parameters {
    /// A parameter on each generator. Every member has these.
    pub generators: Words,
    /// Congruences that hold on the span of the generators and on no other solution of the homogeneous equations.
    /// `None` if there are sorts.
    pub congruences: Option<Vec<Congruence>>,
    /// For each cluster, the submodule of each sort that it names, from `Term` down.
    pub(super) modules: Vec<Vec<(SortId, ModuleId)>>,
}

impl Parameters {
    pub fn of(system: &System<'_>, cache: &mut WordCache, context: &mut Context) -> Limited<Parameters> {
        let mut this = Parameters { congruences: Some(Vec::new()), ..Parameters::default() };
        for cluster in &system.clusters {
            let (forms, unknowns) = (ClusterForms::new(cluster, &mut context.meter)?, indices(cluster));
            let mut modules: Vec<(SortId, ModuleId)> = Vec::new();
            for sort in named_sorts(cluster) {
                let module = cache.submodule(homogeneous(&forms, sort, context)?, context)?;
                let Context { pool, meter, .. } = context;
                // A parameter of a higher sort can stand for this one too.
                let higher = modules.iter().filter(|it| pool.sorts().is_below(sort, it.0));
                let known =
                    Basis::spanning(higher.flat_map(|it| cache[it.1].generators.iter().cloned()), meter)?;
                for generator in &cache[module].generators {
                    if !known.contains(generator, meter)? {
                        this.generators.push((
                            pool.fresh_of_sort(Kind::Parameter, sort),
                            generator.renumbered(&unknowns),
                        ));
                    }
                }
                this.congruences.take_if(|_| sort != SortId::TERM);
                if let Some(congruences) = &mut this.congruences {
                    let own = cache[module].congruences(unknowns.len(), meter)?.into_iter();
                    congruences
                        .extend(own.map(|it| Congruence { form: it.form.renumbered(&unknowns), ..it }));
                }
                modules.push((sort, module));
            }
            this.modules.push(modules);
        }
        Ok(this)
    }

    /// Forms whose values tell the cosets apart, unless there are sorts or torsion.
    pub fn cuts(&self) -> Option<Vec<Vector>> {
        self.congruences.as_ref()?.iter().map(|it| it.is_equation().then(|| it.form.clone())).collect()
    }

    /// Whether a generator changes one of the demand's terms, by more than a multiple of its modulus. If one does, its
    /// parameter meets the demand in every member. If none does, whole cosets meet it or fail it.
    pub(super) fn move_it(&self, demand: &CaseDemand, meter: &mut Meter) -> Limited<bool> {
        for (place, operand) in demand.constraint.operands.iter().enumerate() {
            for (_, generator) in &self.generators {
                let mut change = operand.dot(generator, meter)?;
                if let Some(modulus) = demand.modulus(place) {
                    change = remainder(change, modulus, meter)?;
                }
                if !change.is_zero() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Whether a constraint must pass in the component of an atom whose sort is settled.
pub(in crate::unifiers) fn binds(constraint: &Constraint, atom: Atom, sort: SortId, pool: &Pool) -> bool {
    constraint.passes
        && match constraint.extent {
            Extent::All => true,
            Extent::Outside(bound) => !pool.sorts().is_below(sort, bound),
            Extent::Only(only) => only == atom,
        }
}

/// The component of a parameter. `Atom::TRUTH` stands for it, being in no term.
pub(super) fn homogeneous(
    forms: &ClusterForms<'_>,
    sort: SortId,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Component> {
    forms.component(Atom::TRUTH, |constraint| binds(constraint, Atom::TRUTH, sort, pool), meter)
}

/// `Term`, and the sorts that the cluster keeps terms within, each after those above it.
pub(super) fn named_sorts(cluster: &Cluster<'_>) -> BTreeSet<SortId> {
    cluster.constraints.iter().filter_map(|it| it.bounding_sort()).chain([SortId::TERM]).collect()
}

pub(super) fn indices(cluster: &Cluster<'_>) -> Vec<u32> {
    cluster.unknowns.iter().map(|unknown| unknown.0).collect()
}
