//! Splits a problem into cases without free symbols, each of which gets an automaton.
//!
//! A case says which applications are equal. Each class of them becomes a constant of the alphabet. What that
//! forgets is required again: equal applications have equal arguments and others do not, no application stands
//! inside itself, and a restricted constant hides in none. A sort that has no sums is a choice among its constants.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::excess::{Excess, Halt, MAX_APPLICATIONS, MAX_CASES, MAX_PARTITIONS};
use super::requirement::Requirement::{self, All, Any};
use super::state::{Condition, Relation, State};
use super::text::{Declared, Legend};
use crate::algebra::Vector;
use crate::limits::Limited;
use crate::term::{Atom, Kind, Pool, SortId, Sum, atoms};
use crate::theory::Context;

pub(super) struct DrawnCase {
    pub problem: State,
    pub legend: Legend,
    /// The applications that it takes to be equal, as lines of text.
    pub merges: Vec<String>,
}

/// For each application, the first of its class.
type Partition = Vec<(Atom, Atom)>;

pub(super) fn cases(
    problem: &Requirement,
    declared: &Declared,
    context: &mut Context,
) -> Result<Vec<DrawnCase>, Halt> {
    let sides = problem.conditions().into_iter().flat_map(|it| atoms(&it.left).chain(atoms(&it.right)));
    let mut applications = context.pool.atoms_below(sides, &mut context.meter)?;
    applications.retain(|&it| context.pool.symbol(it).is_some());
    applications.sort_by_key(|&it| (context.pool.is_open_application(it), it));
    let partitions = partitions(&applications, &context.pool)?;
    let mut cases = Vec::new();
    for partition in partitions {
        let translation = Translation::new(&partition, declared, context)?;
        let (requirement, legend) = (translation.requirement(problem, &context.pool), &translation.legend);
        let Some(conjunctions) = requirement.conjunctions(MAX_CASES - cases.len(), context)? else {
            return Err(Halt::TooLarge(Excess::Cases));
        };
        cases.extend(conjunctions.into_iter().map(|conditions| DrawnCase {
            problem: State { conditions, unknowns: legend.unknowns().collect() },
            legend: legend.clone(),
            merges: translation.merges.clone(),
        }));
    }
    Ok(cases)
}

fn partitions(applications: &[Atom], pool: &Pool) -> Result<Vec<Partition>, Halt> {
    let open = applications.iter().filter(|&&it| pool.is_open_application(it)).count();
    Excess::Applications.unless(open <= MAX_APPLICATIONS)?;
    let mut partitions = vec![Partition::new()];
    for &application in applications {
        let extended = |partition: &Partition| {
            let firsts = partition.iter().filter(|it| it.0 == it.1).map(|it| it.0);
            let classes = [application].into_iter().chain(pool.partners(application, firsts));
            Vec::from_iter(classes.map(|first| [partition, &[(application, first)][..]].concat()))
        };
        partitions = partitions.iter().flat_map(extended).collect();
        Excess::Partitions.unless(partitions.len() <= MAX_PARTITIONS)?;
    }
    Ok(partitions)
}

/// The alphabet of one partition.
struct Translation<'a> {
    partition: &'a Partition,
    /// For each atom of the problem, the unknown or the constant that stands for it.
    images: HashMap<Atom, Atom>,
    legend: Legend,
    merges: Vec<String>,
    /// The images of the unknowns that have a sort.
    sorted: Vec<(Atom, SortId)>,
    /// For each constant, the ground applications that have it inside.
    holders: HashMap<Atom, Vec<Atom>>,
}

impl<'a> Translation<'a> {
    fn new(partition: &'a Partition, declared: &Declared, context: &mut Context) -> Limited<Self> {
        let Context { pool, meter, .. } = context;
        let (mut images, mut holders) = (HashMap::new(), HashMap::<Atom, Vec<Atom>>::new());
        let (mut legend, mut merges, mut sorted) = (Legend::new(declared, pool), Vec::new(), Vec::new());
        for &unknown in &declared.unknowns {
            let image = pool.fresh(Kind::Unknown);
            images.insert(unknown, image);
            legend.add_unknown(image, declared.atom(unknown, pool));
            sorted.extend(Some((image, pool.sort(unknown))).filter(|it| it.1 != SortId::TERM));
        }
        for (atom, first) in declared.constants.iter().map(|&it| (it, it)).chain(partition.iter().copied()) {
            let name = declared.atom(atom, pool);
            if atom != first {
                images.insert(atom, images[&first]);
                merges.push(format!("{name} = {}", declared.atom(first, pool)));
                continue;
            }
            let image = pool.fresh_of_sort(Kind::Parameter, pool.sort(atom));
            images.insert(atom, image);
            legend.add_constant(image, if pool.is_ground_atom(atom) { name } else { format!("[{name}]") });
            for inner in pool.atoms_below(pool.children(atom).filter(|_| pool.is_ground_atom(atom)), meter)? {
                holders.entry(inner).or_default().push(image);
            }
        }
        for sort in pool.sorts().of_fresh_constants(sorted.iter().map(|it| it.1)) {
            legend.add_fresh(pool.fresh_of_sort(Kind::Parameter, sort));
        }
        Ok(Translation { partition, images, legend, merges, sorted, holders })
    }

