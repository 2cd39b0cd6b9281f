//! Tells a misspelt command from one that the solver lacks.

use super::token::Verb;

/// Commands of other solvers that are spelt almost like one of ours.
const FOREIGN: [&str; 2] = ["declare-map", "declare-rel"];

/// From this length on, a name may have two slips and not just one.
const LONG_NAME: usize = 8;
/// No name of more bytes is near a command.
const LONGEST_NAME: usize = 100;

/// The command of which `name` is a near miss. Case does not count, nor does `_` for `-`.
pub(crate) fn near_miss(name: &str) -> Option<&'static str> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    let slips = if name.len() < LONG_NAME { 1 } else { 2 };
    let name = name.to_lowercase().replace('_', "-");
    let candidates = Verb::NAMES.iter().filter(|verb| verb.len().abs_diff(name.len()) <= slips);
    let (distance, verb) = candidates.map(|&verb| (strsim::osa_distance(&name, verb), verb)).min()?;
    (distance <= slips && !FOREIGN.contains(&&*name)).then_some(verb)
}
