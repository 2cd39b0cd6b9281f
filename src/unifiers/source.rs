//! Picks the method for a block, and lists or counts its members.

use super::block::{Block, Member, Partition};
use super::cases::Cases;
use super::cosets::Cosets;
use super::count::Size;
use super::covering::Covering;
use super::direct::{self, Direct};
use super::family::{Draft, Family, Order};
use super::linear::{Components, Coordinates, Layout, Need, System};
use super::realise::Recipe;
use super::words::{Catalogue, Naming};
use super::{Modulo, PATIENCE};
use crate::limits::{Limited, Meter};
use crate::search::Search;
use crate::term::Atom;
use crate::theory::Context;

/// What is to be listed.
pub(super) enum Goal {
    Unifiers(Modulo),
    /// The ground solutions over these atoms.
    Solutions(Vec<Atom>),
}

enum Method {
    /// The only member, until it is taken.
    Unique(Option<Member>),
    /// Unifiers modulo ACUNh without applications, before any was asked for.
    Cosets,
    /// A family, and the components that all its members share.
    Family(Box<Family>, Components),
    Covering(Covering),
    Cases(Cases),
}

pub(super) struct Source {
    pub block: Block,
    method: Method,
}

impl Source {
    /// A source for each block, or `None` if one has no solution. That is settled for all of them
    /// first: the search refutes much faster than whole automata do.
    pub fn all(blocks: Vec<Block>, goal: &Goal, context: &mut Context) -> Limited<Option<Vec<Source>>> {
        let (mut members, mut search) = (Vec::with_capacity(blocks.len()), Search::default());
        for block in &blocks {
            let direct = match goal {
                Goal::Unifiers(modulo) if blocks.len() > 1 => {
                    direct::solve(&block.facts, &block.unknowns, *modulo, context)?
                }
                _ => Direct::Undecided,
            };
            members.push(match direct {
                Direct::Unique(member) => Some(member),
                Direct::Undecided if search.solve(&block.facts, context)?.is_some() => None,
                Direct::Undecided | Direct::Unsolvable => return Ok(None),
            });
        }
        let sources = blocks.into_iter().zip(members).map(|(block, member)| {
            let method = match goal {
                _ if member.is_some() => Method::Unique(member),
                Goal::Unifiers(Modulo::ACh) => Method::Cases(Cases::new()),
                Goal::Unifiers(Modulo::ACUNh) if block.applications.is_empty() => Method::Cosets,
                Goal::Unifiers(Modulo::ACUNh) => Method::Covering(Covering::new(&block)),
                Goal::Solutions(atoms) => solutions(&block, atoms, context)?,
            };
            Ok(Source { block, method })
        });
        sources.collect::<Limited<_>>().map(Some)
    }

    pub fn next(&mut self, context: &mut Context) -> Limited<Option<Recipe>> {
        let block = &self.block;
        match &mut self.method {
            Method::Unique(member) => Ok(member.take().map(Recipe::Values)),
            Method::Cosets => {
                self.method = match Meter::budgeted(context, PATIENCE, |context| cosets(block, context))? {
                    Some((family, generators)) => Method::Family(Box::new(family), generators),
                    None => Method::Covering(Covering::new(block)),
                };
                self.next(context)
            }
            Method::Family(family, shared) => Ok(family.next(context)?.map(|mut components| {
                components.extend_from_slice(shared);
                Recipe::Components(components, Partition::finest(block))
            })),
            Method::Covering(covering) => covering.next(block, context),
            Method::Cases(cases) => cases.next(block, context),
        }
    }

    pub fn size(self, context: &mut Context) -> Limited<Size> {
        match self.method {
            Method::Unique(_) => Ok(Size::from(1)),
            Method::Cosets => cosets(&self.block, context)?.0.size(&mut context.meter),
            Method::Family(family, _) => family.size(&mut context.meter),
            Method::Covering(covering) => covering.size(&self.block, context),
            Method::Cases(cases) => cases.size(&self.block, context),
        }
    }
}

/// The unifiers modulo ACUNh of a block without applications, and the generators that they share.
fn cosets(block: &Block, context: &mut Context) -> Limited<(Family, Components)> {
    let cosets = Cosets::new(block, Partition::finest(block), context)?;
    let layout = cosets.layout(|atom, holder| cosets.system.restricts(atom, holder), &mut context.meter)?;
    Ok((cosets.family(&layout, context)?, cosets.generators))
}

/// The ground solutions of a block without applications: any word for each of the atoms.
fn solutions(block: &Block, atoms: &[Atom], context: &mut Context) -> Limited<Method> {
    let system = System::new(block, Partition::finest(block), Coordinates::Unknowns, context)?;
    let bars = |atom, holder| system.restricts(atom, holder);
    let layout = Layout::new(&system, &Need::disequations(&system), atoms, bars, &mut context.meter)?;
    let draft = Draft::new(&layout, context, |piece, context| {
        Catalogue::by_name(&piece.component, &Naming::exact(piece.component.width), &mut context.meter)
    })?;
    Ok(Method::Family(Box::new(draft.finish(Order::ByDegree, &mut context.meter)?), Components::new()))
}
