//! Proves that some demands can be met only at the low powers of a named atom.
//!
//! Past the powers at which constants enter, and everywhere in a parameter's component, the facts
//! hold with the constants left out, and look the same at every power. If no few consecutive
//! columns obey them and meet a demand in the middle, then no solution meets it there.

use super::gates;
use super::steps::{Steps, by_power};
use crate::limits::Limited;
use crate::search::Context;
use crate::search::sat::{Instance, Lit};
use crate::term::{Node, Prop};

pub(super) struct Window {
    sat: Instance,
    /// The demands that no window has met so far, each with the literal that a window meets it.
    unmet: Vec<(Prop, Lit)>,
}

impl Window {
    /// No power of h over an unknown in a fact or a demand is above `reach`. What is proved holds
    /// from `reach` powers above the highest power of a constant.
    pub fn new(facts: &[Prop], demands: &[Prop], reach: usize, context: &mut Context) -> Limited<Window> {
        let Context { pool, meter, .. } = context;
        let (mut sat, mut unmet) = (Instance::default(), Vec::new());
        let mut steps = Steps::new(2 * reach + 1, 1);
        for &prop in facts.iter().filter(|fact| fact.is_positive()).chain(demands) {
            let Node::Test(test, sum, None) = pool[prop] else { continue };
            meter.charge(40 * pool[sum].weight() * steps.steps)?;
            let columns = steps.columns(&pool[sum], 0, &mut sat, pool);
            // A column is whole when all its summands come from inside the window.
            let degree = columns.last().map_or(0, |last| last.0 + 1 - steps.steps);
            let mut whole = by_power(&columns).filter(|column| (degree..steps.steps).contains(&column.0));
            if prop.is_positive() {
                whole.for_each(|(_, bits)| gates::require_pass(&mut sat, test, &bits, [Lit::TRUE; 2]));
            } else if degree <= reach {
                let bits = whole.find(|column| column.0 == reach).unwrap_or_default().1;
                unmet.push((prop, gates::failure(&mut sat, test, &bits, Lit::TRUE)));
            }
        }
        Ok(Window { sat, unmet })
    }

    /// The demands that no window meets. After a spent budget the work goes on where it stopped.
    pub fn confined(&mut self, context: &mut Context) -> Limited<Vec<Prop>> {
        while !self.unmet.is_empty() {
            let some = self.sat.variable();
            self.sat.clause(self.unmet.iter().map(|entry| entry.1).chain([!some]));
            if !self.sat.solve(&[some], context)? {
                break;
            }
            self.unmet.retain(|entry| !self.sat.holds(entry.1));
        }
        Ok(self.unmet.iter().map(|entry| entry.0).collect())
    }
}
