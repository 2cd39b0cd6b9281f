//! Merges applications whose arguments have become equal.

use hashbrown::hash_map::Entry;
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::reasons::Why;
use super::solved_form::SolvedForm;
use crate::algebra::Vector;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool, atoms};

impl SolvedForm {
    /// An application is compared after those in its resolved arguments, so one pass is enough
    /// unless they form a cycle. A merge that is missed here is found later, as a collision.
    pub(super) fn close_under_congruence(&mut self, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        let mut symbols = HashMap::<Atom, usize>::new();
        let unbound = self.applications.iter().rev().copied().filter(|&atom| !self.is_bound(atom));
        let mut pending: Vec<(Atom, bool)> = unbound.map(|atom| (atom, false)).collect();
        pending
            .iter()
            .filter_map(|entry| pool.symbol(entry.0))
            .for_each(|symbol| *symbols.entry(symbol).or_default() += 1);
        let has_rival = |atom: Atom| pool.symbol(atom).is_some_and(|symbol| symbols.get(&symbol) > Some(&1));
        if symbols.len() == pending.len() {
            return Ok(());
        }
        let (mut entered, mut first_with) = (HashSet::new(), HashMap::new());
        while let Some((atom, is_ready)) = pending.pop() {
            if !has_rival(atom) || (!is_ready && !entered.insert(atom)) {
                continue;
            }
            meter.charge(20)?;
            let (mut arguments, mut why) = (SmallVec::<[Vector; 2]>::new(), Why::default());
            for &argument in pool.arguments(atom) {
                let (vector, resolved) = self.resolve(&pool[argument], meter)?;
                why = self.reasons.both(why, resolved);
                arguments.push(vector);
            }
            let is_new = |child: &Atom| has_rival(*child) && !entered.contains(child);
            let mut children = arguments.iter().flat_map(atoms).filter(is_new).peekable();
            if children.peek().is_some() {
                pending.push((atom, true));
                pending.extend(children.map(|child| (child, false)));
                continue;
            }
            drop(children);
            match first_with.entry((pool.symbol(atom), arguments)) {
                Entry::Vacant(place) => drop(place.insert((atom, why))),
                Entry::Occupied(first) => {
                    let why = self.reasons.both(why, first.get().1);
                    self.bind(atom, Vector::unit(first.get().0.0), why);
                }
            }
        }
        Ok(())
    }
}
