//! Takes a case without open choices to a linear leaf, or finds the split that it still needs.

use std::sync::Arc;

use super::{Analysis, Branch, CaseSplitter, Decided, equations};
use crate::algebra::Vector;
use crate::limits::{Limited, Meter};
use crate::term::{Evaluator, Node, Pool, Prop};
use crate::theory::{AtomSorts, Constraint, Context};
use crate::unifiers::case::Case;
use crate::unifiers::count::Size;
use crate::unifiers::family::{self, Materials, PATIENCE, Parameters};
use crate::unifiers::leaf::{Leaf, LinearLeaf, Template};
use crate::unifiers::nesting;
use crate::unifiers::problem::Modulo;
use crate::unifiers::system::{CaseDemand, Constraints, System};

/// A family is *exact* if each choice of words is a solution. One of up to this many members may instead be
/// *sifted*: the evaluator drops the choices that fail. A larger one is made exact if it can be.
const MOST_SIFTED: usize = 1000;

/// About the work of a check that finds one coset.
const COSET_COST: u64 = PATIENCE / 8;

impl CaseSplitter {
    pub(super) fn analyse_linear(
        &mut self,
        mut case: Case,
        sorts: AtomSorts,
        context: &mut Context,
    ) -> Limited<Analysis> {
        let constraints = Constraints::of(&mut case, &self.block, context)?;
        let system = System::new(&constraints, &case, &self.block, context)?;
        let is_never_met = |demand: &CaseDemand| demand.constraint.operands.is_empty();
        if constraints.demands.iter().any(is_never_met) {
            return Ok(Analysis::Empty);
        }
        if let Some(branches) = self.on_what_is_constrained(&mut case, &system, &sorts, context)? {
            return Ok(Analysis::Split(Arc::new(case), branches));
        }
        // Each class of applications now acts as a constant.
        for constraint in &constraints.rigid {
            if !holds_as_it_stands(constraint, &sorts, context)? {
                return Ok(Analysis::Empty);
            }
        }
        if self.block.is_hard && self.search.solve(&case.formulas(), context)?.is_none() {
            return Ok(Analysis::Empty);
        }
        let parameters = match self.block.is_modulo(Modulo::ACUNh) {
            true => Parameters::of(&system, &mut self.cache, context)?,
            false => Parameters::default(),
        };
        let demands = system.demands(&case, &context.pool).collect();
        // Where a coset can be split off instead, the family gets a budget.
        let cuts = parameters.cuts().filter(|_| self.may_split_off_a_coset(&case, &system, &context.pool));
        let mut materials =
            Materials { system: &system, sorts: &sorts, goal: &self.block.goal, cache: &mut self.cache };
        let prepare = |context: &mut Context| {
            let Some(family) = materials.family(demands, parameters, context)? else { return Ok(None) };
            let size = family.quick_size(materials.cache, context)?;
            // Meeting all the demands at once can be as hard as the problem itself, so that is under the budget too.
            let is_empty = match &size {
                Some(size) => *size == Size::ZERO,
                None => cuts.is_some() && !family.has_a_member(&mut context.meter)?,
            };
            Ok((!is_empty).then_some((family, size)))
        };
        let prepared = match cuts {
            Some(_) => Meter::budgeted(context, effort_after(case.cosets.len() as u64), prepare)?,
            None => Some(prepare(context)?),
        };
        let Some(prepared) = prepared else {
            let branches = self.on_coset(&mut case, cuts.into_iter().flatten(), context)?;
            return Ok(Analysis::Split(Arc::new(case), branches));
        };
        let Some((family, size)) = prepared else { return Ok(Analysis::Empty) };
        // The family ignores nesting. If one of its members nests improperly, the case is split after all.
        let is_coordinate = |unknown| system.cluster_of.contains_key(&unknown);
        let mut template = Template::new(&case, case.solved.clone(), sorts, is_coordinate, context)?;
        let solved = &mut template.valuation.solved;
        if let Some(path) =
            nesting::improper_path(&case.literals, solved, (&system, &family), &mut self.cache, context)?
        {
            let branches = self.on_path(&mut case, path, context)?;
            return Ok(Analysis::Split(Arc::new(case), branches));
        }
        // Two applications that only demands tie together may collide in a member, which is then no solution.
        let loose = system.undecided_pair(system.tied_by_demands(&case, &context.pool), &context.pool);
        if let Some(pair) = loose.filter(|_| size.as_ref().is_none_or(|it| it.exceeds(MOST_SIFTED))) {
            return Ok(Analysis::Split(Arc::new(case), self.on_pair(pair, context)?));
        }
        let is_exact = loose.is_none() && !template.risks_a_redex(&system, context)?;
        let may_repeat = self.block.is_modulo(Modulo::ACh)
            && system.cluster_of.keys().any(|it| !constraints.shown.contains(it));
        let equations = equations(&case, &context.pool);
        let linear = LinearLeaf {
            case: Arc::new(case),
            template,
            family,
            size,
            is_exact,
            may_repeat,
            is_exhausted: false,
        };
        Ok(Analysis::Leaf(Leaf { equations, members: Vec::new(), linear: Some(Box::new(linear)) }))
    }

    /// Whether each cut has one ground value in all that a member covers, and the case is not one coset already.
    fn may_split_off_a_coset(&self, case: &Case, system: &System<'_>, pool: &Pool) -> bool {
        let is_assumed = |&coset: &Prop| {
            pool.conjuncts(coset).iter().all(|it| *it == Prop::TRUE || case.literals.contains(it))
        };
        !self.is_counting
            && case.incongruences.is_empty()
            && self.block.unknowns.len() == self.block.visible.len()
            && system.named.iter().flatten().all(|&atom| pool.is_ground_atom(atom))
            && !case.cosets.last().is_some_and(is_assumed)
    }

