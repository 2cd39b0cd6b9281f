//! Puts the atoms of a block in the order in which the facts define them.
//!
//! An application comes after the atoms in its arguments, and a reduct after its application. Any other unknown comes
//! after a span, a `deducible` or an equation that has it in the target, and no other atom without a time.
//!
//! So in every solution, each atom at any depth of a value is the instance of an application that is no later, or else
//! a constant, a parameter, or something that the attacker has composed. For a rule gives only a subterm or a ground
//! term; the reduct of one that builds its right side gets no time.
//!
//! Among such orders it takes that of the game, however the facts are sorted. The *round* of an unknown is one more
//! than that of any unknown that it rests on. An application comes in the last round that it can: just before it is
//! needed.

use std::collections::VecDeque;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::IndexMap;

use super::block::SearchBlock;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Node, Pool, Prop, Sum, atoms};

#[derive(Clone, Copy)]
pub(super) enum Event {
    /// Every atom of the fact has its time.
    Fact(Prop),
    /// An application that is written in the facts, and is not just a part of a rule's pattern.
    Application(Atom),
    /// The definition of a reduct.
    Reduct { reduct: Atom, definition: Prop },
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
            if let Some(application) = pool.reduced(reduct) {
                this.applications.insert(reduct, application);
                kept.insert(pool.same(reduct, application), reduct);
            }
        }
        let (mut definitions, mut waiters, mut written) = (HashMap::new(), Vec::new(), Vec::new());
        for &fact in &block.facts {
            let defined =
                pool.disjuncts(fact).and_then(|mut options| options.find(|it| kept.contains_key(it)));
            if defined.is_some_and(|option| definitions.try_insert(kept[&option], fact).is_ok()) {
                continue;
            }
            let predicates = pool.predicates(&[fact], meter)?;
            let needed = Vec::from_iter(
                predicates
                    .iter()
                    .flat_map(|&predicate| pool.mentions(predicate))
                    .filter(|&it| !pool.is_boolean(it)),
            );
            written.extend(&needed);
            waiters.extend(target(fact, pool).map(|_| (Waiter::Definer(fact), needed.clone())));
            waiters.push((Waiter::Fact(fact), needed));
        }
        let rights = pool.all_rules().iter().map(|rule| rule.right).filter(|&right| pool.is_ground(right));
        let rights = Vec::from_iter(rights.flat_map(|right| atoms(&pool[right])));
        written.extend(&rights);
        let (mut seen, mut all) = (HashSet::new(), Vec::new());
        while let Some(atom) = written.pop() {
            meter.charge(2)?;
            if seen.insert(atom) {
                written.extend(pool.children(atom).chain(this.applications.get(&atom).copied()));
                all.push(atom);
            }
        }
        all.sort_unstable();
        for atom in all {
            match this.applications.get(&atom) {
                Some(&application) if !pool.may_build(application, meter)? => {
                    waiters.push((Waiter::Atom(atom), vec![application]))
                }
                None if pool.symbol(atom).is_some() || pool.is_ground_atom(atom) => {
                    waiters.push((Waiter::Atom(atom), pool.children(atom).collect()))
                }
                _ => {}
            }
        }

        let (mut missing, mut watchers) = (Vec::new(), HashMap::<Atom, Vec<usize>>::new());
        let mut ready = VecDeque::new();
        for (number, (waiter, needed)) in waiters.iter_mut().enumerate() {
            meter.charge(10 + 4 * needed.len())?;
            needed.sort_unstable();
            needed.dedup();
            needed.iter().for_each(|&atom| watchers.entry(atom).or_default().push(number));
            missing.push(needed.len().saturating_sub(usize::from(matches!(waiter, Waiter::Definer(_)))));
            ready.extend((missing[number] == 0).then_some(number));
        }
        // Each atom, after those that it needs. And each fact, with the atoms that it needs.
        let (mut order, mut facts) = (Order::default(), Vec::new());
        while let Some(number) = ready.pop_front() {
            meter.charge(20)?;
            let (waiter, needed) = &waiters[number];
            let atom = match *waiter {
                Waiter::Atom(atom) => Some(atom),
                Waiter::Definer(fact) => defined_by(fact, &order, pool),
                Waiter::Fact(fact) => {
                    facts.push((fact, &needed[..]));
                    None
                }
            };
            let Some(atom) = atom else { continue };
            order.insert(atom, (matches!(waiter, Waiter::Definer(_)), &needed[..]));
            for number in watchers.remove(&atom).unwrap_or_default() {
                ready.extend((missing[number] == 1).then_some(number));
                missing[number] = missing[number].saturating_sub(1);
            }
        }
        // A ground right side may be the value of any reduct.
        let mut first = HashSet::<Atom>::from_iter(pool.atoms_below(rights, meter)?);
        first.extend(order.keys().filter(|&&it| !pool.takes_a_value(it) && pool.symbol(it).is_none()));
        let atoms = by_rounds(&order, &facts, &first);
        this.times.extend(atoms.iter().copied().zip(0..));
        // A fact goes first, so that it is known by the time of the next application.
        let mut events = Vec::new();
        for (fact, needed) in facts {
            events.push((needed.iter().map(|it| this.times[it]).max(), Event::Fact(fact)));
        }
        for (time, &atom) in atoms.iter().enumerate() {
            let reduct = definitions.get(&atom).map(|&definition| Event::Reduct { reduct: atom, definition });
            let own = reduct.or(pool.symbol(atom).map(|_| Event::Application(atom)));
            events.extend(own.map(|event| (Some(time), event)));
        }
        events.sort_by_key(|(time, event)| (*time, matches!(event, Event::Fact(_))));
        this.events.extend(events.into_iter().map(|it| it.1));
        Ok(this)
    }
}

