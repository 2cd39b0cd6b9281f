//! The theory check: a solution of some literals, or lemmas that call for one more choice.
//!
//! The check supposes that applications differ unless the literals force them to be equal. It
//! [settles](settle) what is forced, cuts the rest into [parts](part) that share no unknown, asks
//! the automata for each [component](components) of each, and then looks at the
//! [ordering](ordering) of the applications in the [candidate](candidate) that this gives.

mod candidate;
mod components;
mod congruence;
mod constraint;
mod counting;
mod foundation;
mod numbering;
mod ordering;
mod part;
mod reasons;
mod settle;

pub(super) use candidate::{Candidate, Values};
pub(super) use foundation::Foundation;
pub(crate) use settle::Settled;

use super::Context;
use super::block::Block;
use crate::limits::{Counter, Limited, Meter, Phase};
use crate::term::{Assignment, Prop};

/// Where all of the reason holds, one of the options does.
#[derive(Clone, Debug)]
pub(super) struct Lemma {
    /// In rising order.
    pub reason: Vec<Prop>,
    /// The likeliest first. With none, the reason is contradictory.
    pub options: Vec<Prop>,
    /// Whether it is true of the theory. Otherwise it only leaves the block some solution.
    pub lasting: bool,
}

impl Lemma {
    pub fn new(reason: Vec<Prop>, mut options: Vec<Prop>) -> Lemma {
        options.retain(|&option| option != Prop::FALSE);
        Lemma { reason, options, lasting: true }
    }
}

/// A solution, or at least one lemma whose reason is among the literals and whose options are not.
pub(super) type Checked = Result<Assignment, Vec<Lemma>>;

/// The literals must be leaves about the block's atoms.
pub(super) fn check(literals: &[Prop], block: &Block, context: &mut Context) -> Limited<Checked> {
    context.meter.count(Counter::Branches, 1);
    let mut settled =
        match Meter::timed(context, Phase::Settle, |context| Foundation::settle(literals, context))? {
            Ok(settled) => settled,
            Err(reason) => return Ok(Err(vec![Lemma::new(reason, Vec::new())])),
        };
    if !context.tuning.skip_shortcuts
        && let Some(reason) = counting::overfull_sum(literals, &mut settled, context)?
    {
        return Ok(Err(vec![Lemma::new(reason, Vec::new())]));
    }
    let constraints = constraint::gather(literals, &mut settled, context)?;
    let (mut values, mut lemmas) = (Values::new(), Vec::new());
    // A merge changes what the other parts are, so after one they are only searched for plain conflicts.
    let may_merge = !settled.applications.is_empty();
    for part in part::cut(&constraints, context)? {
        let is_moot = may_merge && !lemmas.is_empty();
        if is_moot && !part.unknowns.is_empty() {
            break;
        }
        match part.solve(&mut values, &mut settled, context)? {
            Some(conflict) if conflict.options.is_empty() => return Ok(Err(vec![conflict])),
            Some(lemma) if !is_moot => lemmas.push(lemma),
            _ => {}
        }
    }
    if !lemmas.is_empty() {
        return Ok(Err(lemmas));
    }
    Candidate { settled, values }.judge(literals, block, context)
}
