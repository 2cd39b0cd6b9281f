//! Solves a cluster one component at a time: the coefficients of one atom in all the unknowns.
//!
//! Equations and disjointness bind each component alone. A demand needs only one component to meet
//! it, and which one is the paper's constant-component guess. A parameter's component is tried
//! first, for each demand can have a parameter of its own. If a guess is still needed, or if an
//! application's component is empty unless it is merged with another, the answer is a lemma.
//!
//! A term that lies within a sort is 0 in the components of the atoms outside it. So the parameter's
//! component comes once for `Term`, and once for each sort that the cluster names.

use std::collections::BTreeSet;

use super::atom_sorts::AtomSorts;
use super::check::Premises;
use super::cluster::Cluster;
use super::constraint::{Constraint, Extent};
use super::context::Context;
use super::forms::ClusterForms;
use super::lemma::Lemma;
use super::numbering::values_of;
use super::reasons::Why;
use super::solved_form::SolvedForm;
use super::valuation::Values;
use crate::algebra::{Poly, Vector, contradictory_rows};
use crate::automaton::{Component, Demand, Form};
use crate::limits::{Limited, Meter, Phase};
use crate::term::{Atom, Inference, Kind, Pool, SortId};

/// From this many equations, it pays to look for a contradiction in a finite field first.
const MANY_EQUATIONS: usize = 8;

/// Adds values for the cluster's unknowns, or gives the lemma that stands in the way.
pub(super) fn solve(
    cluster: &Cluster<'_>,
    values: &mut Values,
    solved: &mut SolvedForm,
    known: (Premises<'_>, &AtomSorts),
    context: &mut Context,
) -> Limited<Option<Lemma>> {
    // Parameters keep applications apart, and 0 is simpler where there are none.
    let keeps_apart = !solved.applications.is_empty();
    for generic in [keeps_apart, !keeps_apart] {
        if !context.tuning.skip_shortcuts && cluster.holds_plainly(generic, context)? {
            let Context { pool, .. } = context;
            if !generic {
                values.extend(cluster.unknowns.iter().map(|&unknown| (unknown, Vector::default())));
                return Ok(None);
            } else if let Some(sorts) = cluster.generic_sorts(pool) {
                let parameter = |sort| Vector::unit(pool.fresh_of_sort(Kind::Parameter, sort).0);
                values.extend(cluster.unknowns.iter().copied().zip(sorts.into_iter().map(parameter)));
                return Ok(None);
            }
        }
    }
    Components::new(cluster, known, context)?.solve(values, solved, context)
}

struct Components<'a> {
    cluster: &'a Cluster<'a>,
    premises: Premises<'a>,
    sorts: &'a AtomSorts,
    forms: ClusterForms<'a>,
    /// The constants and applications that the cluster mentions, ground ones first.
    named: Vec<Atom>,
}

/// A component's solution, and the shared demands that rely on it.
struct Word {
    atom: Atom,
    coefficients: Vector,
    serves: Vec<usize>,
}

impl<'a> Components<'a> {
    fn new(
        cluster: &'a Cluster<'a>,
        (premises, sorts): (Premises<'a>, &'a AtomSorts),
        context: &mut Context,
    ) -> Limited<Self> {
        let (forms, mut named) = (ClusterForms::new(cluster, &mut context.meter)?, Vec::new());
        for constraint in &cluster.constraints {
            named.extend(
                constraint
                    .atoms()
                    .filter(|&atom| !context.pool.is_unknown(atom))
                    .chain(constraint.component()),
            );
        }
        named.sort_unstable_by_key(|&atom| {
            (context.pool.is_mergeable(atom), !context.pool.is_ground_atom(atom), atom)
        });
        named.dedup();
        Ok(Components { cluster, premises, sorts, forms, named })
    }

