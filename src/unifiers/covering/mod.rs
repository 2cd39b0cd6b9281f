//! Unifiers modulo ACUNh by search: covers the solutions, finest partitions first.
//!
//! The search gives a solution that no clause excludes, while none with a finer partition is left.
//! Such a *witness* fixes a partition and what may stand in what, and within those bounds the
//! components are independent again: they form a family. Its uncovered members are listed, clauses
//! exclude it, and the search goes on. Only a finer or an equal partition can cover, so no later
//! member covers an earlier one. Once the set is proved infinite, minimality is given up and the
//! families take turns.
//!
//! A witness is a member in its own right. So where a family is costly, witnesses come first, and
//! that serves blocks without applications too.

mod clauses;
mod pumping;
mod stratum;
mod survey;
mod witness;

use std::collections::VecDeque;

use super::block::Block;
use super::cosets::Cosets;
use super::count::Size;
use super::family::Family;
use super::linear::{Components, Layout};
use super::realise::Recipe;
use super::{MOST_LISTED, PATIENCE};
use crate::limits::{Limited, Meter, Stop};
use crate::theory::Context;
use stratum::find_cover;
use survey::Survey;
use witness::Witness;

/// A family of up to this many members is excluded member by member. Those clauses are short, and
/// exclude the coarser instances too.
const FEW_MEMBERS: usize = 8;

/// The turns of an infinite listing, which looks for another family ever more rarely.
struct Endless {
    turn: usize,
    /// When to look next, unless none is left.
    search_at: Option<usize>,
}

pub(super) struct Covering {
    survey: Survey,
    /// Members that come next unless they are covered, each after the number of its stratum.
    candidates: VecDeque<(usize, Components)>,
    /// The families that may have more candidates, likewise.
    open: VecDeque<(usize, Family)>,
    endless: Option<Endless>,
    /// How many witnesses have stood in for their families, unless families are built at any cost.
    stand_ins: Option<u64>,
}

impl Covering {
    pub fn new(block: &Block) -> Covering {
        let survey = Survey { formulas: block.facts.clone(), strata: Vec::new(), search: Box::default() };
        Covering {
            survey,
            candidates: VecDeque::new(),
            open: VecDeque::new(),
            endless: None,
            stand_ins: Some(0),
        }
    }

    pub fn next(&mut self, block: &Block, context: &mut Context) -> Limited<Option<Recipe>> {
        let Some((stratum, components)) = self.advance(block, context)? else {
            return Ok(None);
        };
        let cosets = &self.survey.strata[stratum].cosets;
        Ok(Some(Recipe::Components(
            [components, cosets.generators.clone()].concat(),
            cosets.system.partition.clone(),
        )))
    }

    pub fn size(mut self, block: &Block, context: &mut Context) -> Limited<Size> {
        self.stand_ins = None;
        for listed in 0..MOST_LISTED {
            if self.advance(block, context)?.is_none() {
                return Ok(Size::from(listed));
            }
            if self.endless.is_some() {
                return Ok(Size::Infinite);
            }
            if let (0, Some((_, only))) = (listed, self.open.front())
                && self.survey.witness(&[], block, context)?.is_none()
            {
                return only.size(&mut context.meter);
            }
        }
        Err(Stop::Effort)
    }

    /// The next member, without its generators, after the number of its stratum.
    fn advance(&mut self, block: &Block, context: &mut Context) -> Limited<Option<(usize, Components)>> {
        loop {
            if let Some((stratum, components)) = self.candidates.pop_front() {
                let (partition, meter) =
                    (self.survey.strata[stratum].cosets.system.partition.clone(), &mut context.meter);
                if find_cover(&mut self.survey.strata, &partition, &components, block, meter)?.is_none() {
                    self.survey.strata[stratum].add(&components, block, meter)?;
                    return Ok(Some((stratum, components)));
                }
            } else if let Some((stratum, mut family)) = self.open.pop_front() {
                if let Some(components) = family.next(context)? {
                    self.candidates.push_back((stratum, components));
                    self.open.push_back((stratum, family));
                }
                self.widen(block, context)?;
            } else if let Some(witness) = self.survey.finest_witness(block, context)? {
                self.open_family(witness, block, context)?;
            } else {
                return Ok(None);
            }
        }
    }

    /// In an infinite listing, opens one more family when that is due.
    fn widen(&mut self, block: &Block, context: &mut Context) -> Limited<()> {
        let Some(endless) = &mut self.endless else {
            return Ok(());
        };
        endless.turn += 1;
        let turn = endless.turn;
        if endless.search_at.take_if(|due| *due <= turn).is_some()
            && let Some(witness) = self.survey.witness(&[], block, context)?
        {
            self.open_family(witness, block, context)?;
            self.endless = Some(Endless { turn, search_at: Some(turn + 1 + turn / 4) });
        }
        Ok(())
    }

    /// Opens the family of a witness. If that is too costly for now, or is infinite but may have few
    /// members left uncovered, it stays shut, and only the witness becomes a candidate.
    fn open_family(&mut self, witness: Witness, block: &Block, context: &mut Context) -> Limited<()> {
        let number = self.survey.stratum(&witness.partition, block, context)?;
        let cosets = &self.survey.strata[number].cosets;
        let bars = |atom, holder: usize| witness.bars(atom, cosets.system.holders[holder].owner);
        let layout = cosets.layout(bars, &mut context.meter)?;
        let Some(mut family) = affordable_family(cosets, &layout, &mut self.stand_ins, context)? else {
            return self.propose(number, witness.within(&layout), block, context);
        };
        let size = family.size(&mut context.meter)?;
        if !size.exceeds(FEW_MEMBERS) && !cosets.has_torsion() {
            while let Some(components) = family.next(context)? {
                self.propose(number, components, block, context)?;
            }
            return Ok(());
        }
        if size == Size::Infinite && self.endless.is_none() {
            if let Some(cover) = self.survey.cover(&witness, block, context)? {
                return self.survey.exclude(cover, block, context);
            }
            let components = witness.within(&layout);
            if !pumping::is_endless(
                &self.survey.strata,
                number,
                &layout,
                &components,
                block,
                &mut context.meter,
            )? {
                return self.propose(number, components, block, context);
            }
            self.endless = Some(Endless { turn: 0, search_at: Some(1) });
        }
        self.survey.formulas.push(clauses::outside(
            &self.survey.strata[number].cosets,
            &layout,
            block,
            context,
        )?);
        self.open.push_back((number, family));
        Ok(())
    }

    /// Makes a candidate, and excludes its instances from the search.
    fn propose(
        &mut self,
        stratum: usize,
        components: Components,
        block: &Block,
        context: &mut Context,
    ) -> Limited<()> {
        self.survey.formulas.push(clauses::uncovered_by(
            &self.survey.strata[stratum].cosets,
            &components,
            block,
            context,
        )?);
        self.candidates.push_back((stratum, components));
        Ok(())
    }
}

/// The family, if it can be built with the patience that the stand-ins so far have earned. Each try
/// waits until their number has doubled, so the tries that fail add a constant cost to each.
fn affordable_family(
    cosets: &Cosets,
    layout: &Layout,
    stand_ins: &mut Option<u64>,
    context: &mut Context,
) -> Limited<Option<Family>> {
    let build = |context: &mut Context| cosets.family(layout, context);
    let Some(stand_ins) = stand_ins else {
        return build(context).map(Some);
    };
    let turn = *stand_ins + 1;
    let family =
        if turn.is_power_of_two() { Meter::budgeted(context, turn * PATIENCE, build)? } else { None };
    *stand_ins += u64::from(family.is_none());
    Ok(family)
}
