//! Looks for a word x = p + G·t in which t has few summands, however high their powers are.
//!
//! A breadth-first walk meets all 2^n beginnings of a word before it gets to h^n. This search starts from p, and each
//! *move* adds one row of G times a power of h. It tries only the moves that touch the first constraint that is broken,
//! and allows ever more of them. It finds words, and never shows that there is none.

use super::frame::Frame;
use super::{Component, Demand, Form};
use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter};

/// Words that need more moves are left to the walks.
const MOST_MOVES: usize = 24;

/// The number of a row, and the power of h over it.
type Move = (usize, usize);

struct Search<'a> {
    component: &'a Component,
    rows: Vec<Vector>,
    /// The moves that led to the present word, and those that have failed from an earlier word on the way.
    barred: Vec<Move>,
}

pub(super) fn word(component: &Component, frame: &Frame, meter: &mut Meter) -> Limited<Option<Vector>> {
    let rows = frame.rows.iter().map(|row| row.tail(frame.width)).chain(frame.free.iter().cloned()).collect();
    let (mut search, start) = (Search { component, rows, barred: Vec::new() }, frame.start.tail(frame.width));
    (0..=MOST_MOVES).find_map(|moves| search.within(moves, &start, meter).transpose()).transpose()
}

impl Search<'_> {
    fn within(&mut self, moves: usize, word: &Vector, meter: &mut Meter) -> Limited<Option<Vector>> {
        meter.charge(20)?;
        if self.component.admits(word, meter)? {
            return Ok(Some(word.clone()));
        } else if moves == 0 {
            return Ok(None);
        }
        let before = self.barred.len();
        for (row, power) in self.remedies(word, meter)? {
            meter.charge(4 + self.barred.len())?;
            if !self.barred.contains(&(row, power)) {
                self.barred.push((row, power));
                let mut moved = word.clone();
                moved.add_scaled(&Poly::monomial(power), &self.rows[row], meter)?;
                if let Some(found) = self.within(moves - 1, &moved, meter)? {
                    return Ok(Some(found));
                }
            }
        }
        self.barred.truncate(before);
        Ok(None)
    }

    /// The moves that may mend the first constraint that the word breaks.
    fn remedies(&self, word: &Vector, meter: &mut Meter) -> Limited<Vec<Move>> {
        let mut moves = Vec::new();
        for group in &self.component.groups {
            let summands = summands(group, word, meter)?;
            if let Some(clash) = summands.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                for &(power, form) in clash {
                    self.flips(&group[form], power, &mut moves, meter)?;
                }
                return Ok(moves);
            }
        }
        for demand in &self.component.demands {
            if demand.is_met(word, meter)? {
                continue;
            }
            let (Demand::Nonzero(forms) | Demand::Overlap(forms)) = demand;
            // Another form may join a summand that is there, or the demand may be met afresh: low, or clear of the
            // word.
            for (power, owner) in summands(forms, word, meter)? {
                for other in (0..forms.len()).filter(|&other| other != owner) {
                    self.flips(&forms[other], power, &mut moves, meter)?;
                }
            }
            let clear = word.degree() + self.component.highest_power() + 1;
            moves.extend(
                [0, clear].into_iter().flat_map(|power| (0..self.rows.len()).map(move |row| (row, power))),
            );
            break;
        }
        Ok(moves)
    }

    /// Adds the moves that change a form at one power.
    fn flips(&self, form: &Form, power: usize, moves: &mut Vec<Move>, meter: &mut Meter) -> Limited<()> {
        for (number, row) in self.rows.iter().enumerate() {
            let effect = form.unknowns.dot(row, meter)?;
            meter.charge(4 + effect.weight())?;
            moves.extend(effect.powers().filter_map(|own| Some((number, power.checked_sub(own)?))));
        }
        Ok(())
    }
}

/// The powers in the forms' values, each with the place of its form, in rising order.
fn summands(forms: &[Form], word: &Vector, meter: &mut Meter) -> Limited<Vec<(usize, usize)>> {
    let mut summands = Vec::new();
    for (place, form) in forms.iter().enumerate() {
        let value = form.at(word, meter)?;
        meter.charge(4 + 4 * value.weight())?;
        summands.extend(value.powers().map(|power| (power, place)));
    }
    summands.sort_unstable();
    Ok(summands)
}
