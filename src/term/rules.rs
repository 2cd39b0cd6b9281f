//! Rewrite rules, and normal forms under them.
//!
//! A left side is made of free symbols that are not commutative, so matching it is syntactic. A right side is a proper
//! subterm of the left one, or else it is *built*: a term over the variables in which no symbol heads a rule. Let the
//! arguments of an application be normal forms. Then so are the terms that the variables match, and a built right side
//! puts no redex around them. So one step at the root gives a normal form.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::evaluate::{Assignment, Evaluator};
use super::node::{Atom, Sum, atoms};
use super::pool::{Pool, RewriteRule};
use crate::algebra::Accumulator;
use crate::limits::{Limited, Meter};

/// Each subterm of a left side, with the term that it matches.
type Matching = SmallVec<[(Sum, Sum); 8]>;

impl Pool {
    /// Adds a rule whose variables are the unknowns in `left`.
    pub fn add_rule(&mut self, left: Atom, right: Sum, meter: &mut Meter) -> Limited<()> {
        let below = self.atoms_below([left], meter)?;
        let variables = Vec::from_iter(below.iter().copied().filter(|&atom| self.is_unknown(atom)));
        let on_the_right = self.atoms_below(atoms(&self[right]), meter)?;
        assert!(on_the_right.iter().all(|it| !self.takes_a_value(*it) || variables.contains(it)));
        let mut narrow = variables.clone();
        for &application in &below {
            for (place, &argument) in self.arguments(application).iter().enumerate() {
                let fits =
                    |it: Atom| self.sorts().is_below(self.argument_sort(application, place), self.sort(it));
                narrow.retain(|&variable| self.only_atom(argument) != Some(variable) || !fits(variable));
            }
        }
        self.record_rule(RewriteRule { left, right, variables, narrow });
        Ok(())
    }

    /// The first rule whose left side matches the application as it stands, with unknowns taken for atoms.
    pub fn matching_rule(&self, application: Atom) -> Option<&RewriteRule> {
        self.rules(application).iter().find(|rule| self.matching(rule, application).is_some())
    }

    /// The normal form of an application whose arguments are normal forms.
    pub fn reduce(&mut self, application: Atom, meter: &mut Meter) -> Limited<Sum> {
        let mut rules = self.rules(application).iter();
        let Some((right, matched)) =
            rules.find_map(|rule| Some((rule.right, self.matching(rule, application)?)))
        else {
            return Ok(self.lone(application));
        };
        if let Some(&(_, subterm)) = matched.iter().find(|pair| pair.0 == right) {
            return Ok(subterm);
        }
        let value =
            |(pattern, term)| Some((self.only_atom(pattern).filter(|&it| self.is_unknown(it))?, term));
        let values: Assignment = matched.into_iter().filter_map(value).collect();
        let built = Evaluator::partial(&values).value(right, self, meter)?;
        Ok(self.sum(built))
    }

