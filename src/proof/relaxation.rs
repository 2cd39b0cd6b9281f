//! Bounds each span by a *hull*, a linear space without flexible terms, and eliminates those from the equations.
//!
//! An *element* is the target of a span, of a `deducible`, or of an unsolved equation, whose span is 0. The elements
//! are taken in one by one. A span's turn comes once each of its generators is a *ray*, a vector over constants and
//! normal applications, plus multiples of the elements so far. Its hull has those rays, and the hulls of those
//! elements.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;

use super::branch::{Branch, Draft};
use super::logic::{Formula, Lit};
use crate::algebra::{Hermite, Poly, Vector};
use crate::limits::Limited;
use crate::term::{Atom, HomomorphismKind, Sum};

/// In a row, atoms come first, then the elements from this index, and from the next the flexible terms.
const ELEMENTS: u32 = 1 << 30;
const FLEXIBLE: u32 = 1 << 31;
/// The longest chain of spans, each with an element of the last in a generator. The explanation recurses on it.
const LONGEST_CHAIN: usize = 500;

pub(super) struct Element {
    /// A literal, or else the number of an equation.
    pub source: Result<Lit, usize>,
    pub target: Sum,
    pub space: Option<usize>,
}

/// The factor times some term is the ray plus the multiples of the elements.
pub(super) struct Expressed {
    pub factor: Poly,
    pub ray: Vector,
    pub elements: Vec<(usize, Poly)>,
}

#[derive(Default)]
pub(super) struct Space {
    pub generators: Vec<(Sum, Rc<Expressed>)>,
    pub hull: FixedBitSet,
    /// The number of the attacker's outputs, unless it is a listed span.
    pub knowledge: Option<usize>,
    /// The atoms that the attacker may try to open, and why it cannot open some of them.
    pub anchors: Vec<Atom>,
    pub blocked: Draft,
    /// The terms that it may give to no symbol.
    pub barred: Box<[Sum]>,
    depth: usize,
}

pub(super) struct Relaxation<'a, 'b, 'c> {
    pub branch: &'a mut Branch<'b, 'c>,
    /// What multiplies the generators. Listed spans are those of an attacker with a private h.
    pub ring: HomomorphismKind,
    pub elements: Vec<Element>,
    pub spaces: Vec<Space>,
    pub rays: IndexSet<Vector, DefaultHashBuilder>,
    /// Expressions of 0.
    pub equations: Vec<Expressed>,
    elimination: Hermite,
    /// Each with the number of its ray, unless that is 0.
    expressed: HashMap<Sum, (Rc<Expressed>, Option<usize>)>,
}

impl<'a, 'b, 'c> Relaxation<'a, 'b, 'c> {
    /// If it `may_divide`, it takes the attacker to be able to, which bounds more generators and less tightly.
    pub fn new(branch: &'a mut Branch<'b, 'c>, may_divide: bool) -> Limited<Self> {
        let (mut waiting, mut ring) = (Vec::new(), HomomorphismKind::Private);
        for &literal in branch.literals.iter().filter(|literal| literal.is_positive()) {
            match *branch.formula(literal) {
                Formula::Span(target, ref generators) => waiting.push((generators.len(), literal, target)),
                Formula::Deducible(target, knowledge) | Formula::First(target, knowledge, _) => {
                    ring = branch.pool().homomorphism;
                    let outputs = branch.prover.logic.knowledges[knowledge].iter();
                    waiting.push((outputs.filter(|output| branch.holds(output.0)).count(), literal, target));
                }
                _ => {}
            }
        }
        waiting.sort_unstable();
        let ring = if waiting.is_empty() || may_divide { HomomorphismKind::Divisible } else { ring };
        let (elimination, (elements, spaces, rays, equations, expressed)) =
            (Hermite::within(FLEXIBLE..u32::MAX), Default::default());
        let mut this = Relaxation { branch, ring, elements, spaces, rays, equations, elimination, expressed };
        for row in this.branch.unsolved.clone() {
            let vector = this.branch.row(row).clone();
            let target = this.branch.logic().context.pool.sum(vector);
            this.insert(Element { source: Err(row), target, space: None })?;
        }
        let (mut known, mut count) = (HashMap::new(), usize::MAX);
        while std::mem::replace(&mut count, waiting.len()) > waiting.len() {
            for (size, literal, target) in std::mem::take(&mut waiting) {
                match this.space_of(literal, &mut known)? {
                    None => waiting.push((size, literal, target)),
                    space => this.insert(Element { source: Ok(literal), target, space })?,
                }
            }
        }
        Ok(this)
    }

