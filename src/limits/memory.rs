//! Asks the operating system about memory. Its figures cover Z3, which Rust's allocator cannot see.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;

struct Releases {
    under_way: usize,
    is_exiting: bool,
}

fn releases() -> MutexGuard<'static, Releases> {
    static RELEASES: Mutex<Releases> = Mutex::new(Releases { under_way: 0, is_exiting: false });
    RELEASES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits until no release is under way. None begins while the result is held.
fn await_releases() -> MutexGuard<'static, Releases> {
    loop {
        if let Some(releases) = Some(releases()).filter(|releases| releases.under_way == 0) {
            return releases;
        }
        Release::pause_if_any();
    }
}

/// Stands for memory that another thread is about to free, until it is dropped.
///
/// The process's exit waits for all of them, since Z3's static destructors must not run beside such a thread. So
/// does a fork: the child lacks the thread, and would wait for ever for the release or for a lock inside Z3.
pub(crate) struct Release(());

impl Release {
    /// Must come before the first thread that will free memory starts.
    pub fn guard_exit_and_fork() {
        thread_local!(static HELD: Cell<Option<MutexGuard<'static, Releases>>> = const { Cell::new(None) });
        extern "C" fn exit() {
            await_releases().is_exiting = true;
        }
        extern "C" fn hold() {
            let _ = HELD.try_with(|held| held.set(Some(await_releases())));
        }
        extern "C" fn let_go() {
            let _ = HELD.try_with(Cell::take);
        }
        static GUARDED: Once = Once::new();
        // SAFETY: the handlers only sleep, and take and release a lock under which nothing forks or exits.
        GUARDED.call_once(|| unsafe {
            libc::atexit(exit);
            libc::pthread_atfork(Some(hold), Some(let_go), Some(let_go));
        });
    }

    pub fn begin() -> Release {
        releases().under_way += 1;
        Release(())
    }

    /// For a release that nobody asked for, and that the exit has therefore not waited for.
    pub fn begin_unless_exiting() -> Option<Release> {
        let mut releases = Some(releases()).filter(|releases| !releases.is_exiting)?;
        releases.under_way += 1;
        Some(Release(()))
    }

    /// Sleeps a moment if any is under way, and says whether one was.
    pub(super) fn pause_if_any() -> bool {
        let is_under_way = releases().under_way > 0;
        if is_under_way {
            std::thread::sleep(Duration::from_millis(1));
        }
        is_under_way
    }
}

impl Drop for Release {
    fn drop(&mut self) {
        releases().under_way -= 1;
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
