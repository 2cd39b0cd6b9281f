//! Unifiers modulo ACh: a word of minimal support for each atom, and any set of circuits.
//!
//! When nothing may cancel, a solution is a disjoint union of such words. With free symbols the
//! arguments are coordinates too, and the solutions split into disjoint cases, each with a family
//! of its own: by which applications are equal ([`pairs`]) and by which stand in which ([`nesting`]).

mod nesting;
mod pairs;

use std::collections::VecDeque;

use hashbrown::HashSet;

use super::MOST_LISTED;
use super::block::{Block, Partition};
use super::count::Size;
use super::family::{Draft, Family, Order};
use super::linear::{Coordinates, Layout, Need, Row, System};
use super::realise::Recipe;
use super::words::{Catalogue, Homogeneous};
use crate::limits::{Limited, Stop};
use crate::search::Search;
use crate::term::{Atom, Prop};
use crate::theory::Context;
use nesting::Nesting;

/// Some of the solutions.
#[derive(Clone, Default)]
struct Case {
    equal: Vec<(Atom, Atom)>,
    different: Vec<(Atom, Atom)>,
    absent: HashSet<Nesting>,
    present: Vec<Nesting>,
}

pub(super) struct Cases {
    /// The cases that are yet to be split or opened.
    pending: Vec<Case>,
    /// The families that may have more members, in the order of their turns.
    open: VecDeque<(Partition, Family)>,
    search: Box<Search>,
}

impl Cases {
    /// The block must have a solution.
    pub fn new() -> Cases {
        Cases { pending: vec![Case::default()], open: VecDeque::new(), search: Box::default() }
    }

    pub fn next(&mut self, block: &Block, context: &mut Context) -> Limited<Option<Recipe>> {
        loop {
            let opened = self.next_family(block, context)?;
            self.open.extend(opened);
            let Some((partition, mut family)) = self.open.pop_front() else {
                return Ok(None);
            };
            if let Some(components) = family.next(context)? {
                let member = Recipe::Components(components, partition.clone());
                self.open.push_back((partition, family));
                return Ok(Some(member));
            }
        }
    }

    pub fn size(mut self, block: &Block, context: &mut Context) -> Limited<Size> {
        let mut size = Size::ZERO;
        for _ in 0..MOST_LISTED {
            match self.next_family(block, context)? {
                Some((_, family)) => size.add(&family.size(&mut context.meter)?, &mut context.meter)?,
                None => return Ok(size),
            }
            if size == Size::Infinite {
                return Ok(size);
            }
        }
        Err(Stop::Effort)
    }

    fn next_family(&mut self, block: &Block, context: &mut Context) -> Limited<Option<(Partition, Family)>> {
        let coordinates = if block.applications.is_empty() {
            Coordinates::Unknowns
        } else {
            Coordinates::UnknownsAndHolders
        };
        while let Some(case) = self.pending.pop() {
            let system = System::new(block, pairs::partition(&case.equal, block), coordinates, context)?;
            let different: Vec<_> = (case.different.iter())
                .map(|&(a, b)| (system.partition.class(a, block), system.partition.class(b, block)))
                .collect();
            if let Some(pair) = pairs::undecided(&system, &different, context)? {
                self.split_on_pair(case, pair, block, context)?;
                continue;
            }
            let (layout, draft) = draft(&system, &case, &different, context)?;
            let conflict = match coordinates {
                Coordinates::Unknowns => None,
                Coordinates::UnknownsAndHolders => {
                    nesting::conflict(&system, &layout, &draft, &mut context.meter)?
                }
            };
            match conflict {
                Some(chain) => self.split_on_chain(case, chain, context)?,
                None => return Ok(Some((system.partition, draft.finish(Order::Fair, &mut context.meter)?))),
            }
        }
        Ok(None)
    }

    /// Keeps each of the two halves that has a solution.
    fn split_on_pair(
        &mut self,
        case: Case,
        pair: (Atom, Atom),
        block: &Block,
        context: &mut Context,
    ) -> Limited<()> {
        let (mut equal, mut different) = (case.clone(), case);
        equal.equal.push(pair);
        different.different.push(pair);
        for half in [equal, different] {
            let mut facts = block.facts.clone();
            facts.extend(half.equal.iter().map(|&(a, b)| context.pool.same(a, b)));
            facts.extend(half.different.iter().map(|&(a, b)| !context.pool.same(a, b)));
            context.meter.charge(4 * facts.len())?;
            if !facts.contains(&Prop::FALSE) && self.search.solve(&facts, context)?.is_some() {
                self.pending.push(half);
            }
        }
        Ok(())
    }

    /// No solution has the whole chain, so each has a first link that it lacks.
    fn split_on_chain(&mut self, mut case: Case, chain: Vec<Nesting>, context: &mut Context) -> Limited<()> {
        for link in chain {
            context.meter.charge(8 + case.present.len() + case.absent.len())?;
            if !case.present.contains(&link) {
                let mut without = case.clone();
                without.absent.insert(link);
                self.pending.push(without);
                case.present.push(link);
            }
        }
        Ok(())
    }
}

/// The family of a case in which these classes differ.
fn draft(
    system: &System,
    case: &Case,
    different: &[(Atom, Atom)],
    context: &mut Context,
) -> Limited<(Layout, Draft)> {
    let meter = &mut context.meter;
    let mut needs = Need::disequations(system);
    for &(a, b) in different {
        needs.push(Need::anywhere(system.differences(a, b, meter)?));
    }
    for link in &case.present {
        needs.push(Need { rows: vec![system.holders[link.holder].row.clone()], atom: Some(link.atom) });
    }
    let mut kernels = Vec::new();
    for part in 0..system.parts.len() {
        let (scope, component) = system.component(&[part], None, meter)?;
        let Some(homogeneous) = Homogeneous::of(&component, meter)? else { continue };
        // A member that is 0 on all of such a circuit is the instance, at 0, of the one that has it.
        for circuit in homogeneous.flat_circuits(meter)? {
            let coordinates = circuit.iter().map(|&index| scope.coordinates()[index as usize]);
            needs.push(Need::anywhere(coordinates.map(Row::coordinate).collect()));
        }
        kernels.push((part, homogeneous));
    }
    let bars =
        |atom, holder| system.restricts(atom, holder) || case.absent.contains(&Nesting { atom, holder });
    let layout = Layout::new(system, &needs, &[], bars, meter)?;
    let mut draft = Draft::new(&layout, context, |piece, context| {
        Catalogue::minimal(&piece.component, &mut context.meter)
    })?;
    let meter = &mut context.meter;
    for (part, homogeneous) in kernels {
        let piece = layout.piece(system, &needs, vec![part], None, meter)?;
        draft.add_circuits(&piece, homogeneous.circuits(&piece.component, meter)?, meter)?;
    }
    Ok((layout, draft))
}
