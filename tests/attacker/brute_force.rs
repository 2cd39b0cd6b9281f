//! Looks for an attack by trying values, and lets the oracle look for the derivations.

use std::collections::BTreeSet;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::problem::Problem;
use super::text::Text;
use super::theory::Values;
use super::value::Value;

/// How many values are tried in all.
const EFFORT: usize = 1500;

impl Problem {
    pub fn has_small_solution(&self) -> bool {
        let unknowns = Vec::from_iter(self.theory.unknowns().into_iter().filter(|it| it.1 != "Bool"));
        let choices = self.choices();
        let effort = EFFORT / choices.len().clamp(1, 8);
        choices.into_iter().any(|choice| self.extends(&unknowns, choice, None, effort))
    }

    /// Only the assertions that the `newest` value has made ground need a look.
    fn extends(&self, open: &[(&str, &str)], values: Values, newest: Option<&str>, effort: usize) -> bool {
        let is_due = |it: &&Text| {
            newest.is_none_or(|name| it.mentions(name)) && !open.iter().any(|x| it.mentions(x.0))
        };
        if !self.assertions.iter().filter(is_due).all(|it| self.theory.holds(it, &values)) {
            return false;
        }
        let Some((&(name, sort), later)) = open.split_first() else { return self.is_solved_by(&values) };
        if !self.assertions.iter().any(|it| it.mentions(name)) {
            return self.extends(later, with(&values, name, Value::parameter(0, sort)), Some(name), effort);
        }
        let width = 2 * (effort as f64).powf(1.0 / open.len() as f64) as usize;
        let mut candidates =
            self.candidates(open, &values).into_iter().filter(|it| self.theory.has_sort(it, sort));
        let effort = 1 + 2 * effort / width;
        candidates
            .by_ref()
            .take(width)
            .any(|it| self.extends(later, with(&values, name, it), Some(name), effort))
    }

    /// The subterms come first. Then come their sums, multiples and quotients, and applications to them.
    fn candidates(&self, open: &[(&str, &str)], values: &Values) -> Vec<Value> {
        let (theory, mut values) = (&self.theory, values.clone());
        for (place, &(name, sort)) in open.iter().enumerate() {
            let is_zero = theory.has_sort(&Value::default(), sort);
            values.insert(
                name.to_owned(),
                if is_zero { Value::default() } else { Value::parameter(place, sort) },
            );
        }
        let is_term = |it: &&Text| {
            it.head() == "+" || theory.symbols.get(it.head()).is_some_and(|it| it.sort != "Bool")
        };
        let terms = self.assertions.iter().flat_map(Text::parts).filter(is_term);
        let own = [Value::default(), Value::parameter(open.len(), open[0].1)];
        let subterms = BTreeSet::from_iter(terms.map(|it| theory.value(it, &values)).chain(own));
        let (mut near, mut far) = (BTreeSet::new(), BTreeSet::new());
        for left in &subterms {
            near.extend([left.times(2), left.times(3), left.over(2), left.over(3)]);
            for right in &subterms {
                let sum = left.clone().plus(right);
                far.extend([sum.over(2), sum.over(3), left.times(2).plus(right), left.times(3).plus(right)]);
                near.insert(sum);
            }
            for (name, symbol) in theory.symbols.iter().filter(|it| !it.1.arguments.is_empty()) {
                for right in subterms.iter().take(if symbol.arguments.len() > 1 { 12 } else { 1 }) {
                    let arguments =
                        Vec::from_iter([left, right, left].into_iter().take(symbol.arguments.len()).cloned());
                    far.extend(theory.accepts(name, &arguments).then(|| theory.apply(name, arguments)));
                }
            }
        }
        let (mut seen, mut random) = (BTreeSet::new(), ChaCha8Rng::seed_from_u64(0));
        let shuffled = |layer: BTreeSet<Value>| {
            let mut layer = Vec::from_iter(layer.into_iter().filter(|it| seen.insert(it.clone())));
            layer.shuffle(&mut random);
            layer
        };
        [subterms, near, far].into_iter().flat_map(shuffled).collect()
    }
}

fn with(values: &Values, name: &str, value: Value) -> Values {
    values.clone().into_iter().chain([(name.to_owned(), value)]).collect()
}
