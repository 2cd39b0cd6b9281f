//! The rules about what an attacker can deduce.
//!
//! The attacker may apply the rules whose head is public. One whose right side is an argument of its left side gives it
//! nothing new. One whose right side has no variable gives it at most that term. In any other, a *path* leads from an
//! argument of the left side down to the right side. The rule *opens* the atoms of each symbol on that path, for an
//! attacker who has the arguments of the left side.

use std::rc::Rc;

use super::Step;
use crate::fuel::spend;
use crate::poly::{Poly, add_scaled};
use crate::signature::{Pattern, Ring, Rule};
use crate::store::{Form, Formula, Literal, Place, Term, Vector};
use crate::{Result, require};

/// An application on the path of a rule.
struct Opening<'a> {
    rule: &'a Rule,
    opened: &'a Pattern,
    /// The places of the arguments that lead from it to the right side.
    path: Vec<usize>,
    /// Whether it is an argument of the left side.
    is_top: bool,
}

#[derive(Default)]
struct Uses<'a> {
    openings: Vec<Opening<'a>>,
    gifts: Vec<&'a Pattern>,
}

/// The values that are tame for the form and the anchors, and on which the form vanishes.
struct Invariant<'a, 'b> {
    form: Rc<Form>,
    anchors: &'b [Term],
    uses: Uses<'a>,
}

/// What shows that the attacker lacks a term.
#[derive(Clone, Copy)]
struct Attacker<'a> {
    form: &'a Form,
    outputs: &'a [(Literal, Term)],
    barred: &'a [Term],
}

/// One of some terms is deducible. Take a shortest derivation of any of them. The arguments that it gives to symbols
/// have shorter ones, and so are none of those terms. So one of them comes `first`.
pub fn induction(step: &mut Step<'_, '_>, deducible: Literal, barred: &[Term]) -> Result<()> {
    let Formula::Deducible(target, outputs) = &*step.hypothesis(deducible, true)? else {
        return Err("the literal is no deducible".into());
    };
    for &term in barred {
        require(
            step.denies(Formula::First(term, outputs.clone(), barred.to_vec()))?,
            "a term may come first",
        )?;
    }
    require(barred.contains(target), "the target is not among the terms")
}

