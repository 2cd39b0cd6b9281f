//! Chooses the columns in which the open unknowns have bits. Any choice is sound.
//!
//! A summand is of use where it can cancel or meet another. So the sight spreads from the constants,
//! through the terms that a test relates, to the unknowns in them and on. Under low powers of h it
//! takes all that it reaches below some degree. Under high powers that would be far too much, and it
//! takes only a few rounds: a problem with h^1000 gets the few dozen positions that its sums reach.

use hashbrown::{HashMap, HashSet};

use super::slots::{Column, Slots};
use crate::limits::Limited;
use crate::search::numbers::{LOW_DEGREE, MOST_PARAMETERS};
use crate::term::{Atom, Contents, Node, Prop, Sum, Test};
use crate::theory::Context;

/// Terms whose summands may cancel each other: those of a predicate, or one argument of all applications of a symbol.
#[derive(Default)]
struct SightRelation {
    /// The open unknowns, each with a power of h over it.
    unknowns: Vec<(Atom, usize)>,
    /// Where the other summands can fall.
    columns: Vec<Column>,
}

/// The columns of each open unknown. Each level doubles the powers in sight, and adds slots of parameters.
pub(super) fn of(
    block: &Contents,
    slots: &Slots,
    defined: &HashMap<Atom, Vec<Column>>,
    level: u32,
    enough: Option<usize>,
    context: &mut Context,
) -> Limited<HashMap<Atom, Vec<Column>>> {
    let relations = relations(block, slots, defined, context)?;
    let Context { pool, meter, .. } = context;
    let (mut uses, mut frontier) = (HashMap::<Atom, Vec<(usize, usize)>>::new(), Vec::new());
    for (number, relation) in relations.iter().enumerate() {
        relation
            .unknowns
            .iter()
            .for_each(|&(unknown, by)| uses.entry(unknown).or_default().push((number, by)));
        frontier.extend(relation.columns.iter().map(|&column| (number, column)));
    }
    let named_degree = frontier.iter().map(|it| it.1.power).max().unwrap_or(0);
    let unknown_degree = uses.values().flatten().map(|it| it.1).max().unwrap_or(0);
    let scale = 1usize << level.min(40);
    let (steps, rounds) = match named_degree.max(unknown_degree) {
        0 => (1, usize::MAX),
        1..=LOW_DEGREE => ((named_degree + 1).saturating_sub(unknown_degree).max(1) * scale, usize::MAX),
        degree => ((degree + 1) * scale, scale),
    };

    let mut sight = HashMap::<Atom, Vec<Column>>::new();
    let (mut reached, mut seen) =
        (HashSet::<(usize, Column)>::from_iter(frontier.iter().copied()), HashSet::new());
    for _ in 0..rounds {
        for (number, column) in std::mem::take(&mut frontier) {
            meter.charge(4 * relations[number].unknowns.len())?;
            for &(unknown, by) in &relations[number].unknowns {
                let Some(power) = column.power.checked_sub(by).filter(|&power| power < steps) else {
                    continue;
                };
                let bit = Column { power, ..column };
                if seen.insert((unknown, bit)) {
                    meter.charge(100 + 4 * uses[&unknown].len())?;
                    sight.entry(unknown).or_default().push(bit);
                    let next = uses[&unknown].iter().map(|&(number, by)| (number, bit.raised(by)));
                    frontier.extend(next.filter(|&it| reached.insert(it)));
                }
            }
        }
        if frontier.is_empty() {
            break;
        }
    }

    let open =
        Vec::from_iter(block.atoms.iter().filter(|&it| pool.is_unknown(*it) && !defined.contains_key(it)));
    let least = level as usize + usize::from(open.iter().any(|&unknown| !sight.contains_key(unknown)));
    // Without h, more parameters are the only way to grow.
    let parameters = if named_degree + unknown_degree == 0 { least.max(scale / 2) } else { least };
    let parameters = enough.unwrap_or(parameters);
    let steps = if rounds == usize::MAX { steps } else { scale };
    for unknown in open {
        meter.charge(100 * parameters * steps)?;
        let columns = sight.entry(*unknown).or_default();
        for slot in (0..parameters).map(|number| slots.parameter(number)) {
            columns.extend((0..steps).map(|power| Column { slot, power }));
        }
        columns.sort_unstable();
    }
    Ok(sight)
}

/// A number of parameters with which the facts have a solution in sight if they have any. That needs all their terms
/// to be free of h, sorts and rules, and their predicates to be all of the block's.
///
/// Take a solution, and put a new parameter for each summand that is no named atom or lies out of sight. Every test
/// keeps its truth, and every span holds. Now keep one parameter for each test that must fail, and one less than there
/// are applications, which is enough to keep those apart that differ. Set the others to 0.
pub(super) fn enough_parameters(
    block: &Contents,
    facts: &[Prop],
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Option<usize>> {
    let (literals, arguments) =
        (pool.literals(facts, meter)?, block.atoms.iter().flat_map(|&it| pool.arguments(it)));
    let mut sums = literals.iter().flat_map(|&it| pool[it].sums()).chain(arguments.copied());
    let is_plain = |&literal: &Prop| match pool[literal] {
        Node::Boolean(_) | Node::Test(Test::Zero | Test::Disjoint, _, None) => true,
        Node::Span(..) => literal.is_positive(),
        _ => false,
    };
    let demands =
        literals.iter().filter(|it| !it.is_positive() && matches!(pool[**it], Node::Test(..))).count();
    let count = demands + block.atoms.iter().filter(|&&it| pool.symbol(it).is_some()).count();
    let is_free = !pool.has_sorts() && !pool.has_rules() && sums.all(|sum| pool[sum].degree() == 0);
    let has_all = pool.predicates(facts, meter)?.len() == block.predicates.len();
    Ok((is_free && has_all && literals.iter().all(is_plain) && count <= MOST_PARAMETERS).then_some(count))
}

fn relations(
    block: &Contents,
    slots: &Slots,
    defined: &HashMap<Atom, Vec<Column>>,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Vec<SightRelation>> {
    let mut groups: Vec<Vec<Sum>> =
        block.predicates.iter().map(|&predicate| pool[predicate].sums().collect()).collect();
    let mut places = HashMap::new();
    for &atom in &block.atoms {
        for (position, &argument) in pool.arguments(atom).iter().enumerate() {
            let place = *places.entry((pool.symbol(atom), position)).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(argument);
        }
    }
    let mut relations = Vec::with_capacity(groups.len());
    for group in groups {
        let mut relation = SightRelation::default();
        for (index, by) in group.iter().flat_map(|&sum| pool[sum].summands()) {
            let before = relation.columns.len();
            match defined.get(&Atom(index)) {
                Some(columns) => relation.columns.extend(columns.iter().map(|column| column.raised(by))),
                None if pool.is_unknown(Atom(index)) => relation.unknowns.push((Atom(index), by)),
                None => relation.columns.extend(slots.columns(&[(index, by)], meter)?),
            }
            meter.charge(4 + 2 * (relation.columns.len() - before))?;
        }
        relation.columns.sort_unstable();
        relation.columns.dedup();
        relations.extend((!relation.unknowns.is_empty()).then_some(relation));
    }
    Ok(relations)
}
