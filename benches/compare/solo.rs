//! The families without peers: each mode in every spelling, and each family at its large size.

use std::time::Duration;

use crate::families::{Family, Spelling};
use crate::{race, solver};

const LARGE_LIMIT: Duration = Duration::from_secs(20);

/// How much the way in which a chosen block is written matters, at the sizes of the race.
pub fn spellings(families: &[Family]) {
    println!("| Mode | Size | `in-span` | `ite` | `or` | Slowest / fastest |");
    println!("|---|---:|---:|---:|---:|---:|");
    for family in families.iter().filter(|family| family.is_mode()) {
        let Some(size) = family.race_size else { continue };
        let times = [Spelling::InSpan, Spelling::Ite, Spelling::Or]
            .map(|spelling| solver::decide(&family.instance(size, spelling), race::LIMIT));
        let mut known: Vec<f64> = times.into_iter().flatten().collect();
        known.sort_by(f64::total_cmp);
        let spread = match known[..] {
            [] => "–".to_owned(),
            [fastest, _, slowest] => format!("{:.1}", slowest / fastest),
            [fastest, ..] => format!("over {:.1}", race::LIMIT.as_secs_f64() / fastest),
        };
        let cells = times.map(|seconds| solver::cell(seconds, race::LIMIT)).join(" | ");
        println!("| {} | {size} | {cells} | {spread} |", family.name);
    }
}

pub fn large(families: &[Family]) {
    println!("| Family | Size | Verdict | acunh |\n|---|---:|---|---:|");
    for family in families {
        let instance = family.instance(family.large_size, Spelling::InSpan);
        let seconds = solver::cell(solver::decide(&instance, LARGE_LIMIT), LARGE_LIMIT);
        println!("| {} | {} | {} | {seconds} |", family.name, family.large_size, instance.verdict);
    }
}
