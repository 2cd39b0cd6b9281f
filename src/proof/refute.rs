//! Chooses between the ways to a refutation.

use std::collections::VecDeque;

use super::logic::{Lit, Logic};
use super::obstacle::Obstacle;
use super::record::StepId;
use super::search::Search;
use super::write::{Lines, Names, lines};
use crate::limits::{Limited, Meter};

/// What the first attempt on a game may cost.
const FIRST_TURN: u64 = 20_000_000;
/// The most sorts that the checker reads.
const MOST_SORTS: usize = 128;

/// The lines of a certificate for the assertions.
pub(crate) fn refute(
    logic: Logic<'_>,
    assertions: &[Lit],
    names: &Names,
) -> Limited<Result<Lines, Obstacle>> {
    if logic.context.pool.sorts().len() > MOST_SORTS {
        return Ok(Err(Obstacle::ManySorts));
    }
    let (mut search, mut effort) = (Search::new(logic, assertions)?, FIRST_TURN);
    // Either way may be far the quicker on a game, so they start anew in turns. The last that is left runs to its end.
    let mut ways = VecDeque::from([Search::run_in_general as Way]);
    match search.read_game()? {
        Some(game) if game.has_open_terms => ways.push_back(Search::play),
        Some(_) => ways.push_front(Search::play),
        None => {}
    }
    let mut obstacle = Obstacle::NoRule;
    while let Some(way) = ways.pop_front() {
        search.prover.times.clear();
        match Meter::budgeted(&mut search, if ways.is_empty() { u64::MAX } else { effort }, way)? {
            Some(Ok(last)) => {
                return lines(last, &search.prover.nogoods.record, &mut search.prover.logic, names).map(Ok);
            }
            Some(Err(Obstacle::NoRule)) => {}
            Some(Err(met)) => obstacle = met,
            None => ways.push_back(way),
        }
        (search, effort) = (Search::new(search.prover.logic, assertions)?, effort.saturating_mul(2));
    }
    Ok(Err(obstacle))
}

type Way<'a> = fn(&mut Search<'a>) -> Limited<Result<StepId, Obstacle>>;
