//! What the theory check says when it has no solution to give.

use crate::term::{Assignment, Inference, Prop};

/// A clause: where all of the reason holds, one of the options does.
#[derive(Clone, Debug)]
pub(crate) struct Lemma {
    pub inference: Inference,
    /// In rising order.
    pub reason: Vec<Prop>,
    /// The likeliest first. With none, the reason is contradictory.
    pub options: Vec<Prop>,
    /// Whether it holds under every substitution. Otherwise it rests on the facts of the block in
    /// hand: if they have a solution, then they have one that obeys it.
    pub is_valid: bool,
    /// Whether some solution may break it after all, because the attacker's knowledge is not well formed. The search
    /// may follow it, but can then no longer say that there is no solution.
    pub is_doubtful: bool,
}

impl Lemma {
    pub fn new(inference: Inference, reason: Vec<Prop>, mut options: Vec<Prop>) -> Lemma {
        options.retain(|&option| option != Prop::FALSE);
        Lemma { inference, reason, options, is_valid: true, is_doubtful: false }
    }

    pub fn conflict(inference: Inference, reason: Vec<Prop>) -> Lemma {
        Lemma::new(inference, reason, Vec::new())
    }

    /// Says only that the check has found no solution of the literals, and has not looked far.
    pub fn doubt(literals: &[Prop]) -> Lemma {
        let mut reason = literals.to_vec();
        reason.sort_unstable();
        Lemma { is_doubtful: true, ..Lemma::conflict(Inference::Decision, reason) }
    }
}

/// A solution, or at least one lemma whose reason is among the literals and whose options are not.
pub(crate) type Checked = Result<Assignment, Vec<Lemma>>;
