//! The plain evaluator: substitutes, normalises and compares. Every answer passes through it.
//!
//! It applies no rule, since the formulas that it gets are [flat](super::flatten).

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::{Atom, Kind, Node, Pool, Prop, Saturation, Stage, Sum, Test, atoms};
use crate::algebra::{Accumulator, Echelon, Vector};
use crate::limits::{Limited, Meter};

/// Values of unknowns. A missing term is 0, and a missing atomic unknown has its default. A Boolean is true when its
/// value is not 0.
pub(crate) type Assignment = HashMap<Atom, Sum>;

/// Which atoms an evaluator replaces.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Every unknown.
    Total,
    /// The unknowns that the assignment lists.
    Partial,
    /// Every unknown, and the constants and parameters that the assignment lists.
    Renaming,
}

pub(crate) struct Evaluator<'a> {
    assignment: &'a Assignment,
    mode: Mode,
    instances: HashMap<Atom, Atom>,
    truths: HashMap<Prop, bool>,
    occurrences: HashMap<(Atom, Atom), bool>,
    /// By the terms that the attacker is given, as they are written.
    saturations: HashMap<Vec<Sum>, Saturation>,
}

impl<'a> Evaluator<'a> {
    pub fn new(assignment: &'a Assignment) -> Self {
        let (instances, truths, occurrences, saturations) = Default::default();
        Evaluator { assignment, mode: Mode::Total, instances, truths, occurrences, saturations }
    }

    /// An evaluator that replaces any constants and parameters that the assignment lists.
    pub fn renaming(assignment: &'a Assignment) -> Self {
        Evaluator { mode: Mode::Renaming, ..Evaluator::new(assignment) }
    }

    /// An evaluator that leaves an unknown as it is unless the assignment lists it.
    pub fn partial(assignment: &'a Assignment) -> Self {
        Evaluator { mode: Mode::Partial, ..Evaluator::new(assignment) }
    }

    /// The normal form of the sum's instance.
    pub fn value(&mut self, sum: Sum, pool: &mut Pool, meter: &mut Meter) -> Limited<Vector> {
        let missing = self.missing(atoms(&pool[sum]), pool).collect();
        self.instantiate(missing, pool, meter)?;
        self.substitute(sum, pool, meter)
    }

    /// The instance of a constant, an application or an atomic unknown.
    pub fn instance(&mut self, atom: Atom, pool: &mut Pool, meter: &mut Meter) -> Limited<Atom> {
        let missing = self.missing([atom].into_iter(), pool).collect();
        self.instantiate(missing, pool, meter)?;
        Ok(match self.image(atom, pool) {
            Ok(value) => pool.only_atom(value).unwrap_or(atom),
            Err(instance) => instance,
        })
    }

