//! The module M that a cluster's homogeneous words span, with generators that are such words.
//!
//! Disjointness is not linear, so M can be smaller than the *kernel*, which solves the homogeneous equations alone.
//! Emptiness checks find words until none raises the rank. Those may still span less than all the vectors that have
//! a nonzero multiple in M. Only then is the whole automaton built, to try its spanning words. If even they span
//! less, there is *torsion*: a vector outside M has a nonzero multiple in it.
//!
//! Where a component falls into strands, each word is a sum of words of the strands, so their generators span M.

use super::projection::Naming;
use super::timing::{Timing, aligned};
use crate::algebra::{Basis, LinearSystem, Vector};
use crate::automaton::{Component, Demand, Form, Language};
use crate::limits::{Limited, Meter, Stop};
use crate::theory::Context;
use crate::unifiers::congruence::Congruence;

/// A row of M's basis in weak Popov form. A remainder's degree in `column` is below `degree`.
pub(crate) struct Divisor {
    pub row: Vector,
    pub column: u32,
    pub degree: usize,
}

#[derive(Default)]
pub(crate) struct Submodule {
    /// The homogeneous component whose words span it.
    pub component: Component,
    pub generators: Vec<Vector>,
    /// Forms that are 0 on M. A vector of the kernel on which they are 0 has a nonzero multiple in M.
    pub cuts: Vec<Vector>,
    /// A basis of M where the cuts alone do not tell its elements, and otherwise nothing.
    pub torsion: Vec<Divisor>,
}

#[derive(Default)]
struct Spanning {
    words: Vec<Vector>,
    basis: Basis,
}

impl Spanning {
    /// Keeps the word if it lies outside the span so far, and tells whether it did. It is first divided by a power
    /// of h, after which it is still a homogeneous word.
    fn offer(&mut self, word: &Vector, meter: &mut Meter) -> Limited<bool> {
        let word = word.lowered();
        let is_new = !self.basis.contains(&word, meter)?;
        if is_new {
            self.basis.insert(word.clone(), meter)?;
            self.words.push(word);
        }
        Ok(is_new)
    }

    /// Drops the words that the others span.
    fn prune(&mut self, meter: &mut Meter) -> Limited<()> {
        for place in (0..self.words.len()).rev() {
            if self.words.len() == self.basis.rows().len() {
                break;
            }
            let word = self.words.remove(place);
            if !Basis::spanning(self.words.iter().cloned(), meter)?.contains(&word, meter)? {
                self.words.insert(place, word);
            }
        }
        Ok(())
    }
}

impl Submodule {
    /// `component` is homogeneous and has no demands.
    pub fn new(component: &Component, context: &mut Context) -> Limited<Submodule> {
        let mut module = Submodule { component: component.clone(), ..Submodule::default() };
        let meter = &mut context.meter;
        let (component, _) = &aligned(component, &Naming::default(), meter)?;
        let system = component.linear_system(meter)?;
        let (kernel, mut found) = (system.kernel().rows(), Spanning::default());
        for row in kernel {
            if component.admits(row, meter)? {
                found.offer(row, meter)?;
            }
        }
        let mut cuts = Vec::new();
        if found.words.len() < kernel.len() {
            let is_spanned = offer_strands(&mut found, &module.component, context)?;
            let Context { emptiness, meter, .. } = context;
            for row in Language::free_rows(component, &system, meter)? {
                found.offer(&row, meter)?;
            }
            let annihilator = loop {
                let annihilator = orthogonal(&found.words, component.width, meter)?;
                cuts = independent_on(kernel, &annihilator, component.width, meter)?;
                if cuts.is_empty() || is_spanned {
                    break annihilator;
                }
                let demands = vec![Demand::Nonzero(cuts.iter().cloned().map(Form::linear).collect())];
                match emptiness.solve(Component { demands, ..component.clone() }, meter)? {
                    Some(word) => found.offer(&word, meter)?,
                    None => break annihilator,
                };
            };
            let multiples = orthogonal(&annihilator, component.width, meter)?;
            let is_filled = match is_spanned {
                true => found.basis.contains_all(&multiples, meter)?,
                false => fill(&mut found, &multiples, component, &system, meter)?,
            };
            if !is_filled {
                module.torsion = divisors(&found.basis);
            }
            found.prune(meter)?;
        }
        tidy(&mut found.words, component, &mut context.meter)?;
        (module.generators, module.cuts) = (found.words, cuts);
        Ok(module)
    }

