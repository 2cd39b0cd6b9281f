//! Lets a constant occur inside an application that the assertions do not mention.
//!
//! Without sorts that is never needed: a far power of the constant does all that such an application can.
//! With sorts, a key that holds a name may have to be shared(name, ...) and nothing else. So each occurrence
//! that is asked for gets a *carrier* for each sort of application that can hold the constant: a private
//! symbol of that sort, applied to a new unknown.
//!
//! That loses no solution. On the way from the term down to the constant, replace the first application that
//! is not mentioned by the carrier, applied to the constants inside it and a parameter. Replace any other by
//! a parameter. No test can tell the difference. So `unsat` is exact.
//!
//! A solution with carriers is not yet one of the problem. Each is replaced by a real term of its sort with
//! the same constants, and the facts are evaluated again. If that fails, the verdict is unknown.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use smallvec::{SmallVec, smallvec};

use super::graph::{Graph, Op};
use super::handle::Id;
use super::lower::Lowering;
use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter, Stop};
use crate::term::{Assignment, Atom, Evaluator, Kind, Node, Pool, Prop, SortId, SortSet, Sorts, Sum, atoms};
use crate::theory::Context;

/// How deep the term for a carrier may be, and what the search for all of them may cost.
const DEEPEST: usize = 12;
const EFFORT: u64 = 20_000_000;

#[derive(Default)]
pub(super) struct Carriers {
    symbols: HashMap<SortId, Atom>,
    /// For an occurrence, itself with carriers, and what those cannot hold.
    attached: HashMap<Prop, (Prop, Prop)>,
    /// The argument of each carrier so far, with the carrier's sort.
    loads: Vec<(Sum, SortId)>,
}

/// A constant that some occurrence is about.
struct Watched {
    atom: Atom,
    sort: SortId,
    carriers: SortSet,
}

impl Carriers {
    pub fn is_used(&self) -> bool {
        !self.symbols.is_empty()
    }

    /// The formula, with carriers for each occurrence that it may ask for.
    pub fn attach(
        &mut self,
        formula: Prop,
        graph: &Graph,
        lowering: &mut Lowering,
        context: &mut Context,
    ) -> Limited<Prop> {
        if !graph.signature.has_sorts() || graph.signature.occurrences.is_empty() {
            return Ok(formula);
        }
        let mut literals = context.pool.literals(&[formula], &mut context.meter)?;
        literals.retain(|&it| it.is_positive() && matches!(context.pool[it], Node::Occurs(..)));
        if literals.is_empty() {
            return Ok(formula);
        }
        let watched = watched(graph, lowering, context)?;
        let Context { pool, meter, .. } = context;
        for &literal in &literals {
            let (&Node::Occurs(constant, sum, _), false) =
                (&pool[literal], self.attached.contains_key(&literal))
            else {
                continue;
            };
            let (mut carriers, sorts) = (Vec::new(), graph.signature.carrier_sorts(pool.sort(constant)));
            meter.charge(self.loads.len())?;
            let earlier = self.loads.iter().filter(|load| !sorts.contains(load.1.index()));
            let mut bans = Vec::from_iter(earlier.map(|load| !pool.occurs(constant, load.0, Sum::ZERO)));
            for sort in Sorts::members(&sorts) {
                meter.charge(20 * (1 + watched.len()))?;
                let symbol =
                    *self.symbols.entry(sort).or_insert_with(|| pool.fresh_of_sort(Kind::Parameter, sort));
                let unknown = pool.fresh(Kind::Unknown);
                let load = pool.lone(unknown);
                self.loads.push((load, sort));
                carriers.push((pool.apply(symbol, smallvec![load]).0, Poly::one()));
                let banned = watched.iter().filter(|it| !it.carriers.contains(sort.index()));
                bans.extend(banned.map(|it| !pool.occurs(it.atom, load, Sum::ZERO)));
            }
            let carriers = pool.sum(Vector::from_iter(carriers));
            self.attached.insert(literal, (pool.occurs(constant, sum, carriers), pool.and(bans)));
        }
        let image = |leaf: Prop| if literals.contains(&leaf) { self.attached[&leaf].0 } else { leaf };
        let formulas = pool.replace_leaves(&[formula], meter, |leaf, _, _| Ok(image(leaf)))?;
        Ok(pool.and(formulas.into_iter().chain(literals.iter().map(|literal| self.attached[literal].1))))
    }

    /// Replaces the carriers in a solution of the facts by real terms, or fails with [`Stop::Effort`].
    pub fn replace(
        &self,
        solution: &mut Assignment,
        facts: &[Prop],
        graph: &Graph,
        lowering: &mut Lowering,
        context: &mut Context,
    ) -> Limited<()> {
        let (unknowns, values): (Vec<Atom>, Vec<Sum>) = solution.iter().unzip();
        let Context { pool, meter, .. } = context;
        let mut found = pool.atoms_below(values.iter().flat_map(|&value| atoms(&pool[value])), meter)?;
        found.retain(|&atom| {
            pool.symbol(atom).is_some_and(|it| self.symbols.get(&pool.sort(atom)) == Some(&it))
        });
        if found.is_empty() {
            return Ok(());
        }
        let watched = watched(graph, lowering, context)?;
        let mut builder = Builder { graph, lowering, context };
        let terms = Meter::budgeted(&mut builder, EFFORT, |builder| {
            found.iter().map(|&carrier| Ok((carrier, builder.real_term(carrier, &watched)?))).collect()
        });
        let terms: HashMap<Atom, Option<Sum>> = terms?.ok_or(Stop::Effort)?;
        let Context { pool, meter, .. } = context;
        let real =
            |old, new, pool: &mut Pool| terms.get(&old).copied().flatten().unwrap_or_else(|| pool.lone(new));
        *solution = unknowns.into_iter().zip(pool.rebuild(&values, meter, real)?).collect();
        let is_solution = terms.values().all(Option::is_some)
            && pool.admits(solution, meter)?
            && Evaluator::new(solution).all_hold(facts, pool, meter)?;
        if is_solution { Ok(()) } else { Err(Stop::Effort) }
    }
}

