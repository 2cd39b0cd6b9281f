//! The question that both engines are asked, and their answers.

use super::presolve::{Presolved, presolve};
use crate::limits::{Limited, Meter, Phase, Stop};
use crate::term::{Assignment, Atom, Contents, Evaluator, Node, Prop};
use crate::theory::{Classes, Context, Eliminated, Freshness, Inputs, Premises};

/// Facts that are solved together.
pub(super) struct SearchBlock {
    /// After the presolve. None is a conjunction.
    pub facts: Vec<Prop>,
    pub contents: Contents,
    pub classes: Classes,
    pub freshness: Freshness,
    /// Whether a `deducible` is among the predicates.
    pub has_attacker: bool,
    /// Whether it has an attacker, or an `in-span` is among the facts.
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
        let has_attacker =
            contents.predicates.iter().any(|&it| matches!(context.pool[it], Node::Deducible(..)));
        let presolved = if has_attacker { None } else { presolve(&facts, &contents, context)? };
        let (classes, freshness, inputs, implied) = Default::default();
        let mut this = SearchBlock {
            facts,
            contents,
            classes,
            freshness,
            has_attacker,
            has_spans: has_attacker,
            inputs,
            implied,
            given: None,
        };
        if let Some(mut presolved) = presolved {
            let unknowns = this.contents.unknowns(&context.pool);
            this.contents = context.pool.contents(&presolved.facts, &mut context.meter)?;
            this.classes = std::mem::take(&mut presolved.classes);
            let facts = std::mem::replace(&mut this.facts, std::mem::take(&mut presolved.facts));
            this.given = Some(Box::new(Given { facts, unknowns, presolved }));
        }
        this.has_spans |= this.facts.iter().any(|&fact| matches!(context.pool[fact], Node::Span(..)));
        Ok(this)
    }

    pub fn premises<'a>(&'a self, eliminated: Option<&'a Eliminated>) -> Premises<'a> {
        let SearchBlock { contents, classes, freshness, inputs, .. } = self;
        Premises {
            atoms: &contents.atoms,
            classes,
            freshness,
            eliminated,
            inputs,
            differences: &[],
            has_open_choices: false,
            is_hasty: false,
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
