//! Rewrites a block's facts, so that its cost depends little on how it is spelled.
//!
//! 1. A sum of optional [`parts`] becomes one member of a span.
//! 2. The equations that all options of a disjunction imply, their [`meet`], become facts. So do the
//!    constant [`restrictions`] that a reduct inherits.
//! 3. An equation that the [definitions](super::definitions) rule out becomes false, and the spans are
//!    put in the order in which they depend on each other. A reduct to which no rule can apply is replaced by its
//!    application, so that a cipher whose inverse is out of reach costs what a free one does.
//!
//! The result has a solution exactly if the facts do, and [`Presolved::extend_model`] leads back.

mod meet;
mod parts;
mod restrictions;

use hashbrown::HashSet;

use super::definitions::Definitions;
use super::disjunction::disjunctions;
use crate::limits::{Limited, Meter, Phase};
use crate::term::{Assignment, Atom, Contents, Evaluator, Node, Pool, Prop};
use crate::theory::{Classes, Context};

pub(super) struct Presolved {
    pub facts: Vec<Prop>,
    pub classes: Classes,
    sums: Vec<parts::SumOfParts>,
    /// The reducts that were replaced, with their applications.
    unreduced: Assignment,
}

/// Gives `None` if there is nothing to rewrite.
pub(super) fn presolve(
    facts: &[Prop],
    contents: &Contents,
    context: &mut Context,
) -> Limited<Option<Presolved>> {
    let Context { pool, tuning, .. } = context;
    if tuning.skip_presolve || !facts.iter().any(|&it| pool[it].is_connective() || is_span(it, pool)) {
        return Ok(None);
    }
    Meter::timed(context, Phase::Presolve, |context| {
        let mut presolved = Presolved {
            facts: facts.to_vec(),
            classes: Classes::default(),
            sums: Vec::new(),
            unreduced: Assignment::new(),
        };
        let found = disjunctions(facts, &context.pool, &mut context.meter)?;
        presolved.facts.extend(meet::implied_equations(&found, context)?);
        presolved.facts.extend(restrictions::inherited(facts, contents, context)?);
        presolved.sums = parts::merge(&mut presolved.facts, &found, contents, context)?;
        presolved.flatten(&context.pool);
        if presolved.facts.iter().any(|&fact| is_span(fact, &context.pool)) {
            presolved.apply_definitions(context)?;
        } else if presolved.facts == facts {
            return Ok(None);
        }
        log::debug!("presolve: {} facts, from {}", presolved.facts.len(), facts.len());
        Ok(Some(presolved))
    })
}

fn is_span(fact: Prop, pool: &Pool) -> bool {
    fact.is_positive() && matches!(pool[fact], Node::Span(..))
}

impl Presolved {
    /// Turns a solution of the result into one of the facts.
    pub fn extend_model(&self, model: &mut Assignment, context: &mut Context) -> Limited<()> {
        let Context { pool, meter, .. } = context;
        let (mut evaluator, mut values) = (Evaluator::new(model), Vec::new());
        for (&reduct, &term) in &self.unreduced {
            let value = evaluator.value(term, pool, meter)?;
            values.push((reduct, pool.sum(value)));
        }
        model.extend(values);
        parts::distribute(&self.sums, model, context)
    }

    /// Turns a solution of the facts into one of the result.
    #[cfg(test)]
    pub fn restrict_model(&self, model: &mut Assignment, context: &mut Context) -> Limited<()> {
        model.retain(|unknown, _| !self.unreduced.contains_key(unknown));
        parts::gather(&self.sums, model, context)
    }

    /// An application with the reducts in it replaced as they are in the facts.
    pub fn image(&self, application: Atom, pool: &mut Pool, meter: &mut Meter) -> Limited<Atom> {
        Evaluator::partial(&self.unreduced).instance(application, pool, meter)
    }

    /// Where a fact equates a reduct with an application that never holds a redex, that takes its place. Only the
    /// values of unknowns are kept in normal form, so with any other application a condition would be lost.
    fn replace_idle_reducts(&mut self, definitions: &mut Definitions, context: &mut Context) -> Limited<()> {
        let (Context { pool, meter, .. }, mut pairs) = (context, Vec::new());
        for sum in self.facts.iter().filter_map(|&fact| pool.equation(fact)) {
            let [(a, ours), (b, theirs)] = pool[sum].entries() else { continue };
            for (reduct, application) in [(Atom(*a), Atom(*b)), (Atom(*b), Atom(*a))] {
                let is_defined_by_it = definitions.atom_rank(application) < definitions.atom_rank(reduct);
                if ours == theirs
                    && pool.is_reduct(reduct)
                    && is_defined_by_it
                    && pool.symbol(application).is_some()
                {
                    pairs.push((definitions.atom_rank(reduct), reduct, application));
                }
            }
        }
        let mut reducible = HashSet::new();
        for atom in pool.atoms_below(pairs.iter().map(|pair| pair.2), meter)? {
            let is_reducible = pool.children(atom).any(|child| reducible.contains(&child))
                || !(pool.rules(atom).is_empty() || definitions.is_irreducible(atom, pool, meter)?);
            reducible.extend(is_reducible.then_some(atom));
        }
        pairs.retain(|pair| !reducible.contains(&pair.2));
        pairs.sort_unstable();
        for (_, reduct, application) in pairs {
            let instance = Evaluator::partial(&self.unreduced).instance(application, pool, meter)?;
            self.unreduced.entry(reduct).or_insert(pool.lone(instance));
        }
        if !self.unreduced.is_empty() {
            self.facts = pool.substitute(&self.facts, &self.unreduced, meter)?;
            self.flatten(pool);
        }
        Ok(())
    }

    fn apply_definitions(&mut self, context: &mut Context) -> Limited<()> {
        let contents = context.pool.contents(&self.facts, &mut context.meter)?;
        let mut definitions = Definitions::of(&self.facts, &contents.atoms, context)?;
        let Context { pool, meter, .. } = context;
        self.facts =
            pool.replace_leaves(&self.facts, meter, |leaf, pool, meter| match pool.equation(leaf) {
                Some(sum) if !definitions.may_vanish(sum, pool, meter)? => Ok(Prop::FALSE),
                _ => Ok(leaf),
            })?;
        self.facts.extend(definitions.implied_spans(pool, meter)?);
        self.flatten(pool);
        if pool.has_rules() && self.unreduced.is_empty() {
            self.replace_idle_reducts(&mut definitions, context)?;
            if !self.unreduced.is_empty() {
                return self.apply_definitions(context);
            }
        }
        let pool = &context.pool;
        self.facts.sort_by_cached_key(|&fact| {
            let generators = pool[fact].sums().skip(1);
            generators.map(|generator| definitions.rank(generator, pool)).max()
        });
        self.classes = definitions.into_classes();
        Ok(())
    }

    fn flatten(&mut self, pool: &Pool) {
        let mut seen = HashSet::with_capacity(self.facts.len());
        self.facts =
            self.facts.iter().flat_map(|&it| pool.conjuncts(it)).filter(|&it| seen.insert(it)).collect();
    }
}