    fn solve(
        &self,
        values: &mut Values,
        solved: &mut SolvedForm,
        context: &mut Context,
    ) -> Limited<Option<Lemma>> {
        let mut words = Vec::with_capacity(self.named.len());
        for &atom in &self.named {
            if let Some(used) = self.contradictory_equations(atom, context)? {
                return self.explain_empty(atom, &used, solved, context).map(Some);
            }
            let Some(coefficients) = self.word(atom, &[], context)? else {
                let used = Vec::from_iter(self.numbers(|constraint| constraint.binds(atom, &context.pool)));
                return self.explain_empty(atom, &used, solved, context).map(Some);
            };
            words.push(Word { atom, coefficients, serves: Vec::new() });
        }
        for demand in
            (0..self.forms.linear.len()).filter(|&number| self.cluster.constraints[number].is_shared_demand())
        {
            if !self.place(demand, &mut words, context)? {
                return Ok(Some(self.explain_unmet(demand, &words, solved, context)));
            }
        }
        let words = words.into_iter().map(|word| (word.atom, word.coefficients));
        let found = values_of(words, self.cluster.unknowns.len(), &mut context.meter)?;
        values.extend(self.cluster.unknowns.iter().copied().zip(found));
        Ok(None)
    }

    /// Finds a word that meets the demand, without moving any demand that has its place.
    fn place(&self, demand: usize, words: &mut Vec<Word>, context: &mut Context) -> Limited<bool> {
        for word in words.iter_mut().rev() {
            if self.demand(demand, word.atom, &context.pool).is_met(&word.coefficients, &mut context.meter)? {
                word.serves.push(demand);
                return Ok(true);
            }
        }
        let bounds = self.cluster.constraints.iter().filter_map(|constraint| constraint.bounding_sort());
        for sort in BTreeSet::from_iter(bounds.chain([SortId::TERM])) {
            let atom = context.pool.fresh_of_sort(Kind::Parameter, sort);
            if let Some(coefficients) = self.word(atom, &[demand], context)? {
                words.push(Word { atom, coefficients, serves: Vec::new() });
                return Ok(true);
            }
        }
        let candidates = if context.tuning.skip_shortcuts { 0 } else { self.named.len() };
        let mut candidates: Vec<&mut Word> = words.iter_mut().take(candidates).collect();
        candidates.sort_by_key(|word| word.serves.len());
        for word in candidates {
            word.serves.push(demand);
            if let Some(coefficients) = self.word(word.atom, &word.serves, context)? {
                word.coefficients = coefficients;
                return Ok(true);
            }
            word.serves.pop();
        }
        Ok(false)
    }

    /// A solution of an atom's component that meets the shared demands.
    fn word(&self, atom: Atom, shared: &[usize], context: &mut Context) -> Limited<Option<Vector>> {
        let Context { pool, meter, emptiness, .. } = context;
        let mut component = self.forms.component(atom, |constraint| constraint.binds(atom, pool), meter)?;
        component.demands.extend(shared.iter().map(|&number| self.demand(number, atom, pool)));
        emptiness.solve(component, meter)
    }

    /// Why an atom cannot meet a demand, if that asks for an atom outside a sort that it has.
    fn excuse(&self, demand: &Constraint, atom: Atom, pool: &Pool) -> Option<Why> {
        let Extent::Outside(sort) = demand.extent else { return None };
        self.sorts.has_sort(atom, sort, pool).and_then(|(is_inside, why)| is_inside.then_some(why))
    }

    fn demand(&self, number: usize, atom: Atom, pool: &Pool) -> Demand {
        match self.excuse(self.cluster.constraints[number], atom, pool) {
            Some(_) => Demand::Nonzero(Vec::new()),
            None => self.forms.demand(number, atom),
        }
    }

    /// The other atoms of the cluster that have the atom's symbol, or could be merged with it.
    fn rivals(&self, atom: Atom, pool: &Pool) -> Vec<Atom> {
        let is_rival = |&other: &Atom| other != atom && pool.may_become(other, atom);
        self.named.iter().copied().filter(is_rival).collect()
    }

    /// The numbers of some constraints.
    fn numbers(&self, wanted: impl Fn(&Constraint) -> bool) -> impl Iterator<Item = usize> {
        (0..self.forms.linear.len()).filter(move |&number| wanted(self.cluster.constraints[number]))
    }

