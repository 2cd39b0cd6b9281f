//! Asks the search for the letters with which a state's solutions start.
//!
//! A letter is a row of yes-or-no choices. Given one letter, every other agrees with it up to
//! some choice and differs there, so each letter found costs one question a choice.

use std::collections::BTreeSet;

use super::state::{GroundLetter, Image, State};
use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Stop};
use crate::search::Search;
use crate::term::{Assignment, Atom, Evaluator, Kind, Pool, Prop, Sum, atoms};
use crate::theory::Context;

/// A formula that holds when a choice is made as before, and one that holds when it is not.
pub(super) type LetterChoice = [Prop; 2];

/// A ground solution over the automaton's constants.
pub(super) struct Witness(Vec<(Atom, Vector)>);

impl Witness {
    pub fn zeros(&self) -> Vec<Atom> {
        self.0.iter().filter(|(_, value)| value.is_zero()).map(|entry| entry.0).collect()
    }

    /// The letter that its path reads at this step, counted from 0.
    pub fn letter(&self, step: usize) -> GroundLetter {
        let power = Poly::monomial(step);
        let image = |(unknown, value): &(Atom, Vector)| {
            let present = value.entries().iter().filter(|(_, poly)| poly.overlaps(&power));
            let constants = present.map(|entry| Atom(entry.0)).collect();
            Image { unknown: *unknown, continues: value.degree() > step, constants }
        };
        self.0.iter().filter(|(_, value)| !value.is_zero() && value.degree() >= step).map(image).collect()
    }
}

/// The questions about one state.
pub(super) struct Inquiry<'a> {
    /// The declared constants, and last the fresh ones.
    constants: &'a [Atom],
    unknowns: Vec<Atom>,
    facts: Vec<Prop>,
    /// The highest power of h in the facts.
    degree: usize,
}

impl<'a> Inquiry<'a> {
    /// For the problem, in which unknowns may still be 0.
    pub fn at_entry(problem: &State, constants: &'a [Atom], context: &mut Context) -> Limited<Self> {
        let facts = problem.conditions.iter().map(|condition| condition.prop(context));
        let facts = facts.collect::<Limited<_>>()?;
        let degree = problem.sides().map(Vector::degree).max().unwrap_or(0);
        Ok(Inquiry { constants, unknowns: problem.unknowns.clone(), facts, degree })
    }

    pub fn at_state(state: &State, constants: &'a [Atom], context: &mut Context) -> Limited<Self> {
        let mut inquiry = Inquiry::at_entry(state, constants, context)?;
        inquiry.facts.extend(state.unknowns.iter().map(|&unknown| !is_zero(unknown, context)));
        Ok(inquiry)
    }

    /// The choices that make just these unknowns 0.
    pub fn zero_choices(&self, zeros: &[Atom], context: &mut Context) -> Vec<LetterChoice> {
        let choice = |unknown: &Atom| either(is_zero(*unknown, context).signed(zeros.contains(unknown)));
        self.unknowns.iter().map(choice).collect()
    }

    /// The choices that make this letter: for each unknown its constants, and whether it continues.
    pub fn letter_choices(&self, letter: &[Image], context: &mut Context) -> Vec<LetterChoice> {
        let pool = &mut context.pool;
        let mut choices = Vec::new();
        for image in letter {
            // For a suitable r, x + h(r) is just the part of x that has degree 0.
            let (x, r) = (image.unknown, pool.fresh(Kind::Unknown));
            let lowest = || [(x.0, Poly::one()), (r.0, Poly::monomial(1))].into_iter();
            for &constant in self.constants {
                let [absent, present] = [None, Some((constant.0, Poly::one()))].map(|summand| {
                    let rest = pool.sum(lowest().chain(summand).collect());
                    !pool.occurs(constant, rest, Sum::ZERO)
                });
                let is_present = image.constants.contains(&constant);
                choices.push(if is_present { [present, absent] } else { [absent, present] });
            }
            let above = image.constants.iter().chain([&x]).map(|atom| (atom.0, Poly::one())).collect();
            let above = pool.sum(above);
            choices.push(either(pool.zero(above).signed(!image.continues)));
        }
        choices
    }

    /// Any solution.
    pub fn witness(&self, search: &mut Search, context: &mut Context) -> Limited<Option<Witness>> {
        self.solve(Vec::new(), search, context)
    }

    /// A solution that makes all of the choices as before but the last, which it reverses.
    pub fn departure(
        &self,
        choices: &[LetterChoice],
        search: &mut Search,
        context: &mut Context,
    ) -> Limited<Option<Witness>> {
        let sides = choices.iter().rev().enumerate().map(|(back, choice)| choice[usize::from(back == 0)]);
        self.solve(sides.collect(), search, context)
    }

    fn solve(
        &self,
        mut formulas: Vec<Prop>,
        search: &mut Search,
        context: &mut Context,
    ) -> Limited<Option<Witness>> {
        formulas.extend(&self.facts);
        let Some(model) = search.solve(&formulas, context)? else {
            return Ok(None);
        };
        let Context { pool, meter, .. } = context;
        let values: Vec<Sum> =
            self.unknowns.iter().map(|x| model.get(x).copied().unwrap_or_default()).collect();
        let powers = self.fresh_powers(&values, pool);
        let mut renaming = Evaluator::renaming(&powers);
        let mut witness = Vec::new();
        for (&unknown, &value) in self.unknowns.iter().zip(&values) {
            witness.push((unknown, renaming.value(value, pool, meter)?));
        }
        let ground = witness.iter().map(|(unknown, value)| (*unknown, pool.sum(value.clone()))).collect();
        match Evaluator::new(&ground).all_hold(&self.facts, pool, meter)? {
            true => Ok(Some(Witness(witness))),
            false => Err(Stop::Fault),
        }
    }

    /// For each parameter of the values a power of the fresh constant of its sort. They are too far apart to
    /// meet, and too high to change the first letter.
    fn fresh_powers(&self, values: &[Sum], pool: &mut Pool) -> Assignment {
        let values = || values.iter().map(|&value| &pool[value]);
        let parameters: BTreeSet<Atom> =
            values().flat_map(atoms).filter(|atom| !self.constants.contains(atom)).collect();
        let gap = 1 + self.degree + values().map(Vector::degree).max().unwrap_or(0);
        let power = |(place, parameter): (usize, Atom)| {
            let fresh = self.constants.iter().rfind(|&&it| pool.sort(it) == pool.sort(parameter))?;
            Some((parameter, pool.sum(Vector::single(fresh.0, Poly::monomial(place * gap)))))
        };
        (1..).zip(parameters).filter_map(power).collect()
    }
}

fn is_zero(unknown: Atom, context: &mut Context) -> Prop {
    let lone = context.pool.lone(unknown);
    context.pool.zero(lone)
}

fn either(made: Prop) -> LetterChoice {
    [made, !made]
}
