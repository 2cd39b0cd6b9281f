//! Measures `acunh` beside whichever of CaDiCaL, Maude, MONA and Z3 are installed, and prints Markdown.
//!
//! `cargo bench` runs every part, and `cargo bench -- race stream` runs some. An argument such as `cmac`
//! keeps the first three parts to the families named, and `cmac:4` sets the size too. Likewise `nsl` and
//! `nsl:2` choose among the protocols. An argument that ends in `.svg` names a file for the plot of the race.

mod families;
mod listings;
mod peers;
mod plot;
mod problem;
mod process;
mod protocols;
mod race;
mod scramble;
mod script;
mod solo;
mod solver;
mod workloads;

use std::error::Error;

use families::{FAMILIES, Family};
use protocols::{PROTOCOLS, Sessions};

/// A generator whose output for a seed is the same on every machine.
type Random = rand_chacha::ChaCha8Rng;

const PARTS: [&str; 8] =
    ["race", "spellings", "large", "protocols", "listings", "stream", "incremental", "growth"];

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo test --all-targets` starts this program too, but without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let (mut parts, mut families, mut sessions, mut plots) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for argument in std::env::args().skip(1).filter(|argument| argument != "--bench") {
        match PARTS.into_iter().find(|&part| part == argument) {
            Some(part) => parts.push(part),
            None if argument.ends_with(".svg") => plots.push(argument),
            None => match problem(&argument)? {
                Chosen::Family(family) => families.push(family),
                Chosen::Protocol(protocol) => sessions.push(protocol),
            },
        }
    }
    if parts.is_empty() {
        parts.extend(match (families.is_empty(), sessions.is_empty()) {
            (true, true) => &PARTS[..],
            (false, true) => &PARTS[..3],
            (true, false) => &PARTS[3..4],
            (false, false) => &PARTS[..4],
        });
    }
    if sessions.is_empty() {
        sessions.extend(PROTOCOLS);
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
            "protocols" => protocols::protocols(&sessions),
            "listings" => listings::listings(),
            "stream" => workloads::stream(),
            "incremental" => workloads::incremental(),
            _ => workloads::growth(),
        }
    }
    Ok(())
}

enum Chosen {
    Family(Family),
    Protocol(Sessions),
}

/// Reads `NAME` or `NAME:SIZE`.
fn problem(argument: &str) -> Result<Chosen, String> {
    let (name, size) = argument.split_once(':').map_or((argument, None), |(name, size)| (name, Some(size)));
    let size_from = |least: usize| match size.map(str::parse) {
        None => Ok(None),
        Some(Ok(size)) if size >= least => Ok(Some(size)),
        Some(_) => Err(format!("the size in {argument} must be a number from {least} up")),
    };
    if let Some(family) = FAMILIES.into_iter().find(|family| family.name == name) {
        Ok(Chosen::Family(size_from(2)?.map_or(family, |size| family.resized(size))))
    } else if let Some(protocol) = PROTOCOLS.into_iter().find(|protocol| protocol.name == name) {
        Ok(Chosen::Protocol(size_from(1)?.map_or(protocol, |size| protocol.resized(size))))
    } else {
        let (parts, families) = (PARTS.join(", "), FAMILIES.map(|family| family.name).join(", "));
        let protocols = PROTOCOLS.map(|protocol| protocol.name).join(", ");
        Err(format!("{name} is not a part ({parts}), a family ({families}) or a protocol ({protocols})"))
    }
}
