//! Moves the elements, within the solutions of their system, until they meet the demands on them.
//!
//! A disequality and a negated span both demand that a term lie outside a linear space. If it lies
//! inside for one solution and no direction of the kernel leads out, it lies inside for all. That is a
//! conflict, unless a merge of applications could give the system more solutions. Otherwise a greedy search looks for a
//! move that breaks no earlier demand. It may fail, since bits have only two values; a later step then splits a span.

use hashbrown::{HashMap, HashSet};

use super::contradiction::{Contradiction, Triangle};
use super::elements::{Space, generators};
use super::hull::Hulls;
use super::relaxation::{Relaxation, value};
use super::steps;
use super::system::{Freedom, Solutions, shift};
use crate::algebra::{Echelon, Monomial, Vector, summands};
use crate::limits::{Limited, Meter};
use crate::term::{Node, Pool, Prop, Sum, Test};
use crate::theory::classes::Rivals;
use crate::theory::context::Context;
use crate::theory::lemma::Lemma;
use crate::theory::reasons::Why;

/// The term must not lie in the space.
struct Outside {
    term: Vector,
    space: Echelon<Monomial>,
    whys: Vec<Why>,
}

/// The demands that are met so far.
#[derive(Default)]
struct Met {
    demands: Vec<Outside>,
    /// For each element, the places of the demands whose term holds it.
    by_element: HashMap<usize, Vec<usize>>,
}

/// Gives a conflict if some demand fails in every solution.
pub(super) fn meet(
    literals: &[Prop],
    solutions: &mut Solutions,
    relaxation: &mut Relaxation<'_>,
    rivals: &Rivals<'_>,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Option<Lemma>> {
    let mut met = Met::default();
    for &literal in literals.iter().filter(|literal| !literal.is_positive()) {
        let (Node::Test(Test::Zero, target, None) | Node::Span(target, _)) = pool[literal] else { continue };
        let demand = Outside::new(literal, target, relaxation, pool, meter)?;
        if !relaxation.bound(&demand.term, pool, meter)? {
            continue;
        }
        if !demand.is_met(&solutions.elements, meter)?
            && !demand.escape(&met, solutions, &relaxation.hulls, meter)?
        {
            let equations = connected(&demand.term, relaxation, meter)?;
            let pairs = Triangle::new(solutions.echelon.rows(), &solutions.right, meter)?
                .merges_within(&equations, pool, meter)?;
            // A merge gives the system more solutions. Listed spans are better split than asked for one.
            if pairs.is_empty() || relaxation.elements.has_attacker() {
                let contradiction = Contradiction { equations, watched: None, pairs };
                let bounded = [(demand.term, relaxation.solved.reasons.all(demand.whys))];
                return steps::lemma(contradiction, &bounded, relaxation, rivals, pool, meter).map(Some);
            }
        }
        if Hulls::elements(&demand.term).next().is_some() && demand.is_met(&solutions.elements, meter)? {
            for (element, _) in Hulls::elements(&demand.term) {
                met.by_element.entry(element).or_default().push(met.demands.len());
            }
            met.demands.push(demand);
        }
    }
    Ok(None)
}

/// The numbers of the equations that share an element with the term, or with one of those.
fn connected(term: &Vector, relaxation: &Relaxation<'_>, meter: &mut Meter) -> Limited<Vec<usize>> {
    let mut elements = HashSet::<usize>::from_iter(Hulls::elements(term).map(|it| it.0));
    let (mut found, mut others) = (Vec::new(), Vec::from_iter(0..relaxation.equations.len()));
    loop {
        meter.charge(4 * others.len())?;
        let (before, of) =
            (found.len(), |it: usize| Hulls::elements(&relaxation.equations[it].0).map(|it| it.0));
        found.extend(others.extract_if(.., |&mut it| of(it).any(|element| elements.contains(&element))));
        elements.extend(found[before..].iter().flat_map(|&it| of(it)));
        if found.len() == before {
            return Ok(found);
        }
    }
}

