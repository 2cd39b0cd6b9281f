//! Requires the rules to be confluent, so that a term has one normal form whichever rule is applied first.
//!
//! The rules terminate. So it is enough that each *critical pair* is joinable: the two results of a most general term in
//! which two left sides overlap. Where the sorts of two variables may meet, this takes them to, which only adds pairs.

use std::collections::HashMap;

use crate::fuel::spend;
use crate::signature::{Pattern, Rule, Signature};
use crate::store::{Base, Store, Term};
use crate::{Result, require};

/// The rules before the `first` are known to be confluent.
pub fn require_confluence(signature: &Signature, first: usize) -> Result<()> {
    for (i, outer) in signature.rules.iter().enumerate() {
        let parts = [vec![&outer.left], outer.left.subterms()].concat();
        for inner in &signature.rules[if i < first { first } else { 0 }..] {
            spend(10 * parts.len())?;
            for &part in parts.iter().filter(|part| part.head() == inner.left.head()) {
                require(is_joinable(signature, outer, part, inner)?, "the rules are not confluent")?;
            }
        }
    }
    Ok(())
}

/// A part of the outer rule, 0, or of the inner one, 1.
type Sided<'a> = (usize, &'a Pattern);

struct Overlap<'a> {
    store: Store<'a>,
    rules: [&'a Rule; 2],
    /// The part of the outer left side that the inner rule rewrites.
    redex: &'a Pattern,
    values: HashMap<(usize, usize), Sided<'a>>,
}

fn is_joinable<'a>(
    signature: &'a Signature,
    outer: &'a Rule,
    redex: &'a Pattern,
    inner: &'a Rule,
) -> Result<bool> {
    let mut overlap =
        Overlap { store: Store::new(signature), rules: [outer, inner], redex, values: HashMap::new() };
    Ok(!overlap.unify((0, redex), (1, &inner.left))?
        || overlap.normal_form((0, &outer.right), false)? == overlap.normal_form((0, &outer.left), true)?)
}

impl<'a> Overlap<'a> {
    fn resolved(&self, it: Sided<'a>) -> Sided<'a> {
        let Pattern::Variable(variable) = it.1 else { return it };
        self.values.get(&(it.0, *variable)).map_or(it, |&value| self.resolved(value))
    }

    fn holds(&self, it: Sided<'a>, variable: Sided<'a>) -> Result<bool> {
        spend(20)?;
        let (side, pattern) = self.resolved(it);
        let found = (side, pattern) == variable;
        pattern.parts().iter().try_fold(found, |found, part| Ok(found || self.holds((side, part), variable)?))
    }

    fn unify(&mut self, a: Sided<'a>, b: Sided<'a>) -> Result<bool> {
        spend(20)?;
        let (a, b, signature) = (self.resolved(a), self.resolved(b), self.store.signature);
        let (variable, fits) = match (a.1, b.1) {
            _ if a == b => return Ok(true),
            (&Pattern::Variable(x), &Pattern::Variable(y)) => {
                let (ours, theirs) = (self.rules[a.0].variables[x], self.rules[b.0].variables[y]);
                if ours != theirs && signature.is_below(ours, theirs) {
                    return self.unify(b, a);
                }
                let both = 1 << ours | 1 << theirs;
                let mut inhabitants =
                    signature.sorts.iter().map(|it| it.above).chain([signature.sorts_of_sum([].into_iter())]);
                (x, inhabitants.any(|sorts| sorts & both == both))
            }
            (&Pattern::Variable(x), Pattern::Apply(symbol, _)) => {
                let sort = signature.symbols[*symbol].sort;
                (x, signature.is_below(sort, self.rules[a.0].variables[x]) && !self.holds(b, a)?)
            }
            (_, Pattern::Variable(_)) => return self.unify(b, a),
            _ => {
                let mut pairs = a.1.parts().iter().zip(b.1.parts());
                let unify = |all: bool, (x, y)| Ok(all && self.unify((a.0, x), (b.0, y))?);
                return pairs.try_fold(a.1.head() == b.1.head(), unify);
            }
        };
        self.values.insert((a.0, variable), b);
        Ok(fits)
    }

    /// That of the pattern's instance. If it `rewrites`, the inner rule is applied first.
    fn normal_form(&mut self, (side, pattern): Sided<'a>, rewrites: bool) -> Result<Term> {
        if rewrites && std::ptr::eq(pattern, self.redex) {
            return self.normal_form((1, &self.rules[1].right), false);
        }
        let parts = pattern.parts().iter().map(|part| self.normal_form((side, part), rewrites));
        let parts = parts.collect::<Result<Vec<_>>>()?;
        match *pattern {
            Pattern::Apply(symbol, _) => self.store.reduce(symbol, parts),
            Pattern::Sum(power, _) => self.store.sum(power, &parts),
            Pattern::Variable(variable) => match self.values.get(&(side, variable)) {
                Some(&value) => self.normal_form(value, false),
                None => {
                    self.store.lone(Base::Generic(2 * variable + side, self.rules[side].variables[variable]))
                }
            },
        }
    }
}
