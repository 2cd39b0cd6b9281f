//! The encodings of one block, kept for the next check of nearly the same facts.
//!
//! Facts that are expected to stay are *fixed*: they go in as plain clauses, which Z3 simplifies.
//! The others are assumed anew at each check, so all that Z3 learns outlives them.

use hashbrown::HashSet;

use super::block::{Decision, SearchBlock};
use super::encoding::{Encoding, Query};
use super::numbers::MOST_INHERITED;
use super::sat::{START_COST, Z3};
use crate::limits::Limited;
use crate::term::Prop;
use crate::theory::{Context, Eliminated, Lemma};

#[derive(Default)]
pub(super) struct Encodings {
    fixed: Vec<Prop>,
    /// The other facts of the present block.
    assumed: Vec<Prop>,
    /// The one without an unrolling.
    lazy: Option<Encoding>,
    /// Valid lemmas of an earlier block, for `lazy` to start with.
    inherited: Vec<Lemma>,
    /// One for each *level*, whose sight is wider than that of the one before. All are kept, so that a hard check
    /// does not slow the easy ones after it.
    unrolled: Vec<Option<Encoding>>,
    /// How many levels have decided nothing in the present check.
    pub level: u32,
}

impl Encodings {
    /// The old encodings if they serve the block, and else new ones that take over what they can.
    pub fn suited_to(block: &SearchBlock, old: Option<Box<Encodings>>) -> Box<Encodings> {
        let present: HashSet<Prop> = block.facts.iter().copied().collect();
        let mut fixed: Vec<Prop> = old.iter().flat_map(|old| &old.fixed).copied().collect();
        fixed.retain(|fact| present.contains(fact));
        let is_related = !fixed.is_empty();
        if 2 * fixed.len() < block.facts.len() {
            fixed.clone_from(&block.facts);
        }
        let mut this = match old {
            Some(old) if old.fixed == fixed && !old.all().any(Encoding::is_bloated) => old,
            old => {
                let inherited = old.filter(|_| is_related).map(|old| old.into_lemmas()).unwrap_or_default();
                Box::new(Encodings { fixed, inherited, ..Encodings::default() })
            }
        };
        let fixed: HashSet<Prop> = this.fixed.iter().copied().collect();
        this.assumed = block.facts.iter().copied().filter(|fact| !fixed.contains(fact)).collect();
        this.level = 0;
        for kept in &mut this.unrolled {
            kept.take_if(|it| !it.unrolling.as_ref().is_some_and(|it| it.covers(&block.contents)));
        }
        this.lazy.iter_mut().chain(this.unrolled.iter_mut().flatten()).for_each(Encoding::begin);
        this
    }

    /// Whether the block is the fixed facts and not many more.
    pub fn serve(&self, block: &SearchBlock) -> bool {
        (self.fixed.len()..=2 * self.fixed.len()).contains(&block.facts.len()) && {
            let present: HashSet<Prop> = block.facts.iter().copied().collect();
            self.fixed.iter().all(|fact| present.contains(fact))
        }
    }

    pub fn is_used(&self) -> bool {
        self.all().next().is_some()
    }

    pub fn has_lazy(&self) -> bool {
        self.lazy.is_some()
    }

    pub fn run_lazy(
        &mut self,
        block: &SearchBlock,
        eliminated: Option<&Eliminated>,
        z3: &mut Z3,
        context: &mut Context,
    ) -> Limited<Option<Decision>> {
        let lazy =
            self.lazy.get_or_insert_with(|| Encoding::new(&self.fixed, std::mem::take(&mut self.inherited)));
        lazy.run(&mut Query { block, assumed: &self.assumed, eliminated, z3 }, context)
    }

    /// Goes through the levels until one decides, or the budget does not pay for starting Z3.
    pub fn run_unrolled(
        &mut self,
        block: &SearchBlock,
        z3: &mut Z3,
        context: &mut Context,
    ) -> Limited<Option<Decision>> {
        loop {
            self.unrolled.resize_with(self.unrolled.len().max(self.level as usize + 1), || None);
            let encoding = match &mut self.unrolled[self.level as usize] {
                Some(encoding) => encoding,
                None if context.meter.remaining() < START_COST => return Ok(None),
                vacant => vacant.insert(Encoding::unrolled(block, &self.fixed, self.level, context)?),
            };
            let mut query = Query { block, assumed: &self.assumed, eliminated: None, z3 };
            if let Some(decision) = encoding.run(&mut query, context)? {
                return Ok(Some(decision));
            }
            log::debug!("the unrolling of level {} decides nothing", self.level);
            self.level += 1;
        }
    }

    fn all(&self) -> impl Iterator<Item = &Encoding> {
        self.lazy.iter().chain(self.unrolled.iter().flatten())
    }

    fn into_lemmas(self) -> Vec<Lemma> {
        let mut lemmas = self.lazy.map_or(self.inherited, |lazy| lazy.valid);
        lemmas.split_off(lemmas.len().saturating_sub(MOST_INHERITED))
    }
}
