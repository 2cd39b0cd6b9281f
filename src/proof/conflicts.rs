//! The lemmas that the solved equations of a branch give by themselves.

use super::branch::{Branch, Draft};
use super::logic::Formula;
use super::record::{StepId, Word};
use crate::limits::Limited;
use crate::term::{Atom, Inference, atoms};

impl Branch<'_, '_> {
    /// A lemma against a disequality that holds or is an option, if the bindings break it. Or else
    /// one that orders the arguments of a commutative merge.
    pub fn contradict_equations(&mut self) -> Limited<Option<StepId>> {
        let nogoods = &self.prover.nogoods;
        let open = self.prover.choices.iter().filter(|choice| choice.is_open(nogoods));
        let options = open.flat_map(|choice| &choice.options).filter(|&&option| nogoods.is_open(option));
        let denials =
            Vec::from_iter(self.literals.iter().chain(options).copied().filter(|it| !it.is_positive()));
        let work = 4 * (self.prover.choices.len() + denials.len());
        self.meter().charge(work)?;
        for literal in denials {
            if let Formula::Zero(sum) = *self.formula(literal)
                && atoms(&self.pool()[sum]).any(|atom| self.is_bound(atom))
                && let mut draft = Draft::of([literal])
                && self.rewrite_term(sum, &mut draft)?.is_zero()
            {
                return Ok(Some(self.lemma(Inference::Linear, draft, vec![Word::Literal(literal)])));
            }
        }
        for (row, a, b) in self.commuted.clone() {
            let mut denials = [Vec::new(), Vec::new()];
            for (is_crossed, denials) in [false, true].into_iter().zip(&mut denials) {
                for (ours, theirs) in Vec::from_iter(self.pool().argument_pairs(a, b, is_crossed)) {
                    let equation = self.logic().equation(ours, theirs)?;
                    denials.extend(
                        (!self.holds(equation) && self.resolve(ours)? != self.resolve(theirs)?)
                            .then_some(!equation),
                    );
                }
            }
            if let (Some(&straight), Some(&crossed)) = (denials[0].first(), denials[1].first()) {
                let draft = Draft::of([
                    self.state(row),
                    self.logic().normal(a),
                    self.logic().normal(b),
                    straight,
                    crossed,
                ]);
                return Ok(Some(self.lemma(
                    Inference::Injectivity,
                    draft,
                    vec![Word::Atom(a), Word::Atom(b)],
                )));
            }
        }
        Ok(None)
    }

    /// A lemma against a disjoint sum whose parts need more summands than the equations give it.
    pub fn count_summands(&mut self) -> Limited<Option<StepId>> {
        for &literal in self.literals.iter().filter(|literal| literal.is_positive()) {
            let Formula::Disjoint(sum) = *self.formula(literal) else { continue };
            let (written, mut draft, mut needed) = (self.pool()[sum].clone(), Draft::of([literal]), 0);
            let total = self.rewrite(&written, &mut draft)?;
            if total.weight() >= written.weight() || !atoms(&total).all(|atom| self.is_atom(atom)) {
                continue;
            }
            draft.literals.extend(atoms(&total).map(|atom| self.logic().normal(atom)));
            for (index, factor) in written.entries() {
                let (is_atom, lone) = (self.is_atom(Atom(*index)), self.lone(Atom(*index)));
                let nonzero =
                    if is_atom { self.logic().normal(Atom(*index)) } else { !self.logic().zero(lone) };
                if self.holds(nonzero) {
                    draft.literals.push(nonzero);
                    needed += factor.weight();
                }
            }
            if needed > total.weight() {
                return Ok(Some(self.lemma(Inference::Counting, draft, vec![Word::Literal(literal)])));
            }
        }
        Ok(None)
    }
}
