//! The rules about what an attacker can deduce.
//!
//! The attacker may apply the rules whose head is public. One whose right side is an argument of its left side gives it
//! nothing new. One whose right side has no variable gives it at most that term. In any other, the right side must be an
//! argument of an application that is an argument of the left side. The rule *opens* the atoms of that application's
//! symbol, for an attacker who has the other arguments of the left side too.

use std::rc::Rc;

use super::Step;
use crate::fuel::spend;
use crate::poly::{Poly, add_scaled};
use crate::signature::{Pattern, Ring, Rule};
use crate::store::{Form, Formula, Literal, Place, Term, Vector};
use crate::{Result, require};

#[derive(Default)]
struct Uses<'a> {
    /// A rule, the argument that it opens, and the place of the right side in that.
    openings: Vec<(&'a Rule, &'a Pattern, usize)>,
    gifts: Vec<&'a Pattern>,
}

/// The values that are tame for the form and the anchors, and on which the form vanishes.
struct Invariant<'a, 'b> {
    form: Rc<Form>,
    anchors: &'b [Term],
    uses: Uses<'a>,
}

/// Every deducible value is in the invariant, by induction on its derivation:
///
/// - The outputs are in it, unless their guards fail. So are the parameters, since the form looks only at other atoms.
/// - It is closed under the attacker's linear steps, since the form is linear over the attacker's ring.
/// - An atom that the attacker composes from values in it is tame. The form does not look at that atom, for each of its
///   atoms is private or has an argument that the attacker lacks.
/// - An atom that it opens is tame. So the result is in the invariant, or the atom is an anchor. For an anchor, the
///   result is checked to be in it, unless the opening is [blocked](Step::is_blocked).
pub fn deduction(
    step: &mut Step<'_, '_>,
    deducible: Literal,
    form: Rc<Form>,
    anchors: &[Term],
) -> Result<()> {
    let Formula::Deducible(target, outputs) = &*step.hypothesis(deducible, true)? else {
        return Err("the literal is no deducible".into());
    };
    let (signature, invariant) = (step.store.signature, Invariant { form, anchors, uses: step.uses()? });
    let is_linear = match signature.ring {
        Ring::Bits => true,
        Ring::Polynomials => invariant.form.modulus.is_some(),
        Ring::Fractions => invariant.form.modulus.as_ref().is_some_and(Poly::is_zero),
    };
    require(is_linear, "the form is not linear over what the attacker may multiply by")?;
    for &place in invariant.form.weights.keys() {
        let Place::Atom(atom) = place else { return Err("the form looks at a whole symbol".into()) };
        let (symbol, arguments) = step.require_shape(atom)?;
        let is_out_of_reach =
            !signature.symbols[symbol].is_public || step.lacks_one(&arguments, &invariant.form, outputs)?;
        require(is_out_of_reach, "the attacker may be able to compose an atom of the form")?;
    }
    let mut given =
        Vec::from_iter(outputs.iter().filter(|output| !step.has(!output.0)).map(|output| output.1));
    for gift in &invariant.uses.gifts {
        given.push(step.store.instance(gift, &[])?);
    }
    for &anchor in anchors {
        let (symbol, arguments) = step.require_shape(anchor)?;
        for &(rule, opened, place) in invariant.uses.openings.iter().filter(|it| it.1.head() == Some(symbol))
        {
            given.extend(
                (!step.is_blocked(rule, opened, anchor, &invariant.form, outputs)?)
                    .then_some(arguments[place]),
            );
        }
    }
    for term in given {
        require(step.vanishes(&invariant.form, term)?, "the form may not vanish on what the attacker gets")?;
        let is_tame = step.affirms(invariant.tame(term))? || {
            let vector = step.rewritten(&step.store.vector(term))?;
            step.is_plainly_tame(&vector, &invariant)?
        };
        require(is_tame, "what the attacker gets is not known to be tame")?;
    }
    let is_outside = step.denies(Formula::Vanishes(invariant.form.clone(), *target))?
        || step.denies(invariant.tame(*target))?;
    require(is_outside, "the target is not said to be outside the invariant")
}

