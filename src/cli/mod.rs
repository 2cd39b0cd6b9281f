//! The command line: a thin client of [`acunh::Session`].

mod arguments;
#[cfg(feature = "prompt")]
mod completion;
mod dumb;
mod progress;
#[cfg(feature = "prompt")]
mod prompt;
mod signal;

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use acunh::{Outcome, RunError, Session};

use arguments::{Input, Invocation, Job, PictureFile, PictureFormat};

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    Error = 1,
    WrongUsage = 2,
}

pub fn main() -> Status {
    env_logger::Builder::from_env(env_logger::Env::new().filter_or("ACUNH_LOG", "off"))
        .filter_module("rustyline", log::LevelFilter::Off)
        .filter_module("z3", log::LevelFilter::Off)
        .init();
    match arguments::parse(std::env::args_os().skip(1)) {
        Ok(Invocation::Run(job)) => run(job),
        Ok(Invocation::Print(text)) => match io::stdout().write_all(text.as_bytes()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => complain(error),
            _ => Status::Success,
        },
        Err(error) => {
            complain(format_args!("{error}\nSee acunh --help."));
            Status::WrongUsage
        }
    }
}

fn run(job: Job) -> Status {
    let mut proof = match job.proof.as_deref().map(|path| ProofFile::create(path, &job.inputs[0])).transpose()
    {
        Ok(proof) => proof,
        Err(error) => return complain(error),
    };
    let on_terminal = io::stdout().is_terminal();
    // A client may never read standard error, and would hang once that pipe was full.
    let has_client = job.inputs.contains(&Input::Stdin) && stdin_is_piped();
    let settings = job.settings.explain_errors(on_terminal).warnings(!has_client).output_files(true);
    // The process ends next, which frees everything sooner.
    let mut session = ManuallyDrop::new(Session::with_settings(settings));
    signal::interrupt_on_ctrl_c(session.monitor());
    let mut output: Box<dyn Write> = if on_terminal && io::stderr().is_terminal() {
        Box::new(progress::Screen::watching(session.monitor()))
    } else {
        Box::new(io::stdout().lock())
    };
    let mut status = Status::Success;
    for (index, input) in job.inputs.iter().enumerate() {
        if index > 0 {
            session.reset();
        }
        let outcome = run_input(&mut session, input, &mut output);
        if let Some(Err(error)) = proof.as_mut().map(|proof| proof.write(&session.take_certificates())) {
            status = complain(error);
        }
        match outcome {
            // Neither has left a problem to draw.
            Ok(outcome)
                if outcome.aborted() || (outcome.errors() > 0 && matches!(input, Input::OneLiner(_))) =>
            {
                status = Status::Error;
                continue;
            }
            Ok(outcome) if outcome.errors() == 0 => {}
            Ok(_) => status = Status::Error,
            Err(RunError::Read(error)) => {
                let path = if let Input::File(path) = input { path } else { Path::new("-") };
                status = complain(format_args!("cannot read {}: {}", path.display(), describe(&error)));
                continue;
            }
            Err(RunError::Write(error)) if error.kind() == ErrorKind::BrokenPipe => return status,
            Err(error) => return complain(error),
        }
        if let Some(picture) = &job.picture
            && let Err(error) = draw(&mut session, picture, &mut output)
        {
            status = complain(format_args!("cannot draw {}: {error}", picture.path.display()));
        }
    }
    status
}

/// The file of `--proof`. It is opened before the script runs, so that a wrong path costs no search.
struct ProofFile(File, PathBuf);

impl ProofFile {
    fn create(path: &Path, script: &Input) -> Result<ProofFile, String> {
        let identity = |path: &Path| fs::metadata(path).map(|it| (it.dev(), it.ino())).ok();
        let script = if let Input::File(script) = script { script } else { Path::new("/dev/stdin") };
        if path.is_file() && identity(path) == identity(script) {
            return Err(format!("cannot write {}: it is the script itself", path.display()));
        } else if path.is_file() && path.extension().is_some_and(|extension| extension == "smt2") {
            return Err(format!(
                "{} looks like a script; --proof takes the certificates' file first",
                path.display()
            ));
        }
        File::create(path)
            .map(|file| ProofFile(file, path.into()))
            .map_err(|error| ProofFile::failure(path, &error))
    }

    fn write(&mut self, text: &str) -> Result<(), String> {
        self.0.write_all(text.as_bytes()).map_err(|error| ProofFile::failure(&self.1, &error))
    }

    fn failure(path: &Path, error: &io::Error) -> String {
        format!("cannot write {}: {}", path.display(), describe(error))
    }
}

fn run_input(session: &mut Session, input: &Input, output: &mut dyn Write) -> Result<Outcome, RunError> {
    match input {
        #[cfg(feature = "prompt")]
        Input::Stdin if io::stdin().is_terminal() && io::stdout().is_terminal() => {
            prompt::converse(session, output)
        }
        Input::Stdin if stdin_is_piped() => {
            session.run("<stdin>", signal::Dialogue(io::stdin().lock()), output)
        }
        Input::Stdin => session.run("<stdin>", io::stdin().lock(), output),
        Input::File(path) => {
            session.run(&path.to_string_lossy(), File::open(path).map_err(RunError::Read)?, output)
        }
        Input::OneLiner(text) => session.run_one_liner("<one-liner>", text, output),
    }
}

/// Whether standard input comes from a program, and not from a terminal or a file.
fn stdin_is_piped() -> bool {
    let metadata = io::stdin().as_fd().try_clone_to_owned().and_then(|it| File::from(it).metadata());
    !io::stdin().is_terminal() && !metadata.is_ok_and(|it| it.is_file())
}

fn draw(session: &mut Session, picture: &PictureFile, mut output: impl Write) -> Result<(), String> {
    let automaton = session.draw();
    // This takes the progress line off a terminal.
    let _ = output.flush();
    let automaton = automaton.map_err(|error| error.to_string())?;
    let text = match picture.format {
        PictureFormat::Dot => automaton.to_dot(),
        PictureFormat::Svg => automaton.to_svg(),
    };
    fs::write(&picture.path, text).map_err(|error| describe(&error))
}

fn describe(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "no such file or directory".to_owned(),
        ErrorKind::IsADirectory => "it is a folder (a directory), not a file".to_owned(),
        _ => error.to_string(),
    }
}

fn complain(message: impl Display) -> Status {
    // If standard error is closed too, the exit status is all that can be said.
    let _ = writeln!(io::stderr(), "acunh: {message}");
    Status::Error
}
