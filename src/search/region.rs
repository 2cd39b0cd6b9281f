//! Sets of facts that grow along shared unknowns. One that can grow no more is an independent block.

use hashbrown::HashSet;

use super::facts::{Facts, Vertex};
use crate::limits::Limited;
use crate::term::{Atom, Prop};
use crate::theory::Context;

/// The conjuncts of the formulas, in groups that share no unknown.
pub(crate) fn blocks(context: &mut Context, formulas: &[Prop]) -> Limited<Vec<Vec<Prop>>> {
    let mut facts = Facts::default();
    for &formula in formulas {
        facts.add(formula, &context.pool, &mut context.meter)?;
    }
    facts.link(&context.pool, &mut context.meter)?;
    let blocks = Region::blocks(&facts, 0..facts.len() as u32, context)?;
    Ok(blocks.iter().map(|block| facts.select(block)).collect())
}

#[derive(Default)]
pub(super) struct Region {
    /// In no order.
    pub facts: Vec<u32>,
    /// The unknowns of those facts that facts outside the region may hold too.
    pub rim: Vec<Atom>,
    descended: HashSet<Vertex>,
    ascended: HashSet<Vertex>,
    pending: Vec<Vertex>,
    children: Vec<Vertex>,
}

impl Region {
    /// The blocks that the seeds are in, each in rising order.
    pub fn blocks(
        facts: &Facts,
        seeds: impl Iterator<Item = u32>,
        context: &mut Context,
    ) -> Limited<Vec<Vec<u32>>> {
        let (mut region, mut blocks) = (Region::default(), Vec::new());
        let mut placed = HashSet::new();
        for seed in seeds {
            if placed.contains(&seed) {
                continue;
            }
            region.include(seed, facts, context)?;
            while region.release(|_| true, facts, context)? {}
            let mut block = std::mem::take(&mut region.facts);
            block.sort_unstable();
            placed.extend(block.iter().copied().filter(|&fact| fact != seed));
            blocks.push(block);
            // Clearing costs as much as the table is large, so a large one is not kept.
            for seen in [&mut region.descended, &mut region.ascended] {
                seen.clear();
                seen.shrink_to(64);
            }
        }
        Ok(blocks)
    }

    pub fn include(&mut self, fact: u32, facts: &Facts, context: &mut Context) -> Limited<()> {
        if !self.descended.insert(Vertex::Fact(fact)) {
            return Ok(());
        }
        self.facts.push(fact);
        self.pending.push(Vertex::Fact(fact));
        while let Some(vertex) = self.pending.pop() {
            match vertex {
                Vertex::Atom(atom) if context.pool.takes_a_value(atom) => self.rim.push(atom),
                _ => facts.children(vertex, &context.pool, &mut self.children),
            }
            context.meter.charge(2 + 2 * self.children.len())?;
            self.pending.extend(self.children.drain(..).filter(|&child| self.descended.insert(child)));
        }
        Ok(())
    }

    /// Takes in every fact that holds a chosen unknown of the rim. Says whether any was chosen.
    pub fn release(
        &mut self,
        chosen: impl Fn(Atom) -> bool,
        facts: &Facts,
        context: &mut Context,
    ) -> Limited<bool> {
        let mut rising: Vec<Vertex> =
            self.rim.extract_if(.., |atom| chosen(*atom)).map(Vertex::Atom).collect();
        let any = !rising.is_empty();
        while let Some(vertex) = rising.pop() {
            context.meter.charge(2 + 2 * facts.users(vertex).len())?;
            rising.extend(facts.users(vertex).iter().filter(|&&user| self.ascended.insert(user)));
            if let Vertex::Fact(fact) = vertex {
                self.include(fact, facts, context)?;
            }
        }
        Ok(any)
    }
}