/// To be tame is a property of each atom of a value, and more anchors keep it. So a term is tame if a multiple of it is
/// a sum of multiples of tame terms, of terms that are 0, and of plainly tame atoms. The denied literal comes first.
pub fn support(step: &mut Step<'_, '_>, multiples: &[(Literal, Poly)]) -> Result<()> {
    let (denied, factor) =
        multiples.first().filter(|first| !first.1.is_zero()).ok_or("no literal is denied")?;
    let Formula::Tame(form, anchors, term) = &*step.hypothesis(*denied, false)? else {
        return Err("it is no tame".into());
    };
    let mut total = Vector::new();
    add_scaled(&mut total, factor, &step.store.vector(*term))?;
    for (literal, factor) in &multiples[1..] {
        spend(form.size() + 10 * anchors.len())?;
        let term = match &*step.hypothesis(*literal, true)? {
            Formula::Tame(its, fewer, term)
                if its == form && fewer.iter().all(|it| anchors.binary_search(it).is_ok()) =>
            {
                *term
            }
            Formula::Zero(term) => *term,
            _ => return Err("a literal says too little".into()),
        };
        add_scaled(&mut total, factor, &step.store.vector(term))?;
    }
    let invariant = Invariant { form: form.clone(), anchors, uses: step.uses()? };
    require(step.is_plainly_tame(&step.rewritten(&total)?, &invariant)?, "what is left is not plainly tame")
}

impl Invariant<'_, '_> {
    fn tame(&self, term: Term) -> Formula {
        Formula::Tame(self.form.clone(), self.anchors.to_vec(), term)
    }
}

impl<'a> Step<'a, '_> {
    fn uses(&self) -> Result<Uses<'a>> {
        let (signature, mut uses) = (self.store.signature, Uses::default());
        for rule in signature
            .rules
            .iter()
            .filter(|it| it.left.head().is_some_and(|it| signature.symbols[it].is_public))
        {
            let (arguments, right) = (rule.left.parts(), &rule.right);
            let parts = [vec![right], right.subterms()].concat();
            spend(10 * rule.left.subterms().len() * parts.len())?;
            let opening =
                |opened: &'a Pattern| Some((rule, opened, opened.parts().iter().position(|it| it == right)?));
            if !parts.iter().any(|part| matches!(part, Pattern::Variable(_))) {
                uses.gifts.push(right);
            } else if !arguments.contains(right) {
                uses.openings.push(
                    arguments.iter().find_map(opening).ok_or("a public rule has its right side too deep")?,
                );
            }
        }
        Ok(uses)
    }

    /// Whether each base is an atom that no rule opens, or that is an anchor. Without openings, every value is tame.
    fn is_plainly_tame(&mut self, vector: &Vector, invariant: &Invariant<'_, '_>) -> Result<bool> {
        let openings = &invariant.uses.openings;
        for &base in vector.keys().filter(|_| !openings.is_empty()) {
            spend(openings.len() + invariant.anchors.len())?;
            let lone = self.store.unit(base)?;
            let Some((symbol, _)) = self.shape(lone)? else { return Ok(false) };
            if openings.iter().any(|it| it.1.head() == Some(symbol)) && !invariant.anchors.contains(&lone) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the attacker cannot have one of the terms yet: it is not deducible, or it is not in the invariant.
    fn lacks_one(&mut self, terms: &[Term], form: &Form, outputs: &[(Literal, Term)]) -> Result<bool> {
        for &term in terms {
            if self.denies(Formula::Deducible(term, outputs.to_vec()))? || self.excludes(form, term)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the attacker cannot open the anchor by the rule: it does not match, or it lacks an argument of the
    /// rule's left side. An argument counts if the anchor fixes all its variables.
    fn is_blocked(
        &mut self,
        rule: &Rule,
        opened: &Pattern,
        anchor: Term,
        form: &Form,
        outputs: &[(Literal, Term)],
    ) -> Result<bool> {
        let (mut values, mut pending) = (vec![None; rule.variables.len()], vec![(opened, anchor)]);
        while let Some((pattern, term)) = pending.pop() {
            if let Pattern::Variable(variable) = *pattern {
                values[variable].get_or_insert(term);
                continue;
            }
            let rewritten = self.rewrite(term)?;
            match self.shape(rewritten)? {
                Some((symbol, _)) if pattern.head() != Some(symbol) => return Ok(true),
                Some((_, arguments)) => pending.extend(pattern.parts().iter().zip(arguments).rev()),
                None => {}
            }
        }
        let instances = rule.left.parts().iter().filter_map(|part| self.store.instance(part, &values).ok());
        let needed = Vec::from_iter(instances.chain([anchor]));
        self.lacks_one(&needed, form, outputs)
    }
}
