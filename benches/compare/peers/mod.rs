//! The tools that one could use instead, each on a plain encoding.

mod components;
pub mod maude;
mod mona;
mod z3;

use std::time::Duration;

use crate::problem::Problem;

/// How long a peer may take on one problem.
pub const LIMIT: Duration = Duration::from_secs(10);

pub struct Peer {
    pub program: &'static str,
    /// The verdict and the seconds it took, unless the peer cannot say or runs into a limit.
    pub decide: fn(&Problem) -> Option<(&'static str, f64)>,
}

pub const PEERS: [Peer; 3] = [
    Peer { program: "maude", decide: maude::decide },
    Peer { program: "mona", decide: mona::decide },
    Peer { program: "z3", decide: z3::decide },
];