    /// Whether a rule for the application's symbol builds its right side from variables.
    pub fn may_build(&self, application: Atom, meter: &mut Meter) -> Limited<bool> {
        for rule in self.rules(application).iter().filter(|rule| !self.is_ground(rule.right)) {
            let subterms = self.atoms_below([rule.left], meter)?;
            if self.only_atom(rule.right).is_none_or(|right| subterms.binary_search(&right).is_err()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A place among an application's arguments that its normal form and the other arguments determine. That is
    /// so where a rule undoes the symbol, as dec(k, enc(k, m)) → m does for enc.
    pub fn invertible_place(&self, application: Atom) -> Option<usize> {
        self.all_rules().iter().filter(|rule| rule.narrow.is_empty()).find_map(|rule| {
            let outer = self.arguments(rule.left);
            let inner = outer
                .iter()
                .find_map(|&it| self.only_atom(it).filter(|&it| self.head(it) == self.head(application)))?;
            let variables = self.arguments(inner);
            let is_general = variables.iter().enumerate().all(|(place, &it)| {
                let fits =
                    |it: Atom| self.is_unknown(it) && self.sort(it) == self.argument_sort(inner, place);
                self.only_atom(it).is_some_and(fits) && !variables[..place].contains(&it)
            });
            let is_known = |&it: &Sum| {
                self.only_atom(it) == Some(inner) || (it != rule.right && variables.contains(&it))
            };
            variables
                .iter()
                .position(|&it| it == rule.right)
                .filter(|_| is_general && outer.iter().all(is_known))
        })
    }

    /// The normal forms of terms under the rules.
    pub fn normalise(&mut self, sums: &[Sum], meter: &mut Meter) -> Limited<Vec<Sum>> {
        if !self.has_rules() {
            return Ok(sums.to_vec());
        }
        self.try_rebuild(sums, meter, |_, rebuilt, pool, meter| pool.reduce(rebuilt, meter))
    }

    /// Builds terms again from the inside out. `image` gets each atom, and that atom with the images
    /// of its arguments, and says what is to stand in its place.
    pub fn rebuild(
        &mut self,
        sums: &[Sum],
        meter: &mut Meter,
        mut image: impl FnMut(Atom, Atom, &mut Pool) -> Sum,
    ) -> Limited<Vec<Sum>> {
        self.try_rebuild(sums, meter, |atom, rebuilt, pool, _| Ok(image(atom, rebuilt, pool)))
    }

    fn try_rebuild(
        &mut self,
        sums: &[Sum],
        meter: &mut Meter,
        mut image: impl FnMut(Atom, Atom, &mut Pool, &mut Meter) -> Limited<Sum>,
    ) -> Limited<Vec<Sum>> {
        let mut images = HashMap::new();
        for atom in self.atoms_below(sums.iter().flat_map(|&sum| atoms(&self[sum])), meter)? {
            let mut arguments = SmallVec::from_slice(self.arguments(atom));
            for argument in &mut arguments {
                *argument = self.combine(*argument, &images, meter)?;
            }
            let rebuilt = self.symbol(atom).map_or(atom, |symbol| self.apply(symbol, arguments));
            images.insert(atom, image(atom, rebuilt, self, meter)?);
        }
        sums.iter().map(|&sum| self.combine(sum, &images, meter)).collect()
    }

    /// Whether no application in the terms is a redex.
    pub fn are_normal(&self, sums: impl Iterator<Item = Sum>, meter: &mut Meter) -> Limited<bool> {
        let below = self.atoms_below(sums.flat_map(|sum| atoms(&self[sum])), meter)?;
        Ok(below.into_iter().all(|atom| self.matching_rule(atom).is_none()))
    }

    /// The sum with each atom replaced by its image.
    pub fn combine(&mut self, sum: Sum, images: &HashMap<Atom, Sum>, meter: &mut Meter) -> Limited<Sum> {
        meter.charge(10)?;
        if let Some(only) = self.only_atom(sum) {
            return Ok(images[&only]);
        }
        let mut total = Accumulator::default();
        for (index, factor) in self[sum].entries() {
            total.add_scaled(factor, &self[images[&Atom(*index)]], meter)?;
        }
        Ok(self.sum(total.finish(meter)?))
    }

    fn matching(&self, rule: &RewriteRule, application: Atom) -> Option<Matching> {
        let arguments =
            |a: Atom, b: Atom| self.arguments(a).iter().copied().zip(self.arguments(b).iter().copied());
        let (mut matched, mut pending) =
            (Matching::new(), Matching::from_iter(arguments(rule.left, application)));
        while let Some((pattern, term)) = pending.pop() {
            if let Some(earlier) = matched.iter().find(|pair| pair.0 == pattern) {
                (earlier.1 == term).then_some(())?;
                continue;
            }
            matched.push((pattern, term));
            let head = self.only_atom(pattern)?;
            if self.is_unknown(head) {
                (!rule.narrow.contains(&head) || self.has_sort(term, self.sort(head))).then_some(())?;
            } else {
                let atom = self.only_atom(term).filter(|&atom| self.head(atom) == self.head(head))?;
                pending.extend(arguments(head, atom));
            }
        }
        Some(matched)
    }
}
