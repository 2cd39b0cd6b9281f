//! Asks the operating system about memory. Its figures cover Z3, which Rust's allocator cannot see.

use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

static RELEASES: AtomicUsize = AtomicUsize::new(0);

/// Stands for memory that another thread is about to free, until it is dropped.
pub(crate) struct Release(());

impl Release {
    pub fn begin() -> Release {
        // Z3's static destructors must not run beside that thread.
        extern "C" fn await_all() {
            while Release::pause_if_any() {}
        }
        static AT_EXIT: Once = Once::new();
        // SAFETY: the handler only reads an atomic and sleeps.
        AT_EXIT.call_once(|| _ = unsafe { libc::atexit(await_all) });
        RELEASES.fetch_add(1, Ordering::SeqCst);
        Release(())
    }

    /// Sleeps a moment if any is under way, and says whether one was.
    pub(super) fn pause_if_any() -> bool {
        let is_under_way = RELEASES.load(Ordering::SeqCst) > 0;
        if is_under_way {
            std::thread::sleep(Duration::from_millis(1));
        }
        is_under_way
    }
}

impl Drop for Release {
    fn drop(&mut self) {
        release_free_memory();
        RELEASES.fetch_sub(1, Ordering::SeqCst);
    }
}

/// Whether the process can take `more` bytes and keep its resident memory within `limit`.
pub(crate) fn has_room(more: u64, limit: Option<u64>) -> bool {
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

/// Under `ulimit -v`, keeps glibc from reserving 64 MiB of the address space for each new thread's heap.
/// It does so only where they fit, so a query could fail with more room than one that passed.
pub(crate) fn share_one_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if address_space().is_some_and(|space| space != libc::RLIM64_INFINITY) {
        // SAFETY: `mallopt` takes no pointers.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}
