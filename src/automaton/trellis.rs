//! Packs a frame into machine words, for reading from one end.
//!
//! A *slice* holds one bit of each column, and a *tape* is a sequence of slices, one for each
//! step to come. A state's tape is what the columns will be if nothing more is added. A step adds
//! the tapes of some rows, emits the first slice and moves on. Tapes store only their nonzero
//! words, so a window of a million steps with few bits set stays small.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::frame::Frame;
use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter};

/// The nonzero words of a tape, each after its index, in rising order.
pub(super) type Tape = Vec<[u64; 2]>;
/// A set of columns. Where a slice is narrower than a word, a *mask* repeats it across the word.
pub(super) type Slice = SmallVec<[u64; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    /// From h^0 up.
    Forward,
    /// From the highest power down.
    Backward,
}

pub(super) struct Row {
    pub tape: Tape,
    /// The step at which adding the tape adds the row times h^0. Reading forward the row is
    /// available from then on, and reading backward until then.
    pub origin: u64,
    values: Vector,
}

pub(super) struct Trellis {
    pub direction: Direction,
    /// Bits a slice: a power of two, or a multiple of 64.
    pub stride: usize,
    pub rows: Vec<Row>,
    pub start: Tape,
    /// The time of the first step: reading forward, its power of h.
    pub first_time: i64,
    /// For each column, the row whose first slice begins there.
    pub pivots: Vec<Option<usize>>,
    /// For each column, those up to it that may not be set with it.
    pub rivals: Vec<Vec<u32>>,
    /// Each demand's columns, and how many of them one slice must set to meet it.
    pub demands: Vec<(Range<usize>, usize)>,
    /// The steps at which the set of available rows changes, in rising order.
    pub changes: Vec<u64>,
    particular: Vector,
}

/// A bit of a row, as its time and its column.
type Bit = (i64, usize);

impl Trellis {
    pub fn new(frame: &Frame, direction: Direction, meter: &mut Meter) -> Limited<Trellis> {
        let (sources, sign) = match direction {
            Direction::Forward => (frame.rows_from_below(meter)?, 1),
            Direction::Backward => (frame.rows.clone(), -1),
        };
        let bits_of = |poly: &Poly, column: usize, meter: &mut Meter| {
            meter.reserve(poly.weight() * 2 * size_of::<Bit>())?;
            meter.charge(1 + 4 * poly.weight())?;
            Ok(poly.powers().map(|power| (sign * power as i64, column)).collect::<Vec<Bit>>())
        };
        // The start comes last in `bits` and `values`.
        let (mut bits, mut values) = (Vec::new(), Vec::new());
        for source in sources.iter().chain([&frame.start]) {
            let mut row = Vec::new();
            for (column, poly) in source.head(frame.width) {
                row.extend(bits_of(poly, *column as usize, meter)?);
            }
            bits.push(row);
            values.push(source.tail(frame.width));
        }
        let count = sources.len();
        let firsts: Vec<Bit> = bits[..count].iter().filter_map(|row| row.iter().min().copied()).collect();

        // Whether a form is 0 does not depend on its shift. So each is timed to show no earlier
        // than the rows that feed it, and no later than it must.
        let mut demands: Vec<_> = frame.overlaps.iter().map(|columns| (columns.clone(), 2)).collect();
        let mut columns = frame.width as usize;
        for forms in &frame.nonzero {
            demands.push((columns..columns + forms.len(), 1));
            for form in forms {
                let mut added = Vec::new();
                for row in &values[..count] {
                    added.push(bits_of(&form.unknowns.dot(row, meter)?, columns, meter)?);
                }
                added.push(bits_of(&form.at(&values[count], meter)?, columns, meter)?);
                let lags =
                    added.iter().zip(&firsts).filter_map(|(row, first)| Some(first.0 - row.iter().min()?.0));
                let delay = lags.max().unwrap_or(0);
                for (row, added) in bits.iter_mut().zip(added) {
                    row.extend(added.into_iter().map(|(time, column)| (time + delay, column)));
                }
                columns += 1;
            }
        }

        let stride = if columns <= 64 { columns.next_power_of_two() } else { columns.next_multiple_of(64) };
        let zero = firsts.iter().chain(&bits[count]).map(|bit| bit.0).min().unwrap_or(0);
        let start = pack(&bits[count], zero, stride);
        let particular = values.pop().unwrap_or_default();
        let mut pivots = vec![None; frame.width as usize];
        let mut rows = Vec::new();
        for ((row, values), &(time, column)) in bits.iter().zip(values).zip(&firsts) {
            pivots[column] = Some(rows.len());
            rows.push(Row { tape: pack(row, time, stride), origin: (time - zero) as u64, values });
        }
        let mut changes: Vec<u64> =
            rows.iter().map(|row| row.origin + u64::from(direction == Direction::Backward)).collect();
        changes.sort_unstable();
        changes.dedup();
        let rivals = rivals(frame, meter)?;
        Ok(Trellis {
            direction,
            stride,
            rows,
            start,
            first_time: zero,
            pivots,
            rivals,
            demands,
            changes,
            particular,
        })
    }