    /// `known` has the spaces of the attacker so far, by their knowledge.
    fn space_of(&mut self, literal: Lit, known: &mut HashMap<usize, usize>) -> Limited<Option<usize>> {
        let mut space = Space::default();
        match self.branch.formula(literal).clone() {
            Formula::Deducible(_, knowledge) if known.contains_key(&knowledge) => {
                return Ok(Some(known[&knowledge]));
            }
            Formula::Deducible(_, knowledge) => {
                if !self.fill_for_attacker(&mut space, knowledge)? {
                    return Ok(None);
                }
                known.insert(knowledge, self.spaces.len());
            }
            Formula::First(_, knowledge, barred) => {
                space.barred = barred;
                if !self.fill_for_attacker(&mut space, knowledge)? {
                    return Ok(None);
                }
            }
            Formula::Span(_, generators) => {
                for generator in generators {
                    if !self.widen(&mut space, generator)? {
                        return Ok(None);
                    }
                }
            }
            _ => unreachable!("no other literal has a space"),
        }
        self.spaces.push(space);
        Ok(Some(self.spaces.len() - 1))
    }

    /// Adds a generator, unless that cannot be bounded yet.
    pub fn widen(&mut self, space: &mut Space, generator: Sum) -> Limited<bool> {
        let Some((expressed, ray)) = self.express(generator)? else { return Ok(false) };
        let must_be_tame = space.knowledge.is_some() && self.branch.pool().has_openings();
        self.branch.meter().charge(10 + 4 * expressed.elements.len())?;
        for (element, factor) in &expressed.elements {
            let Some(lower) = self.elements[*element].space.map(|it| &self.spaces[it]) else { continue };
            let is_shifted = self.ring == HomomorphismKind::Private && !factor.is_one();
            if lower.depth == LONGEST_CHAIN || (must_be_tame && lower.knowledge.is_none()) {
                return Ok(false);
            }
            space.depth = space.depth.max(lower.depth + 1);
            if is_shifted {
                for ray in lower.hull.ones() {
                    let shifted = self.rays[ray].scaled(factor, self.branch.meter())?;
                    space.hull.grow_and_insert(self.rays.insert_full(shifted).0);
                }
            }
            // An element is tame only for a form that vanishes on it as it stands.
            if !is_shifted || must_be_tame {
                space.hull.union_with(&lower.hull);
            }
        }
        space.hull.extend(ray);
        space.generators.push((generator, expressed));
        Ok(true)
    }

    fn express(&mut self, term: Sum) -> Limited<Option<(Rc<Expressed>, Option<usize>)>> {
        if !self.expressed.contains_key(&term) {
            let mut row = self.raised(term)?;
            let factor = self.elimination.reduce(
                &mut row,
                self.ring == HomomorphismKind::Divisible,
                self.branch.meter(),
            )?;
            if self.elimination.pivot(&row).is_some() {
                return Ok(None);
            }
            let expressed = parts(&row, factor);
            let ray = (!expressed.ray.is_zero()).then(|| self.rays.insert_full(expressed.ray.clone()).0);
            self.expressed.insert(term, (Rc::new(expressed), ray));
        }
        Ok(self.expressed.get(&term).cloned())
    }

    fn insert(&mut self, element: Element) -> Limited<()> {
        let own = Vector::unit(ELEMENTS + self.elements.len() as u32);
        let row = self.raised(element.target)?.plus(&own, self.branch.meter())?;
        self.elements.push(element);
        self.equations
            .extend(self.elimination.insert(row, self.branch.meter())?.map(|row| parts(&row, Poly::one())));
        Ok(())
    }

    /// A witness counts as flexible here, since it may be one of the attacker's own values.
    fn raised(&mut self, term: Sum) -> Limited<Vector> {
        let resolved = self.branch.resolve(term)?;
        let raise = |(index, poly): &(u32, Poly)| {
            (index + if self.branch.has_shape(Atom(*index)) { 0 } else { FLEXIBLE }, poly.clone())
        };
        Ok(resolved.entries().iter().map(raise).collect())
    }
}

fn parts(row: &Vector, factor: Poly) -> Expressed {
    let (ray, elements) = row.entries().split_at(row.head(ELEMENTS).len());
    let elements = elements.iter().map(|(index, poly)| ((index - ELEMENTS) as usize, poly.clone())).collect();
    Expressed { factor, ray: ray.iter().cloned().collect(), elements }
}
