//! A stack of strings in one allocation.

use std::ops::Range;

use crate::syntax::room;

#[derive(Default)]
pub(super) struct Texts {
    joined: String,
    ranges: Vec<Range<usize>>,
}

impl Texts {
    pub(super) fn len(&self) -> usize {
        self.ranges.len()
    }

    pub(super) fn push(&mut self, text: &str) {
        let start = self.joined.len();
        // Under a cap on the address space, an eighth more fits where twice as much may not.
        if start > room::SMALL && self.joined.capacity() - start < text.len() {
            self.joined.reserve_exact(text.len() + start / 8);
        }
        self.joined.push_str(text);
        self.ranges.push(start..self.joined.len());
    }

    pub(super) fn truncate(&mut self, len: usize) {
        if let Some(first) = self.ranges.get(len) {
            self.joined.truncate(first.start);
            self.ranges.truncate(len);
        }
    }

    pub(super) fn get(&self, index: usize) -> &str {
        &self.joined[self.ranges[index].clone()]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }
}
