//! Decides whether the rules are confluent, by the critical pairs of Knuth and Bendix.
//!
//! Every step replaces an application by a subterm, or by symbols that head no rule around some subterms. So rewriting
//! ends, by a path order with the heads of rules above all else. A step also keeps a term's sort or lowers it. So the
//! rules are confluent exactly if, wherever one left side unifies with an application in another, the two ways to
//! rewrite that term have one normal form. Left sides hold no sum and no commutative symbol, so the axioms add no
//! overlap. Variables that are unified take each greatest sort that they share, or 0.

use hashbrown::{HashMap, HashSet};

use super::node::{Atom, Kind, Sum};
use super::pool::{Pool, RewriteRule};
use crate::limits::{Limited, Meter};

/// A term with two normal forms.
pub(crate) struct Peak {
    pub term: Sum,
    pub normal_forms: [Sum; 2],
}

impl Pool {
    /// Looks at the overlaps in which a rule from the number `first_new` on has a part.
    pub fn unjoinable_peak(&mut self, first_new: usize, meter: &mut Meter) -> Limited<Option<Peak>> {
        let rules = self.all_rules().to_vec();
        for (number, outer) in rules.iter().enumerate() {
            for inside in self.atoms_below([outer.left], meter)? {
                for (other, inner) in
                    rules.iter().enumerate().skip(if number < first_new { first_new } else { 0 })
                {
                    meter.charge(1)?;
                    let is_itself = number == other && inside == outer.left;
                    if self.head(inside) == self.head(inner.left)
                        && !is_itself
                        && let Some(peak) = self.overlap(outer, inside, inner, meter)?
                    {
                        return Ok(Some(peak));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Rewrites the outer left side at its root, and at the application `inside` it.
    fn overlap(
        &mut self,
        outer: &RewriteRule,
        inside: Atom,
        inner: &RewriteRule,
        meter: &mut Meter,
    ) -> Limited<Option<Peak>> {
        let (mut variables, sides) = (outer.variables.clone(), [self.lone(inner.left), inner.right]);
        let renamed = self.rebuild(&sides, meter, |_, mut atom, pool| {
            if pool.is_unknown(atom) {
                atom = pool.fresh_of_sort(Kind::Unknown, pool.sort(atom));
                variables.push(atom);
            }
            pool.lone(atom)
        })?;
        let (term, equation) = (self.lone(outer.left), [self.lone(inside), renamed[0]]);
        let Some(values) = self.unify(equation, &variables, meter)? else { return Ok(None) };
        let Some(choices) = self.sorted_values(&variables, &values) else { return Ok(None) };
        let reduced = |old, new, pool: &mut Pool| if old == inside { renamed[1] } else { pool.lone(new) };
        let terms = [term, outer.right, self.rebuild(&[term], meter, reduced)?[0]];
        let terms = self.instances(&terms, &variables.into_iter().zip(values).collect(), meter)?;

        let mut places = vec![0; choices.len()];
        loop {
            let chosen =
                choices.iter().zip(&places).map(|((variable, values), &place)| (*variable, values[place]));
            let ground = self.instances(&terms, &chosen.collect(), meter)?;
            let normal = self.normalise(&ground[1..], meter)?;
            if normal[0] != normal[1] {
                return Ok(Some(Peak { term: ground[0], normal_forms: [normal[0], normal[1]] }));
            }
            let Some(next) = (0..places.len()).find(|&it| places[it] + 1 < choices[it].1.len()) else {
                return Ok(None);
            };
            places[..next].fill(0);
            places[next] += 1;
        }
    }

    /// The values of the variables in the most general unifier, whatever their sorts.
    fn unify(
        &mut self,
        equation: [Sum; 2],
        variables: &[Atom],
        meter: &mut Meter,
    ) -> Limited<Option<Vec<Sum>>> {
        // The values of the variables, and after them the two sides of each equation that is left.
        let mut terms = Vec::from_iter(variables.iter().map(|&variable| self.lone(variable)));
        let mut seen = HashSet::new();
        terms.extend(equation);
        while terms.len() > variables.len() {
            meter.charge(10)?;
            let sides = terms.split_off(terms.len() - 2);
            let (Some(a), Some(b)) = (self.only_atom(sides[0]), self.only_atom(sides[1])) else {
                return Ok(None);
            };
            let (a, b) = if self.is_unknown(a) { (a, b) } else { (b, a) };
            if a == b || !seen.insert((a, b)) {
                continue;
            }
            if self.is_unknown(a) && !self.atoms_below([b], meter)?.contains(&a) {
                let binding = HashMap::from([(a, self.lone(b))]);
                terms = self.instances(&terms, &binding, meter)?;
            } else if self.head(a) == self.head(b) {
                terms.extend(self.arguments(a).iter().zip(self.arguments(b)).flat_map(|(&a, &b)| [a, b]));
            } else {
                return Ok(None);
            }
        }
        Ok(Some(terms))
    }

    /// For each variable that a unifier leaves, its most general values that fit all that it is unified with.
    fn sorted_values(&mut self, variables: &[Atom], values: &[Sum]) -> Option<Vec<(Atom, Vec<Sum>)>> {
        let (sorts, mut choices) = (self.sorts().clone(), Vec::new());
        for (&variable, &value) in variables.iter().zip(values) {
            let atom = self.only_atom(value)?;
            if !self.is_unknown(atom) {
                sorts.is_below(self.sort(atom), self.sort(variable)).then_some(())?;
            } else if atom == variable {
                let (mut shared, mut holds_zero) = (sorts.below(self.sort(atom)).clone(), true);
                for (&other, _) in variables.iter().zip(values).filter(|pair| *pair.1 == value) {
                    shared.intersect_with(sorts.below(self.sort(other)));
                    holds_zero &= sorts.holds_zero(self.sort(other));
                }
                let mut general = Vec::from_iter(sorts.greatest(&shared).map(|sort| self.parameter(sort)));
                general.extend(
                    holds_zero
                        .then_some(Sum::ZERO)
                        .filter(|_| !sorts.greatest(&shared).any(|it| sorts.holds_zero(it))),
                );
                choices.push((variable, Some(general).filter(|values| !values.is_empty())?));
            }
        }
        Some(choices)
    }

    fn instances(
        &mut self,
        terms: &[Sum],
        values: &HashMap<Atom, Sum>,
        meter: &mut Meter,
    ) -> Limited<Vec<Sum>> {
        self.rebuild(terms, meter, |old, new, pool| {
            values.get(&old).copied().unwrap_or_else(|| pool.lone(new))
        })
    }
}
