//! Memory stays flat over a stream of queries. The allocator is watched, so this test is alone.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use acunh::Session;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Watched;

// SAFETY: each call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watched = Watched;

/// The most bytes that a session holds over so many rounds with fresh names.
fn peak(rounds: usize) -> usize {
    let round = |i| {
        format!(
            "(push 1) (declare-var x{i} Term) (declare-free a{i} Term) (set-info :status sat)
            (assert (! (asym= (h a{i}) (h x{i})) :named n{i})) (check-sat) (pop 1)\n"
        )
    };
    let script: String = (0..rounds).map(round).collect();
    let before = LIVE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let outcome = Session::new().run("script", script.as_bytes(), io::sink()).unwrap();
    assert_eq!(outcome.errors(), 0);
    PEAK.load(Relaxed) - before
}

#[test]
fn rounds_with_fresh_names_leave_nothing_behind() {
    let (few, many) = (peak(5_000), peak(100_000));
    assert!(many < 2 * few, "{few} bytes grew to {many}");
}
