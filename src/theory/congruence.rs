//! Merges applications whose arguments have become equal, and equates their reducts likewise.

use hashbrown::hash_map::Entry;
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::reasons::Why;
use super::solved_form::{Equation, SolvedForm};
use crate::algebra::Vector;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool, atoms};

impl SolvedForm {
    /// An application is compared after those in its resolved arguments, so one pass is enough
    /// unless they form a cycle. A merge that is missed here is found later, as a collision.
    pub(super) fn close_under_congruence(&mut self, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        let mut symbols = HashMap::<Atom, usize>::new();
        let unbound = self
            .applications
            .iter()
            .rev()
            .copied()
            .filter(|&atom| !self.is_bound(atom) && !pool.is_atomic(atom));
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
            if pool.commutes(atom) && !first_with.contains_key(&(pool.symbol(atom), arguments.clone())) {
                arguments.reverse();
            }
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

    /// Two reducts are equal if their arguments are. If a rule undoes their symbol, then the reducts and the
    /// other arguments determine the last one too. Both hold whichever rules apply, so they take no choice.
    pub(super) fn equations_of_reducts(&mut self, pool: &Pool, meter: &mut Meter) -> Limited<Vec<Equation>> {
        let (mut first_with, mut implied) = (HashMap::new(), Vec::new());
        for place in 0..self.unknowns.len() {
            let reduct = self.unknowns[place];
            let Some(application) = pool.reduced(reduct) else { continue };
            meter.charge(20 + pool.all_rules().len())?;
            let mut terms = vec![self.resolve(&Vector::unit(reduct.0), meter)?];
            for &argument in pool.arguments(application) {
                terms.push(self.resolve(&pool[argument], meter)?);
            }
            let why = self.reasons.all(terms.iter().map(|term| term.1));
            for determined in [0].into_iter().chain(pool.invertible_place(application).map(|place| 1 + place))
            {
                let mut others = Vec::from_iter(terms.iter().map(|term| term.0.clone()));
                let term = others.remove(determined);
                if let Err(first) =
                    first_with.try_insert((pool.head(application), determined, others), (term, why))
                    && first.entry.get().0 != first.value.0
                {
                    let (theirs, their_why) = first.entry.get();
                    implied.push((theirs.plus(&first.value.0, meter)?, self.reasons.both(why, *their_why)));
                }
            }
        }
        Ok(implied)
    }
}
