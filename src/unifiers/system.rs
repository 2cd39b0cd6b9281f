//! The constraints of a case, as the search states them, sorted into what a family needs.
//!
//! Each representative application or atomic unknown counts as a constant here. The unknowns of the constraints
//! that must pass are the *coordinates*, and fall into the search's clusters. Any other unknown becomes a
//! parameter of its own, and so meets each demand that it is in.
//!
//! Modulo ACh, and for ground solutions, every sum that is *observed* in the answer is a coordinate too, with an
//! equation that defines it. So are the operands of disjoint sums. A part of a word is then a part of each.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::case::Case;
use super::congruence::Congruence;
use super::problem::{Block, Goal, Modulo};
use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Kind, Pool, Test, atoms};
use crate::theory::{self, Cluster, Constraint, Context, Extent};

/// A constraint that must fail in the component of some atom.
pub(super) struct CaseDemand {
    pub constraint: Constraint,
    /// None, or one for each operand, which then counts as 0 if it is a multiple of that. No entry of an operand is
    /// one.
    pub moduli: Vec<Poly>,
}

impl From<Constraint> for CaseDemand {
    fn from(constraint: Constraint) -> CaseDemand {
        CaseDemand { constraint, moduli: Vec::new() }
    }
}

impl CaseDemand {
    /// The modulus of an operand, unless that is 0.
    pub fn modulus(&self, place: usize) -> Option<&Poly> {
        self.moduli.get(place).filter(|it| !it.is_zero())
    }

    /// The demand that one of the congruences fails.
    fn against(congruences: &[Congruence], case: &mut Case, meter: &mut Meter) -> Limited<CaseDemand> {
        let (mut operands, mut moduli) = (SmallVec::new(), Vec::new());
        for Congruence { form, modulus } in congruences {
            let resolved = Congruence { form: case.solved.resolve(form, meter)?.0, modulus: modulus.clone() };
            let Congruence { form, modulus } = resolved.reduced(meter)?;
            if !form.is_zero() {
                operands.push(form);
                moduli.push(modulus);
            }
        }
        Ok(CaseDemand { constraint: Constraint::nonzero(operands), moduli })
    }
}

#[derive(Default)]
pub(super) struct Constraints {
    /// Those that must pass, and have an unknown.
    pub linear: Vec<Constraint>,
    /// Those that must pass, and have none.
    pub rigid: Vec<Constraint>,
    pub demands: Vec<CaseDemand>,
    /// The pairs of representatives that are assumed to differ, the older one first.
    pub separated: HashSet<(Atom, Atom)>,
    /// The values of the visible unknowns, and all the terms that an answer can show inside them.
    pub observed: Vec<Vector>,
    /// The unknowns, old and new, that equal a visible one.
    pub shown: HashSet<Atom>,
}

/// The constraints, cut into clusters.
pub(super) struct System<'a> {
    pub constraints: &'a Constraints,
    pub clusters: Vec<Cluster<'a>>,
    /// For each cluster, the atoms that are no unknowns and stand in it, in rising order.
    pub named: Vec<Vec<Atom>>,
    /// For each coordinate, the number of its cluster.
    pub cluster_of: HashMap<Atom, usize>,
}

/// Whether some instance of a resolved term may not be in normal form as it stands.
pub(super) fn may_cancel(term: &Vector, pool: &Pool) -> bool {
    let is_lone = matches!(term.entries(), [(_, factor)] if factor.is_one());
    !is_lone
        && (atoms(term).any(|atom| pool.is_unknown(atom))
            || rivals(&Vec::from_iter(atoms(term)), pool).next().is_some())
}

/// The pairs among some rising atoms that could be merged.
pub(super) fn rivals<'a>(atoms: &'a [Atom], pool: &'a Pool) -> impl Iterator<Item = (Atom, Atom)> + 'a {
    let varying = atoms.iter().filter(|&&atom| !pool.is_ground_atom(atom) && pool.is_mergeable(atom));
    varying.flat_map(move |&a| {
        let is_rival =
            move |b: Atom| (b < a || pool.is_ground_atom(b)) && !pool.is_unknown(b) && pool.may_merge(a, b);
        atoms.iter().copied().filter(move |&b| is_rival(b)).map(move |b| (a.min(b), a.max(b)))
    })
}

