//! One Z3 instance of a block: the Boolean skeleton, the lemmas, and perhaps an unrolling.
//!
//! Z3 proposes, and the theory answers with a solution or with lemmas that the proposal breaks. There
//! are finitely many lemmas, so this ends. Without an unrolling, Z3 proposes literals, and the automata
//! look for values. That decides every problem. With an unrolling, Z3 proposes the values too, and only
//! the applications are left to be judged. That decides a problem whose answer is within its sight.

use hashbrown::HashSet;

use super::block::{Decision, SearchBlock};
use super::numbers::MOST_DOUBTS;
use super::sat::{Lit, Z3};
use super::skeleton::Skeleton;
use super::unroll::Unrolling;
use crate::limits::{Counter, Limited, Stop};
use crate::term::{Node, Pool, Prop};
use crate::theory::{self, Context, Eliminated, Lemma};

pub(super) struct Encoding {
    skeleton: Skeleton,
    pub unrolling: Option<Unrolling>,
    /// The lemmas that are true of the theory, whatever is asserted.
    pub valid: Vec<Lemma>,
    /// Lemmas of the present check. The theory sees one option of each that applies.
    active: Vec<Lemma>,
    /// Switches on the lemmas that rest on the facts of the present check. It is made with the first of them.
    guard: Option<Lit>,
    /// Whether the present check is known to have no solution within the unrolling's sight.
    is_exhausted: bool,
    /// How many doubtful lemmas the present check has followed.
    doubts: usize,
    /// The reasons and options of the present check's lemmas, kept only for a debug assertion.
    noted: HashSet<(Vec<Prop>, Vec<Prop>)>,
}

/// The facts of one check, and what it may use.
pub(super) struct Query<'a> {
    pub block: &'a SearchBlock,
    /// Those of its facts that are no clauses of the encoding.
    pub assumed: &'a [Prop],
    pub eliminated: Option<&'a Eliminated>,
    pub z3: &'a mut Z3,
}

impl Encoding {
    /// An encoding without an unrolling, which starts with some valid lemmas.
    pub fn new(fixed: &[Prop], valid: Vec<Lemma>) -> Encoding {
        let mut skeleton = Skeleton::new(fixed);
        valid.iter().for_each(|lemma| skeleton.add_lemma(lemma, Lit::TRUE));
        Encoding {
            skeleton,
            unrolling: None,
            valid,
            active: Vec::new(),
            guard: None,
            is_exhausted: false,
            doubts: 0,
            noted: HashSet::new(),
        }
    }

    pub fn unrolled(
        block: &SearchBlock,
        fixed: &[Prop],
        level: u32,
        context: &mut Context,
    ) -> Limited<Encoding> {
        let mut encoding = Encoding::new(fixed, Vec::new());
        encoding.unrolling =
            Some(Unrolling::new(&block.contents, fixed, level, &mut encoding.skeleton, context)?);
        Ok(encoding)
    }

    /// Starts a new check.
    pub fn begin(&mut self) {
        self.active.clear();
        self.noted.clear();
        (self.is_exhausted, self.doubts) = (false, 0);
        if let Some(guard) = self.guard.take() {
            self.skeleton.sat.clause([!guard]);
        }
    }

    pub fn is_bloated(&self) -> bool {
        self.skeleton.sat.is_bloated()
    }

    /// Gives `None` if the answer is out of the unrolling's sight.
    pub fn run(&mut self, query: &mut Query<'_>, context: &mut Context) -> Limited<Option<Decision>> {
        let premises = query.block.premises(query.eliminated);
        let closed = self.unrolling.as_ref().map_or(Lit::TRUE, Unrolling::closed);
        while !self.is_exhausted && self.doubts <= MOST_DOUBTS {
            if !self.solve(closed, query, context)? {
                self.is_exhausted = true;
                break;
            }
            let literals = self.skeleton.implicant(&query.block.facts, &self.active, context)?;
            let checked = match &self.unrolling {
                Some(unrolling) => {
                    let valuation = unrolling.valuation(&self.skeleton.sat, context)?;
                    theory::check_valuation(valuation, &literals, premises, context)?
                }
                None => theory::check(&literals, premises, context)?,
            };
            let lemmas = match checked {
                Ok(model) => return Ok(Some(Decision::Sat(model))),
                Err(lemmas) => lemmas,
            };
            debug_assert!(
                self.unrolling.is_none() || self.note_all(&lemmas),
                "Z3 has ignored a lemma: {} → {}",
                context.pool.trace(&lemmas[0].reason),
                context.pool.trace(&lemmas[0].options)
            );
            for lemma in lemmas {
                // A lemma that the literals obey would come back for ever.
                if lemma.options.iter().any(|option| literals.contains(option)) {
                    return Err(Stop::Fault);
                }
                self.learn(lemma, &context.pool);
                context.meter.count(Counter::Lemmas, 1);
            }
        }
        if self.doubts > 0 {
            return Err(Stop::Incomplete);
        }
        // Unless nothing is out of sight, only the open reading of the unrolling can refute the facts.
        let is_complete =
            query.assumed.is_empty() && self.unrolling.as_ref().is_some_and(|it| it.is_complete);
        let is_refuted = closed == Lit::TRUE || is_complete || !self.solve(!closed, query, context)?;
        Ok(is_refuted.then_some(Decision::Unsat))
    }

    fn solve(&mut self, mode: Lit, query: &mut Query<'_>, context: &mut Context) -> Limited<bool> {
        let mut assumptions = Vec::from_iter(query.assumed.iter().map(|&fact| self.skeleton.literal(fact)));
        assumptions.extend(self.guard.into_iter().chain([mode]).filter(|&literal| literal != Lit::TRUE));
        self.skeleton.define_all(context, |predicate, literal, sat, context| match &mut self.unrolling {
            Some(unrolling) => unrolling.define(predicate, literal, sat, context),
            None => Ok(()),
        })?;
        self.skeleton.sat.solve(&assumptions, query.z3, &mut context.meter)
    }

    /// Says whether one of the lemmas is new to the present check.
    fn note_all(&mut self, lemmas: &[Lemma]) -> bool {
        let before = self.noted.len();
        self.noted.extend(lemmas.iter().map(|it| (it.reason.clone(), it.options.clone())));
        self.noted.len() > before
    }

    fn learn(&mut self, mut lemma: Lemma, pool: &Pool) {
        self.doubts += usize::from(lemma.is_doubtful);
        lemma.is_valid &= !lemma.is_doubtful;
        let guard = match lemma.is_valid {
            true => Lit::TRUE,
            false => *self.guard.get_or_insert_with(|| self.skeleton.sat.variable()),
        };
        self.skeleton.add_lemma(&lemma, guard);
        let is_lazy = self.unrolling.is_none();
        self.valid.extend((is_lazy && lemma.is_valid).then(|| lemma.clone()));
        // Columns say nothing of an atomic unknown's sort, so the theory must be told of a choice of that.
        let must_be_told = |&option: &Prop| is_lazy || matches!(pool[option], Node::Within(..));
        self.active.extend(lemma.options.iter().any(must_be_told).then_some(lemma));
    }
}
