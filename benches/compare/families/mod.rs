//! Problems of any size whose answers are known. Each family is one kind of difficulty.

mod attacker;
mod diamonds;
pub mod equations;
mod modes;

use rand::SeedableRng;

use self::Generator::{Boolean, Conjunction, Mode};
pub use self::attacker::Spelling;
use crate::Random;
use crate::peers::Peer::{self, BitVectors, Cnf, Maude, Mona};
use crate::problem::{Literal, Problem};
use crate::script::Script;

#[derive(Clone, Copy)]
enum Generator {
    Conjunction(fn(usize, &mut Random) -> Vec<Literal>),
    Boolean(fn(usize) -> Script),
    Mode(fn(usize, Spelling) -> Script),
}

#[derive(Clone, Copy)]
pub struct Family {
    pub name: &'static str,
    generator: Generator,
    verdict: &'static str,
    /// A size at which the best peer takes around a second, if the family is in the race.
    pub race_size: Option<usize>,
    /// The peers that can reach the verdict, with the one that is usually fastest first.
    pub peers: &'static [Peer],
    pub large_size: usize,
}

/// A family's problem of one size, in the order in which it was generated.
pub struct Instance {
    pub label: String,
    pub verdict: &'static str,
    pub script: Script,
    /// The same problem, if it is a conjunction of literals.
    pub conjunction: Option<Problem>,
}

pub const FAMILIES: [Family; 24] = [
    sat("crc-sat", Conjunction(equations::crc_sat), 22).raced(10, &[Mona, BitVectors]),
    unsat("crc-unsat", Conjunction(equations::crc_unsat), 22).raced(14, &[Mona]),
    sat("shift-sat", Conjunction(equations::shift_sat), 8192).raced(1024, &[BitVectors, Mona]),
    unsat("shift-unsat", Conjunction(equations::shift_unsat), 1024).raced(12, &[Mona]),
    sat("matching-sat", Conjunction(equations::matching_sat), 48).raced(16, &[BitVectors, Mona]),
    unsat("matching-unsat", Conjunction(equations::matching_unsat), 64).raced(10, &[Maude, BitVectors, Mona]),
    unsat("linear", Conjunction(equations::linear), 600).raced(14, &[Mona]),
    unsat("nested", Conjunction(equations::nested), 10_000),
    sat("sparse", Conjunction(equations::sparse), 1000),
    sat("stretched", Conjunction(equations::stretched), 1000),
    unsat("diamond", Boolean(diamonds::diamond), 1000),
    unsat("xor-diamond", Boolean(diamonds::xor_diamond), 100),
    sat("colour-sat", Conjunction(equations::colour_sat), 500).raced(400, COLOURING_PEERS),
    unsat("colour-unsat", Conjunction(equations::colour_unsat), 1000).raced(1000, COLOURING_PEERS),
    sat("planted", Conjunction(equations::planted), 1000).raced(1000, &[Cnf { powers: 6 }, BitVectors, Mona]),
    unsat("cbc-mac", Mode(modes::cbc_mac), 10).raced(8, MODE_PEERS),
    sat("cbc-mac-longer", Mode(modes::cbc_mac_longer), 32).raced(24, MODE_PEERS),
    unsat("cmac", Mode(modes::cmac), 20).raced(12, MODE_PEERS),
    unsat("pmac", Mode(modes::pmac), 12).raced(10, MODE_PEERS),
    sat("ocb2", Mode(modes::ocb2), 24).raced(14, OCB_PEERS),
    unsat("ocb2f", Mode(modes::ocb2f), 24).raced(14, OCB_PEERS),
    unsat("ofb", Mode(modes::ofb), 200).raced(80, MODE_PEERS),
    sat("pcbc", Mode(modes::pcbc), 16).raced(12, &[Cnf { powers: 1 }]),
    unsat("gcm", Mode(modes::gcm), 14).raced(12, &[Cnf { powers: 14 }]),
];

const COLOURING_PEERS: &[Peer] = &[Cnf { powers: 1 }, BitVectors, Maude, Mona];
/// Spelled with `ite`, these modes have no unknown of sort `Term`, so their CNF is exact.
const MODE_PEERS: &[Peer] = &[Cnf { powers: 0 }];
/// A decrypted block is an unknown, and has room for every mask of a message of 14 blocks.
const OCB_PEERS: &[Peer] = &[Cnf { powers: 16 }];

const fn sat(name: &'static str, generator: Generator, large_size: usize) -> Family {
    Family { name, generator, verdict: "sat", race_size: None, peers: &[], large_size }
}

const fn unsat(name: &'static str, generator: Generator, large_size: usize) -> Family {
    Family { verdict: "unsat", ..sat(name, generator, large_size) }
}

impl Family {
    const fn raced(self, size: usize, peers: &'static [Peer]) -> Family {
        Family { race_size: Some(size), peers, ..self }
    }

    /// The family with this size in every table.
    pub fn resized(self, size: usize) -> Family {
        Family { race_size: self.race_size.and(Some(size)), large_size: size, ..self }
    }

    pub fn is_mode(&self) -> bool {
        matches!(self.generator, Mode(_))
    }

    /// The spelling matters only to a mode.
    pub fn instance(&self, size: usize, spelling: Spelling) -> Instance {
        let (script, conjunction) = match self.generator {
            Conjunction(generate) => {
                let problem = Problem(generate(size, &mut Random::seed_from_u64(size as u64)));
                (problem.script(), Some(problem))
            }
            Boolean(generate) => (generate(size), None),
            Mode(generate) => (generate(size, spelling), None),
        };
        Instance { label: format!("{} {size}", self.name), verdict: self.verdict, script, conjunction }
    }
}
