//! Runs a program on a text, within limits, and measures it.

use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};
use std::{fs, thread};

use tempfile::NamedTempFile;

const ADDRESS_SPACE: libc::rlim_t = 4 << 30;

pub struct Run {
    pub output: String,
    /// Wall time, start-up included.
    pub seconds: f64,
}

pub fn is_installed(program: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).is_file())
}

/// The text goes into a file, whose path is the last argument.
pub fn run(command: &[&str], text: &str, limit: Duration) -> Run {
    let [input, output] = [(); 2].map(|()| NamedTempFile::new().expect("a temporary file"));
    fs::write(&input, text).expect("room for the input");
    let mut program = Command::new(command[0]);
    program.args(&command[1..]).arg(input.path()).stdin(Stdio::null()).stderr(Stdio::null());
    program.stdout(output.reopen().expect("a temporary file"));
    let cap = libc::rlimit { rlim_cur: ADDRESS_SPACE, rlim_max: ADDRESS_SPACE };
    // SAFETY: `setrlimit` is safe to call between fork and exec.
    unsafe {
        program.pre_exec(move || {
            libc::setrlimit(libc::RLIMIT_AS, &cap);
            Ok(())
        })
    };
    let started = Instant::now();
    let mut child = program.spawn().expect("the program starts");
    let (process, (running, ended)) = (child.id() as libc::pid_t, channel::<()>());
    thread::spawn(move || {
        if ended.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
            // SAFETY: `kill` has no preconditions.
            unsafe { libc::kill(process, libc::SIGKILL) };
        }
    });
    child.wait().expect("the program ends");
    let seconds = started.elapsed().as_secs_f64();
    drop(running);
    Run { output: fs::read_to_string(&output).unwrap_or_default(), seconds }
}
