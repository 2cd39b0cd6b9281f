//! Times `acunh`, always as the median over three scramblings.

use std::time::Duration;

use rand::SeedableRng;

use crate::Random;
use crate::families::Instance;
use crate::process::{Run, run};
use crate::scramble::scrambled;

const SEEDS: [u64; 3] = [1, 2, 3];
/// How long a workload of many checks may take.
const WORKLOAD_LIMIT: Duration = Duration::from_secs(60);

fn verdicts(run: &Run) -> Vec<&str> {
    run.output.lines().filter(|line| ["sat", "unsat"].contains(line)).collect()
}

/// The number of unifiers in all the lists of a run without h.
pub fn members(run: &Run) -> usize {
    run.output.matches(" ((").count()
}

/// The median run, or `None` if most runs reach a limit. `text` writes the script for one seed.
fn median(limit: Duration, text: impl Fn(&mut Random) -> String) -> Option<Run> {
    let (mut runs, mut misses) = (Vec::<Run>::new(), 0);
    for seed in SEEDS {
        let text = text(&mut Random::seed_from_u64(seed));
        let run = run(&[env!("CARGO_BIN_EXE_acunh")], &text, limit);
        if let Some(line) = run.output.lines().find(|line| line.starts_with("(error")) {
            panic!("acunh answered {line}");
        }
        let found = verdicts(&run);
        if found.len() == text.matches("(check-sat)").count() {
            assert!(runs.iter().all(|other| verdicts(other) == found), "scrambling changed a verdict");
            assert!(runs.iter().all(|other| members(other) == members(&run)), "scrambling changed a count");
            runs.push(run);
        } else {
            misses += 1;
            if misses > SEEDS.len() / 2 {
                return None;
            }
        }
    }
    // A run that missed counts as the slowest.
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Some(runs.swap_remove(SEEDS.len() / 2))
}

/// The seconds to the known verdict, or `None` if the median run reaches a limit.
pub fn decide(instance: &Instance, limit: Duration) -> Option<f64> {
    decide_text(&instance.label, instance.verdict, limit, |random| {
        scrambled(&instance.script, random) + "(check-sat)\n"
    })
}

/// The like for a script with one check, which `text` scrambles.
pub fn decide_text(
    label: &str,
    verdict: &str,
    limit: Duration,
    text: impl Fn(&mut Random) -> String,
) -> Option<f64> {
    let run = median(limit, text)?;
    assert_eq!(run.output.trim(), verdict, "acunh on {label}");
    Some(run.seconds)
}

/// The median run of a script in which every check must be decided.
pub fn run_workload(text: impl Fn(&mut Random) -> String) -> Run {
    median(WORKLOAD_LIMIT, text).expect("acunh decides every check")
}

/// A cell of a table, for the result of `decide` under this limit.
pub fn cell(seconds: Option<f64>, limit: Duration) -> String {
    seconds.map_or(format!("over {}", limit.as_secs()), |seconds| format!("{seconds:.3}"))
}
