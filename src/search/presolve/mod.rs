//! Rewrites a block's facts, so that its cost depends little on how it is spelled.
//!
//! | Step | Inference |
//! |---|---|
//! | A [`guarded`] span that must hold becomes a fact. | `propagation` |
//! | So do the equations and spans that all options of a disjunction imply, their [`meet`], | `linear`, `inclusion` |
//! | and the constant [`restrictions`] that a reduct inherits. | `occurrence` |
//! | A sum of optional [`parts`] becomes one span. | `inclusion` |
//! | An equation that the [definitions](super::definitions) rule out becomes false. | `separation` |
//!
//! Last, the spans are put in the order in which they depend on each other. The result has a solution exactly if the
//! facts do, and [`Presolved::extend_model`] leads back.

mod guarded;
mod meet;
mod parts;
mod restrictions;

use hashbrown::HashSet;

use super::definitions::Definitions;
use super::disjunction::disjunctions;
use crate::limits::{Limited, Meter, Phase};
use crate::term::{Assignment, Contents, Inference, Pool, Prop};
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
    if tuning.skip_presolve || !facts.iter().any(|&it| pool[it].is_connective() || pool.in_span(it).is_some())
    {
        return Ok(None);
    }
    Meter::timed(context, Phase::Presolve, |context| {
        let mut presolved =
            Presolved { facts: facts.to_vec(), classes: Classes::default(), sums: Vec::new() };
        let found = disjunctions(facts, &context.pool, &mut context.meter)?;
        presolved.add(Inference::Propagation, guarded::implied_spans(facts, contents, context)?, context);
        presolved.add(Inference::Linear, meet::implied_equations(&found, context)?, context);
        presolved.add(Inference::Inclusion, meet::implied_spans(&found, context)?, context);
        presolved.add(Inference::Occurrence, restrictions::inherited(facts, contents, context)?, context);
        presolved.sums = parts::merge(&mut presolved.facts, &found, contents, context)?;
        presolved.flatten(&context.pool);
        if presolved.facts.iter().any(|&fact| context.pool.in_span(fact).is_some()) {
            presolved.apply_definitions(context)?;
        } else if presolved.facts == facts {
            return Ok(None);
        }
        log::debug!("presolve: {} facts, from {}", presolved.facts.len(), facts.len());
        Ok(Some(presolved))
    })
}

impl Presolved {
    /// Turns a solution of the result into one of the facts.
    pub fn extend_model(&self, model: &mut Assignment, context: &mut Context) -> Limited<()> {
        parts::distribute(&self.sums, model, context)
    }

    /// Turns a solution of the facts into one of the result.
    #[cfg(test)]
    pub fn restrict_model(&self, model: &mut Assignment, context: &mut Context) -> Limited<()> {
        parts::gather(&self.sums, model, context)
    }

    fn add(&mut self, inference: Inference, implied: Vec<Prop>, context: &Context) {
        self.facts.extend(implied.into_iter().map(|fact| context.implied(inference, fact)));
    }

    fn apply_definitions(&mut self, context: &mut Context) -> Limited<()> {
        let contents = context.pool.contents(&self.facts, &mut context.meter)?;
        let mut definitions = Definitions::of(&self.facts, &contents.atoms, context)?;
        let mut ruled_out = HashSet::new();
        for &predicate in &contents.predicates {
            if let Some(sum) = context.pool.equation(predicate)
                && !definitions.may_vanish(sum, &context.pool, &mut context.meter)?
            {
                self.add(Inference::Separation, vec![!predicate], context);
                ruled_out.insert(predicate);
            }
        }
        let Context { pool, meter, .. } = context;
        let truth = |predicate| if ruled_out.contains(&predicate) { Prop::FALSE } else { predicate };
        self.facts = pool.replace_predicates(&self.facts, meter, |predicate, _, _| Ok(truth(predicate)))?;
        #[cfg(test)]
        context.cancel_summands(&mut self.facts)?;
        let pool = &context.pool;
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
