//! The table of states: sequences of machine words, stored end to end and numbered by arrival.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::limits::{Limited, Meter, Stop};

#[derive(Default)]
pub(crate) struct States {
    words: Vec<u64>,
    /// How many of the first states are no longer stored.
    forgotten: usize,
    /// Where each state ends in `words`.
    ends: Vec<u32>,
    /// Each state's number and hash. With the hash at hand, growing reads no state.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Makes room for `more` items, or reports that the memory is not there.
#[inline]
pub(super) fn grow<T>(items: &mut Vec<T>, more: usize, meter: &Meter) -> Limited<()> {
    if items.len() + more > items.capacity() {
        let more = more.max(items.len() / 4).max(16);
        meter.reserve(more * size_of::<T>())?;
        items.try_reserve_exact(more).map_err(|_| Stop::Memory)?;
    }
    Ok(())
}

impl States {
    pub fn len(&self) -> usize {
        self.forgotten + self.ends.len()
    }

    #[inline]
    pub fn get(&self, state: u32) -> &[u64] {
        Self::slice(&self.words, &self.ends, state - self.forgotten as u32)
    }

    /// The number of a state, which is the old [`States::len`] if the state is new.
    #[inline]
    pub fn intern(&mut self, state: &[u64], meter: &Meter) -> Limited<u32> {
        let end = u32::try_from(self.words.len() + state.len()).map_err(|_| Stop::Memory)?;
        grow(&mut self.words, state.len(), meter)?;
        grow(&mut self.ends, 1, meter)?;
        if self.table.len() == self.table.capacity() {
            meter.reserve(2 * self.table.allocation_size())?;
            self.table.try_reserve(1, |entry| spread(entry.1)).map_err(|_| Stop::Memory)?;
        }
        let hash = self.hasher.hash_one(state) as u32;
        let same =
            |entry: &(u32, u32)| entry.1 == hash && Self::slice(&self.words, &self.ends, entry.0) == state;
        match self.table.entry(spread(hash), same, |entry| spread(entry.1)) {
            Entry::Occupied(found) => Ok(found.get().0),
            Entry::Vacant(place) => {
                let number = self.ends.len() as u32;
                place.insert((number, hash));
                self.words.extend_from_slice(state);
                self.ends.push(end);
                Ok(number)
            }
        }
    }

    /// Adds a state that is known to be new. After this the states are only a queue.
    #[inline]
    pub fn append(&mut self, state: &[u64], meter: &Meter) -> Limited<u32> {
        let number = u32::try_from(self.len()).map_err(|_| Stop::Memory)?;
        let end = u32::try_from(self.words.len() + state.len()).map_err(|_| Stop::Memory)?;
        grow(&mut self.words, state.len(), meter)?;
        grow(&mut self.ends, 1, meter)?;
        self.words.extend(state.iter().copied());
        self.ends.push(end);
        Ok(number)
    }

    /// Frees the table, and the states before `first` if they are many and the larger part.
    #[inline]
    pub fn forget_before(&mut self, first: u32) {
        let count = first as usize - self.forgotten;
        if count > 1000 && 2 * count > self.ends.len() {
            let cut = self.ends[count - 1];
            self.table = HashTable::new();
            self.words.drain(..cut as usize);
            self.ends.drain(..count);
            self.ends.iter_mut().for_each(|end| *end -= cut);
            self.forgotten += count;
        }
    }

    #[inline]
    fn slice<'a>(words: &'a [u64], ends: &[u32], state: u32) -> &'a [u64] {
        let start = state.checked_sub(1).map_or(0, |before| ends[before as usize]);
        &words[start as usize..ends[state as usize] as usize]
    }
}
