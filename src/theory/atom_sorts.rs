//! The sorts that each atomic unknown can still have.
//!
//! Atomic unknowns that are merged stand for one atom, whose sort is at or below each of theirs. Literals
//! about one of them narrow that further. If they are merged with any other atom, its sort must be allowed.

use hashbrown::HashMap;

use super::context::Context;
use super::reasons::Why;
use super::solved_form::SolvedForm;
use crate::limits::Limited;
use crate::term::{Atom, Node, Pool, Prop, SortId, SortSet};

/// For each representative of atomic unknowns, the sorts that its atom may be declared with.
#[derive(Default)]
pub(crate) struct AtomSorts(HashMap<Atom, (SortSet, Why)>);

/// The atomic unknown and the sort, if the literal is about the sort of just such an unknown.
pub(super) fn sort_of_atomic(literal: Prop, pool: &Pool) -> Option<(Atom, SortId)> {
    let Node::Within(sum, sort) = pool[literal] else { return None };
    pool.only_atom(sum).filter(|&atom| pool.is_atomic(atom)).map(|atom| (atom, sort))
}

impl AtomSorts {
    /// Gives some contradictory literals if an atom is left without a sort.
    pub fn new(
        literals: &[Prop],
        solved: &mut SolvedForm,
        context: &mut Context,
    ) -> Limited<Result<AtomSorts, Vec<Prop>>> {
        let (Context { pool, meter, .. }, mut this) = (context, AtomSorts::default());
        if !pool.has_sorts() {
            return Ok(Ok(this));
        }
        let atomics = solved.applications.iter().filter(|&&atom| pool.is_atomic(atom));
        let mut bounds = Vec::from_iter(atomics.map(|&atom| (atom, pool.sort(atom), None)));
        bounds.extend(
            literals
                .iter()
                .filter_map(|&it| sort_of_atomic(it, pool).map(|(atom, sort)| (atom, sort, Some(it)))),
        );
        for (atomic, sort, literal) in bounds {
            meter.charge(10)?;
            let (atom, merged) = solved.representative(atomic, meter)?;
            let (allowed, why) = this.0.entry(atom).or_insert_with(|| match pool.is_atomic(atom) {
                true => (pool.sorts().below(pool.sort(atom)).clone(), Why::default()),
                false => (SortSet::from_iter([pool.sort(atom).index()]), Why::default()),
            });
            let before = allowed.count_ones(..);
            match literal.is_none_or(Prop::is_positive) {
                true => allowed.intersect_with(pool.sorts().below(sort)),
                false => allowed.difference_with(pool.sorts().below(sort)),
            }
            if allowed.count_ones(..) < before {
                let given = literal.map(|literal| solved.reasons.given(literal)).unwrap_or_default();
                *why = solved.reasons.all([*why, merged, given]);
            }
            if allowed.is_clear() {
                return Ok(Err(solved.reasons.literals([*why])));
            }
        }
        Ok(Ok(this))
    }

    /// Whether a representative has the sort, if that is settled, and why.
    pub fn has_sort(&self, atom: Atom, sort: SortId, pool: &Pool) -> Option<(bool, Why)> {
        let Some((allowed, why)) = self.0.get(&atom) else {
            return Some((pool.sorts().is_below(pool.sort(atom), sort), Why::default()));
        };
        let is_inside = allowed.is_subset(pool.sorts().below(sort));
        (is_inside || allowed.is_disjoint(pool.sorts().below(sort))).then_some((is_inside, *why))
    }

    /// What the sorts of a representative rest on.
    pub(super) fn why(&self, atom: Atom) -> Why {
        self.0.get(&atom).map(|entry| entry.1).unwrap_or_default()
    }

    /// The greatest sorts that a representative may have. There is one at least.
    pub fn greatest<'a>(&'a self, atom: Atom, pool: &'a Pool) -> impl Iterator<Item = SortId> + 'a {
        self.0.get(&atom).into_iter().flat_map(|(allowed, _)| pool.sorts().greatest(allowed))
    }
}
