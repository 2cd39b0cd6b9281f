//! Builds the factors of a family: a set of words for each atom, and modulo ACh the sets of circuits.

use std::collections::{BTreeMap, BTreeSet};

use super::demands::OpenDemands;
use super::parameters::{Parameters, homogeneous, indices, named_sorts};
use super::{Factor, Family, Role};
use crate::algebra::Vector;
use crate::automaton::Demand;
use crate::limits::Limited;
use crate::term::{Atom, SortId};
use crate::theory::{AtomSorts, ClusterForms, Constraint, Context};
use crate::unifiers::problem::{Goal, Modulo};
use crate::unifiers::product::{DemandSet, Product};
use crate::unifiers::system::{CaseDemand, System};
use crate::unifiers::words::WordCache;

/// The factors so far, each with its group of demands and with those that each of its buckets meets.
type Draft = Vec<(usize, Factor, Vec<DemandSet>)>;

/// The number of a cluster, and a sort in which it has circuits.
type CircuitSource = (usize, SortId);

/// What a family is built from.
pub(in crate::unifiers) struct Materials<'a> {
    pub system: &'a System<'a>,
    pub sorts: &'a AtomSorts,
    pub goal: &'a Goal,
    pub cache: &'a mut WordCache,
}

impl<'a> Materials<'a> {
    /// Gives `None` if some atom has no word. The parameters are those of the system modulo ACUNh, and else none.
    pub fn family(
        &mut self,
        demands: Vec<&'a CaseDemand>,
        parameters: Parameters,
        context: &mut Context,
    ) -> Limited<Option<Family>> {
        let (system, mut kept) = (self.system, Vec::with_capacity(demands.len()));
        for demand in demands {
            kept.extend((!parameters.move_it(demand, &mut context.meter)?).then_some(demand));
        }
        let (sources, nonzero) = self.sources(context)?;
        let open = OpenDemands::new(
            system,
            |cluster| self.atoms_of(cluster),
            kept.into_iter().chain(&nonzero),
            &mut context.meter,
        )?;
        // An atom has one word in each group, over those of its clusters that name the atom. Atoms with the same
        // clusters share their forms.
        let mut places = BTreeMap::<(usize, Atom), Vec<usize>>::new();
        for (number, &group) in open.group_of.iter().enumerate() {
            self.atoms_of(number)
                .iter()
                .for_each(|&atom| places.entry((group, atom)).or_default().push(number));
        }
        let (mut by_clusters, mut draft) = (BTreeMap::<Vec<usize>, Vec<Atom>>::new(), Draft::new());
        places
            .into_iter()
            .for_each(|((_, atom), clusters)| by_clusters.entry(clusters).or_default().push(atom));
        for (clusters, atoms) in by_clusters {
            let (group, joint) = (open.group_of[clusters[0]], open.joint(&clusters, system));
            let (forms, unknowns) = (ClusterForms::new(&joint, &mut context.meter)?, indices(&joint));
            for atom in atoms {
                let sort = self.sorts.greatest(atom, &context.pool).next().unwrap_or(context.pool.sort(atom));
                let (component, numbers, remainders) = open.component(&forms, group, atom, sort, context)?;
                let is_by_cosets = *self.goal == Goal::Unifiers(Modulo::ACUNh);
                assert!(is_by_cosets || remainders.forms.is_empty(), "only cosets are named by remainders");
                let sets = match self.goal {
                    Goal::Unifiers(Modulo::ACUNh) => {
                        // The sorts with sums above a sort form a chain, so the last module is that of the least.
                        let module = |&number: &usize| {
                            let mut modules = parameters.modules[number]
                                .iter()
                                .filter(|it| context.pool.sorts().is_below(sort, it.0));
                            let places = system.clusters[number]
                                .unknowns
                                .iter()
                                .map(|it| joint.unknowns.partition_point(|other| other < it) as u32);
                            Some((modules.next_back()?.1, places.collect()))
                        };
                        let modules = clusters.iter().filter_map(module).collect();
                        self.cache.cosets(component, modules, remainders, context)?
                    }
                    Goal::Unifiers(Modulo::ACh) => self.cache.minimal(component, &mut context.meter)?,
                    Goal::Solutions(_) => self.cache.all(component, &mut context.meter)?,
                };
                for set in sets {
                    let buckets = &self.cache[set.id].buckets;
                    let met = Vec::from_iter(buckets.iter().map(|bucket| renumbered(&bucket.met, &numbers)));
                    if met.is_empty() {
                        return Ok(None);
                    }
                    draft.push((
                        group,
                        Factor { role: Role::Word(atom), set, unknowns: unknowns.clone() },
                        met,
                    ));
                }
            }
        }
        for (number, sort) in sources {
            self.add_circuits(number, sort, &open, &mut draft, context)?;
        }
        // One group's demands are settled before the next one's are opened.
        draft.sort_by_key(|entry| entry.0);
        let (factors, met) = draft.into_iter().map(|(_, factor, met)| (factor, met)).unzip();
        let product = Product::new(met, (0..open.demands.len()).collect(), &mut context.meter)?;
        Ok(Some(Family {
            factors,
            product,
            current: None,
            is_by_degree: matches!(self.goal, Goal::Solutions(_)),
            parameters,
        }))
    }

