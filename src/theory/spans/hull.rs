//! Linear spaces that hold the elements of spans, whatever the earlier elements are.
//!
//! In a vector here, an index is an atom or stands for an element. Let a generator be r + p·m, where r
//! has only constants and applications, p is a polynomial and m is an earlier element. A bit times that
//! generator lies in the space of r and of p times m's hull. So a hull is spanned by such vectors r,
//! its *rays*. It is the span itself if no generator holds an element, or if the elements that they hold
//! are in the span anyway, as when an attacker learns m + pad and has made m from what it knew.

use fixedbitset::FixedBitSet;
use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;

use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool};

/// The index of the first element, past those of all atoms.
const FIRST_ELEMENT: u32 = 1 << 31;

/// Up to this power of h, a product is found by doubling.
const MOST_DOUBLINGS: usize = 64;

/// A set of rays, by their numbers.
#[derive(Clone, Default)]
pub(crate) struct Hull {
    /// Those that the generators give themselves.
    own: FixedBitSet,
    all: FixedBitSet,
}

impl Hull {
    pub fn new(own: FixedBitSet, mut others: FixedBitSet) -> Hull {
        others.union_with(&own);
        Hull { own, all: others }
    }

    pub fn all(&self) -> &FixedBitSet {
        &self.all
    }

    pub fn owns(&self, ray: usize) -> bool {
        self.own.contains(ray)
    }

    /// The generators' own rays come first, as they are the likelier to be in the span.
    pub fn rays(&self) -> impl Iterator<Item = usize> + '_ {
        self.own.ones().chain(self.all.difference(&self.own))
    }
}

#[derive(Default)]
pub(crate) struct Hulls {
    rays: IndexSet<Vector, DefaultHashBuilder>,
    /// By the element's number. One that is missing can be anything.
    hulls: HashMap<usize, Hull>,
    /// The rays of an element's hull times a polynomial.
    scaled: HashMap<(usize, Poly), FixedBitSet>,
    /// For some rays, the number of h times that ray. An attacker who may double has the same few rays many times over.
    doubled: Vec<Option<usize>>,
}

impl Hulls {
    /// The vector that stands for the element of this number.
    pub fn element(number: usize) -> Vector {
        Vector::unit(Hulls::index(number))
    }

    pub fn index(element: usize) -> u32 {
        FIRST_ELEMENT + element as u32
    }

    /// The number of the element that an index stands for.
    pub fn number(index: u32) -> Option<usize> {
        index.checked_sub(FIRST_ELEMENT).map(|number| number as usize)
    }

    pub fn is_atom(index: u32) -> bool {
        index < FIRST_ELEMENT
    }

    pub fn ray_number(&mut self, ray: Vector) -> usize {
        self.rays.insert_full(ray).0
    }

    /// The numbers of the elements in a vector, with their coefficients.
    pub fn elements(vector: &Vector) -> impl Iterator<Item = (usize, &Poly)> {
        let elements = &vector.entries()[vector.head(FIRST_ELEMENT).len()..];
        elements.iter().map(|(index, poly)| ((index - FIRST_ELEMENT) as usize, poly))
    }

    /// The entries of a vector that are atoms.
    pub fn atoms(vector: &Vector) -> &[(u32, Poly)] {
        vector.head(FIRST_ELEMENT)
    }

    pub fn ray(&self, number: usize) -> &Vector {
        &self.rays[number]
    }

    pub fn get(&self, element: usize) -> Option<&Hull> {
        self.hulls.get(&element)
    }

    pub fn set(&mut self, element: usize, hull: Hull) {
        self.hulls.insert(element, hull);
    }

    /// Whether the vector holds no unknown, and no element without a hull.
    pub fn is_bounded(&self, vector: &Vector, pool: &Pool) -> bool {
        Hulls::atoms(vector).iter().all(|entry| !pool.is_unknown(Atom(entry.0)))
            && Hulls::elements(vector).all(|(element, _)| self.hulls.contains_key(&element))
    }

    /// Widens a hull by a bounded generator.
    pub fn widen(&mut self, hull: &mut Hull, generator: &Vector, meter: &mut Meter) -> Limited<()> {
        meter.charge(8 + 4 * generator.cost())?;
        let ray: Vector = Hulls::atoms(generator).iter().cloned().collect();
        if !ray.is_zero() {
            let number = self.rays.insert_full(ray).0;
            hull.own.grow_and_insert(number);
            hull.all.grow_and_insert(number);
        }
        self.add_rays_of_elements(generator, &mut hull.all, meter)
    }

    /// Adds the rays along which a bounded vector can move.
    pub fn add_rays_of_elements(
        &mut self,
        vector: &Vector,
        rays: &mut FixedBitSet,
        meter: &mut Meter,
    ) -> Limited<()> {
        for (element, factor) in Hulls::elements(vector) {
            meter.charge(2 + self.rays.len() / 256)?;
            let plain = &self.hulls[&element].all;
            if factor.is_one() {
                rays.union_with(plain);
                continue;
            }
            let key = (element, factor.clone());
            if !self.scaled.contains_key(&key) {
                let mut scaled = FixedBitSet::new();
                for ray in plain.clone().ones() {
                    scaled.grow_and_insert(self.product(ray, factor, meter)?);
                }
                self.scaled.insert(key.clone(), scaled);
            }
            rays.union_with(&self.scaled[&key]);
        }
        Ok(())
    }

    /// The number of a ray's product with a polynomial.
    fn product(&mut self, mut ray: usize, factor: &Poly, meter: &mut Meter) -> Limited<usize> {
        if factor.weight() > 1 || factor.degree() > MOST_DOUBLINGS {
            meter.charge(10)?;
            return Ok(self.ray_number(self.rays[ray].scaled(factor, meter)?));
        }
        meter.charge(1 + factor.degree() / 8)?;
        for _ in 0..factor.degree() {
            ray = match self.doubled.get(ray) {
                Some(&Some(double)) => double,
                _ => {
                    meter.charge(10)?;
                    let double = self.ray_number(self.rays[ray].scaled(&Poly::monomial(1), meter)?);
                    self.doubled.resize(self.rays.len(), None);
                    *self.doubled[ray].insert(double)
                }
            };
        }
        Ok(ray)
    }
}
