//! The rules about the script's rewrite rules.

use super::Step;
use crate::signature::{Pattern, Rule};
use crate::store::{Base, Formula, Term};
use crate::{Result, require};

/// An application is normal, or a rule applies to it. Then its arguments are instances of the rule's, with each variable
/// as what it matches, and its value is the instance of the right side. The applications in those arguments are parts of
/// values, and so are normal.
pub fn narrowing(step: &mut Step<'_, '_>, application: Term) -> Result<()> {
    require(step.denies(Formula::Normal(application))?, "the application is not denied to be normal")?;
    let (symbol, arguments) = step.store.application(application).ok_or("the term is no application")?;
    for (number, rule) in step.store.signature.rules_of(symbol) {
        let value = |variable| step.store.lone(Base::Variable(application, number, variable)).map(Some);
        let values = (0..rule.variables.len()).map(value).collect::<Result<Vec<_>>>()?;
        let mut parts = Vec::new();
        for (pattern, &term) in rule.left.parts().iter().zip(&arguments).chain([(&rule.right, &application)])
        {
            let instance = step.store.instance(pattern, &values)?;
            parts.push(step.store.equation(term, instance)?);
        }
        for inner in rule.left.subterms().into_iter().filter(|it| it.head().is_some()) {
            let instance = step.store.instance(inner, &values)?;
            parts.push(step.store.literal(Formula::Normal(instance))?);
        }
        require(step.denies(Formula::And(parts))?, "a rule is not denied to apply")?;
    }
    Ok(())
}

/// A normal application matches no left side. The witness has an atom for each constant and application of the left
/// side, in the order in which they are written.
pub fn redex(step: &mut Step<'_, '_>, number: usize, atoms: &[Term]) -> Result<()> {
    let rule = step.store.signature.rules.get(number).ok_or("there is no such rule")?;
    let whole = *atoms.first().ok_or("there is no application")?;
    step.require_match(rule, &rule.left, whole, &mut atoms.iter(), &mut vec![None; rule.variables.len()])
}

impl Step<'_, '_> {
    fn require_match(
        &mut self,
        rule: &Rule,
        pattern: &Pattern,
        term: Term,
        atoms: &mut std::slice::Iter<'_, Term>,
        values: &mut [Option<Term>],
    ) -> Result<()> {
        if let Pattern::Variable(variable) = *pattern {
            crate::fuel::spend(20 * rule.left.subterms().len())?;
            let fits = match values[variable].replace(term) {
                Some(earlier) => self.equal(earlier, term)?,
                None => {
                    !self.store.signature.is_narrow(rule, variable)
                        || self.has_sort(term, rule.variables[variable])?
                }
            };
            return require(fits, "a variable is not known to match");
        }
        let atom = *atoms.next().ok_or("there are too few atoms")?;
        let (symbol, arguments) = self.require_shape(atom)?;
        require(pattern.head() == Some(symbol) && self.equal(term, atom)?, "a symbol is not known to match")?;
        pattern
            .parts()
            .iter()
            .zip(arguments)
            .try_for_each(|(part, it)| self.require_match(rule, part, it, atoms, values))
    }

    /// Whether a value has a sort: it is within a sort with sums below that, or it is within that and is one atom.
    fn has_sort(&mut self, term: Term, sort: usize) -> Result<bool> {
        let signature = self.store.signature;
        for lower in signature.with_sums().filter(|&it| signature.is_below(it, sort)) {
            if self.affirms(Formula::Within(term, lower))? {
                return Ok(true);
            }
        }
        let zero = self.store.literal(Formula::Zero(term))?;
        let atom = self.store.lone(Base::Witness(zero))?;
        Ok(self.affirms(Formula::Within(term, sort))? && self.equal(term, atom)?)
    }
}
