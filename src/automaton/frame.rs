//! Rewrites the solutions x = p + G·t of the linear part in the coordinates that the automaton reads.
//!
//! Those coordinates are the *columns*: the forms that are observed, must be disjoint, or must
//! overlap. Reducing G on them makes each row as short as it can be, and so the states as few.

use std::ops::Range;

use hashbrown::HashMap;

use super::{Component, Demand, Form};
use crate::algebra::{Basis, Poly, Vector};
use crate::limits::{Limited, Meter};

/// The columns `0..width` of a row are followed by its values for the unknowns.
pub(super) struct Frame {
    pub width: u32,
    /// The rows of G that show in some column, in weak Popov form.
    pub rows: Vec<Vector>,
    /// The row of p.
    pub start: Vector,
    /// Homogeneous solutions that show in no column: any multiple can be added to any word.
    pub free: Vec<Vector>,
    pub groups: Vec<Vec<usize>>,
    pub overlaps: Vec<Range<usize>>,
    /// The demands for a nonzero form that no free row can meet.
    pub nonzero: Vec<Vec<Form>>,
}

impl Frame {
    /// The `observed` forms become the first columns.
    pub fn new(
        component: &Component,
        observed: &[Form],
        particular: &Vector,
        kernel: &[Vector],
        meter: &mut Meter,
    ) -> Limited<Frame> {
        let mut columns: Vec<&Form> = observed.iter().collect();
        let mut column_of: HashMap<&Form, usize> = observed.iter().zip(0..).collect();
        let mut groups = Vec::new();
        for group in &component.groups {
            meter.charge(4 * group.len())?;
            let operands = group.iter().map(|form| {
                *column_of.entry(form).or_insert_with(|| {
                    columns.push(form);
                    columns.len() - 1
                })
            });
            groups.push(operands.collect());
        }
        let mut overlaps = Vec::new();
        for demand in &component.demands {
            if let Demand::Overlap(forms) = demand {
                overlaps.push(columns.len()..columns.len() + forms.len());
                columns.extend(forms);
            }
        }

        let width = columns.len() as u32;
        let images = Vector::transpose(columns.iter().map(|form| &form.unknowns), component.width);
        let (mut basis, mut free) = (Basis::before(width), Vec::new());
        for row in kernel {
            let vanished = basis.insert(row.combine(&images, meter)?.joined(width, row), meter)?;
            free.extend(vanished.map(|row| row.tail(width)));
        }
        let constants = (0..).zip(columns.iter().map(|form| form.constant.clone())).collect();
        let mut start =
            particular.combine(&images, meter)?.plus(&constants, meter)?.joined(width, particular);
        basis.reduce_pivot(&mut start, meter)?;

        let mut frame =
            Frame { width, rows: basis.rows().to_vec(), start, free, groups, overlaps, nonzero: Vec::new() };
        for demand in &component.demands {
            if let Demand::Nonzero(forms) = demand
                && frame.free_row_for(forms, meter)?.is_none()
            {
                frame.nonzero.push(forms.clone());
            }
        }
        Ok(frame)
    }

    fn free_row_for(&self, forms: &[Form], meter: &mut Meter) -> Limited<Option<&Vector>> {
        for form in forms {
            for row in &self.free {
                if !form.unknowns.dot(row, meter)?.is_zero() {
                    return Ok(Some(row));
                }
            }
        }
        Ok(None)
    }

    /// Meets the demands that were left to free rows. Each demand that is already met rules out
    /// one shift of the added row at most, so a low shift is soon found.
    pub fn complete(&self, mut word: Vector, demands: &[Demand], meter: &mut Meter) -> Limited<Vector> {
        let mut met = Vec::new();
        for demand in demands {
            met.push(demand.is_met(&word, meter)?);
        }
        for (number, demand) in demands.iter().enumerate() {
            let (Demand::Nonzero(forms), false) = (demand, met[number]) else { continue };
            let Some(row) = self.free_row_for(forms, meter)? else { continue };
            met[number] = true;
            'shifts: for power in 0.. {
                let moved = word.plus(&row.scaled(&Poly::monomial(power), meter)?, meter)?;
                for (demand, &needed) in demands.iter().zip(&met) {
                    if needed && !demand.is_met(&moved, meter)? {
                        continue 'shifts;
                    }
                }
                word = moved;
                break;
            }
        }
        Ok(word)
    }

    /// The rows, recombined so that they differ in the first column of their lowest power.
    /// This is the mirror image of the weak Popov form, for reading from the low end.
    pub fn rows_from_below(&self, meter: &mut Meter) -> Limited<Vec<Vector>> {
        let lowest =
            |row: &Vector| row.head(self.width).iter().map(|(index, poly)| (poly.valuation(), *index)).min();
        let rank =
            |row: &Vector| (lowest(row), row.head(self.width).iter().map(|entry| entry.1.degree()).max());
        let mut placed: Vec<Option<Vector>> = vec![None; self.width as usize];
        for mut row in self.rows.iter().cloned() {
            while let Some((_, column)) = lowest(&row) {
                let Some(holder) = &mut placed[column as usize] else {
                    placed[column as usize] = Some(row);
                    break;
                };
                if rank(&row) < rank(holder) {
                    std::mem::swap(&mut row, holder);
                }
                let [high, low] = [&row, &*holder].map(|row| lowest(row).map_or(0, |(power, _)| power));
                row.add_scaled(&Poly::monomial(high - low), holder, meter)?;
            }
        }
        Ok(placed.into_iter().flatten().collect())
    }
}
