//! The unifiers of a linear case: one word for each atom in each cluster that names it, and parameters.
//!
//! - Modulo ACUNh, the parameters stand on generators of the submodule that the homogeneous words span, and
//!   there is a word from each of its cosets.
//! - Modulo ACh, a word has minimal support, and the parameters stand on any set of *circuits*: homogeneous words
//!   of minimal support.
//! - A ground solution has any word for each constant, and no parameter.
//!
//! Each parameter comes with the greatest sort that its word allows. The words are chosen one apart from another,
//! except that together they must meet all demands. That is left to a [`Product`].

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::count::Size;
use super::problem::{Goal, Modulo};
use super::product::{DemandSet, Pick, Product, doubling_rank};
use super::system::System;
use super::words::{ModuleId, SetId, WordCache};
use crate::algebra::{Basis, Vector};
use crate::automaton::{Component, Demand};
use crate::limits::{Limited, Meter, Stop};
use crate::term::{Atom, Kind, Pool, SortId, atoms};
use crate::theory::{AtomSorts, Cluster, ClusterForms, Constraint, Context, Extent};

/// A member of a family: for each atom, its coefficients in the unknowns. An atom may come repeatedly.
pub(super) type Words = Vec<(Atom, Vector)>;

/// The work that may go before a first member, where there is another way to it.
pub(super) const PATIENCE: u64 = 1 << 21;
/// The class of a factor of circuits that holds only the empty set.
const NO_CIRCUIT: usize = 0;

pub(super) enum Role {
    /// An item is a word, which becomes this atom's component.
    Word(Atom),
    /// An item is a set of the circuits in one class, each with a parameter of its own. The sets that are not empty
    /// come in the order of counting in binary.
    Circuits { class: usize, sort: SortId, parameters: Vec<Atom> },
}

pub(super) struct Factor {
    pub role: Role,
    pub set: SetId,
    /// The atoms of the unknowns that the set's words are about.
    pub unknowns: Vec<u32>,
}

pub(super) struct Family {
    pub factors: Vec<Factor>,
    product: Product,
    is_by_degree: bool,
    pub parameters: Parameters,
}

/// Modulo ACUNh: the submodules of a system's clusters.
#[derive(Default)]
pub(super) struct Parameters {
    /// A parameter on each generator. Every member has these.
    pub generators: Words,
    /// Forms whose values tell the cosets apart, unless there are sorts or torsion.
    pub cuts: Option<Vec<Vector>>,
    /// The unknowns of the clusters.
    pub coordinates: Vec<Atom>,
    /// For each cluster, the submodule of each sort that it names, from `Term` down.
    modules: Vec<Vec<(SortId, ModuleId)>>,
}

/// The factors so far, each with its group of demands and with those that each of its classes meets.
type Draft = Vec<(usize, Factor, Vec<DemandSet>)>;

/// The number of a cluster, and a sort in which it has circuits.
type CircuitSource = (usize, SortId);

/// What a family is built from.
pub(super) struct Materials<'a> {
    pub system: &'a System<'a>,
    pub sorts: &'a AtomSorts,
    pub goal: &'a Goal,
    pub cache: &'a mut WordCache,
}

/// The demands that words have to meet. Summands of two clusters can cancel in one, so those are in one *group*.
struct OpenDemands<'a> {
    demands: Vec<&'a Constraint>,
    /// For each cluster, the number of a cluster that stands for its group.
    group_of: Vec<usize>,
    /// For each group, the numbers of its demands.
    numbers: Vec<Vec<usize>>,
}

