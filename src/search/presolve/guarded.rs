//! Brings out the spans that stand under a guard which must hold.
//!
//! Only a span that is a fact defines its target. So each other one is denied in turn, and if unit propagation then
//! ends in a conflict, it is a fact. That is the *failed literal* rule of SAT solvers.

use crate::limits::{Limited, Meter};
use crate::search::numbers::GUARDS_EFFORT;
use crate::search::trail::Trail;
use crate::term::{Contents, Node, Prop};
use crate::theory::Context;

pub(super) fn implied_spans(
    facts: &[Prop],
    contents: &Contents,
    context: &mut Context,
) -> Limited<Vec<Prop>> {
    let (Context { pool, meter, .. }, mut implied) = (context, Vec::new());
    let mut spans =
        Vec::from_iter(contents.predicates.iter().copied().filter(|&it| matches!(pool[it], Node::Span(..))));
    let Some(mut trail) = (!spans.is_empty()).then(|| Trail::new(facts, pool)).flatten() else {
        return Ok(implied);
    };
    spans.retain(|&span| !trail.has(span));
    Meter::budgeted(meter, GUARDS_EFFORT, |meter| {
        if !spans.is_empty() && trail.propagate(pool, meter)?.is_ok() {
            let depth = trail.depth();
            for span in spans {
                implied.extend((!trail.suppose(!span, pool, meter)?).then_some(span));
                trail.undo(depth);
            }
        }
        Ok(())
    })?;
    Ok(implied)
}
