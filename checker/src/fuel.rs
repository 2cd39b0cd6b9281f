//! Bounds the work of one run, so that a short input cannot cost much time or memory.
//!
//! A unit is about one machine word that is read or written.

use std::cell::Cell;

use crate::{Result, require};

const AT_LEAST: u64 = 400_000_000;
const PER_BYTE: u64 = 100;

thread_local!(static LEFT: Cell<u64> = const { Cell::new(0) });

pub fn fill(bytes_of_input: usize) {
    LEFT.set(AT_LEAST + PER_BYTE * bytes_of_input as u64);
}

pub fn spend(units: usize) -> Result<()> {
    LEFT.set(LEFT.get().saturating_sub(units as u64));
    require(LEFT.get() > 0, "checking it takes more work than an input of this size may")
}
