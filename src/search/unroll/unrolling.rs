//! One unrolling of a block: its clauses, and the way back from a model of them.

use hashbrown::HashMap;

use super::gates;
use super::steps::{Steps, by_power};
use crate::algebra::{Poly, Vector};
use crate::limits::{Counter, Limited};
use crate::search::Context;
use crate::search::block::Block;
use crate::search::branch::{Candidate, Settled, Values};
use crate::search::sat::{Lit, Skeleton};
use crate::term::{Assignment, Atom, Kind, Node, Pool, Prop, Sum, Test};

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// Whether the unknowns are 0 past the last step. Otherwise nothing is said of what comes there.
    pub is_closed: bool,
    pub steps: usize,
    pub parameters: usize,
}

pub(super) struct Unrolling {
    pub shape: Shape,
    pub skeleton: Skeleton,
    steps: Steps,
    /// The atoms of the first slots, in rising order.
    named: Vec<Atom>,
    /// In an open unrolling: for each demand, the literal that it is met out of sight.
    pub escapes: HashMap<Prop, Lit>,
}

impl Unrolling {
    pub fn new(shape: Shape, block: &Block, fixed: &[Prop], context: &mut Context) -> Limited<Unrolling> {
        let named: Vec<Atom> =
            block.atoms.iter().copied().filter(|&atom| !context.pool.is_unknown(atom)).collect();
        let steps = Steps::new(shape.steps, named.len() + shape.parameters);
        let mut unrolling =
            Unrolling { shape, skeleton: Skeleton::new(fixed), steps, named, escapes: HashMap::new() };
        for slot in 0..unrolling.named.len() {
            unrolling.house(slot, context)?;
        }
        Ok(unrolling)
    }

    /// Whether it is no smaller than the shape, and has a slot for each named atom of the block.
    pub fn covers(&self, shape: Shape, block: &Block, pool: &Pool) -> bool {
        let has_slot = |&atom: &Atom| pool.is_unknown(atom) || self.steps.homes.contains_key(&atom);
        self.shape.steps >= shape.steps
            && self.shape.parameters >= shape.parameters
            && block.atoms.iter().all(has_slot)
    }

    pub fn is_bloated(&self) -> bool {
        self.skeleton.sat.is_bloated()
    }

    /// A solution within a closed unrolling. Cycles, collisions and deep occurrences are ruled out as they come.
    pub fn find_solution(
        &mut self,
        block: &Block,
        assumed: &[Prop],
        context: &mut Context,
    ) -> Limited<Option<Assignment>> {
        let assumptions = self.assume(assumed, context)?;
        loop {
            self.define_leaves(context)?;
            if !self.skeleton.sat.solve(&assumptions, context)? {
                return Ok(None);
            }
            let literals = self.skeleton.implicant(&block.facts, &[], context)?;
            match self.candidate(context)?.judge(&literals, block, context)? {
                Ok(model) => return Ok(Some(model)),
                Err(lemmas) => {
                    context.meter.count(Counter::Lemmas, lemmas.len());
                    lemmas.iter().for_each(|lemma| self.skeleton.add_lemma(lemma, Lit::TRUE));
                }
            }
        }
    }

    /// The literals that switch these facts on.
    pub fn assume(&mut self, facts: &[Prop], context: &mut Context) -> Limited<Vec<Lit>> {
        let literals = facts.iter().map(|&fact| self.skeleton.literal(fact)).collect();
        self.define_leaves(context)?;
        Ok(literals)
    }

