//! Solves a part one component at a time: the coefficients of one atom in all the unknowns.
//!
//! Equations and disjointness bind each component alone. A demand needs only one component to meet
//! it, and which one is the paper's constant-component guess. A parameter's component is tried
//! first, for each demand can have a parameter of its own. If a guess is still needed, or if an
//! application's component is empty unless it is merged with another, the answer is a lemma.

use super::constraint::Constraint;
use super::numbering::{linear_part, values_of};
use super::part::Part;
use super::settle::Settled;
use super::{Lemma, Values};
use crate::algebra::Vector;
use crate::automaton::{Component, Demand, Form};
use crate::limits::Limited;
use crate::search::Context;
use crate::term::{Atom, Kind, Pool, Test};

pub(super) struct Components<'a> {
    part: &'a Part<'a>,
    /// For each member of each constraint, its unknowns, numbered within the part.
    linear: Vec<Vec<Vector>>,
    /// The constants and applications that the part mentions, ground ones first.
    named: Vec<Atom>,
}

/// A component's solution, and the shared demands that rely on it.
struct Word {
    atom: Atom,
    coefficients: Vector,
    serves: Vec<usize>,
}

impl<'a> Components<'a> {
    pub fn new(part: &'a Part<'a>, context: &mut Context) -> Limited<Self> {
        let (mut linear, mut named) = (Vec::with_capacity(part.constraints.len()), Vec::new());
        for constraint in &part.constraints {
            context.meter.charge(constraint.members.iter().map(|member| 4 * member.cost()).sum())?;
            linear
                .push(constraint.members.iter().map(|member| linear_part(member, &part.unknowns)).collect());
            named.extend(
                constraint.atoms().filter(|&atom| !context.pool.is_unknown(atom)).chain(constraint.component),
            );
        }
        named.sort_unstable_by_key(|&atom| {
            (context.pool.symbol(atom).is_some(), !context.pool.is_ground_atom(atom), atom)
        });
        named.dedup();
        Ok(Components { part, linear, named })
    }

    pub fn solve(
        &self,
        values: &mut Values,
        settled: &mut Settled,
        context: &mut Context,
    ) -> Limited<Option<Lemma>> {
        let mut words = Vec::with_capacity(self.named.len());
        for &atom in &self.named {
            let Some(coefficients) = self.word(Some(atom), &[], context)? else {
                return self.explain_empty(atom, settled, context).map(Some);
            };
            words.push(Word { atom, coefficients, serves: Vec::new() });
        }
        for demand in
            (0..self.linear.len()).filter(|&number| self.part.constraints[number].is_shared_demand())
        {
            if !self.place(demand, &mut words, context)? {
                return Ok(Some(self.explain_unmet(demand, &words, settled, context)));
            }
        }
        let words = words.into_iter().map(|word| (word.atom, word.coefficients));
        let found = values_of(words, self.part.unknowns.len(), &mut context.meter)?;
        values.extend(self.part.unknowns.iter().copied().zip(found));
        Ok(None)
    }

    /// Finds a word that meets the demand, without moving any demand that has its place.
    fn place(&self, demand: usize, words: &mut Vec<Word>, context: &mut Context) -> Limited<bool> {
        for word in words.iter_mut().rev() {
            if self.demand(demand, Some(word.atom)).is_met(&word.coefficients, &mut context.meter)? {
                word.serves.push(demand);
                return Ok(true);
            }
        }
        if let Some(coefficients) = self.word(None, &[demand], context)? {
            words.push(Word { atom: context.pool.fresh(Kind::Parameter), coefficients, serves: Vec::new() });
            return Ok(true);
        }
        let candidates = if context.tuning.skip_shortcuts { 0 } else { self.named.len() };
        let mut candidates: Vec<&mut Word> = words.iter_mut().take(candidates).collect();
        candidates.sort_by_key(|word| word.serves.len());
        for word in candidates {
            word.serves.push(demand);
            if let Some(coefficients) = self.word(Some(word.atom), &word.serves, context)? {
                word.coefficients = coefficients;
                return Ok(true);
            }
            word.serves.pop();
        }
        Ok(false)
    }