    /// The numbers of equations that have no solution in an atom's component, if a quick look shows some.
    fn contradictory_equations(&self, atom: Atom, context: &mut Context) -> Limited<Option<Vec<usize>>> {
        let numbers = Vec::from_iter(self.numbers(Constraint::is_equation));
        if numbers.len() < if context.tuning.treat_as_large { 1 } else { MANY_EQUATIONS } {
            return Ok(None);
        }
        let zero = Poly::default();
        let side = |number: usize| self.cluster.constraints[number].operands[0].get(atom.0).unwrap_or(&zero);
        let rows: Vec<_> =
            numbers.iter().map(|&number| (&self.forms.linear[number][0], side(number))).collect();
        let found =
            Meter::timed(&mut context.meter, Phase::Linear, |meter| contradictory_rows(&rows, meter))?;
        Ok(found.map(|rows| rows.into_iter().map(|row| numbers[row]).collect()))
    }

    /// The `used` constraints leave the atom's component empty, so it must be merged with another in them.
    fn explain_empty(
        &self,
        atom: Atom,
        used: &[usize],
        solved: &mut SolvedForm,
        context: &mut Context,
    ) -> Limited<Lemma> {
        let mut rivals = self.rivals(atom, &context.pool);
        let why = |number: usize| self.cluster.constraints[number].why;
        // Mapping all applications of the symbol to one atom keeps equations true, whichever of
        // them are merged. This refutes pigeonholes by parity. An atomic unknown can join any symbols.
        if !rivals.is_empty() && !context.tuning.skip_shortcuts {
            let has_atomic = self.named.iter().any(|&it| context.pool.is_atomic(it));
            let kin = if has_atomic { self.named.clone() } else { [&rivals[..], &[atom]].concat() };
            let mut collapsed = Component { width: self.cluster.unknowns.len(), ..Component::default() };
            for number in self.numbers(Constraint::is_equation) {
                let (mut form, operand) = (
                    Form::linear(self.forms.linear[number][0].clone()),
                    &self.cluster.constraints[number].operands[0],
                );
                for poly in kin.iter().filter_map(|other| operand.get(other.0)) {
                    form.constant.add(poly, &mut context.meter)?;
                }
                collapsed.equations.push(form);
            }
            if context.emptiness.solve(collapsed, &mut context.meter)?.is_none() {
                return Ok(Lemma::conflict(
                    Inference::Separation,
                    solved.reasons.literals(self.numbers(Constraint::is_equation).map(why)),
                ));
            }
        }
        let mentions = |number: usize, rival: Atom| {
            self.cluster.constraints[number].operands.iter().any(|operand| operand.get(rival.0).is_some())
        };
        context.meter.charge(rivals.len() * used.len())?;
        rivals.retain(|&rival| used.iter().any(|&number| mentions(number, rival)));
        let (whys, pairs) =
            (used.iter().copied().map(why).collect(), rivals.into_iter().map(|it| (atom, it)).collect());
        Ok(self.premises.rivals(solved, &mut context.meter)?.lemma(
            Inference::Component,
            whys,
            pairs,
            solved,
            &mut context.pool,
        ))
    }

    /// No parameter can meet the demand, so a named atom must.
    fn explain_unmet(
        &self,
        demand: usize,
        words: &[Word],
        solved: &SolvedForm,
        context: &mut Context,
    ) -> Lemma {
        let Context { pool, tuning, .. } = context;
        let demand = self.cluster.constraints[demand];
        // One that failed with no other demand to serve, and cannot be merged, is no option.
        let is_hopeless = |word: &&Word| {
            self.excuse(demand, word.atom, pool).is_some()
                || (!tuning.skip_shortcuts
                    && word.serves.is_empty()
                    && self.rivals(word.atom, pool).is_empty())
        };
        let (hopeless, open): (Vec<&Word>, Vec<&Word>) =
            words[..self.named.len()].iter().partition(is_hopeless);
        let is_used = |it: &Constraint| {
            it.component().map_or(it.passes, |atom| hopeless.iter().any(|word| word.atom == atom))
        };
        let used = self.cluster.constraints.iter().filter(|it| is_used(it)).chain([&demand]).map(|it| it.why);
        let reason = solved
            .reasons
            .literals(used.chain(hopeless.iter().filter_map(|it| self.excuse(demand, it.atom, pool))));
        Lemma::new(
            Inference::Witness,
            reason,
            open.iter().map(|word| !pool.guess(demand.test, demand.sum, word.atom)).collect(),
        )
    }
}