    /// Puts an atom in its own slot, or in that of an earlier application with equal arguments.
    fn house(&mut self, slot: usize, context: &mut Context) -> Limited<()> {
        let Context { pool, meter, .. } = context;
        let (atom, mut homes) = (self.named[slot], Vec::new());
        let earlier = if pool.symbol(atom).is_some() { &self.named[..slot] } else { &[] };
        meter.charge(10 + earlier.len())?;
        for (other_slot, &other) in earlier.iter().enumerate() {
            if !pool.may_become(atom, other) || pool.is_ground_atom(atom) && pool.is_ground_atom(other) {
                continue;
            }
            let is_here = self.skeleton.sat.variable();
            let other_is_home = self.steps.homes[&other].last().map_or(Lit::FALSE, |home| home.1);
            self.skeleton.sat.clause([!is_here, other_is_home]);
            for place in 0..pool.arguments(atom).len() {
                let equal = pool.equal(pool.arguments(atom)[place], pool.arguments(other)[place], meter)?;
                let equal = self.skeleton.literal(equal);
                self.skeleton.sat.clause([!is_here, equal]);
            }
            homes.push((other_slot, is_here));
        }
        homes.push((slot, if homes.is_empty() { Lit::TRUE } else { self.skeleton.sat.variable() }));
        let choices: Vec<Lit> = homes.iter().map(|home| home.1).collect();
        gates::require_pass(&mut self.skeleton.sat, Test::Disjoint, &choices, [Lit::TRUE; 2]);
        self.skeleton.sat.clause(choices);
        self.steps.homes.insert(atom, homes);
        Ok(())
    }

    fn define_leaves(&mut self, context: &mut Context) -> Limited<()> {
        while let Some((prop, literal)) = self.skeleton.next_leaf(context)? {
            let defined = match context.pool[prop] {
                Node::Test(test, sum, component) => {
                    self.define(prop, literal, (test, prop.is_positive()), sum, component, context)
                }
                Node::Occurs(constant, sum) if !prop.is_positive() => {
                    self.define(prop, literal, (Test::Zero, true), sum, Some(constant), context)
                }
                _ => Ok(()),
            };
            defined.inspect_err(|_| self.skeleton.put_back(prop, literal))?;
        }
        Ok(())
    }

    /// Makes the literal imply that the test passes in every column, or fails in some.
    fn define(
        &mut self,
        prop: Prop,
        literal: Lit,
        (test, passes): (Test, bool),
        sum: Sum,
        component: Option<Atom>,
        context: &mut Context,
    ) -> Limited<()> {
        let Context { pool, meter, .. } = context;
        let (sat, mut failures) = (&mut self.skeleton.sat, vec![!literal]);
        let slots = match component {
            Some(atom) => self.steps.homes[&atom].clone(),
            None => (0..self.steps.slots).map(|slot| (slot, Lit::TRUE)).collect(),
        };
        for (slot, is_seen) in slots {
            let columns = self.steps.columns(&pool[sum], slot, sat, pool);
            for (_, bits) in
                by_power(&columns).take_while(|column| self.shape.is_closed || column.0 < self.shape.steps)
            {
                meter.charge(10 * bits.len())?;
                match passes {
                    true => gates::require_pass(sat, test, &bits, [literal, is_seen]),
                    false => failures.push(gates::failure(sat, test, &bits, is_seen)),
                }
            }
        }
        if !passes {
            failures.extend(
                (!self.shape.is_closed).then(|| *self.escapes.entry(prop).or_insert_with(|| sat.variable())),
            );
            sat.clause(failures);
        }
        Ok(())
    }

    /// Reads the last model.
    fn candidate(&self, context: &mut Context) -> Limited<Candidate> {
        let (sat, mut settled) = (&self.skeleton.sat, Settled::default());
        let mut slot_atoms = Vec::with_capacity(self.steps.slots);
        for slot in 0..self.steps.slots {
            let atom = self.named.get(slot).copied();
            settled.applications.extend(atom.filter(|&atom| context.pool.symbol(atom).is_some()));
            let home = atom.and_then(|atom| self.steps.homes[&atom].iter().find(|home| sat.holds(home.1)));
            match atom.zip(home) {
                Some((atom, home)) if home.0 == slot => slot_atoms.push(atom),
                moved => {
                    moved.inspect(|(atom, home)| {
                        settled.suppose_equal(*atom, self.named[home.0], &mut context.pool)
                    });
                    slot_atoms.push(context.pool.fresh(Kind::Parameter));
                }
            }
        }
        let mut values = Values::new();
        settled.unknowns = self.steps.unknowns();
        for &unknown in &settled.unknowns {
            let entries = slot_atoms.iter().enumerate().map(|(slot, atom)| {
                Ok((atom.0, Poly::from_powers(&self.steps.powers(unknown, slot, sat, context)?)))
            });
            values.insert(unknown, entries.collect::<Limited<Vector>>()?);
        }
        Ok(Candidate { settled, values })
    }
}