impl Constraints {
    pub fn of(case: &mut Case, block: &Block, context: &mut Context) -> Limited<Constraints> {
        let (mut this, equations) = (Constraints::default(), case.solved.equations.clone());
        let (mut passing, mut demands): (Vec<_>, Vec<_>) =
            theory::gather(&case.literals, &mut case.solved, context)?.into_iter().partition(|it| it.passes);
        case.solved.equations = equations;
        for formula in case.demands.clone() {
            let sums = Vec::from_iter(
                context.pool[formula].parts().iter().filter_map(|&it| context.pool.equation(it)),
            );
            demands.push(Constraint::nonzero(
                sums.into_iter().map(|sum| case.resolve(sum, context)).collect::<Limited<_>>()?,
            ));
        }
        this.add_demands(demands, case, context)?;
        for congruences in case.incongruences.clone() {
            this.demands.push(CaseDemand::against(&congruences, case, &mut context.meter)?);
        }
        if !block.is_modulo(Modulo::ACUNh) {
            this.observe(&mut passing, case, block, context)?;
        }
        (this.linear, this.rigid) =
            passing.into_iter().partition(|it| it.atoms().any(|atom| context.pool.is_unknown(atom)));
        Ok(this)
    }

    /// That two applications differ is a demand on their arguments: on both orders of them, if they commute.
    fn add_demands(
        &mut self,
        mut pending: Vec<Constraint>,
        case: &mut Case,
        context: &mut Context,
    ) -> Limited<()> {
        pending.reverse();
        while let Some(mut demand) = pending.pop() {
            demand.operands.retain(|operand| !operand.is_zero());
            let pair = match &demand.operands[..] {
                [operand] if demand.extent == Extent::All => match operand.entries() {
                    [(a, ours), (b, theirs)] if ours == theirs => Some((Atom(*a), Atom(*b))),
                    _ => None,
                },
                _ => None,
            };
            let pool = &context.pool;
            let Some((a, b)) =
                pair.filter(|&(a, b)| !pool.is_unknown(a) && !pool.is_unknown(b) && pool.may_merge(a, b))
            else {
                self.demands.push(demand.into());
                continue;
            };
            let orders = if self.separated.insert((a, b)) && pool.head(a) == pool.head(b) {
                1 + usize::from(pool.commutes(a))
            } else {
                0
            };
            for is_crossed in [false, true].into_iter().take(orders) {
                let mut differences = SmallVec::new();
                for (ours, theirs) in Vec::from_iter(context.pool.argument_pairs(a, b, is_crossed)) {
                    differences.push(
                        case.resolve(ours, context)?
                            .plus(&case.resolve(theirs, context)?, &mut context.meter)?,
                    );
                }
                pending.push(Constraint::nonzero(differences));
            }
        }
        Ok(())
    }

    /// Adds a coordinate for each observed sum in which something may cancel, and for such operands of disjoint sums.
    fn observe(
        &mut self,
        passing: &mut Vec<Constraint>,
        case: &mut Case,
        block: &Block,
        context: &mut Context,
    ) -> Limited<()> {
        let values =
            block.visible.iter().map(|&unknown| case.value(unknown, context)).collect::<Limited<Vec<_>>>()?;
        self.observed = case.with_subterms(values, context)?;
        let constrained = HashSet::<Atom>::from_iter(passing.iter().flat_map(Constraint::atoms));
        let pool = &context.pool;
        if self
            .observed
            .iter()
            .flat_map(atoms)
            .any(|atom| pool.is_unknown(atom) && constrained.contains(&atom))
        {
            // The words may put any application of the constraints into the answer.
            let mut terms = self.observed[..block.visible.len()].to_vec();
            terms.extend(
                passing
                    .iter()
                    .flat_map(Constraint::atoms)
                    .filter(|&it| pool.is_open_application(it))
                    .map(|it| Vector::unit(it.0)),
            );
            self.observed = case.with_subterms(terms, context)?;
        }
        let (Context { pool, meter, .. }, mut coordinates, mut equations) =
            (context, HashMap::<Vector, Atom>::new(), Vec::new());
        let mut coordinate = |term: &Vector, coordinates: &mut HashMap<Vector, Atom>, pool: &mut Pool| {
            *coordinates.entry(term.clone()).or_insert_with(|| {
                let unknown = pool.fresh(Kind::Unknown);
                let definition = term.entries().iter().cloned().chain([(unknown.0, Poly::one())]).collect();
                equations.push(Constraint::equation(definition, Default::default()));
                unknown
            })
        };
        for (place, term) in self.observed.iter().enumerate() {
            meter.charge(4 * term.cost())?;
            let unknown = if may_cancel(term, pool) {
                Some(coordinate(term, &mut coordinates, pool))
            } else {
                atoms(term).next()
            };
            self.shown.extend(unknown.filter(|_| place < block.visible.len()));
        }
        // Each operand of a disjoint sum becomes a constant, or one coordinate under a power of h. So any part of a
        // word keeps the operands disjoint, on which the test for minimal support relies.
        for operand in
            passing.iter_mut().filter(|it| it.test == Test::Disjoint).flat_map(|it| &mut it.operands)
        {
            if operand.weight() > 1 && atoms(operand).any(|atom| pool.is_unknown(atom)) {
                let term =
                    if coordinates.contains_key(operand) { operand.clone() } else { operand.lowered() };
                let power = Poly::monomial(operand.degree() - term.degree());
                *operand = Vector::single(coordinate(&term, &mut coordinates, pool).0, power);
            }
        }
        passing.extend(equations);
        Ok(())
    }
}

