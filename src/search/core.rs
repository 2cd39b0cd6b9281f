//! Makes an unsatisfiable core small.

use super::incremental::Search;
use super::numbers::{CORE_EFFORT, CORE_FACTOR};
use super::shrink::shrink;
use crate::limits::{Limited, Meter, Stop};
use crate::term::Prop;
use crate::theory::Context;

/// The places of some `doubtful` formulas that contradict the `given` ones, as all of them do.
/// `effort` is what it took to see that.
pub(crate) fn shrink_core(
    given: &[Prop],
    doubtful: &[Prop],
    effort: u64,
    context: &mut Context,
) -> Limited<Vec<usize>> {
    let mut search = Search::default();
    for &formula in given {
        search.assert(formula, context)?;
    }
    let base = search.len();
    let mut core: Vec<usize> = (0..doubtful.len()).collect();
    let total = CORE_EFFORT + CORE_FACTOR * effort;
    Meter::budgeted(context, total, |context| {
        shrink(core.clone(), |fewer| {
            search.truncate(base);
            for &place in fewer {
                search.assert(doubtful[place], context)?;
            }
            // One trial that is far harder than the whole must not use up the time of the others.
            let refuted = match Meter::budgeted(context, total / 8, |context| search.check(context)) {
                Err(Stop::Incomplete) => false,
                verdict => verdict? == Some(false),
            };
            Ok(refuted.then(|| {
                core = fewer.to_vec();
                core.clone()
            }))
        })
    })?;
    Ok(core)
}
