//! A problem as conditions under `and` and `or`, and the few conjunctions that cover its solutions.

use super::state::{Condition, Relation};
use crate::algebra::Vector;
use crate::limits::Limited;
use crate::search::Search;
use crate::term::{Evaluator, Prop};
use crate::theory::Context;

#[derive(Clone)]
pub(crate) enum Requirement {
    Holds(Condition),
    All(Vec<Requirement>),
    Any(Vec<Requirement>),
}

impl Requirement {
    pub fn between(relation: Relation, left: &Vector, right: &Vector) -> Requirement {
        Requirement::Holds(Condition { relation, left: left.clone(), right: right.clone() })
    }

    /// For a relation that has no left side.
    pub fn of(relation: Relation, term: &Vector) -> Requirement {
        Requirement::between(relation, &Vector::default(), term)
    }

    /// All of them, wherever they stand.
    pub(super) fn conditions(&self) -> Vec<&Condition> {
        match self {
            Requirement::Holds(condition) => vec![condition],
            Requirement::All(parts) | Requirement::Any(parts) => {
                parts.iter().flat_map(Requirement::conditions).collect()
            }
        }
    }

    pub(super) fn map(&self, image: &impl Fn(&Condition) -> Requirement) -> Requirement {
        let images = |parts: &[Requirement]| parts.iter().map(|part| part.map(image)).collect();
        match self {
            Requirement::Holds(condition) => image(condition),
            Requirement::All(parts) => Requirement::All(images(parts)),
            Requirement::Any(parts) => Requirement::Any(images(parts)),
        }
    }

    fn prop(&self, context: &mut Context) -> Limited<Prop> {
        let mut props =
            |parts: &[Requirement]| parts.iter().map(|it| it.prop(context)).collect::<Limited<Vec<_>>>();
        match self {
            Requirement::Holds(condition) => condition.prop(context),
            Requirement::All(parts) => props(parts).map(|parts| context.pool.and(parts)),
            Requirement::Any(parts) => props(parts).map(|parts| context.pool.or(parts)),
        }
    }

    /// Conjunctions with the same solutions, none covered by the others. Gives `None` if it finds more than `most`.
    pub(super) fn conjunctions(
        &self,
        most: usize,
        context: &mut Context,
    ) -> Limited<Option<Vec<Vec<Condition>>>> {
        let (mut search, mut found) = (Search::default(), Vec::<(Prop, Vec<Condition>)>::new());
        let whole = self.prop(context)?;
        // Each round finds a solution that no conjunction has yet, and adds one that has it.
        while let Some(solution) =
            search.solve(&Vec::from_iter(found.iter().map(|it| !it.0).chain([whole])), context)?
        {
            let (mut conditions, mut pending) = (Vec::new(), vec![self]);
            while let Some(requirement) = pending.pop() {
                match requirement {
                    Requirement::Holds(condition) => conditions.push(condition.clone()),
                    Requirement::All(parts) => pending.extend(parts.iter().rev()),
                    Requirement::Any(options) => {
                        for option in options {
                            let option_prop = option.prop(context)?;
                            let Context { pool, meter, .. } = context;
                            if Evaluator::new(&solution).holds(option_prop, pool, meter)? {
                                pending.push(option);
                                break;
                            }
                        }
                    }
                }
            }
            let parts = conditions.iter().map(|it| it.prop(context)).collect::<Limited<Vec<_>>>()?;
            found.push((context.pool.and(parts), conditions));
            for place in (0..found.len() - 1).rev() {
                let alone = found.iter().enumerate().map(|(other, it)| it.0.signed(other == place));
                if search.solve(&Vec::from_iter(alone), context)?.is_none() {
                    found.remove(place);
                }
            }
            if found.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(found.into_iter().map(|it| it.1).collect()))
    }
}
