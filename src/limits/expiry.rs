//! Lets a test make a [budget](super::Meter::budgeted) run out at each step of the work that it bounds.
//!
//! A query is run once as it is, and each charge within a budget is noted as a *step*. Work is deterministic, so the
//! query can then be run again with that one budget cut to end at that step.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::panic::Location;

/// A budget, by its number among those that are watched, and the units after which it is to run out.
type Step = (usize, u64);

#[derive(Default)]
struct Watch {
    /// The end of the path of the file whose budgets are watched.
    file: &'static str,
    /// How many of those have begun.
    begun: usize,
    /// Those that have not ended: the number, the line that made it, and the work spent before it.
    open: Vec<(usize, u32, u64)>,
    /// By the line that made the budget. Only the first run notes them.
    steps: BTreeMap<u32, Vec<Step>>,
    cut: Option<Step>,
}

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

/// Runs `query` as it is, and then once for each step of each budget that is made in `file`, with that budget running
/// out there. Where one line's budgets have more than `most` steps, `most` are taken at even distances. `query` must
/// start afresh each time, and check its own answer. Gives the number of steps that were taken for each line.
pub(crate) fn at_each_step(file: &'static str, most: usize, mut query: impl FnMut()) -> BTreeMap<u32, usize> {
    let mut run = |cut| {
        WATCH.set(Some(Watch { file, cut, ..Watch::default() }));
        query();
        WATCH.take().unwrap_or_default().steps
    };
    let mut taken = BTreeMap::new();
    for (line, steps) in run(None) {
        let count = steps.len().min(most);
        for (budget, units) in (0..count).map(|place| steps[place * steps.len() / count]) {
            println!("{file}:{line}: budget {budget} runs out after {units} units");
            run(Some((budget, units)));
        }
        taken.insert(line, count);
    }
    taken
}

/// Gives the units that a budget is to have.
pub(super) fn begin(caller: &Location<'_>, spent: u64, units: u64) -> u64 {
    WATCH.with_borrow_mut(|watch| {
        let Some(watch) = watch.as_mut().filter(|watch| caller.file().ends_with(watch.file)) else {
            return units;
        };
        let number = watch.begun;
        watch.begun += 1;
        watch.open.push((number, caller.line(), spent));
        watch.cut.filter(|cut| cut.0 == number).map_or(units, |cut| cut.1.min(units))
    })
}

pub(super) fn end(caller: &Location<'_>) {
    WATCH.with_borrow_mut(|watch| {
        if let Some(watch) = watch.as_mut().filter(|watch| caller.file().ends_with(watch.file)) {
            watch.open.pop();
        }
    });
}

pub(super) fn note_step(spent: u64) {
    WATCH.with_borrow_mut(|watch| {
        if let Some(Watch { open, steps, cut: None, .. }) = watch {
            for &(number, line, before) in &*open {
                steps.entry(line).or_default().push((number, spent.saturating_sub(before)));
            }
        }
    });
}

#[test]
fn each_step_of_each_budget_is_the_last_in_one_run() {
    use super::Meter;

    let mut seen = Vec::new();
    let taken = at_each_step("limits/expiry.rs", 100, || {
        let mut meter = Meter::default();
        seen.push([2, 1].map(|steps| {
            let mut done = 0;
            let work = |meter: &mut Meter| (0..steps).try_for_each(|_| meter.charge(7).map(|()| done += 1));
            Meter::budgeted(&mut meter, u64::MAX, work).unwrap();
            done
        }));
    });
    assert_eq!(seen, [[2, 1], [0, 1], [1, 1], [2, 0]]);
    assert_eq!(Vec::from_iter(taken.into_values()), [3]);
}
