//! What is known of a block's solutions so far, and the questions to the search about the rest.

use super::clauses;
use super::stratum::{Cover, Stratum, find_cover};
use super::witness::Witness;
use crate::limits::Limited;
use crate::search::Search;
use crate::term::Prop;
use crate::theory::Context;
use crate::unifiers::block::{Block, Partition};

pub(super) struct Survey {
    /// The block's facts, and clauses that exclude the solutions which need no further look.
    pub formulas: Vec<Prop>,
    pub strata: Vec<Stratum>,
    pub search: Box<Search>,
}

impl Survey {
    /// The number of a partition's stratum, which may be new.
    pub fn stratum(&mut self, partition: &Partition, block: &Block, context: &mut Context) -> Limited<usize> {
        if let Some(known) =
            self.strata.iter().position(|stratum| stratum.cosets.system.partition == *partition)
        {
            return Ok(known);
        }
        self.strata.push(Stratum::new(block, partition.clone(), context)?);
        Ok(self.strata.len() - 1)
    }

    /// A solution that no clause excludes, under some more conditions.
    pub fn witness(
        &mut self,
        conditions: &[Prop],
        block: &Block,
        context: &mut Context,
    ) -> Limited<Option<Witness>> {
        let formulas = [&self.formulas, conditions].concat();
        if formulas.contains(&Prop::FALSE) {
            return Ok(None);
        }
        self.search
            .solve(&formulas, context)?
            .map(|solution| Witness::new(&solution, block, context))
            .transpose()
    }

    /// A solution that is not excluded, while all with a finer partition are.
    pub fn finest_witness(&mut self, block: &Block, context: &mut Context) -> Limited<Option<Witness>> {
        let Some(mut finest) = self.unsettled(&[], block, context)? else {
            return Ok(None);
        };
        // To keep the other classes apart takes a literal for each pair, so that waits for a need.
        let mut apart = Prop::TRUE;
        loop {
            let split = !clauses::merged(&finest.partition, block, &mut context.pool);
            match self.unsettled(&[split, apart], block, context)? {
                None => return Ok(Some(finest)),
                Some(found) if found.partition.refines(&finest.partition, block) => finest = found,
                Some(_) => apart = clauses::apart(&finest.partition, block, context)?,
            }
        }
    }

    /// A member that covers the witness.
    pub fn cover(
        &mut self,
        witness: &Witness,
        block: &Block,
        context: &mut Context,
    ) -> Limited<Option<Cover>> {
        find_cover(&mut self.strata, &witness.partition, &witness.components, block, &mut context.meter)
    }

    /// Excludes the instances of a member.
    pub fn exclude(&mut self, cover: Cover, block: &Block, context: &mut Context) -> Limited<()> {
        let Stratum { cosets, members, .. } = &self.strata[cover.stratum];
        self.formulas.push(clauses::uncovered_by(cosets, &members[cover.member], block, context)?);
        Ok(())
    }

    /// Like [`Survey::witness`], but a member that covers the answer is excluded, and the search is
    /// asked again. With torsion that clause is hard, and it is cheaper to sift the answer's family.
    fn unsettled(
        &mut self,
        conditions: &[Prop],
        block: &Block,
        context: &mut Context,
    ) -> Limited<Option<Witness>> {
        while let Some(witness) = self.witness(conditions, block, context)? {
            let cover = self.cover(&witness, block, context)?;
            match cover.filter(|cover| !self.strata[cover.stratum].cosets.has_torsion()) {
                Some(cover) => self.exclude(cover, block, context)?,
                None => return Ok(Some(witness)),
            }
        }
        Ok(None)
    }
}
