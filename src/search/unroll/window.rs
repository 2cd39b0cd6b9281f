//! Proves that some demands can be met only at the low powers of a named atom.
//!
//! Past the powers at which constants enter, and everywhere in a parameter's component, the facts
//! hold with the constants left out, and look the same at every power. If no few consecutive
//! columns obey them and meet a demand in the middle, then no solution meets it there.

use hashbrown::HashMap;

use super::gates;
use super::steps::{Steps, by_power};
use crate::limits::Limited;
use crate::search::Context;
use crate::search::sat::{Instance, Lit};
use crate::term::{Node, Prop};

pub(super) struct Window {
    sat: Instance,
    steps: Steps,
    pub reach: usize,
    /// For a fact, the literal that it holds; for a demand, that it is met in the middle.
    literals: HashMap<Prop, Lit>,
}

impl Window {
    /// No power of h over an unknown is above `reach`. What is proved holds from `reach` powers
    /// above the highest power of a constant.
    pub fn new(fixed: &[Prop], reach: usize, context: &mut Context) -> Limited<Window> {
        let steps = Steps::new(2 * reach + 1, 1);
        let mut window = Window { sat: Instance::default(), steps, reach, literals: HashMap::new() };
        for &fact in fixed.iter().filter(|fact| fact.is_positive()) {
            window.define(fact, Lit::TRUE, context)?;
        }
        Ok(window)
    }

    /// Whether no window that obeys the fixed facts meets any of the demands.
    pub fn meets_none(&mut self, demands: &[Prop], context: &mut Context) -> Limited<bool> {
        Ok(!self.meets_some(demands, &[], context)?)
    }

    /// The demands that some window meets, where it obeys the `assumed` facts too.
    pub fn met(&mut self, demands: &[Prop], assumed: &[Prop], context: &mut Context) -> Limited<Vec<Prop>> {
        let (mut met, mut unmet) = (Vec::new(), demands.to_vec());
        while !unmet.is_empty() && self.meets_some(&unmet, assumed, context)? {
            met.extend(unmet.extract_if(.., |demand| self.sat.holds(self.literals[&*demand])));
        }
        Ok(met)
    }

    fn meets_some(&mut self, demands: &[Prop], assumed: &[Prop], context: &mut Context) -> Limited<bool> {
        let some = self.sat.variable();
        let (mut clause, mut assumptions) = (vec![!some], vec![some]);
        for &demand in demands {
            clause.push(self.literal(demand, context)?);
        }
        for &fact in assumed.iter().filter(|fact| fact.is_positive()) {
            assumptions.push(self.literal(fact, context)?);
        }
        self.sat.clause(clause);
        self.sat.solve(&assumptions, context)
    }

    fn literal(&mut self, prop: Prop, context: &mut Context) -> Limited<Lit> {
        if !self.literals.contains_key(&prop) {
            let literal = self.sat.variable();
            self.define(prop, literal, context)?;
            self.literals.insert(prop, literal);
        }
        Ok(self.literals[&prop])
    }

    /// What a window cannot see is left free.
    fn define(&mut self, prop: Prop, literal: Lit, context: &mut Context) -> Limited<()> {
        let Context { pool, meter, .. } = context;
        let Node::Test(test, sum, None) = pool[prop] else { return Ok(()) };
        let (sat, length) = (&mut self.sat, self.steps.steps);
        meter.charge(40 * pool[sum].weight() * length)?;
        let columns = self.steps.columns(&pool[sum], 0, sat, pool);
        // A column is whole when all its summands come from inside the window.
        let degree = columns.last().map_or(0, |last| last.0 + 1 - length);
        let mut whole = by_power(&columns).filter(|column| (degree..length).contains(&column.0));
        if prop.is_positive() {
            whole.for_each(|(_, bits)| gates::require_pass(sat, test, &bits, [literal, Lit::TRUE]));
        } else if degree <= self.reach {
            let bits = whole.find(|column| column.0 == self.reach).unwrap_or_default().1;
            let fails = gates::failure(sat, test, &bits, Lit::TRUE);
            sat.clause([!literal, fails]);
        }
        Ok(())
    }
}
