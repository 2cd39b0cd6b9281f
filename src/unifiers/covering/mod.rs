//! Unifiers modulo ACUNh with free function symbols: covers the solutions, finest partitions first.
//!
//! The search gives a solution that no clause excludes, while none with a finer partition is left.
//! Such a *witness* fixes a partition and what may stand in what, and within those bounds the
//! components are independent again: they form a family. Its uncovered members are listed, clauses
//! exclude it, and the search goes on. Only a finer or an equal partition can cover, so no later
//! member covers an earlier one. Once the set is proved infinite, minimality is given up and the
//! families take turns.

mod clauses;
mod pumping;
mod stratum;
mod witness;

use std::collections::VecDeque;

use super::MOST_LISTED;
use super::block::Block;
use super::count::Size;
use super::family::Family;
use super::linear::Components;
use super::realise::Recipe;
use crate::limits::{Limited, Stop};
use crate::search::{self, Context};
use crate::term::Prop;
use stratum::{Cover, Stratum, find_cover};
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
    /// The block's facts, and clauses that exclude solutions which need no further look.
    formulas: Vec<Prop>,
    strata: Vec<Stratum>,
    /// Members that come next unless they are covered, each after the number of its stratum.
    candidates: VecDeque<(usize, Components)>,
    /// The families that may have more candidates, likewise.
    open: VecDeque<(usize, Family)>,
    endless: Option<Endless>,
}

impl Covering {
    pub fn new(block: &Block) -> Covering {
        let (strata, candidates, open, endless) = Default::default();
        Covering { formulas: block.facts.clone(), strata, candidates, open, endless }
    }

    pub fn next(&mut self, block: &Block, context: &mut Context) -> Limited<Option<Recipe>> {
        let Some((stratum, components)) = self.advance(block, context)? else {
            return Ok(None);
        };
        let cosets = &self.strata[stratum].cosets;
        Ok(Some(Recipe::Components(
            [components, cosets.generators.clone()].concat(),
            cosets.system.partition.clone(),
        )))
    }

    pub fn size(mut self, block: &Block, context: &mut Context) -> Limited<Size> {
        for listed in 0..MOST_LISTED {
            if self.advance(block, context)?.is_none() {
                return Ok(Size::from(listed));
            }
            if self.endless.is_some() {
                return Ok(Size::Infinite);
            }
            if let (0, Some((_, only))) = (listed, self.open.front())
                && self.witness(&[], block, context)?.is_none()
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
                    (self.strata[stratum].cosets.system.partition.clone(), &mut context.meter);
                if find_cover(&mut self.strata, &partition, &components, block, meter)?.is_none() {
                    self.strata[stratum].add(&components, block, meter)?;
                    return Ok(Some((stratum, components)));
                }
            } else if let Some((stratum, mut family)) = self.open.pop_front() {
                if let Some(components) = family.next(context)? {
                    self.candidates.push_back((stratum, components));
                    self.open.push_back((stratum, family));
                }
                self.widen(block, context)?;
            } else if let Some(witness) = self.finest_witness(block, context)? {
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
            && let Some(witness) = self.witness(&[], block, context)?
        {
            self.open_family(witness, block, context)?;
            self.endless = Some(Endless { turn, search_at: Some(turn + 1 + turn / 4) });
        }
        Ok(())
    }

    /// Opens the family of a witness. If that is infinite but may have few members left uncovered,
    /// it stays shut, and only the witness becomes a member.
    fn open_family(&mut self, witness: Witness, block: &Block, context: &mut Context) -> Limited<()> {
        let known =
            self.strata.iter().position(|stratum| stratum.cosets.system.partition == witness.partition);
        let number = known.unwrap_or(self.strata.len());
        if known.is_none() {
            self.strata.push(Stratum::new(block, witness.partition.clone(), context)?);
        }
        let cosets = &self.strata[number].cosets;
        let bars = |atom, holder: usize| witness.bars(atom, cosets.system.holders[holder].owner);
        let layout = cosets.layout(bars, &mut context.meter)?;
        let mut family = cosets.family(&layout, context)?;
        let size = family.size(&mut context.meter)?;
        if !size.exceeds(FEW_MEMBERS) && !cosets.has_torsion() {
            while let Some(components) = family.next(context)? {
                self.propose(number, components, block, context)?;
            }
            return Ok(());
        }
        if size == Size::Infinite && self.endless.is_none() {
            if let Some(cover) = self.cover_of(&witness, block, context)? {
                return self.exclude(cover, block, context);
            }
            let components = witness.within(&layout);
            if !pumping::is_endless(&self.strata, number, &layout, &components, block, &mut context.meter)? {
                return self.propose(number, components, block, context);
            }
            self.endless = Some(Endless { turn: 0, search_at: Some(1) });
        }
        self.formulas.push(clauses::outside(&self.strata[number].cosets, &layout, block, context)?);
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
        self.formulas.push(clauses::uncovered_by(&self.strata[stratum].cosets, &components, block, context)?);
        self.candidates.push_back((stratum, components));
        Ok(())
    }

    /// A solution that is not excluded, while all with a finer partition are.
    fn finest_witness(&mut self, block: &Block, context: &mut Context) -> Limited<Option<Witness>> {
        let Some(mut finest) = self.unsettled(&[], block, context)? else {
            return Ok(None);
        };
        // That the other classes stay apart is said only of the pairs that try to merge.
        let mut finer = vec![!clauses::merged(&finest.partition, block, &mut context.pool)];
        while let Some(found) = self.unsettled(&finer, block, context)? {
            let class = |atom| finest.partition.class(atom, block);
            let strays: Vec<_> =
                found.partition.merges(block).filter(|&(a, b)| class(a) != class(b)).collect();
            finer.extend(strays.iter().map(|&(a, b)| !context.pool.same(a, b)));
            if strays.is_empty() {
                finer[0] = !clauses::merged(&found.partition, block, &mut context.pool);
                finest = found;
            }
        }
        Ok(Some(finest))
    }

    /// A solution of the `conditions`. Each member that is found to cover one gets a clause, and the
    /// search is asked again. With torsion that clause is hard, and it is cheaper to sift the family.
    fn unsettled(
        &mut self,
        conditions: &[Prop],
        block: &Block,
        context: &mut Context,
    ) -> Limited<Option<Witness>> {
        while let Some(witness) = self.witness(conditions, block, context)? {
            match self.cover_of(&witness, block, context)? {
                Some(cover) if !self.strata[cover.stratum].cosets.has_torsion() => {
                    self.exclude(cover, block, context)?
                }
                _ => return Ok(Some(witness)),
            }
        }
        Ok(None)
    }

    fn cover_of(
        &mut self,
        witness: &Witness,
        block: &Block,
        context: &mut Context,
    ) -> Limited<Option<Cover>> {
        find_cover(&mut self.strata, &witness.partition, &witness.components, block, &mut context.meter)
    }

    fn exclude(&mut self, cover: Cover, block: &Block, context: &mut Context) -> Limited<()> {
        let Stratum { cosets, members, .. } = &self.strata[cover.stratum];
        self.formulas.push(clauses::uncovered_by(cosets, &members[cover.member], block, context)?);
        Ok(())
    }

    fn witness(&self, conditions: &[Prop], block: &Block, context: &mut Context) -> Limited<Option<Witness>> {
        let formulas = [&self.formulas, conditions].concat();
        if formulas.contains(&Prop::FALSE) {
            return Ok(None);
        }
        search::solve(context, &formulas)?.map(|solution| Witness::new(&solution, block, context)).transpose()
    }
}
