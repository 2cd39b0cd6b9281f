//! The substitutions that take one word from the catalogue of each piece and meet all the needs.

use hashbrown::HashMap;

use super::count::Size;
use super::linear::{Components, Layout, Piece, Scope};
use super::product::{Mask, Pick, Product, doubling_rank};
use super::words::Catalogue;
use crate::algebra::Vector;
use crate::limits::{Limited, Meter, Stop};
use crate::term::{Atom, Kind};
use crate::theory::Context;

/// The shelf of a factor of circuits that holds only the empty set.
const NO_CIRCUIT: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    Fair,
    ByDegree,
}

enum Role {
    /// An item is a word, which becomes this atom's component.
    Word(Atom),
    /// An item is a set of the circuits on one shelf, each with a parameter of its own. The sets
    /// that are not empty come in the order of counting in binary.
    Circuits { shelf: usize, parameters: Vec<Atom> },
}

struct Factor {
    role: Role,
    scope: Scope,
    catalogue: usize,
}

/// A family in the making.
pub(super) struct Draft {
    /// Each factor after its cluster, and with the needs that its shelves meet.
    factors: Vec<(usize, Factor, Vec<Mask>)>,
    catalogues: Vec<Catalogue>,
    open: Mask,
}

impl Draft {
    /// Pieces that ask the same question share one catalogue.
    pub fn new(
        layout: &Layout,
        context: &mut Context,
        mut catalogue: impl FnMut(&Piece, &mut Context) -> Limited<Catalogue>,
    ) -> Limited<Draft> {
        let mut draft = Draft { factors: Vec::new(), catalogues: Vec::new(), open: layout.open.clone() };
        let mut numbers = HashMap::new();
        for (atom, piece) in &layout.pieces {
            let number = *numbers.entry((&piece.parts, &piece.component)).or_insert(draft.catalogues.len());
            if number == draft.catalogues.len() {
                draft.catalogues.push(catalogue(piece, context)?);
            }
            let shelves = draft.catalogues[number].shelves.iter();
            let masks = shelves
                .map(|shelf| needs_met(piece, &shelf.met, &mut context.meter))
                .collect::<Limited<_>>()?;
            let factor = Factor { role: Role::Word(*atom), scope: piece.scope.clone(), catalogue: number };
            draft.factors.push((piece.cluster, factor, masks));
        }
        Ok(draft)
    }

    /// The catalogue of the layout's piece of this number.
    pub fn catalogue(&self, piece: usize) -> &Catalogue {
        &self.catalogues[self.factors[piece].1.catalogue]
    }

    /// Lets a member have any set of these circuits.
    pub fn add_circuits(&mut self, piece: &Piece, circuits: Catalogue, meter: &mut Meter) -> Limited<()> {
        for (number, shelf) in circuits.shelves.iter().enumerate() {
            let role = Role::Circuits { shelf: number, parameters: Vec::new() };
            let factor = Factor { role, scope: piece.scope.clone(), catalogue: self.catalogues.len() };
            self.factors.push((
                piece.cluster,
                factor,
                vec![Mask::new(), needs_met(piece, &shelf.met, meter)?],
            ));
        }
        self.catalogues.push(circuits);
        Ok(())
    }

    pub fn finish(mut self, order: Order, meter: &mut Meter) -> Limited<Family> {
        // One cluster's needs are settled before the next one's are opened.
        self.factors.sort_by_key(|entry| entry.0);
        let (factors, masks) = self.factors.into_iter().map(|(_, factor, masks)| (factor, masks)).unzip();
        Ok(Family {
            factors,
            catalogues: self.catalogues,
            order,
            product: Product::new(masks, self.open, meter)?,
        })
    }
}

fn needs_met(piece: &Piece, demands: &Mask, meter: &mut Meter) -> Limited<Mask> {
    let needs: Mask = demands.ones().map(|demand| piece.needs[demand]).collect();
    meter.charge(4 + demands.len() + needs.len() / 64)?;
    Ok(needs)
}

pub(super) struct Family {
    factors: Vec<Factor>,
    catalogues: Vec<Catalogue>,
    order: Order,
    product: Product,
}

impl Family {
    pub fn size(&self, meter: &mut Meter) -> Limited<Size> {
        let size = |factor: usize, picked: usize, meter: &mut Meter| {
            let Factor { role, catalogue, .. } = &self.factors[factor];
            let shelves = &self.catalogues[*catalogue].shelves;
            match role {
                Role::Word(_) => Ok(shelves[picked].size.clone()),
                Role::Circuits { .. } if picked == NO_CIRCUIT => Ok(Size::from(1)),
                Role::Circuits { shelf, .. } => shelves[*shelf].size.inhabited_subsets(meter),
            }
        };
        self.product.count(size, meter)
    }

    pub fn next(&mut self, Context { pool, meter, .. }: &mut Context) -> Limited<Option<Components>> {
        let Family { factors, catalogues, order, product } = self;
        let rank = |factor: usize, pick: Pick, meter: &mut Meter| {
            let catalogue = &mut catalogues[factors[factor].catalogue];
            let exists = match factors[factor].role {
                Role::Word(_) if *order == Order::ByDegree => {
                    return Ok(catalogue.word(pick, meter)?.map(Vector::degree));
                }
                Role::Word(_) => catalogue.shelves[pick.shelf].size.exceeds(pick.index),
                Role::Circuits { .. } if pick.shelf == NO_CIRCUIT => pick.index == 0,
                Role::Circuits { shelf, .. } => {
                    catalogue.shelves[shelf].size.exceeds((pick.index + 1).ilog2() as usize)
                }
            };
            Ok(exists.then(|| doubling_rank(pick.index)))
        };
        let Some(picks) = product.next(meter, rank)? else {
            return Ok(None);
        };
        let mut components = Components::with_capacity(factors.len());
        for (Factor { role, scope, catalogue }, pick) in factors.iter_mut().zip(picks) {
            let mut add = |atom, pick| {
                let word = catalogues[*catalogue].word(pick, meter)?.ok_or(Stop::Fault)?;
                components.push((atom, scope.widen(word)));
                meter.charge(word.cost())
            };
            match role {
                Role::Word(atom) => add(*atom, pick)?,
                Role::Circuits { .. } if pick.shelf == NO_CIRCUIT => {}
                Role::Circuits { shelf, parameters } => {
                    let set = pick.index + 1;
                    for index in (0..=set.ilog2() as usize).filter(|index| set >> index & 1 == 1) {
                        parameters
                            .resize_with(parameters.len().max(index + 1), || pool.fresh(Kind::Parameter));
                        add(parameters[index], Pick { shelf: *shelf, index })?;
                    }
                }
            }
        }
        Ok(Some(components))
    }
}
