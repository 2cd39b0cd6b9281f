//! Restates sorts and rules as formulas over free symbols.
//!
//! **Sorts.** A term has a sort S if it is one atom of that sort, or lies [within](super::Node::Within) a sort with
//! sums below S. A new *atomic* unknown, whose values are the atoms of S, says the first.
//!
//! **Rules.** An application α that a rule may rewrite is replaced by a new unknown v, its *reduct*, from
//! the inside out. The definition of v is a choice: v = α, or the arguments match a left side, with new
//! unknowns for its variables, and v is the right side. In these equations every symbol is free. They
//! are still exact, because the search gives each unknown a normal form. So v = α can hold only if the
//! instance of α is no redex, and a matching rule gives its normal form, since the rules are confluent.
//!
//! [`Node::Within`]: super::Node::Within

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::evaluate::{Assignment, Evaluator};
use super::node::{Atom, Kind, Prop, Sum, atoms};
use super::pool::{Pool, RewriteRule};
use super::sorts::SortId;
use crate::algebra::Vector;
use crate::limits::{Limited, Meter};

type Matched = (Assignment, Vec<(Sum, Sum)>);

#[derive(Default)]
pub(crate) struct Flattening {
    /// For each application, the atom that stands for it, and the definitions that this needs.
    images: HashMap<Atom, (Atom, Prop)>,
    /// For each reduct, the choice between its application and the rules.
    pub definitions: HashMap<Atom, Prop>,
    /// For each unknown, the fact that it has its sort.
    pub sort_facts: HashMap<Atom, Prop>,
    /// For an application or a reduct: that it is irreducible at every depth.
    irreducible: HashMap<Atom, Prop>,
}

impl Flattening {
    /// The fact that an unknown has its sort.
    pub fn sort_fact(&mut self, unknown: Atom, pool: &mut Pool) -> Prop {
        if pool.sort(unknown) == SortId::TERM {
            return Prop::TRUE;
        }
        *self.sort_facts.entry(unknown).or_insert_with(|| pool.new_sort_fact(unknown))
    }

