//! The Z3 instances of one block, kept for the next check of nearly the same facts.
//!
//! Facts that are expected to stay are *fixed*: they go in as plain clauses, which Z3 simplifies.
//! The others are assumed anew at each check, so all that Z3 learns outlives them.

use hashbrown::HashSet;

use super::Context;
use super::block::{Block, Decision};
use super::branch::Lemma;
use super::chooser::Chooser;
use super::unroll::Unroller;
use crate::limits::Limited;
use crate::term::Prop;

pub(super) struct Workbench {
    fixed: Vec<Prop>,
    /// The other facts of the present block.
    assumed: Vec<Prop>,
    chooser: Option<Chooser>,
    unroller: Unroller,
    /// Truths of the theory that an earlier workbench found, for the chooser to start with.
    inherited: Vec<Lemma>,
}

impl Workbench {
    /// The context's workbench if it serves, and else a new one that takes over what it can.
    pub fn suited_to(block: &Block, context: &mut Context) -> Box<Workbench> {
        let old = context.workbench.take();
        let present: HashSet<Prop> = block.facts.iter().copied().collect();
        let mut fixed: Vec<Prop> = old.iter().flat_map(|old| &old.fixed).copied().collect();
        fixed.retain(|fact| present.contains(fact));
        let is_related = !fixed.is_empty();
        if 2 * fixed.len() < block.facts.len() {
            fixed.clone_from(&block.facts);
        }
        let mut bench = match old {
            Some(old) if old.fixed == fixed && !old.is_bloated() => old,
            old => {
                let inherited = old.filter(|_| is_related).map(|old| old.into_lemmas()).unwrap_or_default();
                Box::new(Workbench {
                    fixed,
                    assumed: Vec::new(),
                    chooser: None,
                    unroller: Unroller::default(),
                    inherited,
                })
            }
        };
        let fixed: HashSet<Prop> = bench.fixed.iter().copied().collect();
        bench.assumed = block.facts.iter().copied().filter(|fact| !fixed.contains(fact)).collect();
        bench.unroller.begin();
        if let Some(chooser) = &mut bench.chooser {
            chooser.begin();
        }
        bench
    }

    /// Whether the block is the fixed facts and not many more.
    pub fn serves(&self, block: &Block) -> bool {
        (self.fixed.len()..=2 * self.fixed.len()).contains(&block.facts.len()) && {
            let present: HashSet<Prop> = block.facts.iter().copied().collect();
            self.fixed.iter().all(|fact| present.contains(fact))
        }
    }

    pub fn is_used(&self) -> bool {
        self.has_chooser() || self.unroller.is_used()
    }

    /// How many sizes of unrolling have decided nothing.
    pub fn failed_unrollings(&self) -> u32 {
        self.unroller.level
    }

    pub fn has_chooser(&self) -> bool {
        self.chooser.is_some()
    }

    pub fn choose(&mut self, block: &Block, context: &mut Context) -> Limited<Decision> {
        let chooser = self
            .chooser
            .get_or_insert_with(|| Chooser::new(&self.fixed, std::mem::take(&mut self.inherited)));
        chooser.run(block, &self.assumed, context)
    }

    /// Gives `None` when the next unrolling costs more than the budget that is left.
    pub fn unroll(&mut self, block: &Block, context: &mut Context) -> Limited<Option<Decision>> {
        self.unroller.run(block, &self.fixed, &self.assumed, context)
    }

    fn is_bloated(&self) -> bool {
        self.chooser.as_ref().is_some_and(Chooser::is_bloated) || self.unroller.is_bloated()
    }

    fn into_lemmas(self) -> Vec<Lemma> {
        self.chooser.map_or(self.inherited, Chooser::into_lemmas)
    }
}
