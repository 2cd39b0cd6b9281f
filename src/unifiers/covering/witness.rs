//! Reads a solution as a partition, components, and bounds on what may stand in what.
//!
//! Any components that keep those bounds give terms too. A class holds only the classes that are
//! older in the pool. A restricted term, and each class inside it, holds only such classes and
//! not the constant.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use crate::algebra::{Poly, Vector};
use crate::limits::Limited;
use crate::term::{Assignment, Atom, Evaluator, Kind, Node, atoms};
use crate::theory::Context;
use crate::unifiers::block::{Block, Partition};
use crate::unifiers::linear::{Components, Layout, Owner};

pub(super) struct Witness {
    pub partition: Partition,
    /// Those of the constants and the classes, in rising order.
    pub components: Components,
    /// The value of each class.
    instances: HashMap<Atom, Atom>,
    /// For each restricted constant, the classes inside the terms that it is kept out of.
    guarded: HashMap<Atom, HashSet<Atom>>,
}

impl Witness {
    pub fn new(
        solution: &Assignment,
        block: &Block,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Witness> {
        let mut evaluator = Evaluator::new(solution);
        let (mut classes, mut class_of) = (Vec::new(), HashMap::new());
        for &application in &block.applications {
            classes
                .push(*class_of.entry(evaluator.instance(application, pool, meter)?).or_insert(application));
        }
        let instances: HashMap<Atom, Atom> =
            class_of.iter().map(|(&instance, &class)| (class, instance)).collect();

        let mut guarded: HashMap<Atom, HashSet<Atom>> = HashMap::new();
        for &fact in &block.facts {
            if let Node::Occurs(constant, sum, _) = pool[fact] {
                let value = evaluator.value(sum, pool, meter)?;
                let inside = pool.atoms_below(atoms(&value), meter)?;
                guarded
                    .entry(constant)
                    .or_default()
                    .extend(inside.iter().filter_map(|atom| class_of.get(atom)));
            }
        }

        let mut entries: BTreeMap<Atom, Vec<(u32, Poly)>> = BTreeMap::new();
        for (unknown, coordinate) in block.unknowns.iter().zip(0..) {
            let value = &pool[solution.get(unknown).copied().unwrap_or_default()];
            meter.charge(4 * value.cost())?;
            for (atom, poly) in value.entries().iter().map(|(index, poly)| (Atom(*index), poly)) {
                let constant = matches!(pool[atom], Kind::Named(_)).then_some(atom);
                if let Some(own) = class_of.get(&atom).copied().or(constant) {
                    entries.entry(own).or_default().push((coordinate, poly.clone()));
                }
            }
        }
        let components =
            entries.into_iter().map(|(atom, entries)| (atom, Vector::from_iter(entries))).collect();
        Ok(Witness { partition: Partition(classes), components, instances, guarded })
    }

    /// Whether the bounds keep an atom out of the terms of this owner.
    pub fn bars(&self, atom: Atom, owner: Owner) -> bool {
        let instance = self.instances.get(&atom);
        let may_hold = |constant: Atom| {
            atom == constant || instance.is_some() && !self.guarded[&constant].contains(&atom)
        };
        match owner {
            Owner::Restriction(constant) => may_hold(constant),
            Owner::Class(class) => {
                instance.is_some_and(|instance| *instance >= self.instances[&class])
                    || self
                        .guarded
                        .iter()
                        .any(|(&constant, inside)| inside.contains(&class) && may_hold(constant))
            }
        }
    }

    /// The share of the components in each of the layout's pieces. The rest lies in M.
    pub fn within(&self, layout: &Layout) -> Components {
        let shares = layout.pieces.iter().map(|(atom, piece)| {
            let place = self.components.binary_search_by_key(atom, |component| component.0);
            let share = place.map(|place| piece.scope.widen(&piece.scope.narrow(&self.components[place].1)));
            (*atom, share.unwrap_or_default())
        });
        shares.collect()
    }
}