impl<'a> System<'a> {
    pub fn new(
        constraints: &'a Constraints,
        case: &Case,
        block: &Block,
        context: &mut Context,
    ) -> Limited<System<'a>> {
        let mut clusters = theory::cut(&constraints.linear, context)?;
        let pool = &context.pool;
        // A parameter of its own for each unknown is the most general solution of these.
        let is_trivial = |constraint: &&Constraint| match constraint.extent {
            Extent::All => false,
            Extent::Outside(sort) => {
                constraint.operands.iter().all(|operand| pool.vector_has_sort(operand, sort))
            }
            Extent::Only(atom) => {
                !constraint.atoms().any(|other| !pool.is_unknown(other) && pool.may_become(other, atom))
            }
        };
        match block.goal {
            Goal::Unifiers(_) => clusters.retain(|cluster| !cluster.constraints.iter().all(is_trivial)),
            Goal::Solutions(_) => {
                let placed =
                    HashSet::<Atom>::from_iter(clusters.iter().flat_map(|it| it.unknowns.iter().copied()));
                let free = case
                    .solved
                    .unknowns
                    .iter()
                    .filter(|&&it| !case.solved.is_bound(it) && !placed.contains(&it));
                clusters.extend(
                    free.map(|&unknown| Cluster { constraints: Vec::new(), unknowns: vec![unknown] }),
                );
            }
        }
        let named = Vec::from_iter(
            clusters.iter().map(|cluster| named_atoms(cluster.constraints.iter().copied(), pool)),
        );
        let places = clusters
            .iter()
            .enumerate()
            .flat_map(|(number, it)| it.unknowns.iter().map(move |&unknown| (unknown, number)));
        Ok(System { constraints, cluster_of: places.collect(), clusters, named })
    }

    /// The numbers of the clusters whose unknowns are in a term. Some may come twice.
    pub fn clusters_in(&self, term: &Vector) -> impl Iterator<Item = usize> {
        atoms(term).filter_map(|atom| self.cluster_of.get(&atom).copied())
    }

    /// The demands without a parameter of their own. An open reduct is none, as its value is not free.
    pub fn demands(&self, case: &Case, pool: &Pool) -> impl Iterator<Item = &'a CaseDemand> {
        let is_free = move |atom: Atom| {
            pool.is_unknown(atom)
                && !self.cluster_of.contains_key(&atom)
                && case.open_rewrites.iter().all(|it| it.0 != atom)
        };
        self.constraints.demands.iter().filter(move |demand| !demand.constraint.atoms().any(is_free))
    }

    /// The sets of atoms that are *tied*: whether two of one set are equal changes what the words must satisfy.
    pub fn tied(&self, pool: &Pool) -> impl Iterator<Item = Vec<Atom>> {
        self.constraints
            .rigid
            .iter()
            .map(|it| named_atoms([it].into_iter(), pool))
            .chain(self.named.iter().cloned())
    }

    /// Two atoms in one of the sets that could be merged, and are not assumed to differ.
    pub fn undecided_pair(
        &self,
        mut sets: impl Iterator<Item = Vec<Atom>>,
        pool: &Pool,
    ) -> Option<(Atom, Atom)> {
        sets.find_map(|atoms| rivals(&atoms, pool).find(|pair| !self.constraints.separated.contains(pair)))
    }

    /// For each demand, the atoms that can be in its value. If two of them collide, it may seem met and not be.
    pub fn tied_by_demands(&self, case: &Case, pool: &Pool) -> impl Iterator<Item = Vec<Atom>> {
        self.demands(case, pool).map(move |CaseDemand { constraint: demand, .. }| {
            let clusters = demand.operands.iter().flat_map(|operand| self.clusters_in(operand));
            named_atoms(
                [demand]
                    .into_iter()
                    .chain(clusters.flat_map(|it| self.clusters[it].constraints.iter().copied())),
                pool,
            )
        })
    }
}

fn named_atoms<'a>(constraints: impl Iterator<Item = &'a Constraint>, pool: &Pool) -> Vec<Atom> {
    let mut named = Vec::from_iter(
        constraints.flat_map(|it| it.atoms().chain(it.component())).filter(|&it| !pool.is_unknown(it)),
    );
    named.sort_unstable();
    named.dedup();
    named
}
