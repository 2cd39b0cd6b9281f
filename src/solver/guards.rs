//! Turns the choices among what the attacker is given into guarded outputs.
//!
//! (ite p s t) gives s under the guard p, and t under its negation. A condition that is no Boolean unknown gets a
//! hidden one, with a definition that makes them equivalent.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

use super::graph::{Graph, Op};
use super::handle::Id;
use super::lower::Lowered;
use crate::term::{Atom, Kind, Node, Pool, Prop, Sum};

#[derive(Default)]
pub(super) struct Guards {
    /// For an unsigned condition, its hidden unknown.
    hidden: HashMap<Prop, Atom>,
    conditions: HashMap<Atom, Prop>,
}

/// The choices that are among the terms, or among the branches of those choices, in rising order.
pub(super) fn choices(graph: &Graph, terms: &[Id]) -> BTreeSet<Id> {
    let (mut found, mut pending) = (BTreeSet::new(), terms.to_vec());
    while let Some(id) = pending.pop() {
        if graph[id].op == Op::Select && found.insert(id) {
            pending.extend(&graph[id].arguments[1..]);
        }
    }
    found
}

impl Guards {
    /// `parts` has the conditions of the choices, and every term that is no choice.
    pub fn outputs(
        &mut self,
        graph: &Graph,
        known: &[Id],
        parts: &HashMap<Id, Lowered>,
        definitions: &mut Vec<Prop>,
        pool: &mut Pool,
    ) -> Vec<(Prop, Sum)> {
        // A choice comes after its branches, so all the ways to reach the last term are known.
        let mut ways = BTreeMap::from_iter(known.iter().map(|&id| (id, vec![Prop::TRUE])));
        let mut outputs = Vec::new();
        while let Some((id, conditions)) = ways.pop_last() {
            if let (Op::Select, &[test, then, otherwise]) = (graph[id].op, &graph[id].arguments[..]) {
                let reached = pool.or(conditions);
                for (branch, test) in [(then, parts[&test].prop), (otherwise, !parts[&test].prop)] {
                    ways.entry(branch).or_default().push(pool.and([reached, test]));
                }
            } else if parts[&id].sum != Sum::ZERO {
                outputs.extend(
                    conditions.into_iter().map(|it| (self.guard(it, definitions, pool), parts[&id].sum)),
                );
            }
        }
        outputs
    }

    /// The hidden unknowns among the guards of a formula, with their conditions.
    pub fn hidden_in(&self, formula: Prop, pool: &Pool) -> Vec<(Atom, Prop)> {
        pool.mentions(formula).filter_map(|atom| Some((atom, *self.conditions.get(&atom)?))).collect()
    }

    fn guard(&mut self, condition: Prop, definitions: &mut Vec<Prop>, pool: &mut Pool) -> Prop {
        let plain = condition.positive();
        if plain == Prop::TRUE || matches!(pool[plain], Node::Boolean(_)) {
            return condition;
        }
        let unknown = *self.hidden.entry(plain).or_insert_with(|| pool.fresh(Kind::Boolean));
        self.conditions.insert(unknown, plain);
        let guard = pool.boolean(unknown);
        definitions.push(pool.ite(guard, plain, !plain));
        guard.signed(condition.is_positive())
    }
}
