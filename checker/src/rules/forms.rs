//! The rules about linear forms and spans.

use std::rc::Rc;

use super::Step;
use crate::poly::{Combination, Poly, add_entry, add_scaled};
use crate::store::{Form, Formula, Literal, Place, Term};
use crate::{Result, require};

/// What a form gives on a term, as an affine function of the coefficients that are not known. The key of such a
/// coefficient is its base and its place, and that of the constant part is `None`.
type Reading = Combination<Option<(usize, Place)>>;

impl Step<'_, '_> {
    fn reading(&mut self, form: &Form, term: Term) -> Result<Reading> {
        let (vector, mut reading) = (self.rewritten(&self.store.vector(term))?, Reading::new());
        for (&place, weight) in &form.weights {
            let place = if let Place::Atom(atom) = place { Place::Atom(self.atom(atom)?) } else { place };
            for (&base, factor) in &vector {
                let lone = self.store.unit(base)?;
                match self.coefficient(lone, place)? {
                    Some(false) => {}
                    Some(true) if form.modulus.is_none() => {
                        let is_odd = weight_after(form, weight, factor)?.lowest_word() & 1 == 1;
                        add_entry(&mut reading, None, &if is_odd { Poly::one() } else { Poly::default() })?;
                    }
                    known => {
                        let key = known.is_none().then_some((base, place));
                        add_entry(&mut reading, key, &weight_after(form, weight, factor)?)?;
                    }
                }
            }
        }
        reduced(reading, form)
    }

    /// Whether the form plainly does not vanish on the term.
    pub(super) fn excludes(&mut self, form: &Form, term: Term) -> Result<bool> {
        Ok(self.reading(form, term)?.keys().eq([&None]))
    }

    /// Whether the form vanishes on the term, by a hypothesis or plainly.
    pub(super) fn vanishes(&mut self, form: &Rc<Form>, term: Term) -> Result<bool> {
        Ok(self.affirms(Formula::Vanishes(form.clone(), term))? || self.reading(form, term)?.is_empty())
    }
}

/// The weight that does to a coefficient what the given one does to the factor times that coefficient.
fn weight_after(form: &Form, weight: &Poly, factor: &Poly) -> Result<Poly> {
    if form.modulus.is_some() {
        return weight.times(factor);
    }
    // Bit k of h^j·c is bit k - j of c.
    let mut sum = Poly::default();
    factor.powers().try_for_each(|power| sum.add(&weight.lowered(power)?))?;
    Ok(sum)
}

fn reduced(mut reading: Reading, form: &Form) -> Result<Reading> {
    if let Some(modulus) = &form.modulus {
        reading.values_mut().try_for_each(|it| std::mem::take(it).modulo(modulus).map(|rest| *it = rest))?;
    }
    reading.retain(|_, it| !it.is_zero());
    Ok(reading)
}

/// Some forms of one kind vanish on some terms, yet multiples of their readings add up to a constant that is not 0. Or
/// one more form does not vanish, and all the multiples add up to 0. Its factor must then not be a zero divisor.
pub fn separation(step: &mut Step<'_, '_>, multiples: &[(Literal, Poly)]) -> Result<()> {
    let (mut total, mut first, mut denied) = (Reading::new(), None, 0);
    for (literal, factor) in multiples {
        let Formula::Vanishes(form, term) = &*step.hypothesis(*literal, literal.is_positive())? else {
            return Err("a literal is not about a form".into());
        };
        require(first.get_or_insert(form.clone()).modulus == form.modulus, "the forms are of two kinds")?;
        let may_scale = form
            .modulus
            .as_ref()
            .is_some_and(|it| literal.is_positive() || (it.is_zero() && !factor.is_zero()));
        require(factor.is_one() || may_scale, "a factor must be 1")?;
        add_scaled(&mut total, factor, &step.reading(form, *term)?)?;
        denied += usize::from(!literal.is_positive());
    }
    let total = reduced(total, &*first.ok_or("there is no form")?)?;
    match denied {
        0 => require(total.keys().eq([&None]), "the readings do not add up to a constant other than 0"),
        1 => require(total.is_empty(), "the readings do not add up to 0"),
        _ => Err("more than one literal is denied".into()),
    }
}

/// A form that vanishes on the generators of a span vanishes on all of it. An equation is a span without generators.
pub fn span(step: &mut Step<'_, '_>, span: Literal, form: Rc<Form>) -> Result<()> {
    let (target, generators) = match &*step.hypothesis(span, true)? {
        Formula::Zero(target) => (*target, Vec::new()),
        Formula::Span(target, generators) => (*target, generators.clone()),
        _ => return Err("the literal is no span and no equation".into()),
    };
    for generator in generators {
        require(step.vanishes(&form, generator)?, "the form is not known to vanish on a generator")?;
    }
    require(step.denies(Formula::Vanishes(form, target))?, "the form is not denied to vanish on the target")
}

/// If t is in a span, then t or t + k is in that of the generators other than k.
pub fn split(step: &mut Step<'_, '_>, span: Literal, generator: Term) -> Result<()> {
    let Formula::Span(target, all) = &*step.hypothesis(span, true)? else {
        return Err("the literal is no span".into());
    };
    let others = Vec::from_iter(all.iter().copied().filter(|&it| it != generator));
    let moved = step.store.sum(0, &[*target, generator])?;
    let both =
        step.denies(Formula::Span(*target, others.clone()))? && step.denies(Formula::Span(moved, others))?;
    require(both, "the two cases are not both denied")
}

/// A term that is the sum of some generators is in their span.
pub fn recipe(step: &mut Step<'_, '_>, denied: Literal, parts: &[Term]) -> Result<()> {
    let Formula::Span(target, all) = &*step.hypothesis(denied, false)? else {
        return Err("the literal is no span".into());
    };
    require(parts.iter().all(|part| all.binary_search(part).is_ok()), "a part is no generator")?;
    let sum = step.store.sum(0, parts)?;
    require(step.equal(*target, sum)?, "the target is not known to be the sum of the parts")
}

/// A sum of members of some spans is in any span that has all their generators.
pub fn inclusion(step: &mut Step<'_, '_>, denied: Literal, parts: &[Literal]) -> Result<()> {
    let Formula::Span(target, all) = &*step.hypothesis(denied, false)? else {
        return Err("the literal is no span".into());
    };
    let mut members = Vec::new();
    for &part in parts {
        let Formula::Span(member, generators) = &*step.hypothesis(part, true)? else {
            return Err("a part is no span".into());
        };
        crate::fuel::spend(10 * generators.len())?;
        require(generators.iter().all(|it| all.binary_search(it).is_ok()), "a part has another generator")?;
        members.push(*member);
    }
    require(step.store.sum(0, &members)? == *target, "the target is not the sum of the parts")
}
