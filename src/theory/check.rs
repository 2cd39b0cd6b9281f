//! The steps of the theory check, in their order.

use super::atom_sorts::AtomSorts;
use super::candidate::Collisions;
use super::classes::{Classes, Rivals};
use super::context::Context;
use super::elimination::Eliminated;
use super::freshness::Freshness;
use super::lemma::{Checked, Lemma};
use super::solved_form::SolvedForm;
use super::spans::{self, Inputs, Spans};
use super::valuation::{Valuation, Values};
use super::{candidate, cluster, components, constraint, counting};
use crate::limits::{Counter, Limited, Meter, Phase, Stop};
use crate::term::{Atom, Inference, Node, Prop};

/// What a check may know of the block that its literals are about.
#[derive(Clone, Copy)]
pub(crate) struct Premises<'a> {
    /// Those of the block's terms, at any depth.
    pub atoms: &'a [Atom],
    pub classes: &'a Classes,
    pub freshness: &'a Freshness,
    /// Equations that were solved ahead. They are used if they are all among the literals.
    pub eliminated: Option<&'a Eliminated>,
    pub inputs: &'a Inputs,
    /// Disjunctions of disequalities that the caller has assumed, as when a forgery must differ from a query.
    pub differences: &'a [Prop],
    /// Whether the caller has disjunctions left to choose in. It then gets a doubtful lemma where those could matter.
    pub has_open_choices: bool,
    /// Whether the caller only wants a refutation. It then gets a doubtful lemma in the place of a long search.
    pub is_hasty: bool,
}

impl<'a> Premises<'a> {
    pub(super) fn rivals(&self, solved: &mut SolvedForm, meter: &mut Meter) -> Limited<Rivals<'a>> {
        Rivals::new(self.classes, self.freshness, solved, meter)
    }
}

/// The literals must be predicates, and must not repeat.
pub(crate) fn check(literals: &[Prop], premises: Premises<'_>, context: &mut Context) -> Limited<Checked> {
    context.meter.count(Counter::Branches, 1);
    log::trace!("check {}", context.pool.trace(literals));
    let checked = solve(literals, premises, context)?;
    #[cfg(test)]
    let checked =
        checked.map_err(|lemmas| lemmas.into_iter().map(|lemma| context.spoilt(lemma)).collect::<Vec<_>>());
    for lemma in checked.as_ref().err().into_iter().flatten() {
        log::trace!(
            "{}: {} → {}",
            lemma.inference,
            context.pool.trace(&lemma.reason),
            context.pool.trace(&lemma.options)
        );
        debug_assert!(lemma.reason.is_sorted() && lemma.reason.iter().all(|it| literals.contains(it)));
    }
    Ok(checked)
}

/// Like [`check`], for values that pass the literals' tests already.
///
/// Whoever chose them takes applications to differ unless they are merged, and so may take a lemma to be obeyed
/// when a collision breaks it. So the lemmas of all collisions come too, and then one lemma at least is new.
pub(crate) fn check_valuation(
    mut valuation: Valuation,
    literals: &[Prop],
    premises: Premises<'_>,
    context: &mut Context,
) -> Limited<Checked> {
    match AtomSorts::new(literals, &mut valuation.solved, context)? {
        Ok(sorts) => candidate::judge(valuation, &sorts, literals, premises.atoms, Collisions::All, context),
        Err(reason) => Ok(Err(vec![Lemma::conflict(Inference::SortClash, reason)])),
    }
}

fn solve(literals: &[Prop], premises: Premises<'_>, context: &mut Context) -> Limited<Checked> {
    let solved = Meter::timed(context, Phase::Settle, |context| match premises.eliminated {
        Some(eliminated) => eliminated.extended(literals, context),
        None => SolvedForm::new(context, literals),
    })?;
    let mut solved = match solved {
        Ok(solved) => solved,
        Err(reason) => return Ok(Err(vec![Lemma::conflict(Inference::Linear, reason)])),
    };
    if !context.tuning.skip_shortcuts
        && let Some(reason) = counting::overfull_sum(literals, &mut solved, context)?
    {
        return Ok(Err(vec![Lemma::conflict(Inference::Counting, reason)]));
    }
    if let Some(conflict) = premises.freshness.wrong_merge(&mut solved, &mut context.meter)? {
        return Ok(Err(vec![conflict]));
    }
    if let Some(lemmas) = solved.refuted_difference(premises.differences, context)? {
        return Ok(Err(lemmas));
    }
    let spans = Spans::among(literals, context)?;
    if literals.iter().any(|&literal| matches!(context.pool[literal], Node::Deducible(..))) {
        let mut checked = solve_with_attacker(literals, &spans, solved, premises, context)?;
        // With sorts, the attacker may have to hide a constant deeper than its carriers reach.
        let pool = &context.pool;
        let asks_for_one = |it: &Prop| it.is_positive() && matches!(pool[*it], Node::Occurs(..));
        for lemma in checked.as_mut().err().into_iter().flatten() {
            lemma.is_doubtful |= pool.has_sorts() && !lemma.is_valid && lemma.reason.iter().any(asks_for_one);
        }
        return Ok(checked);
    } else if spans.is_empty() {
        return solve_components(literals, solved, premises, context);
    }
    let chosen = Meter::timed(context, Phase::Spans, |context| {
        spans.choose(literals, &mut solved, premises, context)
    })?;
    let checked = match chosen.map(|equations| solved.suppose(equations, context)) {
        Err(lemmas) => Err(lemmas),
        Ok(conflict) => match conflict? {
            Some(reason) => Err(vec![Lemma::conflict(Inference::Linear, reason)]),
            None => solve_components(literals, solved, premises, context)?,
        }
        .map_err(|lemmas| spans.without_suppositions(lemmas)),
    };
    Ok(match checked {
        Err(lemmas) if premises.is_hasty && lemmas.iter().all(|it| it.inference == Inference::Split) => {
            Err(vec![Lemma::doubt(literals)])
        }
        checked => checked,
    })
}

