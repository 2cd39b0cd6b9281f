//! Measures `acunh` beside whichever of CaDiCaL, Maude, MONA and Z3 are installed, and prints Markdown.
//!
//! `cargo bench` runs every part, and `cargo bench -- race stream` runs some. An argument such as `cmac`
//! keeps the first three parts to the families named, and `cmac:4` sets the size too. An argument that
//! ends in `.svg` names a file for the plot of the race.

mod families;
mod listings;
mod peers;
mod plot;
mod problem;
mod process;
mod race;
mod scramble;
mod script;
mod solo;
mod solver;
mod workloads;

use std::error::Error;

use families::{FAMILIES, Family};

/// A generator whose output for a seed is the same on every machine.
type Random = rand_chacha::ChaCha8Rng;

const PARTS: [&str; 7] = ["race", "spellings", "large", "listings", "stream", "incremental", "growth"];

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo test --all-targets` starts this program too, but without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let (mut parts, mut families, mut plots) = (Vec::new(), Vec::new(), Vec::new());
    for argument in std::env::args().skip(1).filter(|argument| argument != "--bench") {
        match PARTS.into_iter().find(|&part| part == argument) {
            Some(part) => parts.push(part),
            None if argument.ends_with(".svg") => plots.push(argument),
            None => families.push(family(&argument)?),
        }
    }
    if parts.is_empty() {
        parts.extend(if families.is_empty() { &PARTS[..] } else { &PARTS[..3] });
    }
    if families.is_empty() {
        families.extend(FAMILIES);
    }
    for part in parts {
        println!("\n## {part}\n");
        match part {
            "race" => {
                let rows = race::race(&families);
                plots.iter().try_for_each(|path| plot::draw(&rows, path.as_ref()))?;
            }
            "spellings" => solo::spellings(&families),
            "large" => solo::large(&families),
            "listings" => listings::listings(),
            "stream" => workloads::stream(),
            "incremental" => workloads::incremental(),
            _ => workloads::growth(),
        }
    }
    Ok(())
}

/// Reads `NAME` or `NAME:SIZE`.
fn family(argument: &str) -> Result<Family, String> {
    let (name, size) = argument.split_once(':').map_or((argument, None), |(name, size)| (name, Some(size)));
    let Some(family) = FAMILIES.into_iter().find(|family| family.name == name) else {
        let names = FAMILIES.map(|family| family.name).join(", ");
        return Err(format!("{name} is neither a part ({}) nor a family ({names})", PARTS.join(", ")));
    };
    match size.map(str::parse) {
        None => Ok(family),
        Some(Ok(size @ 2..)) => Ok(family.resized(size)),
        Some(_) => Err(format!("the size in {argument} must be a number from 2 up")),
    }
}
