//! One bit for each possible state, for a walk that reaches a good part of them.
//!
//! Once the start's tape has run out, every tape is a sum of the rows' tapes, each some steps on.
//! So the tapes form a vector space, and a few of a tape's bits fix the rest. Those bits index a
//! bitmap, which stays in the cache where a hash table of the same states would not.

use fixedbitset::FixedBitSet;
use smallvec::smallvec;

use super::trellis::{Slice, Tape, Trellis, add_tapes};
use crate::limits::{Limited, Meter};

/// The bitmaps may have this many bits, as a power of two, for each state seen so far.
const SPARSENESS: u32 = 12;

pub(super) struct Census {
    /// They span the tapes.
    generators: Vec<Tape>,
    /// One for each set of demands that have been met.
    sheets: Vec<Sheet>,
}

struct Sheet {
    closed: Slice,
    /// The bits that fix a tape, in the form of a tape.
    telling: Tape,
    seen: FixedBitSet,
}

impl Census {
    /// A census for a forward walk whose remaining states are all at least `depth` steps in,
    /// unless it would be far larger than the `states` seen so far.
    pub fn new(trellis: &Trellis, depth: usize, states: usize) -> Option<Census> {
        let last_step = |tape: &Tape| {
            tape.last()
                .map_or(0, |&[index, word]| (64 * index as usize + word.ilog2() as usize) / trellis.stride)
        };
        let dimension: usize = trellis.rows.iter().map(|row| last_step(&row.tape)).sum();
        let is_steady =
            depth > last_step(&trellis.start) && trellis.changes.iter().all(|&change| depth as u64 > change);
        if !is_steady
            || dimension + trellis.demands.len() > (states.ilog2() + SPARSENESS).min(usize::BITS - 1) as usize
        {
            return None;
        }
        let (none_closed, mut generators): (Slice, _) = (smallvec![0; trellis.span()], Vec::new());
        for row in &trellis.rows {
            let step = |tape: &Tape| {
                let mut moved = Tape::new();
                trellis.advance(tape, &none_closed, &mut moved);
                (!moved.is_empty()).then_some(moved)
            };
            generators.extend(std::iter::successors(step(&row.tape), step));
        }
        Some(Census { generators, sheets: Vec::new() })
    }

    /// Marks a state, and says whether it is new.
    #[inline]
    pub fn mark(&mut self, closed: &[u64], mut tape: &[[u64; 2]], meter: &Meter) -> Limited<bool> {
        let place = self.sheets.iter().rposition(|sheet| sheet.closed.iter().eq(closed));
        let place = place.map_or_else(|| self.add_sheet(closed, meter), Ok)?;
        let (sheet, mut number) = (&mut self.sheets[place], 0);
        for &[index, mut mask] in &sheet.telling {
            tape = &tape[tape.iter().take_while(|entry| entry[0] < index).count()..];
            let word = tape.first().filter(|entry| entry[0] == index).map_or(0, |entry| entry[1]);
            while mask != 0 {
                number = number << 1 | (word >> mask.trailing_zeros() & 1);
                mask &= mask - 1;
            }
        }
        Ok(!sheet.seen.put(number as usize))
    }

    /// The first bits of an echelon basis fix an element of its span.
    #[cold]
    fn add_sheet(&mut self, closed: &[u64], meter: &Meter) -> Limited<usize> {
        let first_bit = |tape: &Tape| tape.first().map(|&[index, word]| [index, word & word.wrapping_neg()]);
        let (mut basis, mut telling, mut sum) = (Vec::<Tape>::new(), Tape::new(), Tape::new());
        for generator in &self.generators {
            let visible =
                generator.iter().map(|&[index, word]| [index, word & !closed[index as usize % closed.len()]]);
            let mut tape: Tape = visible.filter(|entry| entry[1] != 0).collect();
            while let Some(rival) = basis.iter().find(|other| first_bit(other) == first_bit(&tape)) {
                add_tapes(&tape, rival, &mut sum);
                std::mem::swap(&mut tape, &mut sum);
            }
            if let Some(bit) = first_bit(&tape) {
                add_tapes(&telling, &[bit], &mut sum);
                std::mem::swap(&mut telling, &mut sum);
                basis.push(tape);
            }
        }
        meter.reserve((1 << basis.len()) / 8)?;
        self.sheets.push(Sheet {
            closed: closed.into(),
            telling,
            seen: FixedBitSet::with_capacity(1 << basis.len()),
        });
        Ok(self.sheets.len() - 1)
    }
}
