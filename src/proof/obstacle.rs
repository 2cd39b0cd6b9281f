//! The reasons for which there may be no certificate.

use std::fmt;

/// Why an `unsat` has no certificate. The verdict stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The search for one has used up its work.
    TooHard,
    /// It needs an automaton with more letters than the checker walks.
    WideComponent,
    /// It needs an argument about `deducible` that no rule of the certificates makes.
    Deduction,
    /// The right side of a public rule lies more than two symbols deep in its left side. Certificates cover such rules,
    /// so this is never given.
    DeepRule,
    /// There are more than 127 subsorts.
    ManySorts,
    /// It needs some other argument that no rule of the certificates makes.
    NoRule,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Obstacle::TooHard => "the search for one has used up its work",
            Obstacle::WideComponent => "it needs an automaton with more letters than the checker walks",
            Obstacle::Deduction => {
                "it needs an argument about deducible that no rule of the certificates makes"
            }
            Obstacle::DeepRule => {
                "the right side of a public rule lies more than two symbols deep in its left side"
            }
            Obstacle::ManySorts => "there are more than 127 subsorts",
            Obstacle::NoRule => "it needs an argument that no rule of the certificates makes",
        })
    }
}
