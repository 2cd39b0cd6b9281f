//! Unifiers modulo ACUNh for one partition: all the generators of M, and one word from each coset.
//!
//! An instance can add any member of M to any component, so two such unifiers cover each other when
//! their cosets agree and are otherwise unrelated. A coset is named by the values of M's cuts and,
//! where M has torsion, by the remainder in the pivot columns.

use hashbrown::HashMap;

use super::block::{Block, Partition};
use super::family::{Draft, Family, Order};
use super::linear::{Components, Coordinates, Layout, Need, Piece, Span, System};
use super::words::{Catalogue, Naming};
use crate::algebra::Vector;
use crate::automaton::{Component, Form};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Kind};
use crate::theory::Context;

pub(super) struct Cosets {
    pub system: System,
    /// The share of M in each part.
    pub spans: Vec<Span>,
    /// Each generator of M, with its parameter.
    pub generators: Components,
    /// What no parameter makes nonzero. A word's coset decides whether it meets these.
    needs: Vec<Need>,
}

impl Cosets {
    pub fn new(block: &Block, partition: Partition, context: &mut Context) -> Limited<Cosets> {
        let system = System::new(block, partition, Coordinates::Unknowns, context)?;
        let (mut spans, mut generators) = (Vec::new(), Components::new());
        for part in 0..system.parts.len() {
            let (scope, component) = system.component(&[part], None, &mut context.meter)?;
            let span = Span::new(&component, &scope, context)?;
            generators.extend(
                span.generators.iter().map(|word| (context.pool.fresh(Kind::Parameter), word.clone())),
            );
            spans.push(span);
        }
        let needs = needs(block, &system, &generators, context)?;
        Ok(Cosets { system, spans, generators, needs })
    }

    /// `bars` tells whether an atom must stay out of a holder.
    pub fn layout(&self, bars: impl Fn(Atom, usize) -> bool, meter: &mut Meter) -> Limited<Layout> {
        Layout::new(&self.system, &self.needs, &[], bars, meter)
    }

    /// The members lack the generators.
    pub fn family(&self, layout: &Layout, context: &mut Context) -> Limited<Family> {
        let catalogue = |piece: &Piece, Context { emptiness, meter, .. }: &mut Context| {
            if !self.has_one_coset(piece) {
                return self.catalogue(piece, piece.component.clone(), meter);
            }
            let word =
                emptiness.solve(Component { demands: Vec::new(), ..piece.component.clone() }, meter)?;
            let word = word.map(|word| self.tidy(word, piece, meter)).transpose()?;
            Catalogue::single(word, &piece.component, meter)
        };
        Draft::new(layout, context, catalogue)?.finish(Order::Fair, &mut context.meter)
    }

    pub fn has_torsion(&self) -> bool {
        self.spans.iter().any(|span| !span.torsion.is_empty())
    }

    pub fn has_one_coset(&self, piece: &Piece) -> bool {
        piece.parts.iter().all(|&part| self.spans[part].is_whole())
    }

    /// One word from each coset that the component meets. It is the piece's own, or a narrower one.
    pub fn catalogue(
        &self,
        piece: &Piece,
        mut component: Component,
        meter: &mut Meter,
    ) -> Limited<Catalogue> {
        let mut naming = Naming::default();
        for span in piece.parts.iter().map(|&part| &self.spans[part]) {
            naming.forms.extend(span.cuts.iter().map(|cut| Form::linear(piece.scope.narrow(cut))));
            // An auxiliary unknown for each divisor is its quotient. The bounds leave it one value.
            let quotients = component.width as u32;
            component.width += span.torsion.len();
            for divisor in &span.torsion {
                meter.charge(4 * span.torsion.len())?;
                let column = span
                    .torsion
                    .iter()
                    .map(|other| other.row.get(divisor.column).cloned().unwrap_or_default());
                let remainder = piece.scope.narrow(&Vector::unit(divisor.column));
                let remainder = Form::linear(remainder.joined(quotients, &(0..).zip(column).collect()));
                if divisor.degree == 0 {
                    component.equations.push(remainder);
                } else {
                    naming.bounds.push((naming.forms.len(), divisor.degree));
                    naming.forms.push(remainder);
                }
            }
        }
        Catalogue::by_name(&component, &naming, meter)
    }

    /// Clears the word in the coordinates where generators start, as far as it stays a solution.
    fn tidy(&self, mut word: Vector, piece: &Piece, meter: &mut Meter) -> Limited<Vector> {
        for generator in piece.parts.iter().flat_map(|&part| &self.spans[part].generators) {
            let generator = piece.scope.narrow(generator);
            meter.charge(generator.cost())?;
            let lead = generator.entries().iter().find(|entry| entry.1.is_one());
            let factor = lead.and_then(|entry| word.get(entry.0)).cloned().unwrap_or_default();
            let moved = word.plus(&generator.scaled(&factor, meter)?, meter)?;
            if !factor.is_zero()
                && moved.weight() <= word.weight()
                && solves(&moved, &piece.component, meter)?
            {
                word = moved;
            }
        }
        Ok(word)
    }
}

/// Whether a word passes the equations and the groups.
fn solves(word: &Vector, component: &Component, meter: &mut Meter) -> Limited<bool> {
    for equation in &component.equations {
        if !equation.at(word, meter)?.is_zero() {
            return Ok(false);
        }
    }
    component.keeps_groups(word, meter)
}

/// The disequalities, and that classes of one symbol differ, where no parameter sees to it.
fn needs(
    block: &Block,
    system: &System,
    generators: &Components,
    context: &mut Context,
) -> Limited<Vec<Need>> {
    let Context { pool, meter, .. } = context;
    let parameters = Vector::transpose(generators.iter().map(|generator| &generator.1), block.unknowns.len());
    let mut needs = Vec::new();
    for row in &system.disequations {
        if row.unknowns.combine(&parameters, meter)?.is_zero() {
            needs.push(Need::anywhere(vec![row.clone()]));
        }
    }
    let (mut numbers, mut alike) = (HashMap::new(), Vec::<Vec<Atom>>::new());
    for class in system.partition.classes(block) {
        let images =
            system.arguments(class).iter().map(|holder| holder.row.unknowns.combine(&parameters, meter));
        let number =
            *numbers.entry((pool.symbol(class), images.collect::<Limited<Vec<_>>>()?)).or_insert(alike.len());
        alike.resize_with(numbers.len(), Vec::new);
        alike[number].push(class);
    }
    for classes in alike {
        for (a, b) in system.rivals(&classes, meter)? {
            needs.push(Need::anywhere(system.differences(a, b, meter)?));
        }
    }
    Ok(needs)
}
