//! The question put to the automata: polynomials that satisfy equations, disjointness and demands.

use crate::algebra::{LinearSystem, Poly, Vector};
use crate::limits::{Limited, Meter};

/// An affine function of the unknown polynomials.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Form {
    pub unknowns: Vector,
    pub constant: Poly,
}

/// Something that must happen at one power of h at least.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Demand {
    /// One of the forms is not 0.
    Nonzero(Vec<Form>),
    /// Two of the forms share a power.
    Overlap(Vec<Form>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Component {
    /// The number of unknowns.
    pub width: usize,
    /// Forms that are 0.
    pub equations: Vec<Form>,
    /// Sets of forms of which no two share a power.
    pub groups: Vec<Vec<Form>>,
    pub demands: Vec<Demand>,
}

impl Form {
    pub fn linear(unknowns: Vector) -> Form {
        Form { unknowns, constant: Poly::default() }
    }

    pub fn at(&self, word: &Vector, meter: &mut Meter) -> Limited<Poly> {
        let mut value = self.unknowns.dot(word, meter)?;
        value.add(&self.constant, meter)?;
        Ok(value)
    }
}

fn any_nonzero(forms: &[Form], word: &Vector, meter: &mut Meter) -> Limited<bool> {
    for form in forms {
        if !form.at(word, meter)?.is_zero() {
            return Ok(true);
        }
    }
    Ok(false)
}

fn any_overlap(forms: &[Form], word: &Vector, meter: &mut Meter) -> Limited<bool> {
    let mut union = Poly::default();
    for form in forms {
        let value = form.at(word, meter)?;
        if value.overlaps(&union) {
            return Ok(true);
        }
        union.add(&value, meter)?;
    }
    Ok(false)
}

impl Demand {
    pub fn is_met(&self, word: &Vector, meter: &mut Meter) -> Limited<bool> {
        match self {
            Demand::Nonzero(forms) => any_nonzero(forms, word, meter),
            Demand::Overlap(forms) => any_overlap(forms, word, meter),
        }
    }
}

impl Component {
    /// The sets of forms whose powers are compared with each other.
    pub(super) fn constraints(&self) -> impl Iterator<Item = &[Form]> {
        let demands = self.demands.iter().flat_map(|demand| match demand {
            Demand::Nonzero(forms) => forms.chunks(1),
            Demand::Overlap(forms) => forms.chunks(forms.len().max(1)),
        });
        self.equations.chunks(1).chain(self.groups.iter().map(Vec::as_slice)).chain(demands)
    }

    pub(super) fn highest_power(&self) -> usize {
        let degrees =
            self.constraints().flatten().map(|form| form.unknowns.degree().max(form.constant.degree()));
        degrees.max().unwrap_or(0)
    }

    pub fn linear_system(&self, meter: &mut Meter) -> Limited<LinearSystem> {
        LinearSystem::new(self.equations.iter().map(|form| &form.unknowns), self.width, meter)
    }

    pub fn right_hand_side(&self) -> Vector {
        (0..).zip(self.equations.iter().map(|form| form.constant.clone())).collect()
    }

    pub fn keeps_equations(&self, word: &Vector, meter: &mut Meter) -> Limited<bool> {
        Ok(!any_nonzero(&self.equations, word, meter)?)
    }

    /// Whether the forms of each group are disjoint on a word.
    pub fn keeps_groups(&self, word: &Vector, meter: &mut Meter) -> Limited<bool> {
        for group in &self.groups {
            if any_overlap(group, word, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a word that solves the equations passes the groups and the demands.
    pub fn admits(&self, word: &Vector, meter: &mut Meter) -> Limited<bool> {
        if !self.keeps_groups(word, meter)? {
            return Ok(false);
        }
        for demand in &self.demands {
            if !demand.is_met(word, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
