//! The attacker's space in a relaxation.
//!
//! It has the outputs whose guards hold, and the results of the steps whose premises are *at hand*: they are among its
//! generators, or a literal says that they are deducible. Any other step is supposed to be blocked. So the options of a
//! lemma are a guard, a merge, and a premise that is deducible after all.

use hashbrown::HashSet;

use super::branch::Draft;
use super::logic::{Form, Formula, Lit, as_set};
use super::relaxation::{Relaxation, Space};
use crate::algebra::Vector;
use crate::limits::Limited;
use crate::term::{Assignment, Atom, Evaluator, Pool, Sum, atoms};

/// An application on the way from an argument of a public rule down to its right side.
struct Opening {
    left: Atom,
    opened: Atom,
    /// The places of the arguments that lead from it to the right side.
    path: Vec<usize>,
    /// Whether it is an argument of the left side.
    is_top: bool,
}

/// The openings, and the right sides without variables.
fn uses(pool: &Pool) -> (Vec<Opening>, Vec<Sum>) {
    let (mut openings, mut gifts) = (Vec::new(), Vec::new());
    for rule in pool.all_rules().iter().filter(|rule| pool.is_public(rule.left)) {
        if pool.is_ground(rule.right) {
            gifts.push(rule.right);
            continue;
        }
        let path = path_to(rule.right, rule.left, pool).expect("a public rule builds nothing");
        let mut opened = rule.left;
        for depth in 1..path.len() {
            opened =
                pool.only_atom(pool.arguments(opened)[path[depth - 1]]).expect("a left side has no sums");
            openings.push(Opening {
                left: rule.left,
                opened,
                path: path[depth..].to_vec(),
                is_top: depth == 1,
            });
        }
    }
    (openings, gifts)
}

/// The places of the arguments on the first of the shortest paths to a part of the pattern, as the checker has them.
fn path_to(part: Sum, pattern: Atom, pool: &Pool) -> Option<Vec<usize>> {
    let through = |(place, &argument): (usize, &Sum)| {
        let rest =
            if argument == part { Vec::new() } else { path_to(part, pool.only_atom(argument)?, pool)? };
        Some([vec![place], rest].concat())
    };
    pool.arguments(pattern).iter().enumerate().filter_map(through).min_by_key(Vec::len)
}

