//! The facts of a block as affine forms, and the parts into which they split the coordinates.
//!
//! Each class of equal applications acts as one more constant. Its applications' arguments are
//! equal, which gives equations. What may stand *inside* an argument is left to the caller.

use std::ops::Range;

use hashbrown::HashMap;

use super::Scope;
use super::row::{Holder, Owner, Row};
use crate::algebra::{Accumulator, Poly, Vector};
use crate::automaton::{Component, Form};
use crate::limits::{Limited, Meter, Stop};
use crate::links::Links;
use crate::term::{Atom, Node, Pool, Sum, Test};
use crate::theory::Context;
use crate::unifiers::block::{Block, Partition};

/// Coordinates that the constraints tie together, with the numbers of those constraints.
#[derive(Default)]
pub(in crate::unifiers) struct Part {
    coordinates: Vec<u32>,
    pub equations: Vec<usize>,
    groups: Vec<usize>,
    pub holders: Vec<usize>,
}

/// What has a coordinate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::unifiers) enum Coordinates {
    Unknowns,
    /// The holders follow the unknowns, in their order.
    UnknownsAndHolders,
}

pub(in crate::unifiers) struct System {
    pub partition: Partition,
    pub equations: Vec<Row>,
    /// Terms whose summands must stay disjoint.
    pub groups: Vec<Row>,
    pub disequations: Vec<Row>,
    pub holders: Vec<Holder>,
    pub parts: Vec<Part>,
    /// The part of each coordinate.
    pub part_of: Vec<usize>,
    /// The holders that are each class's arguments.
    arguments: HashMap<Atom, Range<usize>>,
}

impl System {
    /// The block must have a solution with this partition: constraints without unknowns join no part.
    pub fn new(
        block: &Block,
        partition: Partition,
        coordinates: Coordinates,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<System> {
        let (equations, groups, disequations, holders, parts, part_of, arguments) = Default::default();
        let mut system =
            System { partition, equations, groups, disequations, holders, parts, part_of, arguments };
        system.add_applications(block, pool, meter)?;
        system.add_facts(block, pool, meter)?;
        let mut width = block.unknowns.len();
        if coordinates == Coordinates::UnknownsAndHolders {
            for holder in &mut system.holders {
                let term = std::mem::replace(&mut holder.row, Row::coordinate(width as u32));
                system.equations.push(term.plus(&holder.row, meter)?);
                width += 1;
            }
        }
        system.split(width, meter)?;
        Ok(system)
    }

    fn row(&self, sum: Sum, block: &Block, pool: &Pool, meter: &mut Meter) -> Limited<Row> {
        let (mut unknowns, mut atoms) = (Accumulator::default(), Accumulator::default());
        meter.charge(pool[sum].cost())?;
        for (index, poly) in pool[sum].entries() {
            match block.coordinate(Atom(*index)) {
                Some(coordinate) => unknowns.add(coordinate, poly.clone()),
                None => atoms.add(self.partition.class(Atom(*index), block).0, poly.clone()),
            }
        }
        Ok(Row { unknowns: unknowns.finish(meter)?, atoms: atoms.finish(meter)? })
    }

    fn add_applications(&mut self, block: &Block, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        for &application in &block.applications {
            let (class, first) = (self.partition.class(application, block), self.holders.len());
            for (place, &sum) in pool.arguments(application).iter().enumerate() {
                let row = self.row(sum, block, pool, meter)?;
                if class == application {
                    self.holders.push(Holder { owner: Owner::Class(class), sum, row });
                } else {
                    self.equations.push(row.plus(&self.arguments(class)[place].row, meter)?);
                }
            }
            self.arguments.entry(class).or_insert(first..self.holders.len());
        }
        Ok(())
    }

    fn add_facts(&mut self, block: &Block, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        for &fact in &block.facts {
            let (Node::Test(_, sum, None) | Node::Occurs(_, sum, _)) = pool[fact] else {
                return Err(Stop::Fault);
            };
            let row = self.row(sum, block, pool, meter)?;
            match (&pool[fact], fact.is_positive()) {
                (Node::Test(Test::Zero, ..), true) => self.equations.push(row),
                (Node::Test(Test::Zero, ..), false) => self.disequations.push(row),
                (Node::Test(Test::Disjoint, ..), true) => self.groups.push(row),
                (&Node::Occurs(constant, ..), false) => {
                    self.holders.push(Holder { owner: Owner::Restriction(constant), sum, row });
                }
                _ => return Err(Stop::Fault),
            }
        }
        Ok(())
    }

    fn split(&mut self, width: usize, meter: &mut Meter) -> Limited<()> {
        let mut links = Links::new(width);
        for row in
            self.equations.iter().chain(&self.groups).chain(self.holders.iter().map(|holder| &holder.row))
        {
            meter.charge(2 * row.unknowns.cost())?;
            links.join(row.unknowns.indices());
        }
        let mut parts: Vec<Part> = Vec::new();
        for coordinate in 0..width as u32 {
            meter.charge(4)?;
            let part = self.part_of.get(links.root(coordinate) as usize).copied().unwrap_or(parts.len());
            parts.resize_with(parts.len().max(part + 1), Part::default);
            parts[part].coordinates.push(coordinate);
            self.part_of.push(part);
        }
        let placed = |(number, row): (usize, &Row)| Some((self.parts_in(row).next()?, number));
        for (part, number) in self.equations.iter().enumerate().filter_map(placed) {
            parts[part].equations.push(number);
        }
        for (part, number) in self.groups.iter().enumerate().filter_map(placed) {
            parts[part].groups.push(number);
        }
        for (part, number) in self.holders.iter().map(|holder| &holder.row).enumerate().filter_map(placed) {
            parts[part].holders.push(number);
        }
        self.parts = parts;
        Ok(())
    }

    /// The part of each coordinate in a row.
    pub fn parts_in<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = usize> + 'a {
        row.unknowns.indices().map(|coordinate| self.part_of[coordinate as usize])
    }

