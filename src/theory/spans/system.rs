//! The equations among the elements as a linear system, with a coefficient for each ray of each element.
//!
//! Over GF(2) it has a row for each summand h^k(atom) of each equation. Over polynomials and their fractions it has one
//! for each atom. The form that [contradicts](super::contradiction) it is read off the echelon form: it starts at a row
//! where the right-hand side cannot be reduced, and takes in each later pivot whose column it would not be 0 on. Where
//! that row has a pivot that does not divide the right-hand side, the form is one modulo that pivot.

use hashbrown::{HashMap, HashSet};

use super::contradiction::{Contradiction, Position, Positions, Triangle, sorted};
use super::elements::Ring;
use super::hull::Hulls;
use crate::algebra::{Echelon, Hermite, Poly, Vector, cancel_pairs};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool};
use crate::theory::classes::Rivals;
use crate::theory::freshness::Freshness;
use crate::theory::solved_form::Equation;

/// A change of some elements: for each bit that it flips, the numbers of the element and of the ray.
pub(super) type Freedom = Vec<(usize, usize)>;

/// A solution of the system, and over GF(2) the way to the others.
#[derive(Default)]
pub(super) struct Solutions {
    /// The value of each element. As many coefficients as can be are 0. Over fractions, they lack a common denominator.
    pub elements: Vec<Vector>,
    /// For each element in the system, the directions that change it. Together they span the kernel.
    pub kernel: HashMap<usize, Vec<Freedom>>,
    pub echelon: Echelon<Position>,
    pub right: Vec<Position>,
}

pub(super) struct System<'a> {
    equations: &'a [Equation],
    horizons: &'a HashMap<usize, usize>,
    freshness: &'a Freshness,
    hulls: &'a Hulls,
    positions: Positions,
    /// Each element in an equation: its number, that of the equation, and its coefficient.
    uses: Vec<(usize, u32, &'a Poly)>,
}

