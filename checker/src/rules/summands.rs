//! The rules about the atoms of a value: their sorts, and what stands inside them.

use super::Step;
use crate::fuel::spend;
use crate::signature::{Signature, Sorts};
use crate::store::{Base, Formula, Literal, Place, Term};
use crate::{Result, require};

impl Step<'_, '_> {
    /// Whether a hypothesis says that the atom is in the term's value.
    fn is_summand(&mut self, term: Term, atom: Term) -> Result<bool> {
        self.store.absent(term, atom).map(|absent| self.has(!absent))
    }

    /// A literal may say that every atom of a term has some property. Gives the term, and the literal that this atom
    /// has the property. For `zero`, no atom has it.
    fn of_each_atom(&mut self, literal: Literal, atom: Term) -> Result<(Term, Literal)> {
        match (&*self.store.formula(literal), literal.is_positive()) {
            (&Formula::Zero(term), true) => Ok((term, !Literal::TRUE)),
            (&Formula::Within(term, sort), true) => {
                Ok((term, self.store.literal(Formula::Within(atom, sort))?))
            }
            (&Formula::Occurs(constant, term), false) => {
                Ok((term, !self.store.literal(Formula::Occurs(constant, atom))?))
            }
            _ => Err("the literal is not about each atom of a term".into()),
        }
    }
}

/// A property fails of some atom of a term. By its definition, the witness is such an atom.
pub fn witness(step: &mut Step<'_, '_>, failed: Literal) -> Result<()> {
    require(step.has(!failed), "the literal is not denied")?;
    let atom = step.store.lone(Base::Witness(failed))?;
    let (term, property) = step.of_each_atom(failed, atom)?;
    let absent = step.store.absent(term, atom)?;
    require(step.has(absent) || step.has(property), "the witness may be a summand without the property")
}

/// Every atom of a term has a property, but one of them lacks it. A term with a coefficient that is not 0 is an atom.
pub fn summand(step: &mut Step<'_, '_>, held: Literal, atom: Term) -> Result<()> {
    let (term, property) = step.of_each_atom(held, atom)?;
    require(step.has(held) && step.is_summand(term, atom)? && step.has(!property), "a hypothesis is missing")
}

/// No summand cancels in a disjoint sum, so it has one at least for each part that is not 0. But after the bindings it
/// is made of fewer atoms than that. Those may be equal, which only leaves fewer.
pub fn counting(step: &mut Step<'_, '_>, disjoint: Literal) -> Result<()> {
    let Formula::Disjoint(term) = *step.hypothesis(disjoint, true)? else {
        return Err("the literal is no disjoint".into());
    };
    let (written, mut needed, mut present) = (step.store.vector(term), 0, 0);
    for (&base, factor) in written.iter() {
        let lone = step.store.unit(base)?;
        spend(64 * factor.words())?;
        if step.is_atom(lone)? || step.denies(Formula::Zero(lone))? {
            needed += factor.powers().count();
        }
    }
    for (base, factor) in step.rewritten(&written)? {
        let lone = step.store.unit(base)?;
        spend(64 * factor.words())?;
        require(step.is_atom(lone)?, "the total is not made of atoms")?;
        present += factor.powers().count();
    }
    require(present < needed, "the total may have enough summands")
}

/// A constant occurs in an atom exactly if it is that atom, or occurs in one of its arguments.
pub fn occurrence(step: &mut Step<'_, '_>, literal: Literal) -> Result<()> {
    let Formula::Occurs(constant, atom) = *step.hypothesis(literal, literal.is_positive())? else {
        return Err("the literal is no occurs".into());
    };
    let (_, arguments) = step.require_shape(atom)?;
    let inner = arguments
        .into_iter()
        .map(|it| step.store.literal(Formula::Occurs(constant, it)))
        .collect::<Result<Vec<_>>>()?;
    let is_contradicted = match literal.is_positive() {
        true => {
            step.coefficient(atom, Place::Atom(constant))? == Some(false)
                && inner.iter().all(|&it| step.has(!it))
        }
        false => atom == constant || inner.iter().any(|&it| step.has(it)),
    };
    require(is_contradicted, "the arguments agree with the literal")
}