    /// The term with a reduct for each application that may be rewritten. Adds the definitions of those.
    pub fn flatten(
        &mut self,
        sum: Sum,
        definitions: &mut Vec<Prop>,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<Sum> {
        if !pool.has_rules() {
            return Ok(sum);
        }
        let mut pending = Vec::from_iter(atoms(&pool[sum]));
        while let Some(&atom) = pending.last() {
            meter.charge(10)?;
            let is_new = |it: &Atom| pool.is_open_application(*it) && !self.images.contains_key(it);
            if let (true, Some(symbol)) = (is_new(&atom), pool.symbol(atom)) {
                let waiting = pending.len();
                pending.extend(pool.children(atom).filter(is_new));
                if pending.len() > waiting {
                    continue;
                }
                let (mut arguments, mut needed) = (SmallVec::from_slice(pool.arguments(atom)), Vec::new());
                arguments.iter_mut().for_each(|it| *it = self.image(*it, &mut needed, pool));
                let application = pool.apply(symbol, arguments);
                let image = self.reduct(application, &mut needed, pool, meter)?.unwrap_or(application);
                self.images.insert(atom, (image, pool.and(needed)));
            }
            pending.pop();
        }
        Ok(self.image(sum, definitions, pool))
    }

    /// The formula that nothing cancels in a flat term and that no rule applies, at any depth.
    pub fn irreducible(&mut self, sum: Sum, pool: &mut Pool, meter: &mut Meter) -> Limited<Prop> {
        let known = &mut self.irreducible;
        let is_open = |pool: &Pool, atom| pool.is_open_application(atom) || pool.is_reduct(atom);
        let mut pending: Vec<Atom> = atoms(&pool[sum]).filter(|&atom| is_open(pool, atom)).collect();
        let at_every_depth = |sum: Sum, pool: &mut Pool, known: &HashMap<Atom, Prop>| {
            let mut parts = pool.irreducible_at_top(sum);
            parts.extend(atoms(&pool[sum]).filter_map(|atom| known.get(&atom)));
            parts
        };
        while let Some(&atom) = pending.last() {
            meter.charge(20)?;
            let waiting = pending.len();
            if !known.contains_key(&atom) {
                let application = pool.reduced(atom).unwrap_or(atom);
                pending.extend(
                    pool.children(application).filter(|&it| is_open(pool, it) && !known.contains_key(&it)),
                );
                if pending.len() > waiting {
                    continue;
                }
                let arguments: SmallVec<[Sum; 4]> = pool.arguments(application).into();
                let mut parts: Vec<Prop> =
                    arguments.into_iter().flat_map(|sum| at_every_depth(sum, pool, known)).collect();
                parts.extend((application != atom).then(|| pool.same(atom, application)));
                known.insert(atom, pool.and(parts));
            }
            pending.pop();
        }
        let parts = at_every_depth(sum, pool, known);
        Ok(pool.and(parts))
    }

    fn image(&self, sum: Sum, definitions: &mut Vec<Prop>, pool: &mut Pool) -> Sum {
        let entry = |(index, factor): &(u32, _)| {
            let (image, needed) =
                self.images.get(&Atom(*index)).copied().unwrap_or((Atom(*index), Prop::TRUE));
            definitions.push(needed);
            (image.0, Clone::clone(factor))
        };
        let image: Vector = pool[sum].entries().iter().map(entry).collect();
        pool.sum(image)
    }

    /// A new reduct for an application, unless no rule can ever match it.
    fn reduct(
        &mut self,
        application: Atom,
        definitions: &mut Vec<Prop>,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<Option<Atom>> {
        let rules = pool.rules(application).to_vec();
        if rules.is_empty() {
            return Ok(None);
        }
        let reduct = pool.fresh_reduct(application);
        let mut options = Vec::new();
        for rule in &rules {
            options.push(self.rewritten(rule, application, reduct, definitions, pool, meter)?);
        }
        if options.iter().all(|&option| option == Prop::FALSE) {
            return Ok(None);
        }
        // A rule leaves the reduct free, so it is the likelier to succeed, and the older formula is tried first.
        options.push(pool.same(reduct, application));
        let definition = pool.or(options);
        definitions.extend([definition, self.sort_fact(reduct, pool)]);
        self.definitions.insert(reduct, definition);
        Ok(Some(reduct))
    }

    /// The formula that the rule rewrites the application to the reduct. A variable gets an unknown of
    /// its own only if no term that is written stands for it.
    fn rewritten(
        &mut self,
        rule: &RewriteRule,
        application: Atom,
        reduct: Atom,
        definitions: &mut Vec<Prop>,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<Prop> {
        let Some((mut values, mut equations)) = pool.match_written(rule.left, application, meter)? else {
            return Ok(Prop::FALSE);
        };
        equations.push((rule.right, pool.lone(reduct)));
        for &variable in &rule.variables {
            values.entry(variable).or_insert_with(|| {
                let is_reduct =
                    pool.only_atom(rule.right) == Some(variable) && pool.sort(variable) == pool.sort(reduct);
                let unknown =
                    if is_reduct { reduct } else { pool.fresh_of_sort(Kind::Unknown, pool.sort(variable)) };
                definitions.push(self.sort_fact(unknown, pool));
                pool.lone(unknown)
            });
        }
        pool.instances_equal(&equations, &values, meter)
    }
}

impl Pool {
    /// Matches a pattern against an application with its head, as far as that is written. Gives the variables that a
    /// written term stands for, and the other parts of the pattern with the terms that they must equal.
    pub(super) fn match_written(
        &self,
        pattern: Atom,
        application: Atom,
        meter: &mut Meter,
    ) -> Limited<Option<Matched>> {
        let (mut values, mut equations, mut seen) = (Assignment::new(), Vec::new(), HashSet::new());
        let mut pending = vec![(pattern, application)];
        while let Some((pattern, written)) = pending.pop() {
            for (place, (&part, &term)) in
                self.arguments(pattern).iter().zip(self.arguments(written)).enumerate()
            {
                meter.charge(10)?;
                let Some(head) = self.only_atom(part).filter(|_| seen.insert((part, term))) else { continue };
                if self.is_unknown(head) {
                    let sort = self.sort(head);
                    let fits = self.sorts().is_below(self.argument_sort(written, place), sort)
                        || self.has_sort(term, sort);
                    equations
                        .extend((!fits || values.try_insert(head, term).is_err()).then_some((part, term)));
                    continue;
                }
                match self.only_atom(term).filter(|&atom| !self.is_unknown(atom)) {
                    Some(atom) if self.head(atom) == self.head(head) => pending.push((head, atom)),
                    None if !self.is_ground(term) => equations.push((part, term)),
                    _ => return Ok(None),
                }
            }
        }
        Ok(Some((values, equations)))
    }

    /// The formula that the instance of each pattern equals the term beside it.
    pub(super) fn instances_equal(
        &mut self,
        equations: &[(Sum, Sum)],
        values: &Assignment,
        meter: &mut Meter,
    ) -> Limited<Prop> {
        let (mut evaluator, mut parts) = (Evaluator::partial(values), Vec::new());
        for &(part, term) in equations {
            let instance = evaluator.value(part, self, meter)?;
            let instance = self.sum(instance);
            parts.push(self.equal(instance, term, meter)?);
        }
        Ok(self.and(parts))
    }

    /// The fact that an unknown has its sort. Each call makes a new atomic unknown, if it takes one.
    pub(super) fn new_sort_fact(&mut self, unknown: Atom) -> Prop {
        let (sort, sorts) = (self.sort(unknown), self.sorts().clone());
        let (lone, atomic) = (self.lone(unknown), (!sorts.has_sums(sort)).then(|| self.atomic(sort)));
        let mut options = Vec::from_iter(atomic.map(|atomic| self.same(unknown, atomic)));
        options.extend(sorts.greatest_with_sums(sort).map(|sums| self.within(lone, sums)));
        self.or(options)
    }

    /// Like [`Pool::atoms_below`], but it goes on from a reduct to the arguments of its application.
    pub fn atoms_behind(
        &self,
        roots: impl IntoIterator<Item = Atom>,
        meter: &mut Meter,
    ) -> Limited<Vec<Atom>> {
        self.closure(roots, |atom| self.reduced(atom).unwrap_or(atom), meter)
    }

    /// Gives each reduct among the atoms, which rise, the value that the other unknowns imply.
    pub fn evaluate_reducts(
        &mut self,
        atoms: &[Atom],
        assignment: &mut Assignment,
        meter: &mut Meter,
    ) -> Limited<()> {
        for &reduct in atoms {
            if let Some(application) = self.reduced(reduct) {
                let instance = Evaluator::new(assignment).instance(application, self, meter)?;
                assignment.insert(reduct, self.reduce(instance, meter)?);
            }
        }
        Ok(())
    }
}
