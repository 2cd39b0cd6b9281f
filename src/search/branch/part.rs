//! Cuts constraints into parts that share no unknown, and tries the plainest values on each.

use smallvec::SmallVec;

use super::components::Components;
use super::constraint::Constraint;
use super::settle::Settled;
use super::{Lemma, Values};
use crate::algebra::Vector;
use crate::limits::Limited;
use crate::links::Links;
use crate::search::Context;
use crate::term::{Atom, Kind};

pub(super) struct Part<'a> {
    pub constraints: Vec<&'a Constraint>,
    /// In rising order.
    pub unknowns: Vec<Atom>,
}

/// The parts, with those first that have the fewest unknowns and so are the quickest to fail.
pub(super) fn cut<'a>(constraints: &'a [Constraint], context: &mut Context) -> Limited<Vec<Part<'a>>> {
    let Context { pool, meter, .. } = context;
    let (mut parts, mut uses) = (Vec::new(), Vec::with_capacity(2 * constraints.len()));
    for (number, constraint) in constraints.iter().enumerate() {
        let before = uses.len();
        uses.extend(constraint.atoms().filter(|&atom| pool.is_unknown(atom)).map(|atom| (atom, number)));
        meter.charge(4 + 4 * (uses.len() - before))?;
        if uses.len() == before && !constraint.holds_plainly(false, pool, meter)? {
            parts.push(Part { constraints: vec![constraint], unknowns: Vec::new() });
        }
    }
    uses.sort_unstable();

    let mut links = Links::new(constraints.len());
    for same in uses.chunk_by(|a, b| a.0 == b.0) {
        links.join(same.iter().map(|entry| entry.1 as u32));
    }
    let mut root = |number: usize| links.root(number as u32) as usize;
    let mut places: SmallVec<[Option<usize>; 32]> = SmallVec::from_elem(None, constraints.len());
    for same in uses.chunk_by(|a, b| a.0 == b.0) {
        let place = *places[root(same[0].1)].get_or_insert(parts.len());
        parts.resize_with(parts.len().max(place + 1), || Part {
            constraints: Vec::new(),
            unknowns: Vec::new(),
        });
        parts[place].unknowns.push(same[0].0);
    }
    for (number, constraint) in constraints.iter().enumerate() {
        if let Some(place) = places[root(number)] {
            parts[place].constraints.push(constraint);
        }
    }
    // Without unknowns a guess is in another part than its demand, and must be looked at first.
    parts.sort_by_key(|part| (part.unknowns.len(), part.constraints[0].is_shared_demand()));
    Ok(parts)
}

impl Part<'_> {
    /// Adds values for the part's unknowns, or gives the lemma that stands in the way.
    pub fn solve(
        &self,
        values: &mut Values,
        settled: &mut Settled,
        context: &mut Context,
    ) -> Limited<Option<Lemma>> {
        // Parameters keep applications apart, and 0 is simpler where there are none.
        let keeps_apart = !settled.applications.is_empty();
        for generic in [keeps_apart, !keeps_apart] {
            if !context.tuning.skip_shortcuts && self.holds_plainly(generic, context)? {
                let mut value = || {
                    if generic {
                        Vector::unit(context.pool.fresh(Kind::Parameter).0)
                    } else {
                        Vector::default()
                    }
                };
                values.extend(self.unknowns.iter().map(|&unknown| (unknown, value())));
                return Ok(None);
            }
        }
        Components::new(self, context)?.solve(values, settled, context)
    }

    fn holds_plainly(&self, generic: bool, context: &mut Context) -> Limited<bool> {
        for constraint in &self.constraints {
            if !constraint.holds_plainly(generic, &context.pool, &mut context.meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