impl Outside {
    /// The space has the generators as they stand, with unknowns and elements taken for atoms, and each
    /// element of the target whose own generators are all in it.
    fn new(
        literal: Prop,
        target: Sum,
        relaxation: &mut Relaxation<'_>,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Outside> {
        let (term, why) = relaxation.resolve(target, pool, meter).map(|it| (it.0.clone(), it.1))?;
        let whys = vec![why, relaxation.solved.reasons.given(literal)];
        let mut demand = Outside { term, space: Echelon::default(), whys };
        if generators(literal, pool).is_empty() {
            return Ok(demand);
        }
        for &generator in generators(literal, pool) {
            let (generator, why) = relaxation.resolve(generator, pool, meter)?;
            demand.space.insert(summands(generator, meter)?, meter)?;
            demand.whys.push(why);
        }
        'elements: for (element, _) in Hulls::elements(&demand.term) {
            let element_of = &relaxation.elements.all[element];
            let Some(&Space::Listed(span)) = element_of.space.map(|it| &relaxation.elements.spaces[it])
            else {
                continue;
            };
            let mut whys = vec![element_of.why];
            for &generator in generators(span, pool) {
                let (generator, why) = relaxation.resolve(generator, pool, meter)?;
                whys.push(why);
                if demand.space.recipe(generator, meter)?.is_none() {
                    continue 'elements;
                }
            }
            demand.space.insert(summands(&Hulls::element(element), meter)?, meter)?;
            demand.whys.extend(whys);
        }
        demand.term =
            Vector::from_summands(&demand.space.remainder(summands(&demand.term, meter)?, meter)?.ones);
        Ok(demand)
    }

    fn is_met(&self, elements: &[Vector], meter: &mut Meter) -> Limited<bool> {
        Ok(self.space.recipe(&value(&self.term, elements, meter)?, meter)?.is_none())
    }

    /// Says whether any direction leads out of the space. Takes the first that keeps the others met.
    fn escape(
        &self,
        others: &Met,
        solutions: &mut Solutions,
        hulls: &Hulls,
        meter: &mut Meter,
    ) -> Limited<bool> {
        let (Solutions { elements, kernel, .. }, mut ways_out) = (solutions, Vec::new());
        for (element, _) in Hulls::elements(&self.term) {
            let rays = hulls
                .get(element)
                .filter(|_| !kernel.contains_key(&element))
                .into_iter()
                .flat_map(|it| it.rays());
            let bound = kernel.get(&element).into_iter().flatten().cloned();
            for direction in bound.chain(rays.map(|ray| vec![(element, ray)])) {
                match self.try_move(&direction, others, elements, hulls, meter)? {
                    Move::Taken => return Ok(true),
                    Move::BreaksAnother => ways_out.push(direction),
                    Move::StaysInside => {}
                }
            }
        }
        // Each other demand rules out a subspace, so among the first few sums of directions one is likely to pass.
        for subset in 3..(4 * others.demands.len() + 4).min(1 << ways_out.len().min(20)) {
            let chosen = ways_out.iter().take(20).enumerate().filter(|(place, _)| subset >> place & 1 == 1);
            let direction: Freedom = chosen.flat_map(|(_, direction)| direction.iter().copied()).collect();
            if matches!(self.try_move(&direction, others, elements, hulls, meter)?, Move::Taken) {
                break;
            }
        }
        Ok(!ways_out.is_empty())
    }

    fn try_move(
        &self,
        direction: &Freedom,
        others: &Met,
        elements: &mut [Vector],
        hulls: &Hulls,
        meter: &mut Meter,
    ) -> Limited<Move> {
        shift(elements, direction, hulls, meter)?;
        let mut outcome = if self.is_met(elements, meter)? { Move::Taken } else { Move::StaysInside };
        if matches!(outcome, Move::Taken) {
            let moved =
                direction.chunk_by(|a, b| a.0 == b.0).filter_map(|bits| others.by_element.get(&bits[0].0));
            let mut moved = Vec::from_iter(moved.flatten().copied());
            meter.charge(moved.len())?;
            moved.sort_unstable();
            moved.dedup();
            for other in moved.into_iter().rev() {
                if !others.demands[other].is_met(elements, meter)? {
                    outcome = Move::BreaksAnother;
                    break;
                }
            }
        }
        if !matches!(outcome, Move::Taken) {
            shift(elements, direction, hulls, meter)?;
        }
        Ok(outcome)
    }
}

enum Move {
    Taken,
    BreaksAnother,
    StaysInside,
}
