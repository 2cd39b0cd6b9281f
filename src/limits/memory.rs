//! Asks the operating system about memory. Its figures cover Z3, which Rust's allocator cannot see.

/// Whether the process can take `more` bytes and keep its resident memory within `limit`.
pub(super) fn has_room(more: u64, limit: Option<u64>) -> bool {
    let Some(usage) = memory_stats::memory_stats() else {
        return true;
    };
    let resident = (usage.physical_mem as u64).saturating_add(more);
    // A failed allocation aborts, so stay far enough below `ulimit -v` for a table to double.
    let mapped = (usage.virtual_mem as u64).saturating_add(more);
    limit.is_none_or(|limit| resident <= limit)
        && address_space().is_none_or(|space| mapped <= space - space / 8)
}

#[cfg(target_os = "linux")]
fn address_space() -> Option<u64> {
    let mut limit = libc::rlimit64 { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: `limit` is a valid place for the result.
    let known = unsafe { libc::getrlimit64(libc::RLIMIT_AS, &mut limit) } == 0;
    known.then_some(limit.rlim_cur)
}

#[cfg(not(target_os = "linux"))]
fn address_space() -> Option<u64> {
    None
}

/// Hands freed pages back, so that they do not count against the next query.
pub(crate) fn release_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` has no preconditions.
    unsafe {
        libc::malloc_trim(0);
    }
}