fn watched(graph: &Graph, lowering: &mut Lowering, context: &mut Context) -> Limited<Vec<Watched>> {
    let constants = BTreeSet::from_iter(graph.signature.occurrences.iter().map(|&id| graph[id].arguments[0]));
    let watch = |id: Id| {
        context.meter.charge(10 * graph.signature.functions.len())?;
        let (atom, sort) = (lowering.lower(graph, id, context)?.atom, graph[id].sort);
        Ok(Watched { atom, sort, carriers: graph.signature.carrier_sorts(sort) })
    };
    constants.into_iter().filter(|&id| graph[id].op == Op::Constant).map(watch).collect()
}

/// Builds terms that hold given constants, with a new parameter wherever there is room for one.
struct Builder<'a> {
    graph: &'a Graph,
    lowering: &'a mut Lowering,
    context: &'a mut Context,
}

impl AsMut<Meter> for Builder<'_> {
    fn as_mut(&mut self) -> &mut Meter {
        &mut self.context.meter
    }
}

impl Builder<'_> {
    /// One of the shallowest applications of the carrier's sort that hold the same watched constants.
    fn real_term(&mut self, carrier: Atom, watched: &[Watched]) -> Limited<Option<Sum>> {
        let Context { pool, meter, .. } = &mut *self.context;
        let (inside, sort) =
            (HashSet::<Atom>::from_iter(pool.atoms_below([carrier], meter)?), pool.sort(carrier));
        let load = Vec::from_iter(watched.iter().filter(|it| inside.contains(&it.atom)));
        if load.is_empty() {
            return Ok(Some(pool.parameter(sort)));
        }
        (1..=DEEPEST)
            .find_map(|depth| self.application(&|result| result == sort, &load, depth).transpose())
            .transpose()
    }

    fn application(
        &mut self,
        fits: &dyn Fn(SortId) -> bool,
        load: &[&Watched],
        depth: usize,
    ) -> Limited<Option<Sum>> {
        let graph = self.graph;
        let mut functions =
            Vec::from_iter(graph.signature.functions.iter().filter(|it| depth > 0 && fits(it.1.result)));
        let arity = |id: Id| if let Op::Function(arity) = graph[id].op { arity } else { 0 };
        // More arguments leave more room for parameters, which keep the term apart from all others.
        functions.sort_by_key(|function| std::cmp::Reverse(arity(function.0)));
        'functions: for (id, rank) in functions {
            self.context.meter.charge(20 + arity(*id) * load.len())?;
            let mut shares = vec![Vec::new(); arity(*id)];
            for &constant in load {
                let can_hold = |&place: &usize| {
                    graph.signature.can_hold(rank.argument(place), constant.sort, &constant.carriers)
                };
                let Some(place) = (0..shares.len()).filter(can_hold).min_by_key(|&place| shares[place].len())
                else {
                    continue 'functions;
                };
                shares[place].push(constant);
            }
            let mut arguments = SmallVec::new();
            for (place, share) in shares.iter().enumerate() {
                let Some(argument) = self.value(rank.argument(place), share, depth - 1)? else {
                    continue 'functions;
                };
                arguments.push(argument);
            }
            let symbol = self.lowering.lower(graph, *id, self.context)?.atom;
            let pool = &mut self.context.pool;
            let application = pool.apply(symbol, arguments);
            if pool.matching_rule(application).is_none() {
                return Ok(Some(pool.lone(application)));
            }
        }
        Ok(None)
    }

    fn value(&mut self, sort: SortId, load: &[&Watched], depth: usize) -> Limited<Option<Sum>> {
        if load.is_empty() {
            return Ok(Some(self.context.pool.parameter(sort)));
        }
        'sorts: for with_sums in self.graph.signature.sorts.greatest_with_sums(sort) {
            let mut total = self.context.pool.parameter(with_sums);
            for &constant in load {
                let Some(summand) = self.atom(with_sums, &[constant], depth)? else { continue 'sorts };
                total = self.context.pool.add(total, summand, &mut self.context.meter)?;
            }
            return Ok(Some(total));
        }
        self.atom(sort, load, depth)
    }

    fn atom(&mut self, sort: SortId, load: &[&Watched], depth: usize) -> Limited<Option<Sum>> {
        let sorts = &self.graph.signature.sorts;
        match load {
            [only] if sorts.is_below(only.sort, sort) => Ok(Some(self.context.pool.lone(only.atom))),
            _ => self.application(&|result| sorts.is_below(result, sort), load, depth),
        }
    }
}