    /// Congruences that a vector of the kernel satisfies just if it is in M.
    ///
    /// Where the cuts are 0, the vector is Σ λᵢ·bᵢ over the basis, with fractions λᵢ, and it is in M if all those are
    /// polynomials. A form that is d on bᵢ and 0 on the other rows has the value λᵢ·d, so d must divide that.
    pub fn congruences(&self, width: usize, meter: &mut Meter) -> Limited<Vec<Congruence>> {
        let mut congruences = Vec::from_iter(self.cuts.iter().cloned().map(Congruence::equation));
        for place in 0..self.torsion.len() {
            let mut others = Vec::from_iter(self.torsion.iter().map(|it| it.row.clone()));
            let row = others.remove(place);
            // Euclid's algorithm on the values, with the forms riding along, gives the least d.
            let mut least = Basis::before(1);
            for form in orthogonal(&others, width, meter)? {
                least.insert(Vector::single(0, form.dot(&row, meter)?).joined(1, &form), meter)?;
            }
            let found = least.rows().first().ok_or(Stop::Fault)?;
            let modulus = found.get(0).ok_or(Stop::Fault)?.clone();
            if !modulus.is_one() {
                congruences.push(Congruence { form: found.tail(1), modulus });
            }
        }
        Ok(congruences)
    }

    /// Whether M is the whole kernel, so that a component has one coset at most.
    pub fn is_whole(&self) -> bool {
        self.cuts.is_empty() && self.torsion.is_empty()
    }
}

/// Adds words that span M, if the component has strands. Says whether it has.
fn offer_strands(found: &mut Spanning, component: &Component, context: &mut Context) -> Limited<bool> {
    let Some(timing) = Timing::of(component, &[], &mut context.meter)?.filter(Timing::has_strands) else {
        return Ok(false);
    };
    for number in timing.first_strands() {
        let (strand, placement) = timing.strand(component, number, &mut context.meter)?;
        for generator in Submodule::new(&strand, context)?.generators {
            found.offer(&placement.place(&generator, &mut context.meter)?, &mut context.meter)?;
        }
    }
    Ok(true)
}

fn divisors(basis: &Basis) -> Vec<Divisor> {
    let divisor = |row: &Vector| {
        let (column, pivot) = basis.pivot(row)?;
        Some(Divisor { row: row.clone(), column: *column, degree: pivot.degree() })
    };
    basis.rows().iter().filter_map(divisor).collect()
}

/// A basis of the vectors whose product with each row is 0.
fn orthogonal(rows: &[Vector], width: usize, meter: &mut Meter) -> Limited<Vec<Vector>> {
    Ok(LinearSystem::new(rows.iter(), width, meter)?.kernel().rows().to_vec())
}

/// As many of the forms as are independent on the kernel, the short ones first.
fn independent_on(
    kernel: &[Vector],
    forms: &[Vector],
    width: usize,
    meter: &mut Meter,
) -> Limited<Vec<Vector>> {
    let (columns, mut images, mut kept) = (Vector::transpose(kernel, width), Basis::default(), Vec::new());
    let mut forms: Vec<&Vector> = forms.iter().collect();
    forms.sort_by_cached_key(|form| (form.degree(), form.weight()));
    for form in forms {
        if images.insert(form.combine(&columns, meter)?, meter)?.is_none() {
            kept.push(form.clone());
        }
    }
    Ok(kept)
}

/// Adds words until they span `goal`. False if all the words together do not.
fn fill(
    found: &mut Spanning,
    goal: &[Vector],
    component: &Component,
    system: &LinearSystem,
    meter: &mut Meter,
) -> Limited<bool> {
    if found.basis.contains_all(goal, meter)? {
        return Ok(true);
    }
    let language = Language::new(component, system, &[], meter)?.ok_or(Stop::Fault)?;
    for edge in language.spanning_edges() {
        if found.offer(&language.word_through(edge, meter)?, meter)?
            && found.basis.contains_all(goal, meter)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Gauss-Jordan elimination on the entries that are 1, as far as the rows stay words. Each column
/// that it clears is an unknown whose value is a bare parameter.
fn tidy(words: &mut [Vector], component: &Component, meter: &mut Meter) -> Limited<()> {
    let mut placed = 0;
    for column in 0..component.width as u32 {
        meter.charge(1 + words.len())?;
        let has_one = |&row: &usize| words[row].get(column).is_some_and(|entry| entry.is_one());
        let Some(pivot) = (placed..words.len()).filter(has_one).min_by_key(|&row| words[row].weight()) else {
            continue;
        };
        if let Some(changes) = cleared(words, pivot, column, component, meter)? {
            changes.into_iter().for_each(|(row, word)| words[row] = word);
            words.swap(placed, pivot);
            placed += 1;
        }
    }
    Ok(())
}

/// What the other rows become when the pivot row clears a column, if all stay words of no higher degree.
fn cleared(
    words: &[Vector],
    pivot: usize,
    column: u32,
    component: &Component,
    meter: &mut Meter,
) -> Limited<Option<Vec<(usize, Vector)>>> {
    let mut changes = Vec::new();
    for (row, word) in words.iter().enumerate().filter(|(row, _)| *row != pivot) {
        let Some(factor) = word.get(column) else { continue };
        let changed = word.plus(&words[pivot].scaled(factor, meter)?, meter)?;
        if changed.degree() > word.degree().max(words[pivot].degree())
            || !component.admits(&changed, meter)?
        {
            return Ok(None);
        }
        changes.push((row, changed));
    }
    Ok(Some(changes))
}
