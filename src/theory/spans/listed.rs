//! Chooses values for the elements of *listed* spans, those of `in-span`, where there is no attacker.
//!
//! The equations among the elements are solved over their hulls, and the [demands] are met by moving
//! within the solutions. The rest of the check then *supposes* those values. Where one fails, the lemma *splits* a span
//! on a generator k: either t or t + k is in the span of the others. A span without generators is an equation, so
//! splitting ends with an exact problem.

use hashbrown::HashSet;

use super::demands;
use super::elements::{Elements, generators};
use super::hull::Hulls;
use super::refutation::{refute, relaxed};
use super::relaxation::{Relaxation, value};
use super::system::Solutions;
use crate::algebra::{Echelon, Vector, summands};
use crate::limits::Limited;
use crate::term::{Atom, Inference, Prop};
use crate::theory::check::Premises;
use crate::theory::context::Context;
use crate::theory::lemma::Lemma;
use crate::theory::solved_form::{Equation, SolvedForm};

/// A value that must pass down through this many spans is handed down at once, as each split costs a whole check.
const LONG_CHAIN: usize = 32;

/// The positive spans among some literals, but for those that have been split.
pub(in crate::theory) struct Spans {
    literals: Vec<Prop>,
    /// The two options of each one's split.
    splits: Vec<[Prop; 2]>,
}

impl Spans {
    pub fn among(literals: &[Prop], Context { pool, meter, .. }: &mut Context) -> Limited<Spans> {
        let mut spans = Spans { literals: Vec::new(), splits: Vec::new() };
        let is_span = |&literal: &Prop| pool.in_span(literal).is_some();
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

    pub fn literals(&self) -> &[Prop] {
        &self.literals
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
        if premises.is_hasty || !premises.freshness.pads.is_empty() {
            let lemmas = refute(&self.literals, literals, solved, premises, context)?;
            if !lemmas.is_empty() {
                return Ok(Err(lemmas));
            }
        }
        let Context { pool, meter, .. } = context;
        let elements = Elements::new(&self.literals, &[], premises.inputs, solved, pool, meter)?;
        let rivals = premises.rivals(solved, meter)?;
        // An equation with an unknown that no span bounds is left to the automata.
        let in_targets =
            elements.all[..self.literals.len()].iter().flat_map(|element| element.target.indices());
        let in_targets = HashSet::<u32>::from_iter(in_targets.take_while(|_| !solved.equations.is_empty()));
        let is_bounded = |index: u32| !pool.is_unknown(Atom(index)) || in_targets.contains(&index);
        let is_chosen =
            |&it: &usize| it < self.literals.len() || elements.all[it].target.indices().all(is_bounded);
        let chosen = (0..elements.all.len()).filter(is_chosen).collect();
        let mut relaxation = Relaxation::new(&elements, chosen, solved, pool, meter)?;
        let mut solutions = match relaxed(&mut relaxation, &rivals, context)? {
            Ok(solutions) => solutions,
            Err(lemmas) => return Ok(Err(lemmas)),
        };
        if let Some(conflict) = demands::meet(literals, &mut solutions, &mut relaxation, &rivals, context)? {
            return Ok(Err(vec![conflict]));
        }
        if let Some(span) = self.first_outside_its_span(&solutions.elements, &mut relaxation, context)? {
            let Solutions { elements, kernel, .. } = &mut solutions;
            let is_chain = self.literals.len() > LONG_CHAIN
                && self.hand_down(elements, |it| !kernel.contains_key(&it), &mut relaxation, context)?
                    >= LONG_CHAIN;
            if !is_chain || self.first_outside_its_span(elements, &mut relaxation, context)?.is_some() {
                return Ok(Err(vec![self.split(span)]));
            }
        }
        let Context { pool, meter, .. } = context;
        let equation = |(&literal, element): (&Prop, &Vector)| {
            let target = pool[literal].sums().next().unwrap_or_default();
            Ok((pool[target].plus(element, meter)?, solved.reasons.given(literal)))
        };
        self.literals.iter().zip(&solutions.elements).map(equation).collect::<Limited<_>>().map(Ok)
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

    pub(super) fn split(&self, span: usize) -> Lemma {
        Lemma::new(Inference::Split, vec![self.literals[span]], self.splits[span].into())
    }

    /// From the last span to the first, hands what an element's generators lack to an earlier element in one of them,
    /// if that `is_free`. Gives how many elements it has changed. The result is a mere guess, which is yet to be
    /// checked.
    fn hand_down(
        &self,
        elements: &mut [Vector],
        is_free: impl Fn(usize) -> bool,
        relaxation: &mut Relaxation<'_>,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<usize> {
        let mut changed = 0;
        for span in (0..self.literals.len()).rev() {
            let (mut values, mut heir) = (Vec::new(), None);
            for &generator in
                generators(self.literals[span], pool).iter().filter(|_| !elements[span].is_zero())
            {
                let (generator, _) = relaxation.resolve(generator, pool, meter)?;
                let free =
                    Hulls::elements(generator).find(|it| it.0 < span && it.1.is_one() && is_free(it.0));
                heir = free.map(|it| (it.0, values.len())).or(heir);
                values.push(value(generator, elements, meter)?);
            }
            let Some((heir, place)) = heir else { continue };
            if Echelon::spanning(&values, meter)?.recipe(&elements[span], meter)?.is_none() {
                let wanted = summands(&values.swap_remove(place).plus(&elements[span], meter)?, meter)?;
                let lacking = Echelon::spanning(&values, meter)?.remainder(wanted, meter)?.ones;
                elements[heir] = elements[heir].plus(&Vector::from_summands(&lacking), meter)?;
                changed += 1;
            }
        }
        Ok(changed)
    }

    /// The first span whose element has a value that is only in its hull.
    fn first_outside_its_span(
        &self,
        elements: &[Vector],
        relaxation: &mut Relaxation<'_>,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Option<usize>> {
        for (span, element) in elements.iter().enumerate().filter(|(_, element)| !element.is_zero()) {
            let bound = relaxation.elements.all[span].space.and_then(|space| relaxation.bounds.get(&space));
            if bound.is_some_and(|bound| bound.loose.is_empty()) {
                continue;
            }
            let mut values = Vec::new();
            for &generator in generators(self.literals[span], pool) {
                values.push(value(relaxation.resolve(generator, pool, meter)?.0, elements, meter)?);
            }
            if Echelon::spanning(&values, meter)?.recipe(element, meter)?.is_none() {
                return Ok(Some(span));
            }
        }
        Ok(None)
    }
}