    /// A solution of an atom's component, or of a parameter's, that meets the shared demands.
    fn word(&self, atom: Option<Atom>, shared: &[usize], context: &mut Context) -> Limited<Option<Vector>> {
        let mut component = Component { width: self.part.unknowns.len(), ..Component::default() };
        for (number, constraint) in
            self.part.constraints.iter().enumerate().filter(|entry| binds(entry.1, atom))
        {
            context.meter.charge(constraint.members.iter().map(|member| 4 + member.cost()).sum())?;
            match constraint.test {
                _ if !constraint.passes => component.demands.push(self.demand(number, atom)),
                Test::Zero => component.equations.extend(self.forms(number, atom)),
                Test::Disjoint => component.groups.push(self.forms(number, atom).collect()),
            }
        }
        component.groups.retain(|group| group.len() > 1);
        component.demands.extend(shared.iter().map(|&number| self.demand(number, atom)));
        context.emptiness.solve(component, &mut context.meter)
    }

    fn forms(&self, number: usize, atom: Option<Atom>) -> impl Iterator<Item = Form> {
        let members = self.part.constraints[number].members.iter().zip(&self.linear[number]);
        members.filter_map(move |(member, unknowns)| {
            let constant = atom.and_then(|atom| member.get(atom.0));
            (constant.is_some() || !unknowns.is_zero())
                .then(|| Form { unknowns: unknowns.clone(), constant: constant.cloned().unwrap_or_default() })
        })
    }

    fn demand(&self, number: usize, atom: Option<Atom>) -> Demand {
        let forms = self.forms(number, atom).collect();
        match self.part.constraints[number].test {
            Test::Zero => Demand::Nonzero(forms),
            Test::Disjoint => Demand::Overlap(forms),
        }
    }

    /// The other applications of the part that an atom could be merged with.
    fn rivals(&self, atom: Atom, pool: &Pool) -> Vec<Atom> {
        let is_rival = |other: &Atom| {
            *other != atom && pool.symbol(atom).is_some() && pool.symbol(*other) == pool.symbol(atom)
        };
        self.named.iter().copied().filter(is_rival).collect()
    }

    fn explain_empty(&self, atom: Atom, settled: &Settled, context: &mut Context) -> Limited<Lemma> {
        let rivals = self.rivals(atom, &context.pool);
        let is_equation = |constraint: &Constraint| constraint.test == Test::Zero && binds(constraint, None);
        let reason = |used: &dyn Fn(&Constraint) -> bool| {
            settled.reasons.literals(self.part.constraints.iter().filter(|it| used(it)).map(|it| it.why))
        };
        // Mapping all applications of the symbol to one atom keeps equations true, whichever of
        // them are merged. This refutes pigeonholes by parity.
        if !rivals.is_empty() && !context.tuning.skip_shortcuts {
            let mut collapsed = Component { width: self.part.unknowns.len(), ..Component::default() };
            for (constraint, linear) in
                self.part.constraints.iter().zip(&self.linear).filter(|pair| is_equation(pair.0))
            {
                let mut form = Form::linear(linear[0].clone());
                for poly in
                    rivals.iter().chain([&atom]).filter_map(|other| constraint.members[0].get(other.0))
                {
                    form.constant.add(poly, &mut context.meter)?;
                }
                collapsed.equations.push(form);
            }
            if context.emptiness.solve(collapsed, &mut context.meter)?.is_none() {
                return Ok(Lemma::new(reason(&is_equation), Vec::new()));
            }
        }
        let merges = rivals.into_iter().map(|rival| context.pool.same(atom, rival)).collect();
        Ok(Lemma::new(reason(&|constraint| binds(constraint, Some(atom))), merges))
    }

    /// No parameter can meet the demand, so a named atom must.
    fn explain_unmet(
        &self,
        demand: usize,
        words: &[Word],
        settled: &Settled,
        context: &mut Context,
    ) -> Lemma {
        let Context { pool, tuning, .. } = context;
        // One that failed with no other demand to serve, and cannot be merged, is no option.
        let is_hopeless = |word: &&Word| {
            !tuning.skip_shortcuts && word.serves.is_empty() && self.rivals(word.atom, pool).is_empty()
        };
        let (hopeless, open): (Vec<&Word>, Vec<&Word>) =
            words[..self.named.len()].iter().partition(is_hopeless);
        let is_used =
            |it: &Constraint| binds(it, None) || hopeless.iter().any(|word| binds(it, Some(word.atom)));
        let demand = self.part.constraints[demand];
        let whys = self.part.constraints.iter().filter(|it| is_used(it)).chain([&demand]).map(|it| it.why);
        let guesses = open.iter().map(|word| !pool.guess(demand.test, demand.sum, word.atom));
        Lemma::new(settled.reasons.literals(whys), guesses.collect())
    }
}

/// Whether the constraint must hold in this atom's component, or in a parameter's.
fn binds(constraint: &Constraint, atom: Option<Atom>) -> bool {
    if constraint.component.is_none() { constraint.passes } else { constraint.component == atom }
}
