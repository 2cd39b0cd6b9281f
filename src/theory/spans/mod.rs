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

mod attacker;
mod contradiction;
mod demands;
mod elimination;
mod exact;
mod hull;
mod members;
mod relaxation;
mod steps;
mod system;
mod tracks;

use hashbrown::HashSet;

pub(crate) use hull::{Hull, Hulls};
pub(crate) use members::Inputs;
use members::{Members, generators};
use relaxation::{Relaxation, value};
use system::{Solutions, System};

use super::check::Premises;
use super::classes::Rivals;
use super::context::Context;
use super::lemma::Lemma;
use super::solved_form::{Equation, SolvedForm};
use crate::algebra::{Echelon, Vector};
use crate::limits::Limited;
use crate::term::{Atom, Node, Prop};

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
        premises: Premises<'_>,
        context: &mut Context,
    ) -> Limited<Result<Vec<Equation>, Vec<Lemma>>> {
        if !premises.classes.pads.is_empty() {
            let lemmas = self.refute(literals, solved, premises, context)?;
            if !lemmas.is_empty() {
                return Ok(Err(lemmas));
            }
        }
        let Context { pool, meter, .. } = context;
        let members = Members::new(&self.literals, &[], premises.inputs, solved, pool, meter)?;
        let rivals = Rivals::new(premises.classes, solved, meter)?;
        // An equation with an unknown that no span bounds is left to the automata.
        let in_targets = members.all[..self.literals.len()].iter().flat_map(|member| member.target.indices());
        let in_targets = HashSet::<u32>::from_iter(in_targets.take_while(|_| !solved.equations.is_empty()));
        let is_bounded = |index: u32| !pool.is_unknown(Atom(index)) || in_targets.contains(&index);
        let is_chosen =
            |&it: &usize| it < self.literals.len() || members.all[it].target.indices().all(is_bounded);
        let chosen = (0..members.all.len()).filter(is_chosen).collect();
        let mut relaxation = Relaxation::new(&members, chosen, solved, pool, meter)?;
        let mut solutions = match relaxed(&mut relaxation, &rivals, context)? {
            Ok(solutions) => solutions,
            Err(lemmas) => return Ok(Err(lemmas)),
        };
        if let Some(conflict) = demands::meet(literals, &mut solutions, &mut relaxation, &rivals, context)? {
            return Ok(Err(vec![conflict]));
        }
        if let Some(span) = self.first_outside_its_span(&solutions.members, &mut relaxation, context)? {
            return Ok(Err(vec![self.split(span)]));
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

    /// The first span whose member has a value that is only in its hull.
    fn first_outside_its_span(
        &self,
        members: &[Vector],
        relaxation: &mut Relaxation<'_>,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Option<usize>> {
        for (span, member) in members.iter().enumerate().filter(|(_, member)| !member.is_zero()) {
            // Only a span has a member that is not 0, and the spans are the first spaces.
            if relaxation.members.all[span]
                .space
                .is_some_and(|space| relaxation.bounds[&space].loose.is_empty())
            {
                continue;
            }
            let mut values = Vec::new();
            for &generator in generators(self.literals[span], pool) {
                values.push(value(relaxation.resolve(generator, pool, meter)?.0, members, meter)?);
            }
            if Echelon::spanning(&values, meter)?.recipe(member, meter)?.is_none() {
                return Ok(Some(span));
            }
        }
        Ok(None)
    }
}

/// Solves the equations among the members, or gives a lemma for each of some that fail.
fn relaxed(
    relaxation: &mut Relaxation<'_>,
    rivals: &Rivals<'_>,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Result<Solutions, Vec<Lemma>>> {
    let Relaxation { members, equations, horizons, hulls, .. } = &*relaxation;
    match System::new(equations, horizons, hulls, rivals, pool, meter)?.solve(
        members.ring,
        members.all.len(),
        pool,
        meter,
    )? {
        Ok(solutions) => Ok(Ok(solutions)),
        Err(contradictions) => {
            let lemmas =
                contradictions.into_iter().map(|it| steps::lemma(it, &[], relaxation, rivals, pool, meter));
            lemmas.collect::<Limited<_>>().map(Err)
        }
    }
}
