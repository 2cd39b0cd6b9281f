//! Rewrites a block's facts, so that its cost depends little on how it is spelled.
//!
//! 1. A sum of optional [`parts`] becomes one member of a span.
//! 2. The equations that all options of a disjunction imply, their [`meet`], become facts.
//! 3. An equation that the [definitions](super::definitions) rule out becomes false, and the spans are
//!    put in the order in which they depend on each other.
//!
//! The result has a solution exactly if the facts do, and [`Presolved::extend_model`] leads back.

mod meet;
mod parts;

use hashbrown::HashSet;

use super::definitions::Definitions;
use super::disjunction::disjunctions;
use crate::limits::{Limited, Meter, Phase};
use crate::term::{Assignment, Contents, Node, Pool, Prop};
use crate::theory::{Classes, Context};

pub(super) struct Presolved {
    pub facts: Vec<Prop>,
    pub classes: Classes,
    sums: Vec<parts::SumOfParts>,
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
        let mut presolved =
            Presolved { facts: facts.to_vec(), classes: Classes::default(), sums: Vec::new() };
        let found = disjunctions(facts, &context.pool, &mut context.meter)?;
        presolved.facts.extend(meet::implied_equations(&found, context)?);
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
        parts::distribute(&self.sums, model, context)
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
        self.flatten(pool);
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
