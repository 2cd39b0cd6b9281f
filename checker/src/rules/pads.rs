//! The rules for outputs that a fresh atom masks, as a one-time pad does. Such outputs are linearly independent,
//! whatever they hide. Each rule takes some *multiples* of terms, and adds them up.

use std::collections::HashSet;

use super::Step;
use crate::fuel::spend;
use crate::poly::{Poly, add_scaled};
use crate::signature::Ring;
use crate::store::{Formula, Literal, Term, Vector};
use crate::{Result, require};

/// An atom is fresh for a term if it is for each base of that term plus some multiples of terms for which it is.
///
/// It is for a term in a span if it is for each generator. The same holds of what is deducible, if the atom's symbol is
/// private. It is for an application if it is for the arguments, and the two differ where the application is normal. If
/// a rule applies instead, the value is made of parts of the arguments and of symbols that a right side builds.
pub fn freshness(step: &mut Step<'_, '_>, denied: Literal, multiples: &[(Literal, Poly)]) -> Result<()> {
    let Formula::Fresh(atom, term) = *step.hypothesis(denied, false)? else {
        return Err("the literal is no fresh".into());
    };
    let ((symbol, _), signature) = (step.require_shape(atom)?, step.store.signature);
    for rule in &signature.rules {
        let (inner, built) = (rule.left.subterms(), [vec![&rule.right], rule.right.subterms()].concat());
        spend(10 * inner.len() * built.len())?;
        let builds = !inner.contains(&&rule.right) && built.iter().any(|it| it.head() == Some(symbol));
        require(!builds, "a rule builds the atom's symbol")?;
    }
    let mut rest = step.store.vector(term).as_ref().clone();
    for (literal, factor) in multiples {
        let (part, generators) = step.bound_by(*literal, atom)?;
        let is_deduced = matches!(*step.store.formula(*literal), Formula::Deducible(..));
        require(!is_deduced || !signature.symbols[symbol].is_public, "the attacker can compose the atom")?;
        step.require_fresh(atom, &generators)?;
        add_scaled(&mut rest, factor, &step.store.vector(part))?;
    }
    for &base in rest.keys() {
        let lone = step.store.unit(base)?;
        let (_, arguments) = step.store.application(lone).ok_or("a base is no constant or application")?;
        require(step.differs(lone, atom)?, "an application may be the atom")?;
        step.require_fresh(atom, &arguments)?;
    }
    Ok(())
}

/// Some outputs are padded, and one more has an atom that they lack. The multiples are of terms that lack it too.
pub fn pad(step: &mut Step<'_, '_>, denied: Literal, multiples: &[(Literal, Poly)]) -> Result<()> {
    let Formula::Padded(pads) = &*step.hypothesis(denied, false)? else {
        return Err("the literal is no padded".into());
    };
    let (&(output, atom), earlier) = pads.split_last().ok_or("there is no pad")?;
    require(
        step.affirms(Formula::Padded(earlier.to_vec()))?,
        "the earlier outputs are not said to be padded",
    )?;
    let mut rest = step.store.vector(output).as_ref().clone();
    for (literal, factor) in multiples {
        let (part, generators) = step.bound_by(*literal, atom)?;
        require(generators.is_empty() && !step.is_span(*literal), "a multiple may hold the atom")?;
        add_scaled(&mut rest, factor, &step.store.vector(part))?;
    }
    step.require_pad(&rest, atom, earlier)
}

/// The multiples add up to a term t that is a combination of the padded outputs and of parameters. But then t would be
/// one more padded output, so it is no such combination:
///
/// Take the last output with a coefficient other than 0. The combination holds its pad, since no earlier output does.
/// So it is not among the last outputs, whose pads t lacks. Nor is it among the others, for they all lack an atom that
/// t has.
pub fn independence(step: &mut Step<'_, '_>, sum: &Combination, atom: Term) -> Result<()> {
    let (total, pads) = step.add_up(sum, false)?;
    let mut kept = pads.len();
    while kept > 0 && step.presence(&total, pads[kept - 1].1)? == Some(false) {
        kept -= 1;
    }
    step.require_pad(&total, atom, &pads[..kept])
}

/// The multiples add up to 0, and each term among them is a plain sum of padded outputs and parameters. Those are
/// independent, so each drops out at each power of h on its own. Hence the terms whose factor has the power add up to
/// 0.
pub fn grading(step: &mut Step<'_, '_>, sum: &Combination, power: usize) -> Result<()> {
    require(step.add_up(sum, true)?.0.is_empty(), "the multiples do not add up to 0")?;
    let mut terms = Vec::new();
    for (literal, factor) in &sum.targets {
        let (target, _) = step.bound_by(*literal, Term::ZERO)?;
        terms.extend(step.is_span(*literal).then_some((target, factor)));
    }
    terms.extend(sum.outputs.iter().map(|(output, factor)| (*output, factor)));
    terms.retain(|term| term.1.powers().any(|it| it == power));
    let graded = step.store.sum(0, &Vec::from_iter(terms.iter().map(|term| term.0)))?;
    require(step.denies(Formula::Zero(graded))?, "the terms of this power are not denied to add up to 0")
}

/// Multiples of the targets of some spans and equations, and of some outputs.
pub struct Combination {
    /// The hypothesis that lists the padded outputs.
    pub padded: Literal,
    pub targets: Vec<(Literal, Poly)>,
    pub outputs: Vec<(Term, Poly)>,
}

