//! The tools that one could use instead, each on a plain encoding of the problem in its natural order.

mod circuit;
mod cnf;
mod components;
pub mod maude;
mod mona;
mod z3;

use std::time::Duration;

use crate::families::Instance;
use crate::process::is_installed;

/// A verdict, and the seconds that it took without the writing of the input.
type Answer = (&'static str, f64);

#[derive(Clone, Copy)]
pub enum Peer {
    Maude,
    Mona,
    /// Z3 on bit vectors.
    BitVectors,
    /// A CNF in Z3 and in CaDiCaL, in which an unknown has this many powers of h.
    Cnf {
        powers: usize,
    },
}

/// The peer that reached the verdict first.
pub struct Winner {
    pub name: &'static str,
    pub seconds: f64,
}

/// Runs the installed peers in turn. Each is stopped once it is slower than the best so far.
pub fn fastest(peers: &[Peer], instance: &Instance, limit: Duration) -> Option<Winner> {
    let mut best = None::<Winner>;
    let mut enter = |name, program, decide: &dyn Fn(Duration) -> Option<Answer>| {
        if !is_installed(program) {
            return eprintln!("{}: {program} is not installed, and is left out", instance.label);
        }
        let limit = best.as_ref().map_or(limit, |best| Duration::from_secs_f64(best.seconds));
        if let Some((verdict, seconds)) = decide(limit) {
            assert_eq!(verdict, instance.verdict, "{name} on {}", instance.label);
            if seconds < limit.as_secs_f64() {
                best = Some(Winner { name, seconds });
            }
        }
    };
    let conjunction = instance.conjunction.as_ref();
    for peer in peers {
        match *peer {
            Peer::Maude => enter("Maude", "maude", &|limit| maude::decide(conjunction?, limit)),
            Peer::Mona => enter("MONA", "mona", &|limit| mona::decide(conjunction?, limit)),
            Peer::BitVectors => enter("Bit vectors in Z3", "z3", &|limit| z3::decide(conjunction?, limit)),
            Peer::Cnf { powers } => {
                let dimacs = cnf::encode(&instance.script, powers);
                for (name, command) in cnf::SAT_SOLVERS {
                    enter(name, command[0], &|limit| cnf::decide(command, &dimacs, limit));
                }
            }
        }
    }
    best
}