impl Parameters {
    pub fn of(system: &System<'_>, cache: &mut WordCache, context: &mut Context) -> Limited<Parameters> {
        let mut this = Parameters { cuts: Some(Vec::new()), ..Parameters::default() };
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
                this.cuts.take_if(|_| sort != SortId::TERM || !cache[module].torsion.is_empty());
                this.cuts.iter_mut().for_each(|cuts| {
                    cuts.extend(cache[module].cuts.iter().map(|it| it.renumbered(&unknowns)))
                });
                modules.push((sort, module));
            }
            this.modules.push(modules);
            this.coordinates.extend(&cluster.unknowns);
        }
        Ok(this)
    }

    /// Whether a generator changes one of the demand's terms. If one does, its parameter meets the demand in every
    /// member. If none does, whole cosets meet it or fail it.
    fn move_it(&self, demand: &Constraint, meter: &mut Meter) -> Limited<bool> {
        for (member, generator) in
            demand.members.iter().flat_map(|member| self.generators.iter().map(move |it| (member, &it.1)))
        {
            if !member.dot(generator, meter)?.is_zero() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl<'a> Materials<'a> {
    /// Gives `None` if some atom has no word. The parameters are those of the system modulo ACUNh, and else none.
    pub fn family(
        &mut self,
        demands: Vec<&'a Constraint>,
        parameters: Parameters,
        context: &mut Context,
    ) -> Limited<Option<Family>> {
        let (system, mut kept) = (self.system, Vec::with_capacity(demands.len()));
        for demand in demands {
            kept.extend((!parameters.move_it(demand, &mut context.meter)?).then_some(demand));
        }
        let (sources, nonzero) = self.sources(context)?;
        let open = self.open_demands(kept.into_iter().chain(&nonzero), &mut context.meter)?;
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
                let (component, numbers) = open.component(&forms, group, atom, sort, context)?;
                let set = match self.goal {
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
                        self.cache.cosets(component, clusters.iter().filter_map(module).collect(), context)?
                    }
                    Goal::Unifiers(Modulo::ACh) => self.cache.minimal(component, &mut context.meter)?,
                    Goal::Solutions(_) => self.cache.all(component, &mut context.meter)?,
                };
                let met = Vec::from_iter(
                    self.cache[set].classes.iter().map(|class| renumbered(&class.met, &numbers)),
                );
                if met.is_empty() {
                    return Ok(None);
                }
                draft.push((group, Factor { role: Role::Word(atom), set, unknowns: unknowns.clone() }, met));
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
    fn sources(&mut self, context: &mut Context) -> Limited<(Vec<CircuitSource>, Vec<Constraint>)> {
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
                .map(|support| Constraint::nonzero(support.into_iter().map(Vector::unit).collect()))
                .collect(),
        ))
    }

    /// Leaves out the demands with an atom that no word can cancel.
    fn open_demands<'b>(
        &self,
        demands: impl Iterator<Item = &'b Constraint>,
        meter: &mut Meter,
    ) -> Limited<OpenDemands<'b>> {
        let (system, mut open) = (self.system, Vec::new());
        let mut groups = UnionFind::<usize>::new(system.clusters.len());
        for demand in demands {
            meter.charge(demand.members.iter().map(|member| member.cost().pow(2)).sum())?;
            let stays = |member: &Vector, atom: Atom| {
                let is_seen = !system.cluster_of.contains_key(&atom)
                    && demand.component().is_none_or(|only| only == atom);
                is_seen && system.clusters_in(member).all(|cluster| !self.atoms_of(cluster).contains(&atom))
            };
            if !demand.members.iter().any(|member| atoms(member).any(|atom| stays(member, atom))) {
                let clusters = demand.members.iter().flat_map(|member| system.clusters_in(member));
                open.push((demand, clusters.reduce(|a, b| (groups.union(a, b), a).1)));
            }
        }
        let (group_of, mut numbers) = (groups.into_labeling(), vec![Vec::new(); system.clusters.len()]);
        for (number, cluster) in open.iter().enumerate().filter_map(|(number, it)| Some((number, it.1?))) {
            numbers[group_of[cluster]].push(number);
        }
        Ok(OpenDemands { demands: open.into_iter().map(|it| it.0).collect(), group_of, numbers })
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
        let (mut component, numbers) = open.component(&forms, group, Atom::TRUTH, sort, context)?;
        let bounded =
            (0..joint.constraints.len()).filter(|&it| joint.constraints[it].bounding_sort() == Some(sort));
        let needs_the_sort = Demand::Nonzero(bounded.flat_map(|it| forms.forms(it, Atom::TRUTH)).collect());
        component.demands.extend((sort != SortId::TERM).then_some(needs_the_sort));
        let set = self.cache.circuits(component, &mut context.meter)?;
        for (class, words) in self.cache[set].classes.iter().enumerate() {
            if sort == SortId::TERM || words.met.contains(numbers.len()) {
                let factor = Factor {
                    role: Role::Circuits { class, sort, parameters: Vec::new() },
                    set,
                    unknowns: indices(&joint),
                };
                draft.push((group, factor, vec![DemandSet::new(), renumbered(&words.met, &numbers)]));
            }
        }
        Ok(())
    }
}

