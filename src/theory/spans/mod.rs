//! Chooses values for the members of spans.
//!
//! The literal "t is in the span of k1 ... kn" says that t = c1·k1 + ... + cn·kn for some bits c.
//! Call that sum the span's *member*. The bits tie the components together, so they are dealt with
//! first, by linear algebra over GF(2), and the rest of the check supposes the values that it finds.
//!
//! A generator may hold another span's member, and then the bits are multiplied. So each member is
//! allowed to range over a [`hull`], a linear space that holds its span. The equations among the
//! members become a linear [`system`], and the [`demands`] are met by moving within its solutions.
//! A contradiction in that [`relaxation`] is a contradiction in the literals.
//!
//! A solution of it is only a supposition. Where one fails, the lemma *splits* a span on a generator
//! k: either t or t + k is in the span of the others. A span without generators is an equation, so
//! splitting ends with an exact problem.

mod demands;
mod hull;
mod relaxation;
mod system;

use hashbrown::HashSet;

pub(crate) use hull::{Hull, Hulls};
use relaxation::Relaxation;
use system::Solutions;

use super::classes::Classes;
use super::context::Context;
use super::lemma::Lemma;
use super::solved_form::{Equation, SolvedForm};
use crate::algebra::Vector;
use crate::limits::Limited;
use crate::term::{Node, Prop};

/// A value that must pass down through this many spans is handed down at once, as each split costs a whole check.
const LONG_CHAIN: usize = 32;

/// The positive spans among some literals, but for those that have been split.
pub(super) struct Spans {
    literals: Vec<Prop>,
    /// The two options of each one's split.
    splits: Vec<[Prop; 2]>,
}

impl Spans {
    pub fn among(literals: &[Prop], Context { pool, meter, .. }: &mut Context) -> Limited<Spans> {
        let mut spans = Spans { literals: Vec::new(), splits: Vec::new() };
        let is_span = |&literal: &Prop| literal.is_positive() && matches!(pool[literal], Node::Span(..));
        let mut pending = Vec::from_iter(literals.iter().rev().copied().filter(is_span));
        let present =
            HashSet::<Prop>::from_iter(literals.iter().copied().take_while(|_| !pending.is_empty()));
        let mut seen = HashSet::new();
        while let Some(literal) = pending.pop() {
            // The generators that hold an unknown are those that make the relaxation inexact.
            let Some(split) = pool.split_span(literal, meter)?.filter(|_| seen.insert(literal)) else {
                continue;
            };
            match split.iter().find(|&option| *option == Prop::TRUE || present.contains(option)) {
                // It takes the place of the whole, so that the spans stay in order.
                Some(&half) => pending.push(half),
                None => {
                    spans.literals.push(literal);
                    spans.splits.push(split);
                }
            }
        }
        Ok(spans)
    }

    pub fn is_empty(&self) -> bool {
        self.literals.is_empty()
    }

    /// Equations that give each target a value in its span, or else lemmas.
    pub fn choose(
        &self,
        literals: &[Prop],
        solved: &mut SolvedForm,
        classes: &Classes,
        context: &mut Context,
    ) -> Limited<Result<Vec<Equation>, Vec<Lemma>>> {
        let mut relaxation = Relaxation::new(&self.literals, solved, context)?;
        let mut solutions = match Solutions::of(&mut relaxation, classes, context)? {
            Ok(solutions) => solutions,
            Err(lemmas) => return Ok(Err(lemmas)),
        };
        if let Some(conflict) = demands::meet(literals, &mut solutions, &mut relaxation, context)? {
            return Ok(Err(vec![conflict]));
        }
        if let Some(span) = relaxation.first_outside_its_span(&solutions.members, context)? {
            let Solutions { members, kernel } = &mut solutions;
            let is_chain = self.literals.len() > LONG_CHAIN
                && relaxation.hand_down(members, |member| !kernel.contains_key(&member), context)?
                    >= LONG_CHAIN;
            if !is_chain || relaxation.first_outside_its_span(members, context)?.is_some() {
                return Ok(Err(vec![self.split(span)]));
            }
        }
        let Context { pool, meter, .. } = context;
        let equation = |(&literal, member): (&Prop, &Vector)| {
            let target = pool[literal].sums().next().unwrap_or_default();
            Ok((pool[target].plus(member, meter)?, solved.reasons.given(literal)))
        };
        self.literals.iter().zip(&solutions.members).map(equation).collect::<Limited<_>>().map(Ok)
    }

    /// Replaces each lemma that rests on a supposed value by the split of a span that it rests on.
    pub fn without_suppositions(&self, lemmas: Vec<Lemma>) -> Vec<Lemma> {
        let supposed =
            |lemma: &Lemma| self.literals.iter().position(|it| lemma.reason.binary_search(it).is_ok());
        lemmas
            .into_iter()
            .map(|lemma| supposed(&lemma).map(|span| self.split(span)).unwrap_or(lemma))
            .collect()
    }

    fn split(&self, span: usize) -> Lemma {
        Lemma::new(vec![self.literals[span]], self.splits[span].into())
    }
}
