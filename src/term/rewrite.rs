//! Builds formulas again with some unknowns, or some predicates, replaced.

use hashbrown::HashMap;

use super::{Assignment, Atom, Evaluator, Node, Pool, Prop, Sum, Test};
use crate::algebra::{Vector, summands};
use crate::limits::{Limited, Meter};

impl Pool {
    /// The formulas with each predicate replaced by its image, which is asked for once and unsigned.
    pub fn replace_predicates(
        &mut self,
        formulas: &[Prop],
        meter: &mut Meter,
        mut image: impl FnMut(Prop, &mut Pool, &mut Meter) -> Limited<Prop>,
    ) -> Limited<Vec<Prop>> {
        let mut images = HashMap::<Prop, Prop>::new();
        let signed = |images: &HashMap<Prop, Prop>, it: Prop| images[&it.positive()].signed(it.is_positive());
        let mut pending: Vec<Prop> = formulas.iter().rev().map(|formula| formula.positive()).collect();
        while let Some(&prop) = pending.last() {
            meter.charge(6 + 2 * self[prop].parts().len())?;
            let waiting = pending.len();
            if !images.contains_key(&prop) {
                let parts = self[prop].parts().iter().rev().map(|part| part.positive());
                pending.extend(parts.filter(|part| !images.contains_key(part)));
                if pending.len() > waiting {
                    continue;
                }
                let made = match self[prop] {
                    Node::And(ref parts) => {
                        let parts: Vec<Prop> = parts.iter().map(|&part| signed(&images, part)).collect();
                        self.and(parts)
                    }
                    Node::Xor([a, b]) => self.xor(signed(&images, a), signed(&images, b)),
                    _ => image(prop, self, meter)?,
                };
                images.insert(prop, made);
            }
            pending.pop();
        }
        Ok(formulas.iter().map(|&formula| signed(&images, formula)).collect())
    }

    /// The formulas with values in the place of some unknowns. They hold exactly where the formulas do with those
    /// values.
    ///
    /// # Panics
    /// A test of disjointness is about the summands as written. So an unknown that is one of those may be replaced
    /// only by one constant or application.
    pub fn substitute(
        &mut self,
        formulas: &[Prop],
        values: &Assignment,
        meter: &mut Meter,
    ) -> Limited<Vec<Prop>> {
        let (mut evaluator, mut images) = (Evaluator::partial(values), HashMap::<Sum, Sum>::new());
        self.replace_predicates(formulas, meter, |predicate, pool, meter| {
            let (node, mut sums) = (pool[predicate].clone(), Vec::new());
            for sum in node.sums() {
                if !images.contains_key(&sum) {
                    let value = evaluator.value(sum, pool, meter)?;
                    images.insert(sum, pool.sum(value));
                }
                sums.push(images[&sum]);
            }
            Ok(match node {
                Node::Test(Test::Zero, _, None) => pool.zero(sums[0]),
                Node::Test(test, written, component) => {
                    let component =
                        component.map(|atom| evaluator.instance(atom, pool, meter)).transpose()?;
                    match test {
                        Test::Zero => pool.node(Node::Test(test, sums[0], component)),
                        Test::Disjoint => pool.disjoint_images(written, component, &mut evaluator, meter)?,
                    }
                }
                Node::Occurs(constant, _, carriers) => pool.occurs(constant, sums[0], carriers),
                Node::Within(_, sort) => pool.within(sums[0], sort),
                Node::Span(..) => pool.span(sums[0], sums[1..].iter().copied()),
                Node::Deducible(_, stage) => {
                    assert!(stage.excluded.is_empty(), "the search's own formulas are never rewritten");
                    let outputs = stage.knowledge.guards.iter().copied().zip(sums[1..].iter().copied());
                    pool.deducible(sums[0], outputs)
                }
                Node::Step(..) => unreachable!("the search's own formulas are never rewritten"),
                Node::Boolean(_) | Node::And(_) | Node::Xor(_) => predicate,
            })
        })
    }

    /// The test that the images of a sum's summands are disjoint. Two summands may have one image, as f(x) and f(a) do
    /// under x = a. Adding them up would hide that, so the test keeps one, and says besides that it must be 0.
    fn disjoint_images(
        &mut self,
        written: Sum,
        component: Option<Atom>,
        evaluator: &mut Evaluator<'_>,
        meter: &mut Meter,
    ) -> Limited<Prop> {
        let mut images = Vec::new();
        for (index, power) in summands(&self[written], meter)? {
            let lone = self.lone(Atom(index));
            let image = evaluator.value(lone, self, meter)?;
            let image = self.sum(image);
            let image = self.only_atom(image).filter(|&it| it.0 == index || !self.is_unknown(it));
            images.push((image.expect("a summand of a disjointness test stays one summand").0, power));
        }
        images.sort_unstable();
        let mut parts = Vec::new();
        for pair in images.windows(2).filter(|pair| pair[0] == pair[1]) {
            let repeated = self.lone(Atom(pair[0].0));
            parts.push(component.map_or(Prop::FALSE, |atom| self.guess(Test::Zero, repeated, atom)));
        }
        images.dedup();
        let distinct = self.sum(Vector::from_summands(&images));
        parts.push(self.node(Node::Test(Test::Disjoint, distinct, component)));
        Ok(self.and(parts))
    }
}
