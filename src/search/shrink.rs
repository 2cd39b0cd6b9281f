//! Finds small subsets that keep a property, by deleting ever shorter runs.

use crate::limits::Limited;

/// Offers `test` the items without one run after another. Where the property still holds, `test`
/// keeps the result and gives the items that the search is to go on with. Both lists must be in rising order.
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
