//! The lemmas that padded outputs give.
//!
//! Take an equation or a span that holds. Each unknown that the attacker has made is a combination of outputs, and so
//! is taken out of it. Each pad is traded for the rest of its output. If an atom is left, `independence` refutes that,
//! and the options are the collisions that it has supposed away. If nothing is, and the attacker has only bits,
//! `grading` gives an equation for each power of h.

use fixedbitset::FixedBitSet;
use hashbrown::HashSet;

use super::branch::Draft;
use super::freshness::{Freshness, Multiples, words};
use super::game::{Pad, is_span};
use super::logic::{Formula, Lit};
use super::record::{StepId, Word};
use crate::algebra::{Accumulator, Poly, Vector};
use crate::limits::Limited;
use crate::term::{Atom, HomomorphismKind, Inference, Sum, atoms};

/// How many of the atoms that are left are tried, the latest first.
const MOST_ATOMS: usize = 3;

/// What the literals of a branch call for.
#[derive(Default)]
pub(super) struct Findings {
    pub lemmas: Vec<StepId>,
    /// The applications that stand in the way, as it is not known whether a rule rewrites them.
    pub flexible: Vec<Atom>,
}

/// Multiples of targets and of outputs, and their total.
#[derive(Default)]
struct Combination {
    targets: Multiples,
    outputs: Vec<(Sum, Poly)>,
    total: Vector,
    /// The places of the padded outputs that the targets are made from, and whether all are plain sums of those.
    known: FixedBitSet,
    has_only_bits: bool,
}