/// Each application has the next one for a summand of an argument, and the last has the first. But an atom is larger
/// than those inside it.
pub fn cycle(step: &mut Step<'_, '_>, applications: &[Term]) -> Result<()> {
    for (&outer, &inner) in applications.iter().zip(applications.iter().cycle().skip(1)) {
        let mut arguments = step.require_shape(outer)?.1.into_iter();
        let is_inside =
            arguments.try_fold(false, |any, it| step.is_summand(it, inner).map(|it| any || it))?;
        require(is_inside, "an application is not said to hold the next")?;
    }
    require(!applications.is_empty(), "the cycle is empty")
}

/// A term that has a sort as it is written has a value of that sort. So its atoms are within the sort. And it is within
/// a greatest sort with sums below that, or else it is one atom, which is then the witness that it is not 0.
pub fn sorted(step: &mut Step<'_, '_>, term: Term, sort: usize) -> Result<()> {
    let signature = step.store.signature;
    require(step.store.traits(term).sorts >> sort & 1 == 1, "the term lacks the sort as it is written")?;
    if step.denies(Formula::Within(term, sort))? {
        return Ok(());
    }
    let lower = Vec::from_iter(signature.with_sums().filter(|&it| signature.is_below(it, sort)));
    spend(lower.len() * lower.len())?;
    for &greatest in
        lower.iter().filter(|&&it| lower.iter().all(|&other| other == it || !signature.is_below(it, other)))
    {
        require(step.denies(Formula::Within(term, greatest))?, "the term may be a sum")?;
    }
    let zero = step.store.literal(Formula::Zero(term))?;
    let atom = step.store.lone(Base::Witness(zero))?;
    require(step.unequal(term, atom)?, "the term may be an atom")
}

/// An atom is declared with one sort, and has those above it. None agrees with what the hypotheses say of this atom.
pub fn sort_clash(step: &mut Step<'_, '_>, atom: Term) -> Result<()> {
    require(step.is_atom(atom)?, "the term is not known to be an atom")?;
    let signature = step.store.signature;
    let mut possible = step.shape(atom)?.map_or(Sorts::MAX, |shape| 1 << signature.symbols[shape.0].sort);
    for literal in Vec::from_iter(step.hypotheses.iter().copied()) {
        spend(signature.sorts.len())?;
        match (&*step.store.formula(literal), literal.is_positive()) {
            (&Formula::Within(term, sort), true) if term == atom => possible &= signature.below(sort),
            (&Formula::Within(term, sort), false) if term == atom => possible &= !signature.below(sort),
            (&Formula::Occurs(constant, term), true) if term == atom => {
                let (symbol, _) = step.store.application(constant).ok_or("occurs needs a constant")?;
                let (sort, may_be_it) = (
                    signature.symbols[symbol].sort,
                    step.coefficient(atom, Place::Atom(constant))? != Some(false),
                );
                possible &= holders(signature, sort)? | Sorts::from(may_be_it) << sort;
            }
            _ => {}
        }
    }
    require(possible & signature.below(0) == 0, "some sort fits the atom")
}

/// The sorts of the applications in which a constant of this sort can occur. Values are well sorted, so such an
/// application has a place that admits the constant, or a smaller such application.
fn holders(signature: &Signature, sort: usize) -> Result<Sorts> {
    let (mut found, mut before) = (0, Sorts::MAX);
    while std::mem::replace(&mut before, found) != found {
        for symbol in &signature.symbols {
            spend(1 + symbol.arguments.len() * signature.sorts.len())?;
            if symbol.arguments.iter().any(|&place| signature.below(place) & (found | 1 << sort) != 0) {
                found |= 1 << symbol.sort;
            }
        }
    }
    Ok(found)
}
