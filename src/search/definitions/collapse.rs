//! Sorts applications into classes, such that two of different classes are equal in no solution.
//!
//! Suppose that this holds of the applications so far. To *collapse* a value is to replace each of them
//! by one atom for its class. That is linear, and equal instances collapse to the same atom, so a sum
//! whose instance is 0 collapses to 0. Whether a defined sum can do so is a linear system over GF(2),
//! with a bit for each ray of its elements. The next application joins each class in which some
//! application has arguments that can equal its own in this sense, and so the claim holds again. If it
//! joins several, they become one. What was proved unequal before that is still unequal.
//!
//! In a CBC-MAC of messages that the attacker builds from tags, this finds one class for each round.

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};

use crate::algebra::{Echelon, Monomial, Poly, Vector, cancel_pairs};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool};
use crate::theory::Hulls;

#[derive(Default)]
pub(super) struct Collapse {
    /// A class is named by the index of one of its applications.
    classes: HashMap<Atom, u32>,
    /// For each symbol, its applications with the values of their arguments.
    applications: HashMap<Atom, Vec<(Atom, Vec<Vector>)>>,
    /// For some elements, the summands of their collapsed rays.
    supports: HashMap<usize, HashSet<Monomial>>,
}

impl Collapse {
    pub fn into_classes(self) -> HashMap<Atom, u32> {
        self.classes
    }

    pub fn classify(
        &mut self,
        atom: Atom,
        arguments: Vec<Vector>,
        hulls: &mut Hulls,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let Some(symbol) = pool.symbol(atom) else { return Ok(()) };
        // The budget may run out at any comparison, and the list must be back before that is passed on.
        let earlier = self.applications.remove(&symbol).unwrap_or_default();
        let joined = self.classes_of_equals(atom, &arguments, &earlier, hulls, pool, meter);
        self.applications.insert(symbol, earlier);
        let joined = joined?;
        let class = joined.first().copied().unwrap_or(atom.0);
        if joined.len() > 1 {
            self.classes.values_mut().filter(|it| joined.contains(it)).for_each(|it| *it = class);
            self.supports.clear();
        }
        self.classes.insert(atom, class);
        self.applications.entry(symbol).or_default().push((atom, arguments));
        Ok(())
    }

    /// The classes in which one of the earlier applications can equal this one.
    fn classes_of_equals(
        &mut self,
        atom: Atom,
        arguments: &[Vector],
        earlier: &[(Atom, Vec<Vector>)],
        hulls: &mut Hulls,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Vec<u32>> {
        let mut joined = Vec::new();
        for (other, theirs) in earlier {
            meter.charge(3)?;
            if !pool.may_merge(atom, *other) || joined.contains(&self.classes[other]) {
                continue;
            }
            if self.may_equal(arguments.iter().zip(theirs), hulls, meter)?
                || (pool.commutes(atom)
                    && self.may_equal(arguments.iter().rev().zip(theirs), hulls, meter)?)
            {
                joined.push(self.classes[other]);
            }
        }
        Ok(joined)
    }

    /// The applications of a symbol that a value may be equal to.
    pub fn matches(
        &mut self,
        value: &Vector,
        symbol: Atom,
        hulls: &mut Hulls,
        meter: &mut Meter,
    ) -> Limited<Vec<Atom>> {
        let (mut found, mut verdicts) = (Vec::new(), HashMap::new());
        for place in 0..self.applications.get(&symbol).map_or(0, Vec::len) {
            let application = self.applications[&symbol][place].0;
            let class = self.classes[&application];
            if !verdicts.contains_key(&class) {
                verdicts.insert(
                    class,
                    self.may_vanish(&value.plus(&Vector::unit(application.0), meter)?, hulls, meter)?,
                );
            }
            meter.charge(3)?;
            found.extend(verdicts[&class].then_some(application));
        }
        Ok(found)
    }

    fn may_equal<'a>(
        &mut self,
        pairs: impl Iterator<Item = (&'a Vector, &'a Vector)>,
        hulls: &mut Hulls,
        meter: &mut Meter,
    ) -> Limited<bool> {
        for (ours, theirs) in pairs {
            if !self.may_vanish(&ours.plus(theirs, meter)?, hulls, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether some choice of its elements collapses the value to 0.
    pub fn may_vanish(&mut self, value: &Vector, hulls: &mut Hulls, meter: &mut Meter) -> Limited<bool> {
        let fixed = self.collapsed(Hulls::atoms(value), meter)?;
        if fixed.is_empty() {
            return Ok(true);
        }
        // Mostly some summand is in no ray at all.
        for (element, _) in Hulls::elements(value) {
            self.find_support(element, hulls, meter)?;
        }
        let can_cancel = |&(atom, power): &Monomial| {
            Hulls::elements(value).any(|(element, factor)| {
                factor.powers().any(|by| by <= power && self.supports[&element].contains(&(atom, power - by)))
            })
        };
        if !fixed.iter().rev().all(can_cancel) {
            return Ok(false);
        }
        let (mut rays, mut space) = (FixedBitSet::new(), Echelon::default());
        hulls.add_rays_of_elements(value, &mut rays, meter)?;
        for ray in rays.ones() {
            space.insert(self.collapsed(hulls.ray(ray).entries(), meter)?, meter)?;
        }
        Ok(space.express(fixed, meter)?.is_some())
    }

    fn find_support(&mut self, element: usize, hulls: &Hulls, meter: &mut Meter) -> Limited<()> {
        if !self.supports.contains_key(&element) {
            let mut support = HashSet::new();
            for ray in hulls.get(element).into_iter().flat_map(|hull| hull.rays()) {
                support.extend(self.collapsed(hulls.ray(ray).entries(), meter)?);
            }
            self.supports.insert(element, support);
        }
        Ok(())
    }

    fn collapsed(&self, entries: &[(u32, Poly)], meter: &mut Meter) -> Limited<Vec<Monomial>> {
        let mut summands = Vec::new();
        for (index, factor) in entries {
            meter.charge(4 + 2 * factor.weight())?;
            let class = self.classes.get(&Atom(*index)).unwrap_or(index);
            summands.extend(factor.powers().map(|power| (*class, power)));
        }
        Ok(cancel_pairs(summands))
    }
}
