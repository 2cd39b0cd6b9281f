//! Measures `acunh` beside whichever of Maude, MONA and Z3 are installed, and prints Markdown.
//!
//! `cargo bench` runs every part. `cargo bench -- race stream` runs some, and an argument that ends
//! in `.svg` names a file for the plot of the race.

mod families;
mod peers;
mod plot;
mod problem;
mod process;
mod race;
mod workloads;

use std::error::Error;

const PARTS: [&str; 4] = ["race", "stream", "incremental", "growth"];

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo test --all-targets` starts this program too, but without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let (plots, chosen): (Vec<String>, Vec<String>) =
        arguments.partition(|argument| argument.ends_with(".svg"));
    if let Some(stray) = chosen.iter().find(|part| !PARTS.contains(&part.as_str())) {
        return Err(format!("there is no part {stray}; the parts are {}", PARTS.join(", ")).into());
    }
    for part in PARTS.into_iter().filter(|part| chosen.is_empty() || chosen.iter().any(|name| name == part)) {
        println!("\n## {part}\n");
        match part {
            "race" => {
                let rows = race::race();
                plots.iter().try_for_each(|path| plot::draw(&rows, path.as_ref()))?;
            }
            "stream" => workloads::stream(),
            "incremental" => workloads::incremental(),
            _ => workloads::growth(),
        }
    }
    Ok(())
}
