//! What the tests of scripts and of the program share.

// Each test binary uses a part of this module.
#![allow(dead_code)]

use std::io::Write;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use acunh::Session;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_acunh");

/// The paper's problem with infinitely many unifiers.
pub const NOT_FINITARY: &str = "(declare-var x Term) (declare-var y Term) (declare-free b Term)
(assert (asym= (+ (h x) b) (+ x y)))\n";

/// The answers of a new session to a script.
pub fn answers(script: impl AsRef<[u8]>) -> String {
    let mut output = Vec::new();
    Session::new().run("script", script.as_ref(), &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

/// One pigeon more than holes. From 20 holes up, no solver based on resolution lives to refute it.
pub fn pigeons(holes: usize) -> String {
    let mut script = String::new();
    for pigeon in 0..=holes {
        let places: Vec<_> = (0..holes).map(|hole| format!("p{pigeon}-{hole}")).collect();
        for (hole, place) in places.iter().enumerate() {
            script += &format!("(declare-const {place} Bool)\n");
            for other in 0..pigeon {
                script += &format!("(assert (not (and {place} p{other}-{hole})))\n");
            }
        }
        script += &format!("(assert (or {}))\n", places.join(" "));
    }
    script
}

/// A one-liner whose unifiers take an automaton of some 2^60 states.
pub fn hard_one_liner() -> String {
    "h^61(X) + h^7(Y) + h^29(Y) + h^3(Z) + a =| X + Y + Z + h^13(W) + h^47(V)".to_owned()
}

/// Starts the program with pipes on all three of its streams.
///
/// It heeds interrupts, even if the tests run as a shell's background job, which ignores them.
pub fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(PROGRAM);
    let heed_interrupts = || {
        // SAFETY: the default action runs no code of ours.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        Ok(())
    };
    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe { command.pre_exec(heed_interrupts) }
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// What a run of the program left.
#[derive(Debug)]
pub struct Finished {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn finish(child: Child) -> Finished {
    let output = child.wait_with_output().unwrap();
    Finished {
        status: output.status.code(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Runs the program on `input`.
pub fn acunh(arguments: &[&str], input: &str) -> Finished {
    let mut child = start(arguments);
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The program may rightly end before it has read everything.
        scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
        finish(child)
    })
}

/// What a shell prints, on both streams, for a command that may call `acunh`. It runs in the root of the repository.
pub fn shell(command: &str) -> String {
    let script = format!("acunh() {{ \"$0\" \"$@\"; }}; exec 2>&1; {command}");
    let output =
        Command::new("sh").args(["-c", &script, PROGRAM]).current_dir(env!("CARGO_MANIFEST_DIR")).output();
    String::from_utf8(output.unwrap().stdout).unwrap()
}

/// Compares `text` with its snapshot, which is named after the test file and `name`.
pub fn snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(format!("{}__{name}", env!("CARGO_CRATE_NAME")), text));
}

/// Declares `{prefix}0`, `{prefix}1`, ..., and returns their names too.
pub fn declare(command: &str, prefix: &str, count: usize) -> (String, String) {
    let names: Vec<String> = (0..count).map(|number| format!("{prefix}{number}")).collect();
    (names.iter().map(|name| format!("({command} {name} Term)")).collect(), names.join(" "))
}