/// Every deducible value is in the invariant, by induction on its derivation:
///
/// - The outputs are in it, unless their guards fail. So are the parameters, since the form looks only at other atoms.
/// - It is closed under the attacker's linear steps, since the form is linear over the attacker's ring.
/// - An atom that the attacker composes from values in it is tame. The form does not look at that atom, for each of its
///   atoms is private, or has an argument that the attacker lacks, or is looked at only under a power of h.
/// - The atom at the top of a rule's path is in it. If an atom on the path is in it, then so is the next, or else the
///   atom is an anchor. Below an anchor, the lowest term on the path that is written out is checked to be in it, unless
///   the opening is [blocked](Step::is_blocked). So the rule's result is in it.
pub fn deduction(
    step: &mut Step<'_, '_>,
    deducible: Literal,
    form: Rc<Form>,
    anchors: &[Term],
) -> Result<()> {
    let formula = step.hypothesis(deducible, true)?;
    let (target, outputs, barred) = match &*formula {
        Formula::Deducible(target, outputs) => (target, &outputs[..], &[][..]),
        Formula::First(target, outputs, barred) => (target, &outputs[..], &barred[..]),
        _ => return Err("the literal is no deducible".into()),
    };
    let (signature, invariant) = (step.store.signature, Invariant { form, anchors, uses: step.uses()? });
    let attacker = Attacker { form: &invariant.form, outputs, barred };
    let is_linear = match signature.ring {
        Ring::Bits => true,
        Ring::Polynomials => invariant.form.modulus.is_some(),
        Ring::Fractions => invariant.form.modulus.as_ref().is_some_and(Poly::is_zero),
    };
    require(is_linear, "the form is not linear over what the attacker may multiply by")?;
    for (&place, weight) in &invariant.form.weights {
        let Place::Atom(atom) = place else { return Err("the form looks at a whole symbol".into()) };
        let (symbol, arguments) = step.require_shape(atom)?;
        let sees_only_multiples = invariant.form.modulus.is_none() && weight.lowest_word() & 1 == 0;
        let is_out_of_reach = sees_only_multiples
            || !signature.symbols[symbol].is_public
            || step.lacks_one(&arguments, attacker)?;
        require(is_out_of_reach, "the attacker may be able to compose an atom of the form")?;
    }
    let mut given =
        Vec::from_iter(outputs.iter().filter(|output| !step.has(!output.0)).map(|output| output.1));
    for gift in &invariant.uses.gifts {
        given.push(step.store.instance(gift, &[])?);
    }
    for &anchor in anchors {
        let (symbol, _) = step.require_shape(anchor)?;
        for opening in invariant.uses.openings.iter().filter(|it| it.opened.head() == Some(symbol)) {
            if !step.is_blocked(opening, anchor, attacker)? {
                given.push(step.follow(anchor, &opening.path)?);
            }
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
            if !parts.iter().any(|part| matches!(part, Pattern::Variable(_))) {
                uses.gifts.push(right);
            } else if !arguments.contains(right) {
                let mut path = path_to(right, &rule.left).ok_or("a public rule builds its right side")?;
                let (mut opened, length) = (&rule.left, path.len());
                while path.len() > 1 {
                    opened = &opened.parts()[path.remove(0)];
                    uses.openings.push(Opening {
                        rule,
                        opened,
                        path: path.clone(),
                        is_top: path.len() + 1 == length,
                    });
                }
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
            if openings.iter().any(|it| it.opened.head() == Some(symbol))
                && !invariant.anchors.contains(&lone)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the attacker cannot use one of the terms yet: it is barred, or not deducible, or not in the invariant.
    fn lacks_one(&mut self, terms: &[Term], attacker: Attacker<'_>) -> Result<bool> {
        for &term in terms {
            if attacker.barred.binary_search(&term).is_ok()
                || self.denies(Formula::Deducible(term, attacker.outputs.to_vec()))?
                || self.excludes(attacker.form, term)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The lowest term on a path below an atom that the bindings show.
    fn follow(&mut self, anchor: Term, path: &[usize]) -> Result<Term> {
        let mut term = self.require_shape(anchor)?.1[path[0]];
        for &place in &path[1..] {
            let rewritten = self.rewrite(term)?;
            let Some((_, arguments)) = self.shape(rewritten)? else { break };
            term = *arguments.get(place).ok_or("an anchor does not match its rule")?;
        }
        Ok(term)
    }

    /// Whether the attacker cannot open the anchor by the rule: it does not match, or it lacks an argument of the
    /// rule's left side. An argument counts if the anchor fixes all its variables.
    fn is_blocked(&mut self, opening: &Opening<'_>, anchor: Term, attacker: Attacker<'_>) -> Result<bool> {
        let rule = opening.rule;
        let (mut values, mut pending) = (vec![None; rule.variables.len()], vec![(opening.opened, anchor)]);
        while let Some((pattern, term)) = pending.pop() {
            if let Pattern::Variable(variable) = *pattern {
                values[variable].get_or_insert(term);
                continue;
            }
            let rewritten = self.rewrite(term)?;
            match self.shape(rewritten)? {
                Some((symbol, _)) if pattern.head() != Some(symbol) => return Ok(true),
                Some((_, arguments)) => pending.extend(pattern.parts().iter().zip(arguments).rev()),
                // A value that is no atom matches no application.
                None if self.store.traits(rewritten).is_fixed => return Ok(true),
                None => {}
            }
        }
        let instances = rule.left.parts().iter().filter_map(|part| self.store.instance(part, &values).ok());
        let needed = Vec::from_iter(instances.chain(opening.is_top.then_some(anchor)));
        self.lacks_one(&needed, attacker)
    }
}

/// The places of the arguments on the first of the shortest paths to a part of the pattern.
fn path_to(part: &Pattern, pattern: &Pattern) -> Option<Vec<usize>> {
    let below = pattern
        .parts()
        .iter()
        .enumerate()
        .filter_map(|(place, it)| Some([vec![place], path_to(part, it)?].concat()));
    if part == pattern { Some(Vec::new()) } else { below.min_by_key(Vec::len) }
}
