//! Finds small subsets that keep a property, by deleting ever shorter runs.

use super::{Context, Search};
use crate::limits::{Limited, Meter};
use crate::term::Prop;

/// Shrinking a core may cost this many times what the check did, and this much besides.
const CORE_FACTOR: u64 = 40;
const CORE_EFFORT: u64 = 100_000_000;

/// Offers `test` the items without one run after another. Where the property still holds, `test`
/// keeps the result and gives the items, in their order, that the search is to go on with.
pub(super) fn shrink<T: Copy + Ord>(
    mut items: Vec<T>,
    mut test: impl FnMut(&[T]) -> Limited<Option<Vec<T>>>,
) -> Limited<()> {
    let mut run = items.len().next_power_of_two();
    loop {
        run = run.min(items.len().next_power_of_two()).div_ceil(2);
        let mut start = 0;
        while start < items.len() {
            let fewer = [&items[..start], &items[items.len().min(start + run)..]].concat();
            match test(&fewer)? {
                Some(kept) => {
                    start = kept.partition_point(|item| *item < items[start]);
                    items = kept;
                }
                None => start += run,
            }
        }
        if run == 1 {
            return Ok(());
        }
    }
}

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
            let refuted =
                Meter::budgeted(context, total / 8, |context| search.check(context))? == Some(false);
            Ok(refuted.then(|| {
                core = fewer.to_vec();
                core.clone()
            }))
        })
    })?;
    Ok(core)
}
