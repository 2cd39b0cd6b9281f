//! Solves the equations "target = element" for the unknowns. What is left binds the elements alone.

use hashbrown::{HashMap, HashSet};

use super::hull::Hulls;
use crate::algebra::{Accumulator, Hermite, Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool, atoms};
use crate::theory::valuation::Values;

/// In a row, the index of an unknown is raised past those of the atoms and of the elements, into one of three ranges.
/// Pads have the last, and so are solved for first. Reducts have the first, as they are the least free.
const RAISED: u32 = 3 << 30;
const RANGE: u32 = 1 << 28;

pub(super) struct Elimination {
    rows: Hermite,
    /// Whether an atomic unknown counts as an unknown.
    takes_atomic: bool,
    /// The representatives of some pads, which count as unknowns too.
    pads: HashSet<Atom>,
    /// Vectors over atoms and elements that are 0.
    pub equations: Vec<Vector>,
}

impl Elimination {
    /// Each target comes with the number of its element. An unknown is solved for in the first that can be.
    pub fn new<'a>(
        targets: impl Iterator<Item = (usize, &'a Vector)>,
        takes_atomic: bool,
        pads: HashSet<Atom>,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Elimination> {
        let mut this = Elimination {
            rows: Hermite::within(RAISED..u32::MAX),
            takes_atomic,
            pads,
            equations: Vec::new(),
        };
        for (element, target) in targets {
            let row = this.raised(&target.plus(&Hulls::element(element), meter)?, pool);
            this.equations.extend(this.rows.insert(row, meter)?);
        }
        Ok(this)
    }

    pub fn is_unknown(&self, index: u32, pool: &Pool) -> bool {
        Hulls::is_atom(index)
            && (pool.is_unknown(Atom(index))
                || self.pads.contains(&Atom(index))
                || (self.takes_atomic && pool.is_atomic(Atom(index))))
    }

    pub fn is_solved_for(&self, unknown: Atom) -> bool {
        [0, RANGE].iter().any(|range| self.rows.has_pivot(RAISED + range + unknown.0))
    }

    /// A multiple of the term with elements in the place of its unknowns, as far as they are solved for, and the
    /// factor.
    pub fn express(&self, term: &Vector, pool: &Pool, meter: &mut Meter) -> Limited<(Vector, Poly)> {
        if !term.indices().any(|index| self.is_unknown(index, pool)) {
            return Ok((term.clone(), Poly::one()));
        }
        let mut row = self.raised(term, pool);
        let factor = self.rows.reduce(&mut row, true, meter)?;
        let lowered = |(index, poly): &(u32, Poly)| {
            (index.checked_sub(RAISED).map_or(*index, |it| it % RANGE), poly.clone())
        };
        Ok((row.entries().iter().map(lowered).collect(), factor))
    }

    /// The values that follow from those of some elements and of some unknowns that are not solved for. The others are
    /// 0, and so are the atoms unless it `has_atoms`. It fails where a division leaves a remainder.
    pub fn values(
        &self,
        elements: &HashMap<usize, Vector>,
        mut values: Values,
        has_atoms: bool,
        meter: &mut Meter,
    ) -> Limited<Option<Values>> {
        for (pivot, row) in self.rows.rows() {
            let mut rest = Accumulator::default();
            for (index, factor) in row.head(pivot) {
                let value = match index.checked_sub(RAISED) {
                    Some(unknown) => values.get(&Atom(unknown % RANGE)),
                    None => Hulls::number(*index).and_then(|element| elements.get(&element)),
                };
                if let Some(value) = value {
                    rest.add_scaled(factor, value, meter)?;
                } else if has_atoms && Hulls::is_atom(*index) {
                    rest.add(*index, factor.clone());
                }
            }
            let divisor = row.get(pivot).expect("a row has its pivot");
            let Some(value) = rest.finish(meter)?.divided(divisor, meter)? else { return Ok(None) };
            values.extend((!value.is_zero()).then_some((Atom(pivot % RANGE), value)));
        }
        Ok(Some(values))
    }

    /// The rows in which one polynomial other than 1 divides the coefficient of each unknown: that, and the rest.
    pub fn congruences(&self, meter: &mut Meter) -> Limited<Vec<(Poly, Vector)>> {
        let mut congruences = Vec::new();
        for (pivot, row) in self.rows.rows() {
            let Some(factor) = row.get(pivot).filter(|factor| !factor.is_one()) else { continue };
            let mut rest: Vector = row.head(pivot).iter().cloned().collect();
            self.rows.reduce(&mut rest, false, meter)?;
            let divisor = factor.gcd(&rest.tail(RAISED).content(meter)?, meter)?;
            congruences
                .extend((!divisor.is_one()).then(|| (divisor, rest.head(RAISED).iter().cloned().collect())));
        }
        Ok(congruences)
    }

    /// The rows whose only unknowns are reducts: those, and the rest of the row.
    pub fn rows_of_reducts(&self) -> Vec<(Vec<Atom>, Vector)> {
        let rows = self.rows.rows().into_iter().take_while(|row| row.0 < RAISED + RANGE);
        rows.map(|(_, row)| (atoms(&row.tail(RAISED)).collect(), row.head(RAISED).iter().cloned().collect()))
            .collect()
    }

    fn raised(&self, term: &Vector, pool: &Pool) -> Vector {
        assert!(Hulls::atoms(term).last().is_none_or(|entry| entry.0 < RANGE), "the pool has too many atoms");
        let raised = |index: u32| match self.is_unknown(index, pool) {
            true if self.pads.contains(&Atom(index)) => RAISED + 2 * RANGE + index,
            true if !pool.is_reduct(Atom(index)) => RAISED + RANGE + index,
            true => RAISED + index,
            false => index,
        };
        term.entries().iter().map(|(index, poly)| (raised(*index), poly.clone())).collect()
    }
}
