//! Reads the flags and file names.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use acunh::Settings;
use lexopt::prelude::{Long, Short, Value};
use lexopt::{Error, Parser};

const HELP: &str = "\
An SMT-LIB solver for asymmetric unification modulo XOR with a homomorphism.

Usage: acunh [OPTION]... [FILE]...

Runs each FILE as a script of its own. With no FILE, or with -, reads standard input.

Options:
  --timeout MS, -t:MS        Answer unknown when a query takes longer; 0 is no limit
  --memory MB                Answer unknown when a query needs more; 0 is no limit [default: 4096]
  --stats                    Print each query's counters and phase times on standard error
  --pretty                   Print answers for people: x ↦ b + h(b)
  --draw PICTURE             Draw the solution automaton at the script's end, as .dot or .svg
  -in, -smt2, --incremental  Accepted for clients that are set up for Z3 or cvc5
  -h, --help                 Print this text
  -V, --version              Print the version

The exit status is 0, or 1 after any error, or 2 for wrong usage.
";

const VERSION: &str = concat!("acunh ", env!("CARGO_PKG_VERSION"), "\n");

const DEFAULT_MEMORY_MB: u64 = 4096;

pub enum Request {
    Run(Job),
    Print(&'static str),
}

pub struct Job {
    /// At least one; `-` is standard input.
    pub files: Vec<PathBuf>,
    pub settings: Settings,
    pub picture: Option<Picture>,
}

pub struct Picture {
    pub path: PathBuf,
    pub format: Format,
}

pub enum Format {
    Dot,
    Svg,
}

pub fn parse(arguments: impl Iterator<Item = OsString>) -> Result<Request, Error> {
    let mut parser = Parser::from_args(respell_z3_flags(arguments));
    let mut settings = Settings::default().memory_limit(Some(DEFAULT_MEMORY_MB << 20));
    let (mut files, mut picture) = (Vec::new(), None);
    while let Some(argument) = parser.next()? {
        match argument {
            Long("timeout") => {
                let timeout = limit(&mut parser, "--timeout", "milliseconds")?;
                settings = settings.timeout(timeout.map(Duration::from_millis));
            }
            Long("memory") => {
                let memory = limit(&mut parser, "--memory", "megabytes")?;
                settings = settings.memory_limit(memory.map(|mb| mb.saturating_mul(1 << 20)));
            }
            Long("stats") => settings = settings.statistics(true),
            Long("pretty") => settings = settings.pretty(true),
            Long("draw") => picture = Some(Picture::at(parser.value()?.into())?),
            Long("incremental") => {}
            Short('h') | Long("help") => return Ok(Request::Print(HELP)),
            Short('V') | Long("version") => return Ok(Request::Print(VERSION)),
            Value(file) => files.push(file.into()),
            _ => return Err(argument.unexpected()),
        }
    }
    if picture.is_some() && files.len() > 1 {
        return Err("--draw takes one script, since it makes one picture".into());
    }
    if files.is_empty() {
        files.push("-".into());
    }
    Ok(Request::Run(Job { files, settings, picture }))
}

/// Z3's flags have one dash and several letters, so they would read as runs of short flags.
fn respell_z3_flags(arguments: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    let mut only_files = false;
    arguments.map(move |argument| {
        only_files |= argument == "--";
        match argument.to_str().filter(|_| !only_files) {
            Some("-in" | "-smt2") => "--incremental".into(),
            Some(flag) if flag.starts_with("-t:") => flag.replacen("-t:", "--timeout=", 1).into(),
            _ => argument,
        }
    })
}

/// The flag's value, or `None` for 0.
fn limit(parser: &mut Parser, flag: &str, unit: &str) -> Result<Option<u64>, Error> {
    let value = parser.value()?;
    let value = value.to_string_lossy();
    match value.parse() {
        Ok(number) => Ok((number > 0).then_some(number)),
        Err(_) => Err(format!("{flag} takes a whole number of {unit}, not '{value}'").into()),
    }
}

impl Picture {
    fn at(path: PathBuf) -> Result<Self, Error> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match extension.to_str() {
            Some("dot") => Format::Dot,
            Some("svg") => Format::Svg,
            _ => {
                let path = path.display();
                return Err(format!("--draw takes a .dot or .svg file, not '{path}'").into());
            }
        };
        Ok(Self { path, format })
    }
}
