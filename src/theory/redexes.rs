//! The lemmas that keep the values of the unknowns in normal form.
//!
//! Every atom of a candidate is a parameter, a constant or the instance of an application of the literals.
//! So a redex in a value is the instance of an application α, and each application of the left side matches
//! the instance of another. That comes down to some equations between terms of the literals, and to the
//! sorts of what the narrow variables match. Let β be a summand of the unknown that is α, or that has α
//! written inside it. In every solution one of those conditions fails, or else the unknown lacks β.
//! There are finitely many such lemmas.

use hashbrown::HashMap;

use super::context::Context;
use super::lemma::Lemma;
use super::solved_form::SolvedForm;
use crate::algebra::Vector;
use crate::limits::{Limited, Meter, Stop};
use crate::term::{
    Assignment, Atom, Evaluator, Inference, Pool, Prop, RewriteRule, SortId, Sum, Test, atoms,
};

struct Matches<'a, 'b> {
    evaluator: &'a mut Evaluator<'b>,
    /// For each instance of a representative, that representative.
    origins: HashMap<Atom, Atom>,
}

/// One lemma for each unknown that has a redex in its own summands. The evaluator has the model.
pub(super) fn lemmas(
    solved: &mut SolvedForm,
    model: &Assignment,
    evaluator: &mut Evaluator<'_>,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Vec<Lemma>> {
    if !pool.has_rules() || pool.are_normal(model.values().copied(), meter)? {
        return Ok(Vec::new());
    }
    let mut matches = Matches { evaluator, origins: HashMap::new() };
    // For an application, a redex that is written in it; and for an instance, an application that has one.
    let (mut redexes, mut spoilt) = (HashMap::<Atom, (Atom, RewriteRule)>::new(), HashMap::new());
    for &application in &solved.applications {
        let instance = matches.evaluator.instance(application, pool, meter)?;
        matches.origins.extend((!solved.is_bound(application)).then_some((instance, application)));
        if pool.is_atomic(application) {
            continue;
        }
        let inside = pool.children(application).find_map(|child| redexes.get(&child).cloned());
        if let Some(redex) = inside.or_else(|| Some((application, pool.matching_rule(instance)?.clone()))) {
            redexes.insert(application, redex);
            spoilt.entry(instance).or_insert(application);
        }
    }
    let mut unknowns = Vec::from_iter(model.keys().copied());
    unknowns.sort_unstable();
    let mut lemmas = Vec::new();
    for unknown in unknowns {
        let Some(&summand) = atoms(&pool[model[&unknown]]).find_map(|atom| spoilt.get(&atom)) else {
            continue;
        };
        let (redex, rule) = &redexes[&summand];
        let conditions = matches.conditions(rule, *redex, pool, meter)?;
        let mut options = Vec::from_iter(conditions.into_iter().map(|condition| !condition));
        let (resolved, why) = solved.resolve(&Vector::unit(unknown.0), meter)?;
        let (representative, merged) = solved.representative(summand, meter)?;
        let mut reason = Vec::new();
        if resolved == Vector::unit(representative.0) {
            reason = solved.reasons.literals([why, merged]);
        } else {
            let lone = pool.lone(unknown);
            options.push(pool.guess(Test::Zero, lone, summand));
        }
        lemmas.push(Lemma::new(Inference::Redex, reason, options));
    }
    if lemmas.is_empty() { Err(Stop::Fault) } else { Ok(lemmas) }
}

impl Matches<'_, '_> {
    /// Literals that hold in the model, and under which the rule matches the application.
    fn conditions(
        &mut self,
        rule: &RewriteRule,
        redex: Atom,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<Vec<Prop>> {
        let (mut conditions, mut matched) = (Vec::new(), HashMap::new());
        let mut pending = Vec::from_iter(pool.argument_pairs(rule.left, redex, false));
        while let Some((pattern, term)) = pending.pop() {
            let known = matched.try_insert(pattern, term).err().map(|taken| *taken.entry.get());
            let head = pool.only_atom(pattern).ok_or(Stop::Fault)?;
            if let Some(other) = known.or(pool.is_ground(pattern).then_some(pattern)) {
                conditions.push(pool.equal(term, other, meter)?);
            } else if rule.narrow.contains(&head) {
                self.explain_sort(term, pool.sort(head), &mut conditions, pool, meter)?;
            } else if !pool.is_unknown(head) {
                let inner = self.explain_atom(term, &mut conditions, pool, meter)?;
                pending.extend(pool.argument_pairs(head, inner, false));
            }
        }
        conditions.retain(|&condition| condition != Prop::TRUE);
        Ok(conditions)
    }

    /// An atom of the literals that a term equals, given that its value is one atom. Adds that equation.
    fn explain_atom(
        &mut self,
        term: Sum,
        conditions: &mut Vec<Prop>,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<Atom> {
        if let Some(written) = pool.only_atom(term).filter(|&atom| !pool.takes_a_value(atom)) {
            return Ok(written);
        }
        let instance = atoms(&self.evaluator.value(term, pool, meter)?).next().ok_or(Stop::Fault)?;
        let atom = self.origins.get(&instance).copied().unwrap_or(instance);
        let lone = pool.lone(atom);
        conditions.push(pool.equal(term, lone, meter)?);
        Ok(atom)
    }

    /// Adds why a term has a sort: it lies within a sort with sums below that, or else it is an atom.
    fn explain_sort(
        &mut self,
        term: Sum,
        sort: SortId,
        conditions: &mut Vec<Prop>,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let value = self.evaluator.value(term, pool, meter)?;
        let with_sums = pool.sorts().greatest_with_sums(sort).find(|&it| pool.vector_has_sort(&value, it));
        let (term, sort) = match with_sums {
            Some(sort) => (term, sort),
            None => {
                let atom = self.explain_atom(term, conditions, pool, meter)?;
                (pool.lone(atom), sort)
            }
        };
        conditions.push(pool.within(term, sort));
        Ok(())
    }
}
