//! Says how a case is to be split, or that it is a leaf. Every solution of a case is in one of its children.
//!
//! The splits that the equations force come first. Then the case's *most general solution* is tried: a parameter
//! for each unknown that is left. Every solution of the case is an instance of it. So if it solves the block and
//! the guards, it is the only member needed, and whatever is still open is never split. Most problems end there.
//!
//! Otherwise the case is split until it is linear: on disjunctions, on rules, on sorts, on which tied applications
//! are equal, and on how they nest. Each split is made only where the constraints can tell the difference.
//!
//! This file has the first steps, [`linear`] the last ones, and [`branches`] the children for each kind of split.

mod branches;
mod linear;

use std::sync::Arc;

use super::case::Case;
use super::family::Words;
use super::leaf::{Leaf, Template};
use super::problem::{Block, Goal, Modulo};
use super::system::may_cancel;
use super::words::WordCache;
use crate::limits::Limited;
use crate::search::Search;
use crate::term::{Atom, Evaluator, Pool, Prop, atoms};
use crate::theory::{AtomSorts, Context};

pub(super) enum Analysis {
    Empty,
    Split(Arc<Case>, Vec<Branch>),
    Leaf(Leaf),
}

pub(super) struct Branch {
    pub assumed: Vec<Prop>,
    /// Formulas that hold in every solution that a member below this branch covers.
    pub guard: Vec<Prop>,
}

/// What the analysis of all cases of a block shares.
pub(super) struct CaseSplitter {
    pub block: Block,
    pub cache: WordCache,
    pub search: Search,
    /// A count needs the whole family, however long that takes.
    pub is_counting: bool,
}

/// The outcome of one step of the analysis, if that step decides.
type Decided = Option<Vec<Branch>>;

impl CaseSplitter {
    /// `is_new` says whether the most general solution may differ from that of the parent.
    pub fn analyse(&mut self, mut case: Case, is_new: bool, context: &mut Context) -> Limited<Analysis> {
        let Ok(mut sorts) = AtomSorts::new(&case.literals, &mut case.solved, context)? else {
            return Ok(Analysis::Empty);
        };
        if let Some(branches) = self.forced_split(&mut case, &sorts, context)? {
            return Ok(Analysis::Split(Arc::new(case), branches));
        }
        if is_new && self.may_be_unitary(&mut case, context)? {
            // The template binds the open reducts, and so may need a solved form of its own.
            let is_lent = case.open_rewrites.is_empty();
            let solved = if is_lent { std::mem::take(&mut case.solved) } else { case.solved.clone() };
            let mut template = Template::new(&case, solved, sorts, |_| false, context)?;
            if let Some(member) = template.member(Words::new(), &Words::new(), &self.block, context)?
                && Evaluator::new(&member.assignment).all_hold(
                    &case.guards,
                    &mut context.pool,
                    &mut context.meter,
                )?
            {
                return Ok(Analysis::Leaf(Leaf {
                    equations: equations(&case, &context.pool),
                    members: vec![member],
                    linear: None,
                }));
            }
            let solved;
            (solved, sorts) = template.into_parts();
            case.solved = if is_lent { solved } else { case.solved };
        }
        let bound = case.open_rewrites.iter().position(|rewrite| case.solved.is_bound(rewrite.0));
        let branches = match bound {
            Some(place) => Some(self.on_rewrite(&mut case, place, context)?),
            None => self.on_choice(&mut case, context)?,
        };
        match branches {
            Some(branches) => Ok(Analysis::Split(Arc::new(case), branches)),
            None => self.analyse_linear(case, sorts, context),
        }
    }

    /// The order of commutative arguments, the partner of an application that must cancel, and a greatest sort.
    fn forced_split(&self, case: &mut Case, sorts: &AtomSorts, context: &mut Context) -> Limited<Decided> {
        if let Some(lemma) = case.solved.open_orders(&case.literals, context)?.into_iter().next() {
            return self.branches(lemma.options, context).map(Some);
        }
        let Context { pool, meter, .. } = context;
        if let Some((sum, _)) =
            case.solved.equations.iter().find(|it| !atoms(&it.0).any(|atom| pool.is_unknown(atom)))
        {
            meter.charge(sum.cost().pow(2))?;
            let partners = |atom: Atom| pool.partners(atom, atoms(sum));
            let pairs = atoms(sum)
                .min_by_key(|&atom| partners(atom).count())
                .map(|atom| (atom, Vec::from_iter(partners(atom))));
            let merges =
                pairs.iter().flat_map(|(atom, partners)| partners.iter().map(move |&other| (*atom, other)));
            let options = Vec::from_iter(merges.map(|(atom, other)| pool.same(atom, other)));
            return self.branches(options, context).map(Some);
        }
        for &atomic in case.solved.applications.iter().filter(|&&it| !case.solved.is_bound(it)) {
            let options = match &self.block.goal {
                _ if !pool.is_atomic(atomic) => continue,
                Goal::Solutions(constants) => {
                    Vec::from_iter(constants.iter().map(|&it| pool.same(atomic, it)))
                }
                Goal::Unifiers(_) if sorts.greatest(atomic, pool).nth(1).is_none() => continue,
                Goal::Unifiers(_) => {
                    let (greatest, lone) = (Vec::from_iter(sorts.greatest(atomic, pool)), pool.lone(atomic));
                    greatest.into_iter().map(|sort| pool.within(lone, sort)).collect()
                }
            };
            return self.branches(options, context).map(Some);
        }
        Ok(None)
    }

    /// Whether the case has a most general solution. Modulo ACh, all its instances must be normal as they stand.
    /// It solves the equations of the case, and need not satisfy its disequalities or its choices.
    fn may_be_unitary(&self, case: &mut Case, context: &mut Context) -> Limited<bool> {
        if !case.solved.equations.is_empty() || !self.block.is_modulo(Modulo::ACh) {
            return Ok(case.solved.equations.is_empty() && self.block.is_modulo(Modulo::ACUNh));
        }
        let values =
            self.block.visible.iter().map(|&unknown| case.value(unknown, context)).collect::<Limited<_>>()?;
        let observed = case.with_subterms(values, context)?;
        Ok(case.rewrite_in(&observed).is_none()
            && !observed.iter().any(|term| may_cancel(term, &context.pool)))
    }
}

fn equations(case: &Case, pool: &Pool) -> Vec<Prop> {
    case.literals.iter().copied().filter(|&literal| pool.equation(literal).is_some()).collect()
}
