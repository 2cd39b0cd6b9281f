//! The equations among members as a linear system over GF(2), with a bit for each ray of each member.
//!
//! The system has a row for each summand h^k(atom) of each equation, and takes different
//! representatives for different atoms. If it has no solution, some rows add up to 0 = 1. Merging two
//! applications adds up their rows in each equation and at each power, and that spoils the
//! contradiction only if one of two such rows is in it and the other is not. Those pairs are the
//! options of the lemma. The rows of constants are eliminated first and those of applications that
//! may equal anything last, so that the contradiction has few options.

use hashbrown::{HashMap, HashSet};

use super::hull::Hulls;
use super::relaxation::Relaxation;
use crate::algebra::{Echelon, Poly, Vector, cancel_pairs};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool};
use crate::theory::classes::{Classes, Rivals};
use crate::theory::context::Context;
use crate::theory::lemma::Lemma;

/// A change of some members: for each bit that it flips, the numbers of the member and of the ray.
pub(super) type Freedom = Vec<(usize, usize)>;

/// A solution of the system, and the way to the others.
pub(super) struct Solutions {
    /// The value of each member. As many bits as can be are 0.
    pub members: Vec<Vector>,
    /// For each member in the system, the directions that change it. Together they span the kernel.
    pub kernel: HashMap<usize, Vec<Freedom>>,
}

/// How many others an atom may be merged with.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Rigidity {
    Unclassed,
    Classed,
    Constant,
}

/// A row of the system. The greatest is eliminated first.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Position {
    rigidity: Rigidity,
    equation: u32,
    atom: Atom,
    power: usize,
}

struct Columns<'a> {
    rivals: Rivals<'a>,
    /// Whether there is an atomic unknown, with which even a constant can be merged.
    has_atomic: bool,
    /// Every position that a column or the right-hand side has, some of them repeatedly.
    seen: Vec<Position>,
}