    fn requirement(&self, problem: &Requirement, pool: &Pool) -> Requirement {
        let mut parts = vec![problem.map(&|condition| self.condition(condition, pool))];
        for (place, &(application, first)) in self.partition.iter().enumerate() {
            let firsts = self.partition[..place].iter().filter(|it| it.0 == it.1).map(|it| it.0);
            let earlier = pool.partners(application, firsts);
            match application == first {
                true => parts.extend(earlier.map(|it| self.arguments_compare(it, application, false, pool))),
                false => parts.push(self.arguments_compare(first, application, true, pool)),
            }
        }
        parts.push(self.are_ordered(&self.open_classes(pool), pool));
        parts.extend(self.sorted.iter().map(|&(unknown, sort)| self.has_sort(unknown, sort, pool)));
        All(parts)
    }

    /// Summands of one class cancel in pairs.
    fn term(&self, term: &Vector) -> Vector {
        let mut summands = BTreeSet::new();
        for summand in term.summands().map(|(index, power)| (self.images[&Atom(index)].0, power)) {
            if !summands.remove(&summand) {
                summands.insert(summand);
            }
        }
        Vector::from_summands(&Vec::from_iter(summands))
    }

    fn open_classes(&self, pool: &Pool) -> Vec<Atom> {
        self.partition
            .iter()
            .filter(|it| it.0 == it.1 && pool.is_open_application(it.0))
            .map(|it| it.0)
            .collect()
    }

    fn arguments(&self, application: Atom, pool: &Pool) -> Vec<Vector> {
        pool.arguments(application).iter().map(|&it| self.term(&pool[it])).collect()
    }

    fn condition(&self, Condition { relation, left, right }: &Condition, pool: &Pool) -> Requirement {
        let image = self.term(right);
        let same = Requirement::between(*relation, &self.term(left), &image);
        match relation {
            Relation::Lacks(constant) => self.lacks(*constant, &image, pool),
            Relation::AsymEqual | Relation::Irreducible if image.weight() < right.weight() => Any(Vec::new()),
            Relation::AsymEqual | Relation::Irreducible => {
                let inner =
                    atoms(right).filter(|&it| pool.is_open_application(it)).flat_map(|it| pool.arguments(it));
                let is_irreducible = |right: Vector| {
                    self.condition(
                        &Condition { relation: Relation::Irreducible, left: Vector::default(), right },
                        pool,
                    )
                };
                All([same].into_iter().chain(inner.map(|&it| is_irreducible(pool[it].clone()))).collect())
            }
            _ => same,
        }
    }

    /// That two applications of one symbol are equal, or that they differ.
    fn arguments_compare(&self, a: Atom, b: Atom, are_equal: bool, pool: &Pool) -> Requirement {
        let relation = if are_equal { Relation::Equal } else { Relation::Distinct };
        let in_order = |pairs: Vec<(Sum, Sum)>| {
            let parts = pairs
                .into_iter()
                .map(|(a, b)| Requirement::between(relation, &self.term(&pool[a]), &self.term(&pool[b])));
            if are_equal { All(parts.collect()) } else { Any(parts.collect()) }
        };
        let orders = pool.pairings(a, b).into_iter().map(in_order).collect();
        if are_equal { Any(orders) } else { All(orders) }
    }

    /// That one of the classes has none of them in its arguments, and so on with the rest.
    fn are_ordered(&self, classes: &[Atom], pool: &Pool) -> Requirement {
        let with_innermost = |&innermost: &Atom| {
            let images = Vec::from_iter(classes.iter().map(|it| self.images[it]));
            let rest = Vec::from_iter(classes.iter().copied().filter(|&it| it != innermost));
            All(vec![lack(&images, &self.arguments(innermost, pool)), self.are_ordered(&rest, pool)])
        };
        if classes.is_empty() { All(Vec::new()) } else { Any(classes.iter().map(with_innermost).collect()) }
    }

    /// For some set of open classes that may hide the constant: neither the term nor another class has any of that.
    fn lacks(&self, constant: Atom, term: &Vector, pool: &Pool) -> Requirement {
        let classes = self.open_classes(pool);
        let with_hiding = |set: usize| {
            let (mut barred, mut terms) = (vec![self.images[&constant]], vec![term.clone()]);
            barred.extend(self.holders.get(&constant).into_iter().flatten());
            for (place, class) in classes.iter().enumerate() {
                match set >> place & 1 {
                    1 => barred.push(self.images[class]),
                    _ => terms.extend(self.arguments(*class, pool)),
                }
            }
            lack(&barred, &terms)
        };
        Any((0..1 << classes.len()).rev().map(with_hiding).collect())
    }

    fn has_sort(&self, unknown: Atom, sort: SortId, pool: &Pool) -> Requirement {
        let (sorts, lone) = (pool.sorts(), Vector::unit(unknown.0));
        let sums = sorts.greatest_with_sums(sort).map(|it| Requirement::of(Relation::Within(it), &lone));
        let constants = self.legend.constants().filter(|&it| sorts.is_below(pool.sort(it), sort));
        Any(sums
            .chain(constants.map(|it| Requirement::between(Relation::Equal, &lone, &Vector::unit(it.0))))
            .collect())
    }
}

/// That none of the constants is in any of the terms.
fn lack(constants: &[Atom], terms: &[Vector]) -> Requirement {
    let pairs = terms.iter().flat_map(|term| constants.iter().map(move |&constant| (constant, term)));
    All(pairs.map(|(constant, term)| Requirement::of(Relation::Lacks(constant), term)).collect())
}
