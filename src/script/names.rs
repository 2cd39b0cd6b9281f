//! A symbol table that grows and shrinks as a stack, with no allocation for a name.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

use super::texts::Texts;

struct NameSlot<T> {
    meaning: T,
    hash: u64,
    /// The earlier slot of the same name, which this one hides.
    hides: Option<usize>,
}

/// Names with their meanings, numbered in the order of their arrival.
pub(super) struct Names<T> {
    names: Texts,
    slots: Vec<NameSlot<T>>,
    /// The latest slot of each name.
    table: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self {
            names: Texts::default(),
            slots: Vec::new(),
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
        }
    }
}

impl<T> Names<T> {
    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    /// The number of the latest entry with this name.
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        if self.slots.is_empty() {
            return None;
        }
        let hash = self.hasher.hash_one(name);
        let found = self.table.find(hash, |&index| self.names.get(index) == name);
        found.copied()
    }

    pub(super) fn name(&self, index: usize) -> &str {
        self.names.get(index)
    }

    pub(super) fn meaning(&self, index: usize) -> &T {
        &self.slots[index].meaning
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        let meanings = self.slots.iter().map(|slot| &slot.meaning);
        self.names.iter().zip(meanings)
    }

    /// Adds an entry, and returns the number of the entry that it hides.
    pub(super) fn push(&mut self, name: &str, meaning: T) -> Option<usize> {
        let (hash, index) = (self.hasher.hash_one(name), self.slots.len());
        let same = |&other: &usize| self.names.get(other) == name;
        let hides = match self.table.entry(hash, same, |&other| self.slots[other].hash) {
            Entry::Occupied(entry) => Some(std::mem::replace(entry.into_mut(), index)),
            Entry::Vacant(entry) => {
                entry.insert(index);
                None
            }
        };
        self.names.push(name);
        self.slots.push(NameSlot { meaning, hash, hides });
        hides
    }

    /// Keeps the first `len` entries, and uncovers those that the others hid.
    pub(super) fn truncate(&mut self, len: usize) {
        while self.slots.len() > len
            && let Some(slot) = self.slots.pop()
            && let Ok(entry) = self.table.find_entry(slot.hash, |&it| it == self.slots.len())
        {
            match slot.hides {
                Some(hidden) => *entry.into_mut() = hidden,
                None => drop(entry.remove()),
            }
        }
        self.names.truncate(len);
    }
}
