//! Turns a solution of the linear part, in which applications are mere names, into terms.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::block::{Block, Member, Partition};
use super::linear::Components;
use crate::algebra::{Accumulator, Vector};
use crate::limits::{Limited, Meter, Stop};
use crate::term::{Assignment, Atom, Kind, Pool, Sum, atoms};
use crate::theory::Context;

/// The values of the unknowns, or `None` if an application would hold itself.
///
/// `resolve` rewrites a term of the problem into what it stands for, leaving the arguments of
/// applications as they are. Each unknown that it leaves becomes a new parameter.
pub(super) fn realise(
    unknowns: &[Atom],
    Context { pool, meter, .. }: &mut Context,
    mut resolve: impl FnMut(&Vector, &mut Meter) -> Limited<Vector>,
) -> Limited<Option<Member>> {
    let values = unknowns.iter().map(|unknown| resolve(&Vector::unit(unknown.0), meter));
    let values = values.collect::<Limited<Vec<Vector>>>()?;
    let mut instances = Instances::default();
    let mut pending: Vec<Atom> =
        values.iter().flat_map(atoms).filter(|&atom| instances.lacks(atom, pool)).collect();
    pending.reverse();
    // The applications on the way down to the one in hand, with their resolved arguments.
    let mut open: HashMap<Atom, Vec<Vector>> = HashMap::new();
    while let Some(atom) = pending.pop() {
        meter.charge(8)?;
        if !instances.lacks(atom, pool) {
            continue;
        }
        let Some(symbol) = pool.symbol(atom) else {
            instances.0.insert(atom, pool.fresh(Kind::Parameter));
            continue;
        };
        if let Some(arguments) = open.remove(&atom) {
            let arguments = arguments.into_iter().map(|argument| instances.sum(argument, pool, meter));
            let arguments = arguments.collect::<Limited<SmallVec<_>>>()?;
            instances.0.insert(atom, pool.apply(symbol, arguments));
            continue;
        }
        let arguments = pool.arguments(atom).iter().map(|&argument| resolve(&pool[argument], meter));
        let arguments = arguments.collect::<Limited<Vec<Vector>>>()?;
        pending.push(atom);
        for child in arguments.iter().flat_map(atoms).filter(|&child| instances.lacks(child, pool)) {
            if child == atom || open.contains_key(&child) {
                return Ok(None);
            }
            pending.push(child);
        }
        open.insert(atom, arguments);
    }
    values.into_iter().map(|value| instances.sum(value, pool, meter)).collect::<Limited<_>>().map(Some)
}

/// A member of a block's list, in a form that takes no room in the pool if it can.
pub(super) enum Recipe {
    Values(Member),
    /// Over constants, parameters and the partition's classes.
    Components(Components, Partition),
}

impl Recipe {
    pub fn degree(&self, pool: &Pool) -> usize {
        let degree = match self {
            Recipe::Values(member) => member.iter().map(|&value| pool[value].degree()).max(),
            Recipe::Components(components, _) => components.iter().map(|(_, word)| word.degree()).max(),
        };
        degree.unwrap_or(0)
    }

    /// Adds the values of the block's unknowns to an assignment.
    pub fn assign(&self, block: &Block, assignment: &mut Assignment, context: &mut Context) -> Limited<()> {
        let member = match self {
            Recipe::Values(member) => member,
            Recipe::Components(components, partition) => &assemble(components, partition, block, context)?,
        };
        assignment.extend(block.unknowns.iter().zip(member));
        context.meter.charge(2 + 2 * member.len())
    }
}

fn assemble(
    components: &Components,
    partition: &Partition,
    block: &Block,
    context: &mut Context,
) -> Limited<Member> {
    let meter = &mut context.meter;
    let mut sums: Vec<Accumulator> = block.unknowns.iter().map(|_| Accumulator::default()).collect();
    for (atom, word) in components {
        meter.charge(word.cost())?;
        for (coordinate, poly) in word.head(sums.len() as u32) {
            sums[*coordinate as usize].add(atom.0, poly.clone());
        }
    }
    let values = sums.into_iter().map(|sum| sum.finish(meter)).collect::<Limited<Vec<Vector>>>()?;
    if block.applications.is_empty() {
        return Ok(values.into_iter().map(|value| context.pool.sum(value)).collect());
    }
    let resolve = |term: &Vector, meter: &mut Meter| {
        let mut sum = Accumulator::default();
        for (index, poly) in term.entries() {
            match block.coordinate(Atom(*index)) {
                Some(coordinate) => sum.add_scaled(poly, &values[coordinate as usize], meter)?,
                None => sum.add(partition.class(Atom(*index), block).0, poly.clone()),
            }
        }
        sum.finish(meter)
    };
    realise(&block.unknowns, context, resolve)?.ok_or(Stop::Fault)
}

/// What the atoms that are not ground have become.
#[derive(Default)]
struct Instances(HashMap<Atom, Atom>);

impl Instances {
    fn lacks(&self, atom: Atom, pool: &Pool) -> bool {
        !pool.is_ground_atom(atom) && !self.0.contains_key(&atom)
    }

    fn sum(&self, vector: Vector, pool: &mut Pool, meter: &mut Meter) -> Limited<Sum> {
        let mut sum = Accumulator::default();
        for (index, poly) in vector.entries() {
            sum.add(self.0.get(&Atom(*index)).map_or(*index, |instance| instance.0), poly.clone());
        }
        let vector = sum.finish(meter)?;
        Ok(pool.sum(vector))
    }
}