    /// The places of some generators whose instances add up to the target's, if any do.
    pub fn recipe(
        &mut self,
        target: Sum,
        generators: &[Sum],
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<Option<Vec<u32>>> {
        let target = self.value(target, pool, meter)?;
        if target.is_zero() {
            return Ok(Some(Vec::new()));
        }
        let values = generators.iter().map(|&generator| self.value(generator, pool, meter));
        let values: Vec<Vector> = values.collect::<Limited<_>>()?;
        Echelon::spanning(&values, meter)?.recipe(&target, meter)
    }

    pub fn all_hold(&mut self, formulas: &[Prop], pool: &mut Pool, meter: &mut Meter) -> Limited<bool> {
        for &formula in formulas {
            if !self.holds(formula, pool, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn holds(&mut self, formula: Prop, pool: &mut Pool, meter: &mut Meter) -> Limited<bool> {
        if pool[formula].parts().is_empty() {
            return Ok(self.node_holds(formula, pool, meter)? == formula.is_positive());
        }
        let mut pending = vec![formula.positive()];
        while let Some(&prop) = pending.last() {
            let waiting = pending.len();
            if !self.truths.contains_key(&prop) {
                let parts = pool[prop].parts().iter().map(|part| part.positive());
                pending.extend(parts.filter(|part| !self.truths.contains_key(part)));
                if pending.len() > waiting {
                    continue;
                }
                let truth = self.node_holds(prop, pool, meter)?;
                self.truths.insert(prop, truth);
            }
            pending.pop();
        }
        Ok(self.known(formula))
    }

    /// Whether `constant` is in the ground atom `root`, at any depth.
    pub fn contains(&mut self, constant: Atom, root: Atom, pool: &Pool, meter: &mut Meter) -> Limited<bool> {
        let mut pending = vec![root];
        while let Some(&atom) = pending.last() {
            meter.charge(3)?;
            let waiting = pending.len();
            if !self.occurrences.contains_key(&(constant, atom)) {
                pending.extend(
                    pool.children(atom).filter(|&child| !self.occurrences.contains_key(&(constant, child))),
                );
                if pending.len() > waiting {
                    continue;
                }
                let found =
                    atom == constant || pool.children(atom).any(|child| self.occurrences[&(constant, child)]);
                self.occurrences.insert((constant, atom), found);
            }
            pending.pop();
        }
        Ok(self.occurrences[&(constant, root)])
    }

    fn known(&self, prop: Prop) -> bool {
        self.truths[&prop.positive()] == prop.is_positive()
    }

    /// The truth of a node whose parts are known.
    fn node_holds(&mut self, prop: Prop, pool: &mut Pool, meter: &mut Meter) -> Limited<bool> {
        meter.charge(4 + pool[prop].parts().len())?;
        Ok(match pool[prop] {
            Node::And(ref parts) => parts.iter().all(|&part| self.known(part)),
            Node::Xor([a, b]) => self.known(a) != self.known(b),
            Node::Boolean(unknown) => self.assignment.get(&unknown).is_some_and(|&value| value != Sum::ZERO),
            Node::Test(test, sum, component) => self.passes(test, sum, component, pool, meter)?,
            Node::Span(target, ref generators) => {
                self.recipe(target, &generators.clone(), pool, meter)?.is_some()
            }
            Node::Deducible(target, ref stage) => self.is_deducible(target, &stage.clone(), pool, meter)?,
            Node::Step(..) => true,
            Node::Within(sum, sort) => {
                atoms(&self.value(sum, pool, meter)?).all(|atom| pool.sorts().is_below(pool.sort(atom), sort))
            }
            Node::Occurs(constant, sum, _) => {
                let mut found = false;
                for atom in atoms(&self.value(sum, pool, meter)?) {
                    found = found || self.contains(constant, atom, pool, meter)?;
                }
                found
            }
        })
    }

    /// The steps that a stage excludes only guide the search, and are allowed here.
    fn is_deducible(
        &mut self,
        target: Sum,
        stage: &Stage,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<bool> {
        let mut given = Vec::new();
        for (guard, term) in stage.knowledge.outputs() {
            given.extend(self.holds(guard, pool, meter)?.then_some(term));
        }
        // A saturation that a limit ends is dropped.
        let mut saturation = match self.saturations.remove(&given) {
            Some(saturation) => saturation,
            None => {
                let values = given.iter().map(|&term| self.value(term, pool, meter));
                Saturation::new(&values.collect::<Limited<Vec<_>>>()?, pool, meter)?
            }
        };
        let target = self.value(target, pool, meter)?;
        let is_deducible = saturation.derive(&target, pool, meter)?.is_some();
        self.saturations.insert(given, saturation);
        Ok(is_deducible)
    }

    fn passes(
        &mut self,
        test: Test,
        sum: Sum,
        component: Option<Atom>,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<bool> {
        let component = component.map(|atom| self.instance(atom, pool, meter)).transpose()?;
        let weight = |vector: &Vector| match component {
            Some(atom) => vector.get(atom.0).map_or(0, |poly| poly.weight()),
            None => vector.weight(),
        };
        let left = weight(&self.value(sum, pool, meter)?);
        if test == Test::Zero {
            return Ok(left == 0);
        }
        // The summands' instances are disjoint exactly when none of their summands cancels.
        let written = pool[sum].entries().iter().map(|(index, poly)| {
            poly.weight()
                * match self.image(Atom(*index), pool) {
                    Ok(value) => weight(&pool[value]),
                    Err(atom) => usize::from(component.is_none_or(|component| component == atom)),
                }
        });
        Ok(written.sum::<usize>() == left)
    }

    /// The applications among `atoms` whose instances are yet to be built.
    fn missing<'p>(
        &'p self,
        atoms: impl Iterator<Item = Atom> + 'p,
        pool: &'p Pool,
    ) -> impl Iterator<Item = Atom> + 'p {
        atoms.filter(move |&atom| {
            pool.symbol(atom).is_some()
                && (self.mode == Mode::Renaming || !pool.is_ground_atom(atom))
                && !self.instances.contains_key(&atom)
        })
    }

    fn instantiate(
        &mut self,
        mut pending: SmallVec<[Atom; 8]>,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        while let Some(&atom) = pending.last() {
            let waiting = pending.len();
            if let (false, Kind::Application(symbol, arguments)) =
                (self.instances.contains_key(&atom), &pool[atom])
            {
                pending.extend(self.missing(pool.children(atom), pool));
                if pending.len() > waiting {
                    continue;
                }
                let (symbol, mut arguments) = (*symbol, arguments.clone());
                for argument in &mut arguments {
                    let value = self.substitute(*argument, pool, meter)?;
                    *argument = pool.sum(value);
                }
                meter.charge(20)?;
                self.instances.insert(atom, pool.apply(symbol, arguments));
            }
            pending.pop();
        }
        Ok(())
    }

    /// What an atom becomes: a sum, or else an atom.
    fn image(&self, atom: Atom, pool: &Pool) -> Result<Sum, Atom> {
        match pool[atom] {
            Kind::Unknown | Kind::Atomic(_) if self.mode == Mode::Partial => {
                self.assignment.get(&atom).copied().ok_or(atom)
            }
            Kind::Atomic(default) => self.assignment.get(&atom).copied().ok_or(default),
            Kind::Unknown => Ok(self.assignment.get(&atom).copied().unwrap_or_default()),
            Kind::Application(..) => Err(self.instances.get(&atom).copied().unwrap_or(atom)),
            _ if self.mode == Mode::Renaming => self.assignment.get(&atom).copied().ok_or(atom),
            _ => Err(atom),
        }
    }

    fn substitute(&self, sum: Sum, pool: &Pool, meter: &mut Meter) -> Limited<Vector> {
        let mut total = Accumulator::default();
        for (index, poly) in pool[sum].entries() {
            match self.image(Atom(*index), pool) {
                Ok(value) => total.add_scaled(poly, &pool[value], meter)?,
                Err(atom) => total.add(atom.0, poly.clone()),
            }
        }
        total.finish(meter)
    }
}

impl Pool {
    /// What the evaluator takes an unknown to be that an assignment lacks.
    pub fn default_value(&mut self, unknown: Atom) -> Sum {
        match self[unknown] {
            Kind::Atomic(default) => self.lone(default),
            _ => Sum::ZERO,
        }
    }

    /// Whether the values are normal forms, and that of each atomic unknown is an atom of its sort.
    pub fn admits(&self, assignment: &Assignment, meter: &mut Meter) -> Limited<bool> {
        let fits = |(&unknown, &value): (&Atom, &Sum)| {
            !self.is_atomic(unknown)
                || (self.only_atom(value).is_some() && self.has_sort(value, self.sort(unknown)))
        };
        Ok((!self.has_sorts() || assignment.iter().all(fits))
            && (!self.has_rules() || self.are_normal(assignment.values().copied(), meter)?))
    }

    /// Whether each value has the sort of its unknown, and each argument in them the sort of its place.
    pub fn is_well_sorted(&self, assignment: &Assignment, meter: &mut Meter) -> Limited<bool> {
        if !self.has_sorts() {
            return Ok(true);
        }
        let below = self.atoms_below(assignment.values().flat_map(|&value| atoms(&self[value])), meter)?;
        let arguments_fit = |atom: Atom| {
            let mut arguments = self.arguments(atom).iter().enumerate();
            arguments.all(|(place, &argument)| self.has_sort(argument, self.argument_sort(atom, place)))
        };
        Ok(below.into_iter().all(arguments_fit)
            && assignment.iter().all(|(&unknown, &value)| self.has_sort(value, self.sort(unknown))))
    }
}