    /// Words a slice.
    pub fn span(&self) -> usize {
        self.stride.div_ceil(64)
    }

    pub fn is_available(&self, row: usize, clock: u64) -> bool {
        match self.direction {
            Direction::Forward => clock >= self.rows[row].origin,
            Direction::Backward => clock <= self.rows[row].origin,
        }
    }

    /// The mask of these columns.
    pub fn mask(&self, columns: impl Iterator<Item = usize>) -> Slice {
        let mut mask: Slice = smallvec![0; self.span()];
        for column in columns {
            for place in (column..64 * self.span()).step_by(self.stride) {
                mask[place / 64] |= 1 << (place % 64);
            }
        }
        mask
    }

    /// Adds the first slice of a tape to `slice`.
    #[inline]
    pub fn add_first_slice(&self, tape: &[[u64; 2]], slice: &mut [u64]) {
        let own = if self.stride < 64 { (1 << self.stride) - 1 } else { u64::MAX };
        for &[index, word] in tape {
            let Some(place) = slice.get_mut(index as usize) else { break };
            *place ^= word & own;
        }
    }

    /// Drops the first slice of a tape and clears the columns of the mask `closed`.
    #[inline]
    pub fn advance(&self, tape: &[[u64; 2]], closed: &[u64], moved: &mut Tape) {
        moved.clear();
        let mut put = |index: u64, word: u64| match moved.last_mut() {
            _ if word == 0 => {}
            Some(last) if last[0] == index => last[1] |= word,
            _ => moved.push([index, word]),
        };
        let span = closed.len() as u64;
        for &[index, word] in tape {
            if self.stride < 64 {
                let word = word & !closed[0];
                if index > 0 {
                    put(index - 1, word << (64 - self.stride));
                }
                put(index, word >> self.stride);
            } else if index >= span {
                put(index - span, word & !closed[(index % span) as usize]);
            }
        }
    }

    /// The values of the unknowns, given which row was added at which step.
    pub fn word(&self, added: impl Iterator<Item = (usize, i64)>, meter: &mut Meter) -> Limited<Vector> {
        let mut powers = vec![Vec::new(); self.rows.len()];
        for (row, clock) in added {
            powers[row].push(clock.abs_diff(self.rows[row].origin as i64) as usize);
        }
        let mut word = self.particular.clone();
        for (row, powers) in self.rows.iter().zip(powers) {
            word.add_scaled(&Poly::from_powers(&powers), &row.values, meter)?;
        }
        Ok(word)
    }
}

/// Writes the sum of two tapes to `sum`.
#[inline]
pub(super) fn add_tapes<'a>(mut a: &'a [[u64; 2]], mut b: &'a [[u64; 2]], sum: &mut Tape) {
    sum.clear();
    while let (Some(&x), Some(&y)) = (a.first(), b.first()) {
        let index = x[0].min(y[0]);
        let mut word = 0;
        for (tape, first) in [(&mut a, x), (&mut b, y)] {
            if first[0] == index {
                word ^= first[1];
                *tape = &tape[1..];
            }
        }
        if word != 0 {
            sum.push([index, word]);
        }
    }
    sum.extend(a.iter().chain(b));
}

fn pack(bits: &[Bit], zero: i64, stride: usize) -> Tape {
    let mut places: Vec<u64> =
        bits.iter().map(|&(time, column)| (time - zero) as u64 * stride as u64 + column as u64).collect();
    places.sort();
    let words = places.chunk_by(|a, b| a / 64 == b / 64);
    words.map(|word| [word[0] / 64, word.iter().map(|place| 1 << (place % 64)).sum()]).collect()
}

fn rivals(frame: &Frame, meter: &mut Meter) -> Limited<Vec<Vec<u32>>> {
    let mut rivals = vec![Vec::new(); frame.width as usize];
    for group in &frame.groups {
        for (place, &a) in group.iter().enumerate() {
            meter.charge(place)?;
            for &b in &group[..place] {
                rivals[a.max(b)].push(a.min(b) as u32);
            }
        }
    }
    Ok(rivals)
}