impl Freshness<'_, '_, '_> {
    /// The step which says that the next output is padded too, with its pad and that literal, if it rests on no
    /// supposition.
    pub fn pad(&mut self, output: Sum) -> Limited<Option<(StepId, Atom, Lit)>> {
        let vector = self.branch.pool()[output].clone();
        let mut candidates =
            Vec::from_iter(vector.entries().iter().filter(|it| it.1.is_one()).map(|it| Atom(it.0)));
        candidates.retain(|&atom| self.branch.has_shape(atom));
        while let Some(atom) = self.branch.latest(candidates.iter().copied()) {
            candidates.retain(|&other| other != atom);
            let mut draft = Draft::of(self.game.pads.last().map(|pad| pad.2));
            let Some((rest, multiples)) = self.without_unknowns(atom, output, &mut draft)? else { continue };
            if self.is_pad(&rest, atom, &self.game.pads, &mut draft)? {
                let pads = self.game.pads.iter().map(|pad| (pad.0, pad.1)).chain([(output, atom)]);
                let padded = self.branch.logic().literal(Formula::Padded(pads.collect()));
                draft.literals.push(!padded);
                let witness = [Word::Literal(!padded)].into_iter().chain(words(&multiples)).collect();
                let lemma = self.branch.lemma(Inference::Pad, draft, witness);
                if self.branch.prover.options(lemma) == [padded] {
                    return Ok(Some((lemma, atom, padded)));
                }
            }
        }
        Ok(None)
    }

    /// Looks at each equation, and at each span that defines nothing. It stops at a lemma without options.
    pub fn findings(&mut self) -> Limited<Findings> {
        let mut sources = Vec::new();
        for (pivot, row) in self.branch.equations()? {
            // To give a value to an unknown that may have any asks for nothing.
            let is_free =
                |it: Atom| self.branch.pool().is_unknown(it) && !self.game.definers.contains_key(&it);
            sources.extend((!pivot.is_some_and(is_free)).then(|| (pivot, self.branch.state(row))));
        }
        for &literal in self.branch.literals.iter().filter(|&&it| is_span(it, self.branch.formula(it))) {
            let target = self.branch.prover.logic.target(literal);
            sources.extend(
                (self.game.definer(target, self.branch.pool()) != Some(literal)).then_some((None, literal)),
            );
        }
        let mut findings = Findings::default();
        for (pivot, literal) in sources {
            let Some(combination) = self.combine(literal, pivot)? else { continue };
            let lemmas = match combination.total.is_zero() {
                true => self.graded(&combination)?,
                false => self.independent(&combination)?,
            };
            let is_conflict = lemmas.iter().any(|&lemma| self.branch.prover.options(lemma).is_empty());
            findings.lemmas.extend(lemmas);
            findings.flexible.extend(atoms(&combination.total).filter(|&atom| !self.branch.has_shape(atom)));
            if is_conflict {
                break;
            }
        }
        Ok(findings)
    }

    /// Starts from the literal's target. Gives `None` if some unknown or some generator is out of reach.
    fn combine(&mut self, literal: Lit, pivot: Option<Atom>) -> Limited<Option<Combination>> {
        let total = self.branch.pool()[self.branch.prover.logic.target(literal)].clone();
        let mut sum = Combination { total, has_only_bits: true, ..Combination::default() };
        if !self.add_target((literal, Poly::one()), &mut sum) || !self.reduce(pivot, &mut sum)? {
            return Ok(None);
        }
        for (output, pad, _) in self.pads_of(&sum).into_iter().rev() {
            let Some(factor) = sum.total.get(pad.0).cloned() else { continue };
            let context = &mut *self.branch.prover.logic.context;
            sum.total.add_scaled(&factor, &context.pool[output], &mut context.meter)?;
            sum.outputs.push((output, factor));
            if !self.reduce(pivot, &mut sum)? {
                return Ok(None);
            }
        }
        Ok(Some(sum))
    }

    /// Takes out the unknowns, and each bound application but the pivot. Says whether it could.
    fn reduce(&mut self, pivot: Option<Atom>, sum: &mut Combination) -> Limited<bool> {
        let mut done = HashSet::new();
        loop {
            let is_bound = |it: Atom| self.branch.is_bound(it) && Some(it) != pivot;
            let bound = self.branch.latest(
                atoms(&sum.total).filter(|&it| is_bound(it) && !self.game.definers.contains_key(&it)),
            );
            let unknown =
                self.branch.latest(atoms(&sum.total).filter(|it| self.game.definers.contains_key(it)));
            let (base, literal) = match (bound, unknown) {
                (Some(bound), _) if done.insert(bound) => {
                    (bound, self.branch.binding(bound).map(|it| self.branch.state(it))?)
                }
                (None, Some(unknown)) => (unknown, self.game.definers[&unknown].0),
                _ => return Ok(atoms(&sum.total).all(|it| !self.branch.pool().is_unknown(it))),
            };
            let multiple = self.cancel(base, literal, &mut sum.total)?;
            if !self.add_target(multiple, sum) {
                return Ok(false);
            }
        }
    }

    /// Says whether its generators are all padded.
    fn add_target(&mut self, (literal, factor): (Lit, Poly), sum: &mut Combination) -> bool {
        let is_deduced = matches!(self.branch.formula(literal), Formula::Deducible(..));
        sum.has_only_bits &= !is_deduced || self.branch.pool().homomorphism == HomomorphismKind::Private;
        for generator in self.branch.prover.logic.generators(literal) {
            self.branch.meter().book(2);
            let Some(&(place, is_plain)) = self.game.places.get(&generator) else { return false };
            sum.known.grow_and_insert(place);
            sum.has_only_bits &= is_plain;
        }
        sum.targets.push((literal, factor));
        sum.known.len() <= self.game.pads.len()
    }

    fn pads_of(&self, sum: &Combination) -> Vec<Pad> {
        sum.known.ones().map(|place| self.game.pads[place]).collect()
    }

    /// The hypotheses and the witness that a combination brings to a step.
    fn begin(&self, sum: &Combination, last: Word) -> (Draft, Vec<Word>) {
        let padded = self.game.pads[..sum.known.len()].last().map_or(Lit::TRUE, |pad| pad.2);
        let outputs = sum.outputs.iter().map(|(output, factor)| Word::Term(*output).times(factor));
        let lists = [words(&sum.targets).collect(), outputs.collect()].map(Word::List);
        let witness = [Word::Literal(padded)].into_iter().chain(lists).chain([last]).collect();
        (Draft::of(sum.targets.iter().map(|it| it.0).chain([padded])), witness)
    }

    fn independent(&mut self, sum: &Combination) -> Limited<Vec<StepId>> {
        let (mut kept, mut absences, mut lemmas) = (self.pads_of(sum), Draft::default(), Vec::new());
        while let Some(&(_, pad, _)) = kept.last() {
            let mut own = Draft::default();
            if self.presence(&sum.total, pad, &mut own)? != Some(false) {
                break;
            }
            absences.include(&own);
            kept.pop();
        }
        let mut candidates = Vec::from_iter(atoms(&sum.total).filter(|&atom| self.branch.has_shape(atom)));
        for _ in 0..MOST_ATOMS {
            let Some(atom) = self.branch.latest(candidates.iter().copied()) else { break };
            candidates.retain(|&other| other != atom);
            let (mut draft, witness) = self.begin(sum, Word::Atom(atom));
            if self.is_pad(&sum.total, atom, &kept, &mut draft)? {
                draft.include(&absences);
                lemmas.push(self.branch.lemma(Inference::Independence, draft, witness));
                if self.branch.prover.options(lemmas[lemmas.len() - 1]).is_empty() {
                    break;
                }
            }
        }
        Ok(lemmas)
    }

    /// Whether the vector has the atom, and the earlier outputs lack it.
    fn is_pad(&mut self, vector: &Vector, atom: Atom, earlier: &[Pad], draft: &mut Draft) -> Limited<bool> {
        draft.literals.push(self.branch.logic().normal(atom));
        if self.presence(vector, atom, draft)? != Some(true) {
            return Ok(false);
        }
        for &(output, ..) in earlier {
            let mut own = Draft::default();
            if !self.is_fresh(atom, output, &mut own)? {
                own = Draft::default();
                if self.presence(&self.branch.pool()[output].clone(), atom, &mut own)? != Some(false) {
                    return Ok(false);
                }
            }
            draft.include(&own);
        }
        Ok(true)
    }

    fn graded(&mut self, sum: &Combination) -> Limited<Vec<StepId>> {
        let logic = &self.branch.prover.logic;
        let spans = sum.targets.iter().filter(|it| is_span(it.0, logic.formula(it.0)));
        let terms =
            Vec::from_iter(spans.map(|it| (logic.target(it.0), it.1.clone())).chain(sum.outputs.clone()));
        let mut lemmas = Vec::new();
        for power in
            super::logic::as_set(terms.iter().filter(|_| sum.has_only_bits).flat_map(|it| it.1.powers()))
        {
            let (mut total, context) = (Accumulator::default(), &mut *self.branch.prover.logic.context);
            for (term, _) in terms.iter().filter(|term| term.1.overlaps(&Poly::monomial(power))) {
                total.add_scaled(&Poly::one(), &context.pool[*term], &mut context.meter)?;
            }
            let total = context.pool.sum(total.finish(&mut context.meter)?);
            let equation = self.branch.logic().zero(total);
            if !self.branch.holds(equation) && !self.branch.resolve(total)?.is_zero() {
                let (mut draft, witness) = self.begin(sum, Word::Number(power));
                draft.literals.push(!equation);
                lemmas.push(self.branch.lemma(Inference::Grading, draft, witness));
            }
        }
        Ok(lemmas)
    }
}
