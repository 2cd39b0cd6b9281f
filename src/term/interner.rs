//! Numbers values in the order of their arrival, each once.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable};

pub(super) struct Interner<T> {
    pub values: Vec<T>,
    /// Each shared value's number and hash.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl<T: Hash + Eq> Interner<T> {
    pub fn starting_with(first: T) -> Self {
        let mut interner =
            Interner { values: Vec::new(), table: HashTable::new(), hasher: Default::default() };
        interner.intern(first);
        interner
    }

    pub fn intern(&mut self, value: T) -> u32 {
        let hash = self.hasher.hash_one(&value) as u32;
        let same = |entry: &(u32, u32)| entry.1 == hash && self.values[entry.0 as usize] == value;
        let next = self.values.len() as u32;
        let number =
            self.table.entry(spread(hash), same, |entry| spread(entry.1)).or_insert((next, hash)).get().0;
        if number == next {
            self.values.push(value);
        }
        number
    }

    pub fn truncate(&mut self, len: usize) {
        for (value, number) in self.values.drain(len..).zip(len as u32..) {
            let hash = spread(self.hasher.hash_one(&value) as u32);
            if let Ok(entry) = self.table.find_entry(hash, |entry| entry.0 == number) {
                entry.remove();
            }
        }
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
