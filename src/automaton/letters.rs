//! Finds the letters that a state can read, by branching on the rows and never by listing subsets.
//!
//! The rows' first slices are in echelon form, so a column is final once the rows that begin at
//! or before it are chosen, and a clash there cuts the branch. The letters depend only on the
//! state's first slice and the available rows, so states share them through a *menu*.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};

use super::states::grow;
use super::trellis::{Slice, Tape, Trellis, add_tapes};
use crate::limits::{Limited, Meter, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Letter(pub(super) u32);

/// What reading a letter does.
pub(super) struct Effect<'a> {
    pub rows: &'a [u64],
    /// The sum of those rows' tapes.
    pub tape: &'a [[u64; 2]],
    pub output: &'a [u64],
    /// The mask of the demands that the output meets.
    pub closes: &'a [u64],
}

/// The effects of all letters end to end, so that millions of them are freed at once.
#[derive(Default)]
struct Effects {
    words: Vec<u64>,
    /// For each letter, where its four fields start and where the last one ends.
    bounds: Vec<[u32; 5]>,
}

/// The letters found so far for one first slice, and the search for the rest.
struct Menu {
    letters: Vec<Letter>,
    clock: u64,
    output: Slice,
    chosen: FixedBitSet,
    /// The columns that were made 0 and can still be made 1.
    untried: Vec<usize>,
    started: bool,
}

#[derive(Default)]
pub(super) struct Alphabet {
    effects: Effects,
    menus: Vec<Menu>,
    /// By the number of changes that the clock has passed, and the first slice.
    menu_of: HashMap<(usize, Slice), usize>,
    /// The same, for slices of one word.
    narrow_menu_of: HashMap<(usize, u64), usize>,
}

pub(super) fn has(slice: &[u64], column: usize) -> bool {
    slice[column / 64] >> (column % 64) & 1 == 1
}

impl Alphabet {
    #[inline]
    pub fn effect(&self, letter: Letter) -> Effect<'_> {
        let bounds = self.effects.bounds[letter.0 as usize];
        let field = |number: usize| &self.effects.words[bounds[number] as usize..bounds[number + 1] as usize];
        Effect { rows: field(0), tape: field(1).as_chunks().0, output: field(2), closes: field(3) }
    }

    #[inline]
    pub fn menu(&mut self, trellis: &Trellis, tape: &[[u64; 2]], clock: u64) -> usize {
        let mut open = |output: Slice| {
            let chosen = FixedBitSet::with_capacity(trellis.rows.len());
            let (letters, untried) = Default::default();
            self.menus.push(Menu { letters, clock, output, chosen, untried, started: false });
            self.menus.len() - 1
        };
        let era = trellis.changes.partition_point(|&change| change <= clock);
        if trellis.span() == 1 {
            let mut word = [0];
            trellis.add_first_slice(tape, &mut word);
            return *self.narrow_menu_of.entry((era, word[0])).or_insert_with(|| open(smallvec![word[0]]));
        }
        let mut slice: Slice = smallvec![0; trellis.span()];
        trellis.add_first_slice(tape, &mut slice);
        *self.menu_of.entry((era, slice)).or_insert_with_key(|(_, slice)| open(slice.clone()))
    }

    /// A menu's letter at `place`, which is at most one past those found. It is safe to ask
    /// again after an error.
    #[inline]
    pub fn letter(
        &mut self,
        trellis: &Trellis,
        menu: usize,
        place: usize,
        meter: &mut Meter,
    ) -> Limited<Option<Letter>> {
        let menu = &mut self.menus[menu];
        while place == menu.letters.len() && (!menu.started || !menu.untried.is_empty()) {
            meter.charge(2 + trellis.pivots.len() / 2)?;
            if menu.descend(trellis) {
                let letter = menu.record(trellis, &mut self.effects, meter)?;
                menu.letters.push(letter);
                meter.charge(20 + menu.chosen.count_ones(..) * trellis.span())?;
            }
        }
        Ok(menu.letters.get(place).copied())
    }
}

impl Menu {
    /// Follows the next branch to a clash or to a letter. Nothing needs undoing on the way back:
    /// each later row is set anew when its column is passed.
    fn descend(&mut self, trellis: &Trellis) -> bool {
        self.started = true;
        let resumed = self.untried.pop();
        for column in resumed.unwrap_or(0)..trellis.pivots.len() {
            if let Some(row) = trellis.pivots[column].filter(|&row| trellis.is_available(row, self.clock)) {
                let wanted = resumed == Some(column);
                if has(&self.output, column) != wanted {
                    self.chosen.toggle(row);
                    trellis.add_first_slice(&trellis.rows[row].tape, &mut self.output);
                }
                if !wanted {
                    self.untried.push(column);
                }
            }
            if has(&self.output, column)
                && trellis.rivals[column].iter().any(|&rival| has(&self.output, rival as usize))
            {
                return false;
            }
        }
        true
    }

    /// Makes the branch that was just followed a letter.
    fn record(&self, trellis: &Trellis, effects: &mut Effects, meter: &Meter) -> Limited<Letter> {
        let (mut tape, mut sum) = (Tape::new(), Tape::new());
        for row in self.chosen.ones() {
            add_tapes(&tape, &trellis.rows[row].tape, &mut sum);
            std::mem::swap(&mut tape, &mut sum);
        }
        let met = trellis.demands.iter().filter(|(columns, needed)| {
            columns.clone().filter(|&column| has(&self.output, column)).count() >= *needed
        });
        let closes = trellis.mask(met.flat_map(|(columns, _)| columns.clone()));
        let rows: SmallVec<[u64; 8]> = self.chosen.ones().map(|row| row as u64).collect();
        let mut bounds = [effects.words.len() as u32; 5];
        for (field, end) in
            [&rows, tape.as_flattened(), &self.output, &closes].into_iter().zip(&mut bounds[1..])
        {
            grow(&mut effects.words, field.len(), meter)?;
            effects.words.extend_from_slice(field);
            *end = u32::try_from(effects.words.len()).map_err(|_| Stop::Memory)?;
        }
        grow(&mut effects.bounds, 1, meter)?;
        effects.bounds.push(bounds);
        Ok(Letter(effects.bounds.len() as u32 - 1))
    }
}
