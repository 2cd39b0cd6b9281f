//! A stack of strings in one allocation.

use std::ops::Range;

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