    /// Where the family is slow to come, the search finds one solution. Its coset is one branch, and the rest
    /// is the other. The family is tried again now and then, with more time, so it ends the list fairly.
    fn on_coset(
        &mut self,
        case: &mut Case,
        cuts: impl Iterator<Item = Vector>,
        context: &mut Context,
    ) -> Limited<Vec<Branch>> {
        let Some(solution) = self.search.solve(&case.formulas(), context)? else { return Ok(Vec::new()) };
        let (Context { pool, meter, .. }, mut evaluator, mut equations) =
            (context, Evaluator::new(&solution), Vec::new());
        for cut in cuts {
            let cut = pool.sum(cut);
            let value = evaluator.value(cut, pool, meter)?;
            let value = pool.sum(value);
            equations.push(pool.equal(cut, value, meter)?);
        }
        let coset = pool.and(equations);
        case.cosets.push(coset);
        Ok([coset, !coset].map(|it| Branch { assumed: vec![it], guard: vec![it] }).into())
    }

    /// Splits on a rule, a sort or a merge, if the linear constraints can tell its outcomes apart.
    fn on_what_is_constrained(
        &self,
        case: &mut Case,
        system: &System<'_>,
        sorts: &AtomSorts,
        context: &mut Context,
    ) -> Limited<Decided> {
        if let Some(place) = constrained_rewrite(case, system, context)? {
            return self.on_rewrite(case, place, context).map(Some);
        }
        for place in 0..case.open_sorts.len() {
            let (unknown, fact) = case.open_sorts[place];
            let value = case.value(unknown, context)?;
            if system.cluster_of.contains_key(&unknown)
                || !context.pool.vector_has_sort(&value, context.pool.sort(unknown))
            {
                case.open_sorts.remove(place);
                let mut options = context.pool.options(fact).unwrap_or_default();
                options.sort_by_key(|&option| context.pool.equation(option).is_none());
                // The atomic unknown means nothing outside its own branch, so that is not denied.
                let branches = options.into_iter().map(|option| self.branches(vec![option], context));
                return Ok(Some(branches.collect::<Limited<Vec<_>>>()?.into_iter().flatten().collect()));
            }
        }
        let pool = &mut context.pool;
        let rigid = system.constraints.rigid.iter().map(|it| (Vec::from_iter(it.atoms()), vec![it]));
        let clusters = system
            .named
            .iter()
            .zip(&system.clusters)
            .map(|(named, it)| (named.clone(), it.constraints.clone()));
        for (named, constraints) in rigid.chain(clusters).filter(|_| !self.block.twins.is_empty()) {
            for sort in constraints.iter().filter_map(|constraint| constraint.bounding_sort()) {
                if let Some(&atomic) = named.iter().find(|&&atom| sorts.has_sort(atom, sort, pool).is_none())
                {
                    let lone = pool.lone(atomic);
                    let is_inside = pool.within(lone, sort);
                    return self.branches(vec![!is_inside, is_inside], context).map(Some);
                }
            }
        }
        system.undecided_pair(system.tied(pool), pool).map(|pair| self.on_pair(pair, context)).transpose()
    }
}

/// The budget of a family once this many cosets are split off. It is tried again after 16, 64, 256, ...
/// cosets, with about the work that those have cost, so that what is lost stays in proportion.
fn effort_after(cosets: u64) -> u64 {
    let is_due = cosets >= 16 && cosets.is_power_of_two() && cosets.ilog2().is_multiple_of(2);
    if cosets == 0 || is_due { 2 * PATIENCE + cosets * COSET_COST } else { 0 }
}

/// An open rewrite whose reduct is in a constraint, in a normal application or, modulo ACh, in the answer, at any
/// depth. A right side may bring in a restricted constant, so under a restriction all are.
fn constrained_rewrite(
    case: &mut Case,
    system: &System<'_>,
    context: &mut Context,
) -> Limited<Option<usize>> {
    let pool = &context.pool;
    if case.open_rewrites.is_empty() || case.literals.iter().any(|&it| matches!(pool[it], Node::Occurs(..))) {
        return Ok((!case.open_rewrites.is_empty()).then_some(0));
    }
    let linear = system.clusters.iter().flat_map(|cluster| cluster.constraints.iter().copied());
    let demands = system.demands(case, pool).map(|it| &it.constraint);
    let constraints = linear.chain(&system.constraints.rigid).chain(demands);
    let mut terms = Vec::from_iter(
        constraints
            .flat_map(|it| it.operands.iter().cloned())
            .chain(system.constraints.observed.iter().cloned()),
    );
    terms.extend(
        case.solved
            .applications
            .iter()
            .filter(|&&it| !pool.rules(it).is_empty())
            .map(|it| Vector::unit(it.0)),
    );
    let terms = case.with_subterms(terms, context)?;
    Ok(case.rewrite_in(&terms))
}

/// Whether a constraint without unknowns holds while different representatives differ.
fn holds_as_it_stands(constraint: &Constraint, sorts: &AtomSorts, context: &mut Context) -> Limited<bool> {
    let Context { pool, meter, .. } = context;
    let sort = |atom| sorts.greatest(atom, pool).next().unwrap_or(pool.sort(atom));
    match constraint.bounding_sort() {
        Some(_) => Ok(!constraint.atoms().any(|atom| family::binds(constraint, atom, sort(atom), pool))),
        None => constraint.holds_plainly(false, pool, meter),
    }
}
