//! The families, solved beside the peers that are installed.

use std::time::Duration;

use crate::families::{Family, Spelling};
use crate::peers::{self, Peer, Winner};
use crate::solver;

/// How long the solver or a peer may take on one problem.
pub const LIMIT: Duration = Duration::from_secs(10);

/// One family at a size that a peer can reach. A time is missing where no answer came within the limit.
pub struct Row {
    pub label: String,
    pub ours: Option<f64>,
    pub best_peer: Option<Winner>,
    pub has_cnf: bool,
}

impl Row {
    /// The best peer's seconds and the solver's, with the limit standing for a missing time.
    pub fn seconds(&self) -> [f64; 2] {
        [self.best_peer.as_ref().map(|peer| peer.seconds), self.ours]
            .map(|time| time.unwrap_or(LIMIT.as_secs_f64()))
    }

    fn ratio(&self) -> f64 {
        let [theirs, ours] = self.seconds();
        theirs / ours
    }

    pub fn ratio_cell(&self) -> String {
        let ratio = self.ratio();
        match (self.ours, &self.best_peer) {
            (None, None) => "–".to_owned(),
            (None, Some(_)) => format!("**under {ratio:.3}**"),
            (Some(_), None) => format!("over {ratio:.0}"),
            _ if ratio < 1.0 => format!("**{ratio:.3}**"),
            _ => format!("{ratio:.1}"),
        }
    }
}

/// Prints the table, with the losses in bold, and the means.
pub fn race(families: &[Family]) -> Vec<Row> {
    println!("| Family | Size | acunh | Best peer | Its time | Best peer / acunh |");
    println!("|---|---:|---:|---|---:|---:|");
    let mut rows = Vec::new();
    for family in families {
        let Some(size) = family.race_size else { continue };
        let instance = family.instance(size, Spelling::InSpan);
        let row = Row {
            ours: solver::decide(&instance, LIMIT),
            // A CNF needs a Boolean for each part of a chosen block, which is what `ite` spells out.
            best_peer: peers::fastest(family.peers, &family.instance(size, Spelling::Ite), LIMIT),
            has_cnf: family.peers.iter().any(|peer| matches!(peer, Peer::Cnf { .. })),
            label: instance.label,
        };
        let (peer, theirs) = row.best_peer.as_ref().map(|peer| (peer.name, peer.seconds)).unzip();
        let [ours, theirs] = [row.ours, theirs].map(|seconds| solver::cell(seconds, LIMIT));
        println!(
            "| {} | {size} | {ours} | {} | {theirs} | {} |",
            family.name,
            peer.unwrap_or("–"),
            row.ratio_cell()
        );
        rows.push(row);
    }
    println!();
    let (with_cnf, others) = rows.iter().partition(|row| row.has_cnf);
    summarise("With a CNF among the peers", with_cnf);
    summarise("Without one", others);
    rows
}

fn summarise(title: &str, rows: Vec<&Row>) {
    if rows.is_empty() {
        return;
    }
    let mean = (rows.iter().map(|row| row.ratio().ln()).sum::<f64>() / rows.len() as f64).exp();
    let losses = rows.iter().filter(|row| row.ratio() < 1.0).count();
    println!(
        "- {title}, the geometric mean of the ratios is {mean:.2}, and acunh loses {losses} of {}.",
        rows.len()
    );
}
