//! Refuses a command that would not fit under the process's cap on its address space.
//!
//! A failed allocation aborts, and a command can take forty times the memory of its text. So each stage of a
//! large one first asks for what it is about to take. Small amounts fit in the margin that is kept below the cap.

use super::SyntaxError;
use crate::limits::has_room;

/// The most bytes that are taken without asking.
pub(crate) const SMALL: usize = 1 << 20;

/// How many tokens, steps or values may pass between two questions.
pub(crate) const STRIDE: usize = 1 << 15;

/// Fails unless there is room for so many items of so many bytes.
#[inline]
pub(crate) fn require(items: usize, size: usize) -> Result<(), SyntaxError> {
    let bytes = items.saturating_mul(size);
    if bytes <= SMALL || has_room(bytes as u64, None) { Ok(()) } else { Err(SyntaxError::NoRoom) }
}