impl Relaxation<'_, '_, '_> {
    /// Says whether every generator is bounded.
    pub fn fill_for_attacker(&mut self, space: &mut Space, knowledge: usize) -> Limited<bool> {
        let (openings, mut pending) = uses(self.branch.pool());
        let outputs = self.branch.prover.logic.knowledges[knowledge].iter();
        pending.extend(outputs.filter(|output| self.branch.holds(output.0)).map(|output| output.1));
        space.knowledge = Some(knowledge);
        let (mut at_hand, mut tried) = (HashSet::from([Vector::default()]), 0);
        loop {
            while let Some(generator) = pending.pop() {
                if !self.widen(space, generator)? {
                    return Ok(false);
                }
                at_hand.insert(self.branch.resolve(generator)?);
                self.note_anchors(space, &openings);
            }
            let Some(&anchor) = space.anchors.get(tried) else { break };
            tried += 1;
            for opening in &openings {
                let pool = self.branch.pool();
                if pool.head(opening.opened) == pool.head(anchor)
                    && !self.block(
                        opening,
                        anchor,
                        (knowledge, &space.barred),
                        &at_hand,
                        &mut space.blocked,
                    )?
                {
                    pending.push(self.follow(anchor, &opening.path)?);
                }
            }
        }
        for application in self.branch.applications.clone() {
            if self.branch.pool().is_public(application)
                && !self.branch.is_bound(application)
                && self.branch.has_shape(application)
            {
                let arguments = self.branch.pool().arguments(application).to_vec();
                if self.missing(&arguments, (knowledge, &space.barred), &at_hand)?.is_none() {
                    space.hull.grow_and_insert(self.rays.insert_full(Vector::unit(application.0)).0);
                }
            }
        }
        Ok(true)
    }

    /// Adds those of the last generator: in its ray, and in the spaces of its elements.
    fn note_anchors(&mut self, space: &mut Space, openings: &[Opening]) {
        let (Some((_, expressed)), pool) = (space.generators.last(), self.branch.pool()) else { return };
        let own = atoms(&expressed.ray)
            .filter(|&atom| openings.iter().any(|it| pool.head(it.opened) == pool.head(atom)));
        let lower = expressed.elements.iter().filter_map(|element| self.elements[element.0].space);
        for anchor in own.chain(lower.flat_map(|lower| self.spaces[lower].anchors.iter().copied())) {
            space.anchors.extend((!space.anchors.contains(&anchor)).then_some(anchor));
        }
    }

    /// The literal that one of the terms is not deducible, unless all are at hand. One that holds goes first. A
    /// barred term needs no literal.
    fn missing(
        &mut self,
        terms: &[Sum],
        (knowledge, barred): (usize, &[Sum]),
        at_hand: &HashSet<Vector>,
    ) -> Limited<Option<Lit>> {
        let mut supposed = None;
        for &term in terms {
            self.branch.meter().charge(10)?;
            let deducible = self.branch.logic().literal(Formula::Deducible(term, knowledge));
            if self.branch.holds(!deducible) {
                return Ok(Some(!deducible));
            } else if barred.contains(&term) {
                return Ok(Some(Lit::TRUE));
            } else if supposed.is_none()
                && !self.branch.holds(deducible)
                && !at_hand.contains(&self.branch.resolve(term)?)
            {
                supposed = Some(!deducible);
            }
        }
        Ok(supposed)
    }

    /// The lowest term on a path below an anchor that the bindings show.
    fn follow(&mut self, anchor: Atom, path: &[usize]) -> Limited<Sum> {
        let mut term = self.branch.pool().arguments(anchor)[path[0]];
        for &place in &path[1..] {
            let resolved = self.branch.resolve(term)?;
            let Some(atom) = self.branch.only_atom(&resolved).filter(|&it| self.branch.has_shape(it)) else {
                break;
            };
            term = self.branch.pool().arguments(atom)[place];
        }
        Ok(term)
    }

    /// Says whether the opening is blocked, and if so adds why.
    fn block(
        &mut self,
        opening: &Opening,
        anchor: Atom,
        (knowledge, barred): (usize, &[Sum]),
        at_hand: &HashSet<Vector>,
        why: &mut Draft,
    ) -> Limited<bool> {
        let (mut values, mut pending) =
            (Assignment::new(), vec![(self.branch.lone(opening.opened), self.branch.lone(anchor))]);
        why.literals.push(self.branch.logic().normal(anchor));
        while let Some((pattern, term)) = pending.pop() {
            let pattern = self.branch.pool().only_atom(pattern).expect("a left side has no sums");
            if self.branch.pool().is_unknown(pattern) {
                values.entry(pattern).or_insert(term);
                continue;
            }
            let rewritten = self.branch.rewrite_term(term, why)?;
            if let Some(atom) =
                self.branch.only_atom(&rewritten).filter(|&it| !self.branch.pool().is_unknown(it))
            {
                why.literals.push(self.branch.logic().normal(atom));
                if self.branch.pool().head(atom) != self.branch.pool().head(pattern) {
                    return Ok(true);
                }
                pending.extend(
                    Vec::from_iter(self.branch.pool().argument_pairs(pattern, atom, false)).into_iter().rev(),
                );
            } else if atoms(&rewritten).all(|atom| self.branch.pool().is_ground_atom(atom)) {
                return Ok(true);
            }
        }
        let (mut needed, mut evaluator) = (Vec::new(), Evaluator::partial(&values));
        for sibling in self.branch.pool().arguments(opening.left).to_vec() {
            let pattern = self.branch.pool().only_atom(sibling).expect("a left side has no sums");
            let (inner, context) =
                (self.branch.logic().subpatterns(pattern), &mut *self.branch.logic().context);
            let is_fixed = |&it: &Atom| {
                let has_sort = |&value: &Sum| context.pool.has_sort(value, context.pool.sort(it));
                !context.pool.is_unknown(it) || values.get(&it).is_some_and(has_sort)
            };
            if pattern != opening.opened && inner.iter().all(is_fixed) {
                let instance = evaluator.value(sibling, &mut context.pool, &mut context.meter)?;
                needed.push(context.pool.sum(instance));
            }
        }
        needed.extend(opening.is_top.then(|| self.branch.lone(anchor)));
        let missing = self.missing(&needed, (knowledge, barred), at_hand)?;
        why.literals.extend(missing);
        Ok(missing.is_some())
    }

    /// Adds what the rule `deduction` needs besides the generators: why the attacker cannot compose an atom of the
    /// form, and why the other outputs do no harm.
    pub fn close_invariant(
        &mut self,
        form: &Form,
        space: usize,
        knowledge: usize,
        draft: &mut Draft,
    ) -> Limited<()> {
        draft.include(&self.spaces[space].blocked);
        let barred = self.spaces[space].barred.clone();
        for atom in atoms(&form.weights) {
            let is_seen =
                form.modulus.is_some() || form.weights.get(atom.0).is_some_and(|it| it.valuation() == 0);
            if is_seen && self.branch.pool().is_public(atom) {
                let arguments = self.branch.pool().arguments(atom).to_vec();
                let generators =
                    Vec::from_iter(self.spaces[space].generators.iter().map(|generator| generator.0));
                let at_hand = generators
                    .into_iter()
                    .chain([Sum::ZERO])
                    .map(|it| self.branch.resolve(it))
                    .collect::<Limited<_>>()?;
                draft.literals.push(
                    self.missing(&arguments, (knowledge, &barred), &at_hand)?
                        .expect("the form is 0 on the hull"),
                );
            }
            draft.literals.push(self.branch.logic().normal(atom));
        }
        let openings = uses(self.branch.pool()).0;
        for (guard, output) in self.branch.prover.logic.knowledges[knowledge].clone() {
            let mut own = Draft::default();
            if !self.branch.holds(guard) {
                let (vector, anchors) =
                    (self.branch.rewrite_term(output, &mut own)?, &self.spaces[space].anchors);
                let is_harmless = !self.branch.holds(!guard)
                    && atoms(&vector).all(|atom| {
                        let (has_shape, pool) = (self.branch.has_shape(atom), self.branch.pool());
                        let is_closed = anchors.contains(&atom)
                            || openings.iter().all(|it| pool.head(it.opened) != pool.head(atom));
                        has_shape && is_closed && form.weights.get(atom.0).is_none()
                    });
                if is_harmless {
                    self.read(form, &vector, &mut own)?;
                } else {
                    own = Draft::of([!guard]);
                }
            }
            draft.include(&own);
        }
        Ok(())
    }

    pub fn tame(&mut self, form: usize, term: Sum, space: usize) -> Lit {
        let anchors = as_set(self.spaces[space].anchors.iter().copied());
        self.branch.logic().literal(Formula::Tame(form, term, anchors))
    }

    /// Whether the attacker can open anything.
    pub fn can_open(&self) -> bool {
        !uses(self.branch.pool()).0.is_empty()
    }
}