/// An element and one of its rays, with the element's uses.
type Column<'a> = (usize, usize, &'a [(usize, u32, &'a Poly)]);

impl<'a> System<'a> {
    /// Every element in the equations must have a hull.
    pub fn new(
        equations: &'a [Equation],
        horizons: &'a HashMap<usize, usize>,
        hulls: &'a Hulls,
        rivals: &Rivals<'a>,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Self> {
        let mut uses = Vec::new();
        for ((vector, _), equation) in equations.iter().zip(0..) {
            assert!(hulls.is_bounded(vector, pool));
            uses.extend(Hulls::elements(vector).map(|(element, factor)| (element, equation, factor)));
        }
        uses.sort_by_key(|it| it.0);
        Ok(System {
            equations,
            horizons,
            freshness: rivals.freshness,
            hulls,
            positions: Positions::new(equations, hulls, rivals, pool, meter)?,
            uses,
        })
    }

    /// Gives values to `count` elements, or a contradiction for some of the equations that fail.
    pub fn solve(
        &self,
        ring: Ring,
        count: usize,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Result<Solutions, Vec<Contradiction>>> {
        let mut solutions = Solutions { elements: vec![Vector::default(); count], ..Solutions::default() };
        let contradictions = match ring {
            Ring::Bits => self.solve_bits(&mut solutions, pool, meter)?,
            _ => self.solve_polynomials(ring == Ring::Fractions, &mut solutions.elements, pool, meter)?,
        };
        Ok(if contradictions.is_empty() { Ok(solutions) } else { Err(contradictions) })
    }

    fn has_row(&self, equation: u32, index: u32) -> bool {
        self.horizons.is_empty()
            || self
                .horizons
                .get(&(equation as usize))
                .is_none_or(|&time| self.freshness.is_fresh_after(Atom(index), time))
    }

    /// The generators' own rays go first, so that a solution takes no others unless it must.
    fn columns(&self) -> impl Iterator<Item = Column<'_>> {
        [true, false].into_iter().flat_map(move |is_own| {
            self.uses.chunk_by(|a, b| a.0 == b.0).flat_map(move |uses| {
                let hull = self.hulls.get(uses[0].0).into_iter();
                let rays =
                    hull.flat_map(move |hull| hull.rays().filter(move |&ray| hull.owns(ray) == is_own));
                rays.map(move |ray| (uses[0].0, ray, uses))
            })
        })
    }

    fn solve_bits(
        &self,
        solutions: &mut Solutions,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Vec<Contradiction>> {
        let (Solutions { elements, kernel, echelon, right }, mut bits) = (solutions, Freedom::new());
        for ((vector, _), equation) in self.equations.iter().zip(0..) {
            self.add_summands(equation, Hulls::atoms(vector), right, meter)?;
        }
        kernel.extend(self.uses.iter().map(|it| (it.0, Vec::new())));
        for (element, ray, uses) in self.columns() {
            let (mut column, vector) = (Vec::new(), self.hulls.ray(ray));
            for &(_, equation, factor) in uses {
                let scaled = if factor.is_one() { vector } else { &vector.scaled(factor, meter)? };
                self.add_summands(equation, scaled.entries(), &mut column, meter)?;
            }
            bits.push((element, ray));
            if let Some(sources) = echelon.insert(cancel_pairs(column), meter)? {
                file(sources.iter().map(|&bit| bits[bit as usize]).collect(), kernel, meter)?;
            }
        }
        let remainder = echelon.remainder(cancel_pairs(right.clone()), meter)?;
        if remainder.ones.is_empty() {
            let direction = Vec::from_iter(remainder.sources.iter().map(|&bit| bits[bit as usize]));
            return shift(elements, &direction, self.hulls, meter).map(|()| Vec::new());
        }
        let (triangle, mut failed) = (Triangle::new(echelon.rows(), &remainder.ones, meter)?, HashSet::new());
        // In an equation of atoms alone, each atom must find a partner, and its form costs nothing.
        let is_plain = |equation: u32| Hulls::elements(&self.equations[equation as usize].0).next().is_none();
        let is_first = |it: &Position| failed.insert((it.equation, is_plain(it.equation).then_some(it.atom)));
        let firsts = Vec::from_iter(remainder.ones.iter().rev().copied().filter(is_first));
        let forms = echelon.separating_forms(&firsts, meter)?;
        forms.iter().map(|form| triangle.contradiction(form, true, pool, meter)).collect()
    }

    fn add_summands(
        &self,
        equation: u32,
        entries: &[(u32, Poly)],
        column: &mut Vec<Position>,
        meter: &mut Meter,
    ) -> Limited<()> {
        let before = column.len();
        for (index, poly) in entries.iter().filter(|entry| self.has_row(equation, entry.0)) {
            meter.reserve(2 * poly.weight() * size_of::<Position>())?;
            column.extend(poly.powers().map(|power| self.positions.at(equation, Atom(*index), power)));
        }
        meter.charge(4 + 4 * (column.len() - before))
    }

    fn solve_polynomials(
        &self,
        may_divide: bool,
        elements: &mut [Vector],
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Vec<Contradiction>> {
        let mut columns = vec![Vec::new()];
        for ((vector, _), equation) in self.equations.iter().zip(0..) {
            let entry =
                |(index, poly): &(u32, Poly)| (self.positions.at(equation, Atom(*index), 0), poly.clone());
            columns[0]
                .extend(Hulls::atoms(vector).iter().filter(|it| self.has_row(equation, it.0)).map(entry));
        }
        for (_, ray, uses) in self.columns() {
            let mut column = Vec::new();
            for &(_, equation, factor) in uses {
                for (index, poly) in
                    self.hulls.ray(ray).entries().iter().filter(|it| self.has_row(equation, it.0))
                {
                    column.push((self.positions.at(equation, Atom(*index), 0), factor.times(poly, meter)?));
                }
            }
            meter.charge(10 + 10 * column.len())?;
            columns.push(column);
        }
        let order = sorted(columns.iter().flatten().map(|entry| entry.0).collect());
        let height = order.len() as u32;
        let number =
            |(position, poly): (Position, Poly)| (order.partition_point(|it| *it < position) as u32, poly);
        let mut columns = columns.into_iter().map(|column| Vector::from_iter(column.into_iter().map(number)));
        let (mut right, mut basis) = (columns.next().unwrap_or_default(), Hermite::within(0..height));
        for (column, source) in columns.zip(0..) {
            basis.insert(column.joined(height, &Vector::unit(source)), meter)?;
        }

        // The rows at which the right-hand side cannot be reduced, falling.
        let mut stuck = Vec::new();
        while let Some(index) =
            basis.reduce(&mut right, may_divide, meter).map(|_| basis.pivot(&right).map(|it| it.0))?
        {
            stuck.push(index);
            right.remove(index);
        }
        if stuck.is_empty() {
            let (sources, factors) = (Vec::from_iter(self.columns()), right.tail(height));
            for (source, factor) in factors.entries() {
                let (element, ray, _) = sources[*source as usize];
                elements[element].add_scaled(factor, self.hulls.ray(ray), meter)?;
            }
            return Ok(Vec::new());
        }
        let positions = |row: &Vector| Vec::from_iter(row.head(height).iter().map(|it| order[it.0 as usize]));
        let rows = Vec::from_iter(basis.rows().into_iter().map(|row| positions(row.1)));
        let stuck = Vec::from_iter(stuck.into_iter().map(|index| order[index as usize]));
        let triangle = Triangle::new(rows.iter().map(Vec::as_slice), &stuck, meter)?;
        let (mut contradictions, mut failed) = (Vec::new(), HashSet::new());
        for (place, &start) in stuck.iter().enumerate().filter(|it| failed.insert(it.1.equation)) {
            let mut form = HashSet::from([start]);
            for row in rows.iter().filter(|row| row.last() > Some(&start)) {
                meter.charge(row.len())?;
                form.extend(row.last().filter(|_| row.iter().any(|it| form.contains(it))).copied());
            }
            // What is left at another row could cancel what is left at this one.
            if !stuck[..place].iter().any(|other| form.contains(other)) {
                contradictions.push(triangle.contradiction(&form, false, pool, meter)?);
            }
        }
        Ok(contradictions)
    }
}

/// Files a direction of the kernel under each element that it changes.
fn file(mut direction: Freedom, kernel: &mut HashMap<usize, Vec<Freedom>>, meter: &mut Meter) -> Limited<()> {
    direction.sort_unstable();
    for changed in direction.chunk_by(|a, b| a.0 == b.0) {
        meter.charge(4 + direction.len())?;
        kernel.entry(changed[0].0).or_default().push(direction.clone());
    }
    Ok(())
}

/// Moves the elements along a direction. Doing so again takes them back.
pub(super) fn shift(
    elements: &mut [Vector],
    direction: &[(usize, usize)],
    hulls: &Hulls,
    meter: &mut Meter,
) -> Limited<()> {
    direction
        .iter()
        .try_for_each(|&(element, ray)| elements[element].add_scaled(&Poly::one(), hulls.ray(ray), meter))
}