impl Solutions {
    pub fn of(
        relaxation: &mut Relaxation<'_>,
        classes: &Classes,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Result<Solutions, Vec<Lemma>>> {
        let rivals = Rivals::new(classes, relaxation.solved, meter)?;
        let has_atomic = relaxation.solved.applications.iter().any(|&atom| pool.is_atomic(atom));
        let (mut columns, mut right) = (Columns { rivals, has_atomic, seen: Vec::new() }, Vec::new());
        let mut uses: Vec<(usize, u32, &Poly)> = Vec::new();
        for ((vector, _), equation) in relaxation.equations.iter().zip(0..) {
            columns.add(equation, Hulls::atoms(vector), &mut right, pool, meter)?;
            uses.extend(Hulls::members(vector).map(|(member, factor)| (member, equation, factor)));
        }
        uses.sort_by_key(|it| it.0);

        let (mut echelon, mut bits, mut kernel) = (Echelon::default(), Freedom::new(), HashMap::new());
        // The generators' own rays go first, so that a solution takes no others unless it must.
        for is_own in [true, false] {
            for uses in uses.chunk_by(|a, b| a.0 == b.0) {
                let member = uses[0].0;
                kernel.entry(member).or_insert_with(Vec::new);
                let hull = relaxation.hulls.get(member).into_iter();
                for ray in hull.flat_map(|hull| hull.rays().filter(|&ray| hull.owns(ray) == is_own)) {
                    let (mut column, vector) = (Vec::new(), relaxation.hulls.ray(ray));
                    for &(_, equation, factor) in uses {
                        let scaled = if factor.is_one() { vector } else { &vector.scaled(factor, meter)? };
                        columns.add(equation, scaled.entries(), &mut column, pool, meter)?;
                    }
                    bits.push((member, ray));
                    if let Some(sources) = echelon.insert(cancel_pairs(column), meter)? {
                        file(sources.iter().map(|&bit| bits[bit as usize]).collect(), &mut kernel, meter)?;
                    }
                }
            }
        }
        let remainder = echelon.remainder(cancel_pairs(right), meter)?;
        if remainder.ones.is_empty() {
            let mut solutions =
                Solutions { members: vec![Vector::default(); relaxation.spans.len()], kernel };
            let direction = Vec::from_iter(remainder.sources.iter().map(|&bit| bits[bit as usize]));
            shift(&mut solutions.members, &direction, &relaxation.hulls, meter)?;
            return Ok(Ok(solutions));
        }

        let mut failed = HashSet::new();
        let firsts = Vec::from_iter(remainder.ones.into_iter().rev().filter(|it| failed.insert(it.equation)));
        let Columns { rivals, mut seen, .. } = columns;
        meter.charge(4 * seen.len())?;
        seen.sort_unstable_by_key(|it| (it.equation, it.power, it.atom));
        seen.dedup();
        let forms = echelon.separating_forms(&firsts, meter)?;
        let lemmas = forms.iter().map(|rows| explain(rows, &seen, &rivals, relaxation, pool, meter));
        lemmas.collect::<Limited<_>>().map(Err)
    }
}

/// Files a direction of the kernel under each member that it changes.
fn file(mut direction: Freedom, kernel: &mut HashMap<usize, Vec<Freedom>>, meter: &mut Meter) -> Limited<()> {
    direction.sort_unstable();
    for changed in direction.chunk_by(|a, b| a.0 == b.0) {
        meter.charge(4 + direction.len())?;
        kernel.entry(changed[0].0).or_default().push(direction.clone());
    }
    Ok(())
}

/// Moves the members along a direction. Doing so again takes them back.
pub(super) fn shift(
    members: &mut [Vector],
    direction: &[(usize, usize)],
    hulls: &Hulls,
    meter: &mut Meter,
) -> Limited<()> {
    direction
        .iter()
        .try_for_each(|&(member, ray)| members[member].add_scaled(&Poly::one(), hulls.ray(ray), meter))
}

impl Columns<'_> {
    fn add(
        &mut self,
        equation: u32,
        entries: &[(u32, Poly)],
        column: &mut Vec<Position>,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let before = column.len();
        for (atom, poly) in entries.iter().map(|(index, poly)| (Atom(*index), poly)) {
            let rigidity = match pool.symbol(atom) {
                None if self.has_atomic => Rigidity::Unclassed,
                None => Rigidity::Constant,
                Some(_) if self.rivals.class(atom).is_some() => Rigidity::Classed,
                Some(_) => Rigidity::Unclassed,
            };
            meter.reserve(2 * poly.weight() * size_of::<Position>())?;
            column.extend(poly.powers().map(|power| Position { rigidity, equation, atom, power }));
        }
        self.seen.extend(column[before..].iter().filter(|it| it.rigidity != Rigidity::Constant));
        meter.charge(4 + 4 * (column.len() - before))
    }
}

/// The lemma for rows that add up to 0 = 1. `seen` is sorted by equation and power.
fn explain(
    rows: &HashSet<Position>,
    seen: &[Position],
    rivals: &Rivals<'_>,
    relaxation: &mut Relaxation<'_>,
    pool: &mut Pool,
    meter: &mut Meter,
) -> Limited<Lemma> {
    let (mut equations, mut pairs) = (Vec::new(), Vec::new());
    for row in rows {
        equations.push(row.equation as usize);
        let key = (row.equation, row.power);
        let from = seen.partition_point(|it| (it.equation, it.power) < key);
        let alike = seen[from..].iter().take_while(|it| (it.equation, it.power) == key);
        for other in alike.filter(|_| row.rigidity != Rigidity::Constant) {
            meter.charge(4)?;
            if pool.may_merge(row.atom, other.atom) && !rows.contains(other) {
                pairs.push((row.atom, other.atom));
            }
        }
    }
    equations.sort_unstable();
    equations.dedup();
    pairs.sort_unstable();
    pairs.dedup();
    let mut whys = Vec::new();
    for equation in equations {
        let (vector, why) = relaxation.equations[equation].clone();
        whys.extend(relaxation.hull_whys(&vector).into_iter().chain([why]));
    }
    meter.charge(20 * pairs.len())?;
    Ok(rivals.lemma(whys, pairs, relaxation.solved, pool))
}
