//! Formulas that steer the search away from the solutions that are dealt with.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::{Accumulator, Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Kind, Pool, Prop, Test, atoms};
use crate::theory::Context;
use crate::unifiers::block::{Block, Partition};
use crate::unifiers::cosets::Cosets;
use crate::unifiers::linear::{Components, Layout};

/// A solution identifies at least the applications that the partition does.
pub(super) fn merged(partition: &Partition, block: &Block, pool: &mut Pool) -> Prop {
    let pairs: Vec<Prop> = partition.merges(block).map(|(a, b)| pool.same(a, b)).collect();
    pool.and(pairs)
}

/// A solution identifies no applications that the partition keeps apart.
pub(super) fn apart(
    partition: &Partition,
    block: &Block,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Prop> {
    let mut pairs = Vec::new();
    for (place, (&a, class)) in block.applications.iter().zip(&partition.0).enumerate() {
        for (&b, other) in block.applications[..place].iter().zip(&partition.0) {
            meter.charge(10)?;
            if class != other && pool.symbol(a) == pool.symbol(b) {
                pairs.push(!pool.same(a, b));
            }
        }
    }
    Ok(pool.and(pairs))
}

/// A solution has another partition than the family of this layout, or breaks its bounds. The
/// bounds on a piece with one coset do not matter: every solution has that coset.
pub(super) fn outside(
    cosets: &Cosets,
    layout: &Layout,
    block: &Block,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Prop> {
    let partition = &cosets.system.partition;
    let mut inside = vec![merged(partition, block, pool)];
    let mut by_symbol: BTreeMap<_, Vec<Atom>> = BTreeMap::new();
    for class in partition.classes(block) {
        by_symbol.entry(pool.symbol(class)).or_default().push(class);
    }
    for classes in by_symbol.values() {
        for (a, b) in cosets.system.rivals(classes, meter)? {
            meter.charge(30)?;
            inside.push(!pool.same(a, b));
        }
    }
    for (atom, piece) in layout.pieces.iter().filter(|(_, piece)| !cosets.has_one_coset(piece)) {
        meter.charge(10 * piece.barred.len())?;
        inside.extend(
            piece
                .barred
                .iter()
                .map(|&holder| pool.guess(Test::Zero, cosets.system.holders[holder].sum, *atom)),
        );
    }
    Ok(!pool.and(inside))
}

/// A solution is no instance of the member with these components.
pub(super) fn uncovered_by(
    cosets: &Cosets,
    member: &Components,
    block: &Block,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Prop> {
    let Cosets { system, spans, .. } = cosets;
    let mut ways = vec![!merged(&system.partition, block, pool)];
    for (span, part) in spans.iter().zip(&system.parts) {
        for cut in &span.cuts {
            ways.push(!is_zero(difference(cut, member, block, meter)?, pool, meter)?);
        }
        if span.torsion.is_empty() {
            continue;
        }
        // The difference leaves a remainder. Only atoms with a right-hand side can show in it.
        let sides: BTreeSet<Atom> =
            part.equations.iter().flat_map(|&number| atoms(&system.equations[number].atoms)).collect();
        let quotients: Vec<Atom> = span.torsion.iter().map(|_| pool.fresh(Kind::Unknown)).collect();
        let (mut division, mut nonzero) = (Vec::new(), Vec::new());
        for divisor in &span.torsion {
            let remainder = any_below(divisor.degree, &sides, &mut division, pool, meter)?;
            let mut sum = difference(&Vector::unit(divisor.column), member, block, meter)?;
            sum.add_scaled(&Poly::one(), &remainder, meter)?;
            for (quotient, other) in quotients.iter().zip(&span.torsion) {
                sum.add(quotient.0, other.row.get(divisor.column).cloned().unwrap_or_default());
            }
            division.push(is_zero(sum, pool, meter)?);
            let remainder = pool.sum(remainder);
            nonzero.push(!pool.zero(remainder));
        }
        division.push(pool.or(nonzero));
        ways.push(pool.and(division));
    }
    Ok(pool.or(ways))
}

/// The term that a form gives on the difference between the unknowns and the member.
fn difference(form: &Vector, member: &Components, block: &Block, meter: &mut Meter) -> Limited<Accumulator> {
    let mut sum = Accumulator::default();
    for (coordinate, poly) in form.entries() {
        sum.add(block.unknowns[*coordinate as usize].0, poly.clone());
    }
    for (atom, word) in member {
        sum.add(atom.0, form.dot(word, meter)?);
    }
    Ok(sum)
}

fn is_zero(sum: Accumulator, pool: &mut Pool, meter: &mut Meter) -> Limited<Prop> {
    let sum = pool.sum(sum.finish(meter)?);
    Ok(pool.zero(sum))
}

/// A term that ranges over the sums of these atoms below a degree, under the `conditions` it adds.
fn any_below(
    degree: usize,
    atoms: &BTreeSet<Atom>,
    conditions: &mut Vec<Prop>,
    pool: &mut Pool,
    meter: &mut Meter,
) -> Limited<Vector> {
    let mut summands = Vec::new();
    for power in 0..degree {
        for &atom in atoms {
            meter.charge(50)?;
            let unknown = pool.fresh(Kind::Unknown);
            let (summand, atom) = (pool.lone(unknown), pool.lone(atom));
            let values = [pool.zero(summand), pool.equal(summand, atom, meter)?];
            conditions.push(pool.or(values));
            summands.push((unknown.0, Poly::monomial(power)));
        }
    }
    Ok(Vector::from_iter(summands))
}