/// A lemma that leaves no choice goes first, whether it is about the attacker or about the other literals alone.
fn solve_with_attacker(
    literals: &[Prop],
    spans: &Spans,
    mut solved: SolvedForm,
    premises: Premises<'_>,
    context: &mut Context,
) -> Limited<Checked> {
    let lemmas = Meter::timed(context, Phase::Spans, |it| {
        spans::refute(spans.literals(), literals, &mut solved, premises, it)
    })?;
    if lemmas.iter().any(|lemma| lemma.options.is_empty() || premises.is_hasty) {
        return Ok(Err(lemmas));
    }
    let mut apart = solved.clone();
    let others = match value_components(literals, &mut apart, premises, context)? {
        Err(others) => others,
        // The attacker will choose other values, so only what rests on none of them counts.
        Ok((values, sorts)) => {
            let valuation = Valuation { solved: apart, values };
            let checked =
                candidate::judge(valuation, &sorts, literals, premises.atoms, Collisions::Harmful, context)?;
            let is_guess = |&option: &Prop| matches!(context.pool[option], Node::Test(_, _, Some(_)));
            let mut others = checked.err().unwrap_or_default();
            others.retain(|lemma| lemma.options.len() <= 1 && !lemma.options.iter().any(is_guess));
            others
        }
    };
    if !lemmas.is_empty() || !others.is_empty() {
        return Ok(Err([lemmas, others].concat()));
    }
    let sorts = AtomSorts::new(literals, &mut solved, context)?.map_err(|_| Stop::Fault)?;
    let satisfy = |context: &mut Context| {
        spans::satisfy_attacker(spans, literals, &mut solved, &sorts, premises, context)
    };
    match Meter::timed(context, Phase::Spans, satisfy)? {
        Ok(values) => {
            let valuation = Valuation { solved, values };
            candidate::judge(valuation, &sorts, literals, premises.atoms, Collisions::Harmful, context)
        }
        Err(lemma) => Ok(Err(vec![lemma])),
    }
}

fn solve_components(
    literals: &[Prop],
    mut solved: SolvedForm,
    premises: Premises<'_>,
    context: &mut Context,
) -> Limited<Checked> {
    match value_components(literals, &mut solved, premises, context)? {
        Ok((values, sorts)) => {
            let valuation = Valuation { solved, values };
            candidate::judge(valuation, &sorts, literals, premises.atoms, Collisions::Harmful, context)
        }
        Err(lemmas) => Ok(Err(lemmas)),
    }
}

/// Values that pass the tests among the literals, while different representatives count as different atoms.
fn value_components(
    literals: &[Prop],
    solved: &mut SolvedForm,
    premises: Premises<'_>,
    context: &mut Context,
) -> Limited<Result<(Values, AtomSorts), Vec<Lemma>>> {
    let orders = solved.open_orders(literals, context)?;
    if !orders.is_empty() {
        return Ok(Err(orders));
    }
    let sorts = match AtomSorts::new(literals, solved, context)? {
        Ok(sorts) => sorts,
        Err(reason) => return Ok(Err(vec![Lemma::conflict(Inference::SortClash, reason)])),
    };
    let constraints = constraint::gather(literals, solved, context)?;
    let (mut values, mut lemmas) = (Values::new(), Vec::new());
    // A merge changes what the other clusters are, so after one they are only searched for plain conflicts.
    let may_merge = !solved.applications.is_empty();
    for cluster in cluster::cut(&constraints, context)? {
        let is_moot = may_merge && !lemmas.is_empty();
        if is_moot && !cluster.unknowns.is_empty() {
            break;
        }
        match components::solve(&cluster, &mut values, solved, (premises, &sorts), context)? {
            Some(conflict) if conflict.options.is_empty() => return Ok(Err(vec![conflict])),
            Some(lemma) if !is_moot => lemmas.push(lemma),
            _ => {}
        }
    }
    Ok(if lemmas.is_empty() { Ok((values, sorts)) } else { Err(lemmas) })
}
