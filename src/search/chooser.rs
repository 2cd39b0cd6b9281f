//! Z3 guesses, and the automata check.
//!
//! One incremental instance holds the Boolean skeleton, the guesses and the lemmas. Of each of its
//! models, only the literals that are needed go to the theory check, which answers with a solution
//! or with lemmas that the model breaks. There are finitely many lemmas, so this ends.

use super::Context;
use super::block::{Block, Decision};
use super::branch::{self, Lemma};
use super::sat::{Lit, Skeleton};
use super::shrink::shrink;
use crate::limits::{Counter, Limited, Meter, Stop};
use crate::term::Prop;

/// Shrinking a lemma may cost this many times what finding it did, and this much besides.
const SHRINK_FACTOR: u64 = 20;
const SHRINK_EFFORT: u64 = 50_000;
/// How many lemmas pass to the next instance.
const MOST_INHERITED: usize = 2000;

pub(super) struct Chooser {
    skeleton: Skeleton,
    /// The lemmas that are true of the theory, whatever is asserted.
    lasting: Vec<Lemma>,
    /// The lemmas of the present check. The theory check sees one option of each that applies.
    active: Vec<Lemma>,
    /// Switches on the lemmas that hold only for the present check.
    guard: Lit,
}

impl Chooser {
    pub fn new(fixed: &[Prop], inherited: Vec<Lemma>) -> Chooser {
        let mut skeleton = Skeleton::new(fixed);
        for lemma in &inherited {
            skeleton.add_lemma(lemma, Lit::TRUE);
        }
        let guard = skeleton.sat.variable();
        Chooser { skeleton, lasting: inherited, active: Vec::new(), guard }
    }

    /// Starts a new check.
    pub fn begin(&mut self) {
        self.active.clear();
        self.skeleton.sat.clause([!self.guard]);
        self.guard = self.skeleton.sat.variable();
    }

    pub fn is_bloated(&self) -> bool {
        self.skeleton.sat.is_bloated()
    }

    pub fn into_lemmas(mut self) -> Vec<Lemma> {
        self.lasting.split_off(self.lasting.len().saturating_sub(MOST_INHERITED))
    }

    pub fn run(&mut self, block: &Block, assumed: &[Prop], context: &mut Context) -> Limited<Decision> {
        let mut assumptions: Vec<Lit> = assumed.iter().map(|&fact| self.skeleton.literal(fact)).collect();
        assumptions.push(self.guard);
        loop {
            while self.skeleton.next_leaf(context)?.is_some() {}
            if !self.skeleton.sat.solve(&assumptions, context)? {
                return Ok(Decision::Unsat);
            }
            let literals = self.skeleton.implicant(&block.facts, &self.active, context)?;
            let before = context.meter.spent();
            let lemmas = match branch::check(&literals, block, context)? {
                Ok(model) => return Ok(Decision::Sat(model)),
                Err(lemmas) => lemmas,
            };
            let effort =
                (SHRINK_EFFORT + SHRINK_FACTOR * (context.meter.spent() - before)) / lemmas.len() as u64;
            for mut lemma in lemmas {
                let shrunk =
                    Meter::budgeted(context, effort, |context| strengthen(&mut lemma, block, context));
                // A lemma that the literals obey would come back for ever.
                if lemma.options.iter().any(|option| literals.contains(option)) {
                    return Err(Stop::Fault);
                }
                self.learn(lemma);
                context.meter.count(Counter::Lemmas, 1);
                shrunk?;
            }
        }
    }

    fn learn(&mut self, lemma: Lemma) {
        self.skeleton.add_lemma(&lemma, if lemma.lasting { Lit::TRUE } else { self.guard });
        self.lasting.extend(lemma.lasting.then(|| lemma.clone()));
        self.active.extend((!lemma.options.is_empty()).then_some(lemma));
    }
}

/// Drops literals from the reason while the theory check still gives no new option.
fn strengthen(lemma: &mut Lemma, block: &Block, context: &mut Context) -> Limited<()> {
    if lemma.reason.len() <= 2 {
        return Ok(());
    }
    shrink(lemma.reason.clone(), |fewer| {
        let mut lemmas = branch::check(fewer, block, context)?.err().unwrap_or_default().into_iter();
        let stronger = lemmas.find(|other| other.options.iter().all(|option| lemma.options.contains(option)));
        Ok(stronger.map(|stronger| {
            *lemma = stronger;
            lemma.reason.clone()
        }))
    })
}