impl<'a> OpenDemands<'a> {
    /// Some clusters of one group as one, with that group's demands as its last constraints.
    fn joint(&self, clusters: &[usize], system: &System<'a>) -> Cluster<'a> {
        let parts = || clusters.iter().map(|&number| &system.clusters[number]);
        let demands = self.numbers[self.group_of[clusters[0]]].iter().map(|&number| self.demands[number]);
        let mut unknowns = Vec::from_iter(parts().flat_map(|it| it.unknowns.iter().copied()));
        unknowns.sort_unstable();
        Cluster {
            constraints: parts().flat_map(|it| it.constraints.iter().copied()).chain(demands).collect(),
            unknowns,
        }
    }

    /// The component of an atom of this sort in a joint cluster, and the numbers of the demands in it.
    fn component(
        &self,
        forms: &ClusterForms<'_>,
        group: usize,
        atom: Atom,
        sort: SortId,
        context: &mut Context,
    ) -> Limited<(Component, Vec<usize>)> {
        let Context { pool, meter, .. } = context;
        let mut component = forms.component(atom, |constraint| binds(constraint, atom, sort, pool), meter)?;
        let (first, mut numbers) = (forms.linear.len() - self.numbers[group].len(), Vec::new());
        for (place, &number) in (first..).zip(&self.numbers[group]) {
            if self.demands[number].component().is_none_or(|only| only == atom)
                && forms.forms(place, atom).next().is_some()
            {
                component.demands.push(forms.demand(place, atom));
                numbers.push(number);
            }
        }
        Ok((component, numbers))
    }
}

/// Whether a constraint must pass in the component of an atom whose sort is settled.
pub(super) fn binds(constraint: &Constraint, atom: Atom, sort: SortId, pool: &Pool) -> bool {
    constraint.passes
        && match constraint.extent {
            Extent::All => true,
            Extent::Outside(bound) => !pool.sorts().is_below(sort, bound),
            Extent::Only(only) => only == atom,
        }
}

/// The component of a parameter. `Atom::TRUTH` stands for it, being in no term.
fn homogeneous(
    forms: &ClusterForms<'_>,
    sort: SortId,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Component> {
    forms.component(Atom::TRUTH, |constraint| binds(constraint, Atom::TRUTH, sort, pool), meter)
}

/// `Term`, and the sorts that the cluster keeps terms within, each after those above it.
fn named_sorts(cluster: &Cluster<'_>) -> BTreeSet<SortId> {
    cluster.constraints.iter().filter_map(|it| it.bounding_sort()).chain([SortId::TERM]).collect()
}

fn indices(cluster: &Cluster<'_>) -> Vec<u32> {
    cluster.unknowns.iter().map(|unknown| unknown.0).collect()
}

fn renumbered(met: &DemandSet, numbers: &[usize]) -> DemandSet {
    met.ones().filter_map(|demand| numbers.get(demand).copied()).collect()
}

impl Family {
    /// The size, or `None` if it is finite and counting takes longer than a first member should.
    pub fn quick_size(&self, cache: &WordCache, context: &mut Context) -> Limited<Option<Size>> {
        let classes = self.factors.iter().flat_map(|factor| &cache[factor.set].classes);
        let effort =
            if classes.into_iter().any(|it| it.size == Size::Infinite) { u64::MAX } else { PATIENCE };
        Meter::budgeted(context, effort, |context| self.size(cache, &mut context.meter))
    }

    pub fn size(&self, cache: &WordCache, meter: &mut Meter) -> Limited<Size> {
        let size = |factor: usize, picked: usize, meter: &mut Meter| {
            let Factor { role, set, .. } = &self.factors[factor];
            match role {
                Role::Word(_) => Ok(cache[*set].classes[picked].size.clone()),
                Role::Circuits { .. } if picked == NO_CIRCUIT => Ok(Size::from(1)),
                Role::Circuits { class, .. } => cache[*set].classes[*class].size.inhabited_subsets(meter),
            }
        };
        self.product.count(size, meter)
    }

    /// The next member, in a fair order. It lacks the generators, which all members share.
    pub fn next(
        &mut self,
        cache: &mut WordCache,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Option<Words>> {
        let Family { factors, product, is_by_degree, .. } = self;
        let rank = |factor: usize, pick: Pick, meter: &mut Meter| {
            let set = &mut cache[factors[factor].set];
            let exists = match factors[factor].role {
                Role::Word(_) if *is_by_degree => return Ok(set.word(pick, meter)?.map(Vector::degree)),
                Role::Word(_) => set.classes[pick.class].size.exceeds(pick.index),
                Role::Circuits { .. } if pick.class == NO_CIRCUIT => pick.index == 0,
                Role::Circuits { class, .. } => {
                    set.classes[class].size.exceeds((pick.index + 1).ilog2() as usize)
                }
            };
            Ok(exists.then(|| doubling_rank(pick.index)))
        };
        let Some(picks) = product.next(meter, rank)? else { return Ok(None) };
        let mut words = Words::with_capacity(factors.len());
        for (Factor { role, set, unknowns }, pick) in factors.iter_mut().zip(picks) {
            let mut add = |atom, pick| {
                let word = cache[*set].word(pick, meter)?.ok_or(Stop::Fault)?;
                words.push((atom, word.renumbered(unknowns)));
                meter.charge(word.cost())
            };
            match role {
                Role::Word(atom) => add(*atom, pick)?,
                Role::Circuits { .. } if pick.class == NO_CIRCUIT => {}
                Role::Circuits { class, sort, parameters } => {
                    let subset = pick.index + 1;
                    for index in (0..=subset.ilog2() as usize).filter(|index| subset >> index & 1 == 1) {
                        parameters.resize_with(parameters.len().max(index + 1), || {
                            pool.fresh_of_sort(Kind::Parameter, *sort)
                        });
                        add(parameters[index], Pick { class: *class, index })?;
                    }
                }
            }
        }
        Ok(Some(words))
    }
}