/// For each atom, whether a fact defines it, and the atoms that it needs. Those come before it, or are itself.
type Order<'a> = IndexMap<Atom, (bool, &'a [Atom]), DefaultHashBuilder>;

/// Sorts the atoms by their rounds. The `first` are needed from the start, and a fact needs its atoms as soon as it
/// can.
fn by_rounds(order: &Order<'_>, facts: &[(Prop, &[Atom])], first: &HashSet<Atom>) -> Vec<Atom> {
    let mut earliest = HashMap::<Atom, usize>::new();
    let latest_of = |atoms: &[Atom], rounds: &HashMap<Atom, usize>| {
        atoms.iter().filter_map(|it| rounds.get(it)).max().copied().unwrap_or(0)
    };
    for (&atom, &(is_defined, needed)) in order {
        earliest.insert(atom, latest_of(needed, &earliest) + usize::from(is_defined));
    }
    let mut rounds = HashMap::<Atom, usize>::from_iter(order.keys().map(|&atom| (atom, usize::MAX)));
    let need = |atoms: &[Atom], round: usize, rounds: &mut HashMap<Atom, usize>| {
        for &atom in atoms {
            rounds.entry(atom).and_modify(|its| *its = round.min(*its));
        }
    };
    facts.iter().for_each(|(_, needed)| need(needed, latest_of(needed, &earliest), &mut rounds));
    for (&atom, &(is_defined, needed)) in order.iter().rev() {
        need(needed, if is_defined { earliest[&atom] - 1 } else { rounds[&atom] }, &mut rounds);
        rounds.extend(is_defined.then_some((atom, earliest[&atom])));
    }
    let mut atoms = Vec::from_iter(order.keys().copied());
    atoms.sort_by_key(|atom| (!first.contains(atom), rounds[atom].max(earliest[atom]), !order[atom].0));
    atoms
}

/// The one atom of the fact that is not in the order, if it is an unknown that only the target holds.
fn defined_by(fact: Prop, order: &Order<'_>, pool: &Pool) -> Option<Atom> {
    let unknown = atoms(&pool[target(fact, pool)?]).find(|atom| !order.contains_key(atom))?;
    let is_apart = pool[fact].sums().skip(1).all(|generator| pool[generator].get(unknown.0).is_none());
    (is_apart && pool.is_unknown(unknown) && !pool.is_reduct(unknown)).then_some(unknown)
}

fn target(fact: Prop, pool: &Pool) -> Option<Sum> {
    match pool[fact] {
        Node::Span(target, _) | Node::Deducible(target, _) if fact.is_positive() => Some(target),
        _ => pool.equation(fact),
    }
}
