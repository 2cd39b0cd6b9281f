//! The `acunh` program.

mod cli;

fn main() {
    let status = cli::main();
    // SAFETY: `_exit` takes no pointers, and all output is flushed. Unlike `exit` it runs none of
    // Z3's destructors, which would take time and race with a worker thread that is still busy.
    unsafe { libc::_exit(status as libc::c_int) }
}
