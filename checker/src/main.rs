//! The program `acunh-check`.

use std::fs::File;
use std::io::{Read, Write, stderr, stdout};
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "usage: acunh-check SCRIPT FILE

Exits 0 if FILE has a certificate, and each one refutes its check of SCRIPT.
Otherwise it names the first bad step, and exits 1. `acunh --proof FILE SCRIPT` writes such a file.";

fn read(path: &Path) -> Result<Vec<u8>, String> {
    let (mut bytes, most) = (Vec::new(), acunh_check::MAX_INPUT as u64);
    let fail = |error| format!("{}: {error}", path.display());
    let file = File::open(path).map_err(fail)?;
    if file.metadata().map_err(fail)?.len() > most {
        return Err(format!("{}: it has more than 256 MiB", path.display()));
    }
    file.take(most + 1).read_to_end(&mut bytes).map_err(fail)?;
    Ok(bytes)
}

fn run(script: &Path, file: &Path) -> Result<String, String> {
    let checks = acunh_check::check(&read(script)?, &read(file)?);
    let checks = checks.map_err(|refusal| format!("{}: {refusal}", file.display()))?;
    Ok(Vec::from_iter(checks.iter().map(|check| format!("check {check}: refuted"))).join("\n"))
}

fn main() -> ExitCode {
    let outcome = match &Vec::from_iter(std::env::args_os().skip(1))[..] {
        [flag] if flag == "--help" || flag == "-h" => Ok(USAGE.to_owned()),
        [flag] if flag == "--version" => Ok(format!("acunh-check {}", env!("CARGO_PKG_VERSION"))),
        [script, file] => run(script.as_ref(), file.as_ref()).map_err(|it| (1, format!("acunh-check: {it}"))),
        _ => Err((2, USAGE.to_owned())),
    };
    // The status carries the verdict, even if nobody reads the text.
    let (status, _) = match outcome {
        Ok(text) => (0, writeln!(stdout(), "{text}")),
        Err((status, text)) => (status, writeln!(stderr(), "{text}")),
    };
    ExitCode::from(status)
}
