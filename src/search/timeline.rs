//! Puts the atoms of a block in the order in which the facts define them.
//!
//! An application comes after the atoms in its arguments, and a reduct after its application. Any other unknown comes
//! after a span, a `deducible` or an equation that has it in the target, and no other atom without a time.
//!
//! So in every solution, each atom at any depth of a value is the instance of an application that is no later, or else
//! a constant, a parameter, or something that the attacker has composed. For a rule gives only a subterm or a ground
//! term; the reduct of one that builds its right side gets no time.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};

use super::block::SearchBlock;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Node, Pool, Prop, Sum, atoms};

#[derive(Clone, Copy)]
pub(super) enum Event {
    /// Every atom of the fact has its time.
    Fact(Prop),
    /// An application that is written in the facts, and is not just a part of a rule's pattern.
    Application(Atom),
    /// The definition of a reduct, and its option that no rule applies.
    Reduct { reduct: Atom, definition: Prop, kept: Prop },
}

#[derive(Default)]
pub(super) struct Timeline {
    pub events: Vec<Event>,
    pub times: HashMap<Atom, usize>,
    /// For each reduct, its application.
    pub applications: HashMap<Atom, Atom>,
}

#[derive(Clone, Copy)]
enum Waiter {
    Atom(Atom),
    Fact(Prop),
    /// It waits for all atoms of the fact but one.
    Definer(Prop),
}

impl Timeline {
    pub fn new(block: &SearchBlock, pool: &mut Pool, meter: &mut Meter) -> Limited<Timeline> {
        let (mut this, mut kept) = (Timeline::default(), HashMap::new());
        for &reduct in &block.contents.atoms {
            if let Some(application) = block.application_of(reduct, pool, meter)? {
                this.applications.insert(reduct, application);
                kept.insert(pool.same(reduct, application), reduct);
            }
        }
        let (mut definitions, mut waiters, mut written) = (HashMap::new(), Vec::new(), Vec::new());
        for &fact in &block.facts {
            let defined =
                pool.disjuncts(fact).and_then(|mut options| options.find(|it| kept.contains_key(it)));
            if defined.is_some_and(|option| definitions.try_insert(kept[&option], (fact, option)).is_ok()) {
                continue;
            }
            let leaves = pool.leaves(&[fact], meter)?;
            let needed = Vec::from_iter(
                leaves.iter().flat_map(|&leaf| pool.mentions(leaf)).filter(|&it| !pool.is_boolean(it)),
            );
            written.extend(&needed);
            waiters.extend(target(fact, pool).map(|_| (Waiter::Definer(fact), needed.clone())));
            waiters.push((Waiter::Fact(fact), needed));
        }
        let rights = pool.all_rules().iter().map(|rule| rule.right).filter(|&right| pool.is_ground(right));
        written.extend(rights.flat_map(|right| atoms(&pool[right])));
        let (mut seen, mut all) = (HashSet::new(), Vec::new());
        while let Some(atom) = written.pop() {
            meter.charge(2)?;
            if seen.insert(atom) {
                written.extend(pool.children(atom).chain(this.applications.get(&atom).copied()));
                all.push(atom);
            }
        }
        // A ground application may be a rule's right side, and so comes before all that is not ground.
        all.sort_unstable();
        let mut ready = VecDeque::from_iter(
            all.iter().filter(|&&it| pool.is_ground_atom(it)).map(|&it| Waiter::Atom(it)),
        );
        for atom in all.into_iter().filter(|&atom| !pool.is_ground_atom(atom)) {
            match this.applications.get(&atom) {
                Some(&application) if !pool.may_build(application, meter)? => {
                    waiters.push((Waiter::Atom(atom), vec![application]))
                }
                None if pool.symbol(atom).is_some() => {
                    waiters.push((Waiter::Atom(atom), pool.children(atom).collect()))
                }
                _ => {}
            }
        }

        let (mut missing, mut watchers) = (Vec::new(), HashMap::<Atom, Vec<usize>>::new());
        for (number, (waiter, needed)) in waiters.iter_mut().enumerate() {
            meter.charge(10 + 4 * needed.len())?;
            needed.sort_unstable();
            needed.dedup();
            needed.iter().for_each(|&atom| watchers.entry(atom).or_default().push(number));
            missing.push(needed.len().saturating_sub(usize::from(matches!(waiter, Waiter::Definer(_)))));
            ready.extend((missing[number] == 0).then_some(*waiter));
        }
        while let Some(waiter) = ready.pop_front() {
            meter.charge(20)?;
            let atom = match waiter {
                Waiter::Atom(atom) => Some(atom),
                Waiter::Definer(fact) => this.defined_by(fact, pool),
                Waiter::Fact(fact) => {
                    this.events.push(Event::Fact(fact));
                    None
                }
            };
            let Some(atom) = atom else { continue };
            this.times.insert(atom, this.times.len());
            this.events.extend(pool.symbol(atom).map(|_| Event::Application(atom)));
            this.events.extend(definitions.get(&atom).map(|&(definition, kept)| Event::Reduct {
                reduct: atom,
                definition,
                kept,
            }));
            for number in watchers.remove(&atom).unwrap_or_default() {
                if missing[number] == 1 {
                    // A fact goes first, so that it is known by the time of the next application.
                    match waiters[number].0 {
                        waiter @ Waiter::Atom(_) => ready.push_back(waiter),
                        waiter => ready.push_front(waiter),
                    }
                }
                missing[number] = missing[number].saturating_sub(1);
            }
        }
        Ok(this)
    }

    /// The one atom of the fact without a time, if it is an unknown that only the target holds.
    fn defined_by(&self, fact: Prop, pool: &Pool) -> Option<Atom> {
        let unknown = atoms(&pool[target(fact, pool)?]).find(|atom| !self.times.contains_key(atom))?;
        let is_apart = pool[fact].sums().skip(1).all(|generator| pool[generator].get(unknown.0).is_none());
        (is_apart && pool.is_unknown(unknown) && !pool.is_reduct(unknown)).then_some(unknown)
    }
}

fn target(fact: Prop, pool: &Pool) -> Option<Sum> {
    match pool[fact] {
        Node::Span(target, _) | Node::Deducible(target, _) if fact.is_positive() => Some(target),
        _ => pool.equation(fact),
    }
}
