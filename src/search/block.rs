//! The question that both engines are asked, and their answers.

use super::presolve::{Presolved, presolve};
use crate::limits::{Limited, Meter, Phase, Stop};
use crate::term::{Assignment, Atom, Contents, Evaluator, Node, Pool, Prop};
use crate::theory::{Classes, Context, Eliminated, Inputs, Premises};

/// Facts that are solved together.
pub(super) struct SearchBlock {
    /// After the presolve. None is a conjunction.
    pub facts: Vec<Prop>,
    pub contents: Contents,
    pub classes: Classes,
    /// Whether a `deducible` is among the leaves.
    pub has_attacker: bool,
    /// Whether an `in-span` is among the facts.
    pub has_spans: bool,
    pub inputs: Inputs,
    /// What the facts have been found to imply.
    pub implied: Vec<Prop>,
    given: Option<Box<Given>>,
}

/// The facts as they were before a presolve that has changed them.
struct Given {
    facts: Vec<Prop>,
    unknowns: Vec<Atom>,
    presolved: Presolved,
}

pub(super) enum Decision {
    /// With values that the evaluator has yet to check.
    Sat(Assignment),
    Unsat,
    /// These facts alone cannot all hold.
    Refuted(Vec<Prop>),
}

/// Checked values for the unknowns of some facts, or else a subset of the facts that has no solution.
pub(super) type BlockOutcome = Result<Assignment, Vec<Prop>>;

impl SearchBlock {
    pub fn new(facts: Vec<Prop>, context: &mut Context) -> Limited<SearchBlock> {
        let contents = context.pool.contents(&facts, &mut context.meter)?;
        let has_attacker = contents.leaves.iter().any(|&it| matches!(context.pool[it], Node::Deducible(..)));
        let (classes, inputs, implied) = Default::default();
        let presolved = if has_attacker { None } else { presolve(&facts, &contents, context)? };
        let solved = presolved.as_ref().map_or(&facts, |presolved| &presolved.facts);
        let has_spans = solved.iter().any(|&fact| matches!(context.pool[fact], Node::Span(..)));
        let Some(mut presolved) = presolved else {
            return Ok(SearchBlock {
                facts,
                contents,
                classes,
                has_attacker,
                has_spans,
                inputs,
                implied,
                given: None,
            });
        };
        let unknowns = contents.unknowns(&context.pool);
        Ok(SearchBlock {
            contents: context.pool.contents(&presolved.facts, &mut context.meter)?,
            facts: std::mem::take(&mut presolved.facts),
            classes: std::mem::take(&mut presolved.classes),
            has_attacker,
            has_spans,
            inputs,
            implied,
            given: Some(Box::new(Given { facts, unknowns, presolved })),
        })
    }

    pub fn premises<'a>(&'a self, eliminated: Option<&'a Eliminated>) -> Premises<'a> {
        let SearchBlock { contents, classes, inputs, .. } = self;
        Premises {
            atoms: &contents.atoms,
            classes,
            eliminated,
            inputs,
            has_open_choices: false,
            is_hasty: false,
        }
    }

    /// If the atom is a reduct, its application as the facts have it.
    pub fn application_of(&self, atom: Atom, pool: &mut Pool, meter: &mut Meter) -> Limited<Option<Atom>> {
        match (pool.reduced(atom), &self.given) {
            (Some(application), Some(given)) => given.presolved.image(application, pool, meter).map(Some),
            (application, _) => Ok(application),
        }
    }

    /// Restates a decision for the facts as they were given, and has the evaluator check a solution.
    pub fn conclude(self, decision: Decision, context: &mut Context) -> Limited<BlockOutcome> {
        let found = match (decision, self.given.is_some()) {
            (Decision::Sat(found), _) => found,
            (Decision::Refuted(facts), false) => return Ok(Err(facts)),
            _ => return Ok(Err(self.given.map_or(self.facts, |given| given.facts))),
        };
        let (unknowns, pool) = (self.contents.unknowns(&context.pool), &mut context.pool);
        let value = |it: Atom| (it, found.get(&it).copied().unwrap_or_else(|| pool.default_value(it)));
        let mut model: Assignment = unknowns.into_iter().map(value).collect();
        let mut facts = self.facts;
        if let Some(Given { facts: given, unknowns, presolved }) = self.given.map(|given| *given) {
            presolved.extend_model(&mut model, context)?;
            unknowns
                .into_iter()
                .for_each(|unknown| drop(model.try_insert(unknown, context.pool.default_value(unknown))));
            facts = given;
        }
        let holds = Meter::timed(context, Phase::Evaluate, |context| {
            let Context { pool, meter, .. } = context;
            Ok(pool.admits(&model, meter)? && Evaluator::new(&model).all_hold(&facts, pool, meter)?)
        })?;
        if holds { Ok(Ok(model)) } else { Err(Stop::Fault) }
    }
}