    pub fn arguments(&self, class: Atom) -> &[Holder] {
        &self.holders[self.arguments[&class].clone()]
    }

    /// Whether a holder is a term that a restriction keeps this very atom out of.
    pub fn restricts(&self, atom: Atom, holder: usize) -> bool {
        self.holders[holder].owner == Owner::Restriction(atom)
    }

    /// Rows that are all 0 exactly when two classes of one symbol are equal.
    pub fn differences(&self, a: Atom, b: Atom, meter: &mut Meter) -> Limited<Vec<Row>> {
        self.arguments(a).iter().zip(self.arguments(b)).map(|(a, b)| a.row.plus(&b.row, meter)).collect()
    }

    /// The pairs, among classes of one symbol, that must differ for all to do so. Two whose arguments
    /// take the same from the coordinates can become equal only after some older classes have.
    pub fn rivals(&self, classes: &[Atom], meter: &mut Meter) -> Limited<Vec<(Atom, Atom)>> {
        let (mut numbers, mut kinds, mut pairs) = (HashMap::new(), Vec::<Vec<Atom>>::new(), Vec::new());
        for &class in classes {
            let taken: Vec<&Vector> =
                self.arguments(class).iter().map(|holder| &holder.row.unknowns).collect();
            let own = *numbers.entry(taken).or_insert(kinds.len());
            kinds.resize_with(numbers.len(), Vec::new);
            for (_, others) in kinds.iter().enumerate().filter(|(kind, _)| *kind != own) {
                meter.charge(2 + others.len())?;
                pairs.extend(others.iter().map(|&other| (other, class)));
            }
            kinds[own].push(class);
        }
        Ok(pairs)
    }

    /// The equations and groups of some parts, in the component of an atom or else of a parameter.
    pub fn component(
        &self,
        parts: &[usize],
        atom: Option<Atom>,
        meter: &mut Meter,
    ) -> Limited<(Scope, Component)> {
        let parts = || parts.iter().map(|&part| &self.parts[part]);
        let scope = Scope::new(parts().flat_map(|part| &part.coordinates).copied().collect());
        let mut component = Component { width: scope.coordinates().len(), ..Component::default() };
        for row in parts().flat_map(|part| &part.equations).map(|&number| &self.equations[number]) {
            meter.charge(4 * row.unknowns.cost())?;
            component.equations.push(row.form(atom, &scope));
        }
        for &number in parts().flat_map(|part| &part.groups) {
            let Form { unknowns, constant } = self.groups[number].form(atom, &scope);
            meter.reserve(unknowns.weight() * 2 * size_of::<Form>())?;
            meter.charge(8 * unknowns.weight())?;
            let summand = |(index, power)| Form::linear(Vector::single(index, Poly::monomial(power)));
            let mut group: Vec<Form> = unknowns.summands().map(summand).collect();
            group.extend((!constant.is_zero()).then(|| Form { unknowns: Vector::default(), constant }));
            component.groups.extend((group.len() > 1).then_some(group));
        }
        Ok((scope, component))
    }
}
