//! Protocols with `deducible`, beside an attacker written by hand for Z3.

mod by_hand;
mod model;
mod published;
mod script;

use self::model::{Protocol, Term};
use self::published::{
    bull, ch07, ch07_secrecy, hash, lak06_reader, lak06_tag, needham_schroeder, pair, wep,
};
use crate::process::{is_installed, run};
use crate::race::{LIMIT, Row};
use crate::{peers, solver};

#[derive(Clone, Copy)]
pub struct Sessions {
    pub name: &'static str,
    build: fn(usize) -> Protocol,
    verdict: &'static str,
    /// One that Z3 can reach, and a larger one.
    sizes: [usize; 2],
}

const fn sessions(
    name: &'static str,
    verdict: &'static str,
    sizes: [usize; 2],
    build: fn(usize) -> Protocol,
) -> Sessions {
    Sessions { name, build, verdict, sizes }
}

pub const PROTOCOLS: [Sessions; 11] = [
    sessions("ns", "sat", [1, 4], |size| needham_schroeder(size, |nonce, _| nonce.clone())),
    sessions("nsl", "unsat", [1, 4], |size| needham_schroeder(size, pair)),
    sessions("nsl-xor", "sat", [1, 4], |size| needham_schroeder(size, |nonce, name| nonce.clone() + name)),
    sessions("bull", "sat", [1, 16], |size| bull(size, |nonce, _| nonce.clone())),
    sessions("bull-repaired", "unsat", [1, 16], |size| bull(size, pair)),
    sessions("wep", "sat", [1, 16], |size| wep(size, |text| Term::H(Box::new(text.clone())))),
    sessions("wep-hashed", "unsat", [1, 16], |size| wep(size, hash)),
    sessions("ch07", "sat", [1, 8], ch07),
    sessions("ch07-secrecy", "unsat", [1, 8], ch07_secrecy),
    sessions("lak06-reader", "sat", [1, 4], lak06_reader),
    sessions("lak06-tag", "unsat", [1, 4], lak06_tag),
];

impl Sessions {
    pub fn resized(self, size: usize) -> Sessions {
        Sessions { sizes: [size; 2], ..self }
    }

    fn row(&self, size: usize) -> Row {
        let (protocol, label) = ((self.build)(size), format!("{}:{size}", self.name));
        let ours =
            solver::decide_text(&label, self.verdict, LIMIT, |random| script::script(&protocol, random));
        let theirs = is_installed("z3").then(|| run(&["z3", "-smt2"], &by_hand::script(&protocol), LIMIT));
        // A run that reaches a limit prints nothing, or that it is out of memory.
        let theirs = theirs.filter(|run| !run.output.is_empty() && !run.output.contains("out of memory"));
        theirs.iter().for_each(|run| assert_eq!(run.output.trim(), self.verdict, "Z3 on {label}"));
        let best_peer = theirs.map(|run| peers::Winner { name: "Z3", seconds: run.seconds });
        Row { label, ours, best_peer, has_cnf: false }
    }
}

/// Prints the table, with the losses in bold.
pub fn protocols(chosen: &[Sessions]) {
    println!(
        "| Protocol | Size | Verdict | acunh | Z3 by hand | Z3 / acunh |\n|---|---:|---|---:|---:|---:|"
    );
    for sessions in chosen {
        let mut sizes = sessions.sizes.to_vec();
        sizes.dedup();
        for size in sizes {
            let row = sessions.row(size);
            let ours = solver::cell(row.ours, LIMIT);
            let theirs = solver::cell(row.best_peer.as_ref().map(|peer| peer.seconds), LIMIT);
            let peer = if is_installed("z3") {
                format!("{theirs} | {}", row.ratio_cell())
            } else {
                "– | –".to_owned()
            };
            println!("| {} | {size} | {} | {ours} | {peer} |", sessions.name, sessions.verdict);
        }
    }
}
