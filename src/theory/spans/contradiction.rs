//! Why the equations among the elements have no solution, and which merges could give them one.
//!
//! The linear system takes different representatives for different atoms. If it has no solution, then a linear form on
//! its rows is 0 on every column, and not on the right-hand side. Merging two applications adds up their rows in each
//! equation. That spoils the form only if it looks at one of them, and the other is in the same equation.
//!
//! An atom is *rigid* if it can be merged with no other in the system. Their rows are eliminated first, and no merge
//! changes that part. So only the atoms that are left afterwards count. An output that holds a fresh ciphertext, for
//! instance, drops out with all else that it holds.

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};

use super::hull::Hulls;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool};
use crate::theory::classes::Rivals;
use crate::theory::solved_form::Equation;

/// The equations have no solution while each of the pairs differs and no new generator holds a watched atom.
#[derive(Default)]
pub(super) struct Contradiction {
    pub equations: Vec<usize>,
    /// With `None`, every atom is.
    pub watched: Option<Vec<Atom>>,
    pub pairs: Vec<(Atom, Atom)>,
}

/// How many others an atom may be merged with.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Rigidity {
    Unclassed,
    Classed,
    Rigid,
}

/// A row of the system. The greatest is eliminated first. Over polynomials, the power is 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Position {
    rigidity: Rigidity,
    pub equation: u32,
    pub atom: Atom,
    power: usize,
}

impl Position {
    fn is_rigid(&self) -> bool {
        self.rigidity == Rigidity::Rigid
    }

    fn place(&self) -> (u32, usize) {
        (self.equation, self.power)
    }
}

pub(super) struct Positions(HashMap<Atom, Rigidity>);

impl Positions {
    pub fn new(
        equations: &[Equation],
        hulls: &Hulls,
        rivals: &Rivals<'_>,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Positions> {
        let (mut rays, mut all) = (FixedBitSet::new(), Vec::new());
        for (equation, _) in equations {
            Hulls::elements(equation)
                .filter_map(|it| hulls.get(it.0))
                .for_each(|hull| rays.union_with(hull.all()));
            all.extend(Hulls::atoms(equation).iter().map(|it| Atom(it.0)));
        }
        all.extend(rays.ones().flat_map(|ray| hulls.ray(ray).indices().map(Atom)));
        meter.charge(10 + 4 * all.len())?;
        all.sort_unstable_by_key(|&atom| (pool.head(atom), atom));
        all.dedup();
        let has_atomic = all.iter().any(|&atom| pool.is_atomic(atom));
        let mut rigidities = HashMap::with_capacity(all.len());
        for kin in all.chunk_by(|&a, &b| pool.head(a) == pool.head(b)) {
            for &atom in kin {
                let rival = kin
                    .iter()
                    .rev()
                    .position(|&other| other != atom && !rivals.freshness.are_apart(atom, other, pool));
                meter.charge(2 * rival.unwrap_or(kin.len()))?;
                let rigidity = match rival {
                    None if !has_atomic => Rigidity::Rigid,
                    _ if rivals.class(atom).is_some() => Rigidity::Classed,
                    _ => Rigidity::Unclassed,
                };
                rigidities.insert(atom, rigidity);
            }
        }
        Ok(Positions(rigidities))
    }

    pub fn at(&self, equation: u32, atom: Atom, power: usize) -> Position {
        Position { rigidity: self.0[&atom], equation, atom, power }
    }
}

/// A system in echelon form.
pub(super) struct Triangle<'a> {
    /// Those whose pivot is rigid, by their pivots.
    rigid: Vec<&'a [Position]>,
    /// The positions of the other rows and of the right-hand side, by equation and power.
    left: Vec<Position>,
}

impl<'a> Triangle<'a> {
    /// Each row rises to its pivot. `right` has the right-hand side, less some of the rows.
    pub fn new(
        rows: impl Iterator<Item = &'a [Position]>,
        right: &[Position],
        meter: &mut Meter,
    ) -> Limited<Self> {
        let (mut rigid, others): (Vec<_>, Vec<_>) =
            rows.partition(|row| row.last().is_some_and(Position::is_rigid));
        rigid.sort_unstable_by_key(|row| row.last());
        let mut left =
            Vec::from_iter(others.into_iter().flatten().chain(right).filter(|it| !it.is_rigid()).copied());
        meter.charge(4 * (left.len() + rigid.len()))?;
        left.sort_unstable_by_key(|it| (it.place(), it.atom));
        left.dedup();
        Ok(Triangle { rigid, left })
    }

    /// `form` has the rows that the form looks at. If it `is_sum`, it adds them up, and so treats them all alike.
    pub fn contradiction(
        &self,
        form: &HashSet<Position>,
        is_sum: bool,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Contradiction> {
        let (mut pairs, mut mergeable) = (Vec::new(), HashMap::<_, Vec<Atom>>::new());
        for row in form.iter().filter(|row| !row.is_rigid()) {
            mergeable.entry(row.place()).or_default().push(row.atom);
            let from = self.left.partition_point(|it| it.place() < row.place());
            for other in self.left[from..].iter().take_while(|it| it.place() == row.place()) {
                meter.charge(4)?;
                if other != row && pool.may_merge(row.atom, other.atom) && !(is_sum && form.contains(other)) {
                    pairs.push((row.atom.max(other.atom), row.atom.min(other.atom)));
                }
            }
        }
        // Other merges leave a form, but one that may look at more of the rigid rows.
        let mut watched = form.clone();
        for row in self.rigid.iter().filter(|_| !mergeable.is_empty()) {
            meter.charge(2 * row.len())?;
            let may_join = |it: &Position| {
                !it.is_rigid()
                    && mergeable
                        .get(&it.place())
                        .is_some_and(|all| all.iter().any(|&a| pool.may_merge(a, it.atom)))
            };
            if row.iter().any(|it| watched.contains(it) || may_join(it)) {
                watched.extend(row.last());
            }
        }
        let (equations, watched): (Vec<_>, Vec<_>) =
            watched.iter().map(|it| (it.equation as usize, it.atom)).unzip();
        Ok(Contradiction {
            equations: sorted(equations),
            watched: Some(sorted(watched)),
            pairs: sorted(pairs),
        })
    }

    /// For a claim about all the solutions of some equations: the merges that could give them more.
    pub fn merges_within(
        &self,
        equations: &[usize],
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Vec<(Atom, Atom)>> {
        let mut pairs = Vec::new();
        for alike in self.left.chunk_by(|a, b| a.place() == b.place()) {
            if equations.contains(&(alike[0].equation as usize)) {
                pairs.extend(mergeable_pairs(&Vec::from_iter(alike.iter().map(|it| it.atom)), pool, meter)?);
            }
        }
        Ok(sorted(pairs))
    }
}

/// The atoms must rise.
pub(super) fn mergeable_pairs(atoms: &[Atom], pool: &Pool, meter: &mut Meter) -> Limited<Vec<(Atom, Atom)>> {
    let mut pairs = Vec::new();
    for (place, &atom) in atoms.iter().enumerate() {
        meter.charge(2 * place)?;
        pairs.extend(pool.partners(atom, atoms[..place].iter().copied()).map(|other| (atom, other)));
    }
    Ok(pairs)
}

pub(super) fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
