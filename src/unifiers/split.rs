//! Says how a case is to be split, or that it is a leaf. Every solution of a case is in one of its children.
//!
//! The splits that the equations force come first. Then the case's *most general solution* is tried: a parameter
//! for each unknown that is left. Every solution of the case is an instance of it. So if it solves the block and
//! the guards, it is the only member needed, and whatever is still open is never split. Most problems end there.
//!
//! Otherwise the case is split until it is linear: on disjunctions, on rules, on sorts, on which tied applications
//! are equal, and on how they nest. Each split is made only where the constraints can tell the difference.

use std::sync::Arc;

use super::case::Case;
use super::count::Size;
use super::family::{self, Materials, PATIENCE, Parameters, Words};
use super::leaf::{Leaf, LinearLeaf, Template};
use super::nesting;
use super::problem::{Block, Goal, Modulo};
use super::system::{Constraints, System, may_cancel};
use super::words::WordCache;
use crate::algebra::Vector;
use crate::limits::{Limited, Meter};
use crate::search::Search;
use crate::term::{Atom, Evaluator, Node, Pool, Prop, Test, atoms};
use crate::theory::{AtomSorts, Constraint, Context, Edge};

/// A family is *exact* if each choice of words is a solution. One of up to this many members may instead be
/// *sifted*: the evaluator drops the choices that fail. A larger one is made exact if it can be.
const MOST_SIFTED: usize = 1000;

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
        let Ok(sorts) = AtomSorts::new(&case.literals, &mut case.solved, context)? else {
            return Ok(Analysis::Empty);
        };
        if let Some(branches) = self.forced_split(&mut case, &sorts, context)? {
            return Ok(Analysis::Split(Arc::new(case), branches));
        }
        let mut sorts = sorts;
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
            let partners = |atom: Atom| {
                atoms(sum).filter(move |&other| other != atom).filter({
                    let pool = &*pool;
                    move |&other| pool.may_merge(atom, other)
                })
            };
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

    /// Splits on the disjunction or span with the fewest options, after dropping those that hold already.
    fn on_choice(&self, case: &mut Case, context: &mut Context) -> Limited<Decided> {
        let Context { pool, meter, .. } = context;
        let (mut open, mut narrowest) = (Vec::new(), None::<(Prop, Vec<Prop>)>);
        for &choice in &case.choices {
            let mut options = match pool.split_span(choice, meter)? {
                Some(options) => options.into(),
                None => pool.options(choice).unwrap_or_default(),
            };
            meter.charge(options.len() * (4 + (case.literals.len() + case.booleans.len()) / 8))?;
            let is_assumed =
                |it: Prop| it == Prop::TRUE || case.literals.contains(&it) || case.booleans.contains(&it);
            if !options.iter().any(|&option| is_assumed(option)) {
                options.retain(|&option| !is_assumed(!option));
                open.push(choice);
                narrowest = narrowest.filter(|it| it.1.len() <= options.len()).or(Some((choice, options)));
            }
        }
        case.choices = open;
        let Some((choice, mut options)) = narrowest else { return Ok(None) };
        case.choices.retain(|&other| other != choice);
        // The options that bind nothing go first, as they are the more general.
        options.sort_by_key(|&option| (!matches!(pool[option], Node::Boolean(_)), option.is_positive()));
        self.branches(options, context).map(Some)
    }

    /// The application stays as it is, or one of the rules rewrites it.
    fn on_rewrite(&self, case: &mut Case, place: usize, context: &mut Context) -> Limited<Vec<Branch>> {
        let (reduct, definition) = case.open_rewrites.remove(place);
        let keeps_redex = self.block.keeps_redex(reduct, context)?;
        let pool = &mut context.pool;
        let stays = pool.same(reduct, pool.reduced(reduct).unwrap_or(reduct));
        let rules = pool.disjuncts(definition).into_iter().flatten().filter(|&option| option != stays);
        let rewritten = rules.map(|option| Branch {
            assumed: vec![option],
            guard: Vec::from_iter(keeps_redex.then_some(!stays)),
        });
        Ok([Branch { assumed: vec![stays], guard: Vec::new() }].into_iter().chain(rewritten).collect())
    }

    /// A branch for each option. It denies the earlier options where that is a plain literal, so that few overlap.
    fn branches(&self, options: Vec<Prop>, context: &mut Context) -> Limited<Vec<Branch>> {
        let (mut branches, mut denied) = (Vec::with_capacity(options.len()), Vec::new());
        for option in options.into_iter().filter(|&option| option != Prop::FALSE) {
            let parts = if context.pool[option].is_connective() {
                context.pool.conjuncts(option)
            } else {
                vec![option]
            };
            let mut guard = Vec::new();
            for part in parts {
                guard.extend(self.block.is_stable(part, context)?.then_some(part));
            }
            branches.push(Branch { assumed: [&[option], &denied[..]].concat(), guard });
            let is_plain = matches!(context.pool[option], Node::Boolean(_) | Node::Test(Test::Zero, ..));
            denied.extend(is_plain.then_some(!option));
        }
        Ok(branches)
    }

    fn analyse_linear(
        &mut self,
        mut case: Case,
        sorts: AtomSorts,
        context: &mut Context,
    ) -> Limited<Analysis> {
        let constraints = Constraints::of(&mut case, &self.block, context)?;
        let system = System::new(&constraints, &case, &self.block, context)?;
        let is_never_met = |demand: &Constraint| demand.members.is_empty();
        if constraints.demands.iter().any(is_never_met) {
            return Ok(Analysis::Empty);
        }
        if let Some(branches) = self.on_what_is_constrained(&mut case, &system, &sorts, context)? {
            return Ok(Analysis::Split(Arc::new(case), branches));
        }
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
        let cuts =
            parameters.cuts.clone().filter(|_| self.may_split_off_a_coset(&case, &system, &context.pool));
        let step = 1 + case.cosets.len() as u64;
        let effort =
            cuts.as_ref().map_or(u64::MAX, |_| if step.is_power_of_two() { step * PATIENCE } else { 0 });
        let mut materials =
            Materials { system: &system, sorts: &sorts, goal: &self.block.goal, cache: &mut self.cache };
        let Some(family) = Meter::budgeted(context, effort, |it| materials.family(demands, parameters, it))?
        else {
            let branches = self.on_coset(&mut case, cuts.into_iter().flatten(), context)?;
            return Ok(Analysis::Split(Arc::new(case), branches));
        };
        let Some(family) = family else { return Ok(Analysis::Empty) };
        let size = family.quick_size(&self.cache, context)?;
        if size == Some(Size::ZERO) {
            return Ok(Analysis::Empty);
        }
        let is_coordinate = |unknown| system.cluster_of.contains_key(&unknown);
        let mut template = Template::new(&case, case.solved.clone(), sorts, is_coordinate, context)?;
        let solved = &mut template.valuation.solved;
        if let Some(path) =
            nesting::improper_path(&case.literals, solved, (&system, &family), &mut self.cache, context)?
        {
            let branches = self.on_path(&mut case, path, context)?;
            return Ok(Analysis::Split(Arc::new(case), branches));
        }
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
            && self.block.unknowns.len() == self.block.visible.len()
            && system.named.iter().flatten().all(|&atom| pool.is_ground_atom(atom))
            && !case.cosets.last().is_some_and(is_assumed)
    }

    /// Where the automata are slow to come, the search finds one solution. Its coset is one branch, and the rest
    /// is the other. The automata are tried again now and then, with more time, so they end the list fairly.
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

    /// Two atoms differ, which is the more general, or are equal.
    fn on_pair(&self, (a, b): (Atom, Atom), context: &mut Context) -> Limited<Vec<Branch>> {
        let same = context.pool.same(a, b);
        let guard = Vec::from_iter(self.block.is_stable(same, context)?.then_some(same));
        Ok(vec![Branch { assumed: vec![!same], guard: Vec::new() }, Branch { assumed: vec![same], guard }])
    }

    /// No solution has the whole path, so each has a first edge that it lacks. If an application on the path
    /// may still be rewritten, that is split first, since its reduct need not hold its arguments.
    fn on_path(&self, case: &mut Case, path: Vec<Edge>, context: &mut Context) -> Limited<Vec<Branch>> {
        let pool = &mut context.pool;
        let is_on_path =
            |rewrite: &(Atom, Prop)| path.iter().any(|edge| pool.reduced(rewrite.0) == Some(edge.1));
        if let Some(place) = case.open_rewrites.iter().position(is_on_path) {
            return self.on_rewrite(case, place, context);
        }
        let absences = path.into_iter().map(|(sum, atom)| pool.guess(Test::Zero, sum, atom));
        let absences = Vec::from_iter(absences.filter(|absence| !case.literals.contains(&!*absence)));
        self.branches(absences, context)
    }
}

fn equations(case: &Case, pool: &Pool) -> Vec<Prop> {
    case.literals.iter().copied().filter(|&literal| pool.equation(literal).is_some()).collect()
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
    let constraints = linear.chain(&system.constraints.rigid).chain(system.demands(case, pool));
    let mut terms = Vec::from_iter(
        constraints
            .flat_map(|it| it.members.iter().cloned())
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
