//! Records which literals each derived fact rests on, in constant time a step.

use fixedbitset::FixedBitSet;

use crate::term::Prop;

/// A set of literals, as a node of [`Reasons`]. The default is the empty set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Why(u32);

#[derive(Clone)]
enum Reason {
    Given(Prop),
    Both(Why, Why),
}

#[derive(Clone, Default)]
pub(super) struct Reasons(Vec<Reason>);

impl Reasons {
    pub fn given(&mut self, literal: Prop) -> Why {
        self.push(Reason::Given(literal))
    }

    pub fn both(&mut self, a: Why, b: Why) -> Why {
        if a.0 == 0 || b.0 == 0 || a == b { Why(a.0.max(b.0)) } else { self.push(Reason::Both(a, b)) }
    }

    pub fn all(&mut self, whys: impl IntoIterator<Item = Why>) -> Why {
        whys.into_iter().fold(Why::default(), |all, why| self.both(all, why))
    }

    /// The union of the sets, in rising order.
    pub fn literals(&self, whys: impl IntoIterator<Item = Why>) -> Vec<Prop> {
        let (mut literals, mut pending) = (Vec::new(), Vec::from_iter(whys));
        let mut seen = FixedBitSet::with_capacity(self.0.len() + 1);
        seen.insert(0);
        while let Some(Why(number)) = pending.pop() {
            if !seen.put(number as usize) {
                match self.0[number as usize - 1] {
                    Reason::Given(literal) => literals.push(literal),
                    Reason::Both(a, b) => pending.extend([a, b]),
                }
            }
        }
        literals.sort_unstable();
        literals.dedup();
        literals
    }

    fn push(&mut self, reason: Reason) -> Why {
        self.0.push(reason);
        Why(self.0.len() as u32)
    }
}