    /// The atoms that need a word in a cluster. For any other, the parameters cover every word.
    fn atoms_of(&self, cluster: usize) -> &'a [Atom] {
        match self.goal {
            Goal::Solutions(atoms) => atoms,
            Goal::Unifiers(_) => &self.system.named[cluster],
        }
    }

    /// Modulo ACh: the clusters and sorts that have circuits, and a demand for each circuit without h. A member that
    /// is 0 on all of such a circuit is the instance, at 0, of the member that has it.
    fn sources(&mut self, context: &mut Context) -> Limited<(Vec<CircuitSource>, Vec<CaseDemand>)> {
        let (mut sources, mut supports) = (Vec::new(), BTreeSet::new());
        for (number, cluster) in
            self.system.clusters.iter().enumerate().filter(|_| *self.goal == Goal::Unifiers(Modulo::ACh))
        {
            let forms = ClusterForms::new(cluster, &mut context.meter)?;
            for sort in named_sorts(cluster) {
                if let Some(circuits) =
                    self.cache.flat_circuits(&homogeneous(&forms, sort, context)?, &mut context.meter)?
                {
                    sources.push((number, sort));
                    supports.extend(circuits.iter().map(|it| {
                        Vec::from_iter(it.iter().map(|&place| cluster.unknowns[place as usize].0))
                    }));
                }
            }
        }
        Ok((
            sources,
            supports
                .into_iter()
                .map(|support| Constraint::nonzero(support.into_iter().map(Vector::unit).collect()).into())
                .collect(),
        ))
    }

    /// Lets a member have any set of a cluster's circuits that need this sort: those that would break it otherwise.
    fn add_circuits(
        &mut self,
        number: usize,
        sort: SortId,
        open: &OpenDemands<'_>,
        draft: &mut Draft,
        context: &mut Context,
    ) -> Limited<()> {
        let (group, joint) = (open.group_of[number], open.joint(&[number], self.system));
        let forms = ClusterForms::new(&joint, &mut context.meter)?;
        let (mut component, numbers, _) = open.component(&forms, group, Atom::TRUTH, sort, context)?;
        let bounded =
            (0..joint.constraints.len()).filter(|&it| joint.constraints[it].bounding_sort() == Some(sort));
        let needs_the_sort = Demand::Nonzero(bounded.flat_map(|it| forms.forms(it, Atom::TRUTH)).collect());
        component.demands.extend((sort != SortId::TERM).then_some(needs_the_sort));
        let set = self.cache.circuits(component, &mut context.meter)?;
        for (bucket, words) in self.cache[set.id].buckets.iter().enumerate() {
            if sort == SortId::TERM || words.met.contains(numbers.len()) {
                let factor = Factor {
                    role: Role::Circuits { bucket, sort, parameters: Vec::new() },
                    set: set.clone(),
                    unknowns: indices(&joint),
                };
                draft.push((group, factor, vec![DemandSet::new(), renumbered(&words.met, &numbers)]));
            }
        }
        Ok(())
    }
}

fn renumbered(met: &DemandSet, numbers: &[usize]) -> DemandSet {
    met.ones().filter_map(|demand| numbers.get(demand).copied()).collect()
}
