//! Reads the flags, the file names and the one-liners.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::Duration;

use acunh::Settings;
use lexopt::prelude::{Long, Short, Value};
use lexopt::{Error, Parser};

const HELP: &str = "\
An SMT-LIB solver for asymmetric unification modulo XOR with a homomorphism.

Usage: acunh [OPTION]... [FILE]...
       acunh [OPTION]... -e EQUATIONS

Runs each FILE as a script of its own. With no FILE, or with -, reads standard input, or on a
terminal gives a prompt.

Examples:
  acunh -e 'h(X) + b =| X + Y'
  acunh -e 'f(X) + f(Y) = f(a) + f(b), X != a'
  echo '(declare-var x Term) (assert (= (h x) x)) (check-sat) (get-model)' | acunh

Options:
  -e EQUATIONS               Solve a one-liner: X is an unknown, b a constant, + is XOR, and
                             s =| t is an equation in which nothing may cancel in t
  --strict                   End a script at its first error or unsupported
  --timeout MS, -t:MS        Answer unknown when a query takes longer; 0 is no limit
  --memory MB                Answer unknown when a query needs more; 0 is no limit [default: 4096]
  --stats                    Print each query's counters and phase times on standard error
  --pretty                   Print answers for people: x ↦ b + h(b)
  --draw PICTURE             Draw the solution automaton at the script's end, as .dot or .svg
  --proof FILE               Write a certificate for each unsat of the script, for acunh-check
  -in, -smt2, --incremental  Accepted for clients that are set up for Z3 or cvc5
  -h, --help                 Print this text
  -V, --version              Print the version

The exit status is 0, or 1 after any error, or 2 for wrong usage.
";

const VERSION: &str = concat!("acunh ", env!("CARGO_PKG_VERSION"), "\n");

const DEFAULT_MEMORY_MB: u64 = 4096;

pub enum Invocation {
    Run(Job),
    Print(&'static str),
}

pub struct Job {
    /// At least one.
    pub inputs: Vec<Input>,
    pub settings: Settings,
    pub picture: Option<PictureFile>,
    /// Where the certificates go.
    pub proof: Option<PathBuf>,
}

#[derive(PartialEq, Eq)]
pub enum Input {
    Stdin,
    File(PathBuf),
    OneLiner(String),
}

impl Input {
    fn file(name: OsString) -> Self {
        if name == "-" { Self::Stdin } else { Self::File(name.into()) }
    }
}

pub struct PictureFile {
    pub path: PathBuf,
    pub format: PictureFormat,
}

pub enum PictureFormat {
    Dot,
    Svg,
}

pub fn parse(arguments: impl Iterator<Item = OsString>) -> Result<Invocation, Error> {
    let mut parser = Parser::from_args(arguments);
    let mut settings = Settings::default().memory_limit(Some(DEFAULT_MEMORY_MB << 20));
    let (mut inputs, mut picture, mut proof) = (Vec::new(), None, None);
    loop {
        if let Some(flag) = one_dash_flag(&mut parser) {
            settings = z3_flag(&flag, settings)?;
            continue;
        }
        if let Some(mut rest) = parser.try_raw_args()
            && rest.next_if(|argument| argument == "--").is_some()
        {
            inputs.extend(rest.map(Input::file));
        }
        let Some(argument) = parser.next()? else { break };
        match argument {
            Long("timeout") => settings = timeout(&parser.value()?, settings)?,
            Long("memory") => {
                let memory = limit(&parser.value()?, "--memory", "megabytes")?;
                settings = settings.memory_limit(memory.map(|mb| mb.saturating_mul(1 << 20)));
            }
            Long("stats") => settings = settings.statistics(true),
            Long("pretty") => settings = settings.pretty(true),
            Long("strict") => settings = settings.strict(true),
            Short('e') => inputs.push(Input::OneLiner(parser.value()?.to_string_lossy().into_owned())),
            Long("draw") => picture = Some(PictureFile::at(parser.value()?.into())?),
            Long("proof") => proof = Some(PathBuf::from(parser.value()?)),
            Long("incremental") => {}
            Short('h') | Long("help") => return Ok(Invocation::Print(HELP)),
            Short('V') | Long("version") => return Ok(Invocation::Print(VERSION)),
            Value(file) => inputs.push(Input::file(file)),
            _ => return Err(argument.unexpected()),
        }
    }
    if picture.is_some() && inputs.len() > 1 {
        return Err("--draw takes one script or one-liner, since it makes one picture".into());
    }
    if proof.is_some() && matches!(inputs[..], [_, _, ..] | [Input::OneLiner(_)]) {
        return Err("--proof takes one script, since the checker reads that beside the certificates".into());
    }
    if inputs.is_empty() {
        inputs.push(Input::Stdin);
    }
    Ok(Invocation::Run(Job { inputs, settings: settings.certificates(proof.is_some()), picture, proof }))
}

/// Takes the next argument if it has one dash and several letters, and so would read as a run of short flags.
fn one_dash_flag(parser: &mut Parser) -> Option<String> {
    let flag = parser.try_raw_args()?.next_if(|argument| {
        let argument = argument.to_string_lossy();
        // `-help` asks for help, and `-e'X = a'` has its one-liner attached.
        let is_short = argument.starts_with("-h")
            || argument.starts_with("-V")
            || (argument.starts_with("-e") && argument.contains(['=', '≠']));
        argument.len() > 2 && argument.starts_with('-') && !argument.starts_with("--") && !is_short
    })?;
    Some(flag.to_string_lossy().into_owned())
}

/// Some flags of Z3 are accepted. Returns the settings with this one.
fn z3_flag(flag: &str, settings: Settings) -> Result<Settings, Error> {
    match flag.strip_prefix("-t:") {
        Some(value) => timeout(value.as_ref(), settings),
        None if flag == "-in" || flag == "-smt2" => Ok(settings),
        None => Err(Error::UnexpectedOption(flag.to_owned())),
    }
}

fn timeout(value: &OsStr, settings: Settings) -> Result<Settings, Error> {
    Ok(settings.timeout(limit(value, "--timeout", "milliseconds")?.map(Duration::from_millis)))
}

/// The flag's value, or `None` for 0.
fn limit(value: &OsStr, flag: &str, unit: &str) -> Result<Option<u64>, Error> {
    let value = value.to_string_lossy();
    match value.parse() {
        Ok(number) => Ok((number > 0).then_some(number)),
        Err(_) => Err(format!("{flag} takes a whole number of {unit}, not '{value}'").into()),
    }
}

impl PictureFile {
    fn at(path: PathBuf) -> Result<Self, Error> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match extension.to_str() {
            Some("dot") => PictureFormat::Dot,
            Some("svg") => PictureFormat::Svg,
            _ => {
                let path = path.display();
                return Err(format!("--draw takes a .dot or .svg file, not '{path}'").into());
            }
        };
        Ok(Self { path, format })
    }
}