impl Step<'_, '_> {
    fn is_span(&self, literal: Literal) -> bool {
        matches!(*self.store.formula(literal), Formula::Span(..) | Formula::Deducible(..))
    }

    /// The target of a hypothesis and the terms that it is made from. One that is 0, or that the atom is fresh for, has
    /// none.
    fn bound_by(&self, literal: Literal, atom: Term) -> Result<(Term, Vec<Term>)> {
        let (target, generators) = match &*self.hypothesis(literal, true)? {
            Formula::Zero(target) => (*target, Vec::new()),
            Formula::Fresh(its, target) if *its == atom && atom != Term::ZERO => (*target, Vec::new()),
            Formula::Span(target, generators) => (*target, generators.clone()),
            Formula::Deducible(target, outputs) => (*target, outputs.iter().map(|it| it.1).collect()),
            _ => return Err("a literal does not say what a term is made of".into()),
        };
        spend(10 * generators.len()).map(|()| (target, generators))
    }

    /// The total, and the pads of the outputs that it is made from. Each generator must be a padded output, or if not
    /// `is_graded`, a power of h times one.
    fn add_up(&mut self, sum: &Combination, is_graded: bool) -> Result<(Vector, Vec<(Term, Term)>)> {
        let mut pads = match &*self.hypothesis(sum.padded, true)? {
            Formula::Padded(pads) => pads.clone(),
            _ => require(sum.padded == Literal::TRUE, "the literal is no padded").map(|()| Vec::new())?,
        };
        spend(20 * pads.len())?;
        let (outputs, signature) =
            (HashSet::<Term>::from_iter(pads.iter().map(|it| it.0)), self.store.signature);
        let (mut total, mut used) = (Vector::new(), Vec::new());
        for (literal, factor) in &sum.targets {
            let (target, generators) = self.bound_by(*literal, Term::ZERO)?;
            if matches!(*self.store.formula(*literal), Formula::Deducible(..)) {
                spend(signature.symbols.len())?;
                require(signature.symbols.iter().all(|it| !it.is_public), "the attacker can apply a symbol")?;
                require(!is_graded || signature.ring == Ring::Bits, "the attacker can apply h")?;
            }
            used.extend(generators);
            add_scaled(&mut total, factor, &self.store.vector(target))?;
        }
        for (output, factor) in &sum.outputs {
            used.push(*output);
            add_scaled(&mut total, factor, &self.store.vector(*output))?;
        }
        let mut needed = HashSet::new();
        for term in used {
            let output = if is_graded || outputs.contains(&term) { term } else { self.lowered(term)? };
            require(outputs.contains(&output), "a generator is no padded output")?;
            needed.insert(output);
        }
        // What is left of the list is padded too.
        pads.retain(|pad| needed.contains(&pad.0));
        Ok((total, pads))
    }

    /// The quotient of a term by the highest power of h that divides it as it is written.
    fn lowered(&mut self, term: Term) -> Result<Term> {
        let vector = self.store.vector(term);
        let power = vector.values().filter_map(|it| it.powers().next()).min().unwrap_or(0);
        let entries = vector.iter().map(|(&base, factor)| Ok((base, factor.lowered(power)?)));
        self.store.term(entries.collect::<Result<_>>()?)
    }

    fn require_fresh(&mut self, atom: Term, terms: &[Term]) -> Result<()> {
        terms.iter().try_for_each(|&term| {
            require(self.affirms(Formula::Fresh(atom, term))?, "the atom is not known to be fresh for a term")
        })
    }

    /// The atom must be normal and in the vector, and none of the outputs may have it.
    fn require_pad(&mut self, vector: &Vector, atom: Term, earlier: &[(Term, Term)]) -> Result<()> {
        self.require_shape(atom)?;
        require(self.presence(vector, atom)? == Some(true), "the atom is not known to be a summand")?;
        for &(output, _) in earlier {
            let lacks = self.affirms(Formula::Fresh(atom, output))?
                || self.presence(&self.store.vector(output), atom)? == Some(false);
            require(lacks, "an earlier output may have the atom")?;
        }
        Ok(())
    }

    /// Whether a constant or a normal application is a summand of the vector's value, if that is plain.
    fn presence(&mut self, vector: &Vector, atom: Term) -> Result<Option<bool>> {
        let mut is_present = false;
        for &base in vector.keys() {
            let lone = self.store.unit(base)?;
            is_present |= lone == atom;
            let is_known = lone == atom
                || (self.shape(lone)?.is_some() && self.differs(lone, atom)?)
                || self.affirms(Formula::Fresh(atom, lone))?;
            if !is_known {
                return Ok(None);
            }
        }
        Ok(Some(is_present))
    }

    /// Whether two constants or applications differ wherever both are normal.
    fn differs(&mut self, a: Term, b: Term) -> Result<bool> {
        let Some((ours, theirs)) = self.store.application(a).zip(self.store.application(b)) else {
            return Ok(false);
        };
        let are_fixed = self.store.traits(a).is_fixed && self.store.traits(b).is_fixed;
        if ours.0 != theirs.0 || are_fixed {
            return Ok(a != b);
        } else if self.store.signature.symbols[ours.0].commutes {
            return self.unequal(a, b);
        }
        let equations = ours.1.iter().zip(&theirs.1).map(|(&a, &b)| self.store.equation(a, b));
        let collision = Formula::And(equations.collect::<Result<_>>()?);
        self.denies(collision)
    }
}
