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
//! An attacker can make neither such a carrier nor, with a private h, a far power. So the occurrence also gets an
//! application of each public symbol to new unknowns. Without sorts that loses nothing: keep the first application that
//! the attacker has composed, and replace each one inside it by the sum of its arguments and a parameter. With sorts
//! that sum may not fit, and so the theory check takes a refutation that rests on this to be doubtful.
//!
//! A solution with carriers is not yet one of the problem. Each is replaced by a real term of its sort with
//! the same constants, and the facts are evaluated again, so `sat` is exact too. A term may fail by making a redex
//! of the application around it, or by equalling another term; then the next of its [`holders`] is tried. If none
//! will do, the verdict is unknown.

mod holders;

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use smallvec::smallvec;

use super::graph::{Graph, Op};
use super::handle::Id;
use super::lower::Lowering;
use super::signature::Signature;
use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter, Stop};
use crate::term::{Assignment, Atom, Evaluator, Kind, Node, Pool, Prop, SortId, SortSet, Sorts, Sum, atoms};
use crate::theory::Context;
use holders::{Builder, Holders};

/// What the search for the real terms of one solution may cost.
const EFFORT: u64 = 200_000_000;
/// For so many constants, the search is told which pairs no application of a sort can hold.
const MOST_PAIRED: usize = 16;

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
        if !graph.signature.symbols_matter() {
            return Ok(formula);
        }
        let mut literals = context.pool.literals(&[formula], &mut context.meter)?;
        literals.retain(|&it| it.is_positive() && matches!(context.pool[it], Node::Occurs(..)));
        if literals.is_empty() {
            return Ok(formula);
        }
        let watched = watched(graph, lowering, context)?;
        let mut public = Vec::new();
        for (id, rank) in graph.signature.functions.iter().filter(|function| function.1.is_public) {
            let Op::Function(arity) = graph[*id].op else { continue };
            public.push((lowering.lower(graph, *id, context)?.atom, (0..arity).map(|it| rank.argument(it))));
        }
        let Context { pool, meter, .. } = context;
        let mut pairs = Vec::new();
        for (place, a) in watched.iter().enumerate().take(MOST_PAIRED) {
            for b in &watched[..place] {
                pairs.push((a, b, joint_sorts(a, b, &graph.signature, meter)?));
            }
        }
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
            for (symbol, sorts) in &public {
                meter.charge(20 * sorts.len())?;
                let unknowns =
                    Vec::from_iter(sorts.clone().map(|sort| pool.fresh_of_sort(Kind::Unknown, sort)));
                bans.extend(unknowns.iter().map(|&unknown| lowering.flattening.sort_fact(unknown, pool)));
                let arguments = unknowns.into_iter().map(|unknown| pool.lone(unknown)).collect();
                carriers.push((pool.apply(*symbol, arguments).0, Poly::one()));
            }
            for sort in Sorts::elements(&sorts).filter(|_| graph.signature.has_sorts()) {
                meter.charge(20 * (1 + watched.len()))?;
                let symbol =
                    *self.symbols.entry(sort).or_insert_with(|| pool.fresh_of_sort(Kind::Parameter, sort));
                let unknown = pool.fresh(Kind::Unknown);
                let load = pool.lone(unknown);
                self.loads.push((load, sort));
                carriers.push((pool.apply(symbol, smallvec![load]).0, Poly::one()));
                let banned = watched.iter().filter(|it| !it.carriers.contains(sort.index()));
                bans.extend(banned.map(|it| !pool.occurs(it.atom, load, Sum::ZERO)));
                for (a, b, joint) in &pairs {
                    let holds = |sorts: &SortSet| sorts.contains(sort.index());
                    if holds(&a.carriers) && holds(&b.carriers) && !holds(joint) {
                        let lacks = [a, b].map(|it| !pool.occurs(it.atom, load, Sum::ZERO));
                        bans.push(pool.or(lacks));
                    }
                }
            }
            let carriers = pool.sum(Vector::from_iter(carriers));
            self.attached.insert(literal, (pool.occurs(constant, sum, carriers), pool.and(bans)));
        }
        let image = |predicate: Prop| {
            if literals.contains(&predicate) { self.attached[&predicate].0 } else { predicate }
        };
        let formulas = pool.replace_predicates(&[formula], meter, |predicate, _, _| Ok(image(predicate)))?;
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
        let mut replacing = Replacing {
            builder: Builder::new(graph, lowering, context),
            watched: &watched,
            unknowns,
            values,
            facts,
        };
        let real = Meter::budgeted(&mut replacing, EFFORT, |replacing| replacing.all(found))?;
        *solution = real.flatten().ok_or(Stop::Effort)?;
        Ok(())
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

/// The sorts of the applications that can hold both constants: in two arguments, or in one that is a sum or
/// such an application. A carrier of another sort stands for no term with both, so banning that loses no solution.
fn joint_sorts(a: &Watched, b: &Watched, signature: &Signature, meter: &mut Meter) -> Limited<SortSet> {
    let holds = |sort: SortId, it: &Watched| signature.can_hold(sort, it.sort, &it.carriers);
    let mut found = SortSet::new();
    loop {
        let known = found.count_ones(..);
        for (_, rank) in &signature.functions {
            let places = 0..rank.arguments.len().max(1);
            meter.charge(10 * places.len() * places.len())?;
            let holds_both = |sort: SortId| {
                !found.is_disjoint(signature.sorts.below(sort))
                    || signature.sorts.greatest_with_sums(sort).any(|it| holds(it, a) && holds(it, b))
            };
            let is_joint = places.clone().any(|p| {
                let holds_b = |q: usize| q != p && holds(rank.argument(q), b);
                holds_both(rank.argument(p)) || (holds(rank.argument(p), a) && places.clone().any(holds_b))
            });
            if is_joint {
                found.grow_and_insert(rank.result.index());
            }
        }
        if found.count_ones(..) == known {
            return Ok(found);
        }
    }
}

/// The search for real terms that can stand for the carriers in one solution.
struct Replacing<'a> {
    builder: Builder<'a>,
    watched: &'a [Watched],
    /// The solution with carriers.
    unknowns: Vec<Atom>,
    values: Vec<Sum>,
    facts: &'a [Prop],
}

impl AsMut<Meter> for Replacing<'_> {
    fn as_mut(&mut self) -> &mut Meter {
        &mut self.builder.context.meter
    }
}

impl<'a> Replacing<'a> {
    /// The carriers come from the inside out.
    fn all(&mut self, mut carriers: Vec<Atom>) -> Limited<Option<Assignment>> {
        let mut terms = HashMap::new();
        for &carrier in &carriers {
            let Some(term) = self.candidates(carrier)?.next(&mut self.builder)? else { return Ok(None) };
            terms.insert(carrier, term);
        }
        if let Some(solution) = self.solution(&terms)? {
            return Ok(Some(solution));
        }
        // An outer carrier goes first, since its term drops the inner ones. One that finds all its terms
        // taken goes first in the next round.
        carriers.reverse();
        for _ in 0..carriers.len() {
            terms.clear();
            match self.one_by_one(&carriers, &mut terms)? {
                None => return self.solution(&terms),
                Some(0) => break,
                Some(stuck) => carriers[..=stuck].rotate_right(1),
            }
        }
        Ok(None)
    }

    /// Gives each carrier its first term that keeps the facts true while the later carriers stay. Returns the
    /// place of the first that has none.
    fn one_by_one(&mut self, carriers: &[Atom], terms: &mut HashMap<Atom, Sum>) -> Limited<Option<usize>> {
        for (place, &carrier) in carriers.iter().enumerate() {
            let mut candidates = self.candidates(carrier)?;
            loop {
                let Some(term) = candidates.next(&mut self.builder)? else { return Ok(Some(place)) };
                terms.insert(carrier, term);
                if self.solution(terms)?.is_some() {
                    break;
                }
            }
        }
        Ok(None)
    }

    fn candidates(&mut self, carrier: Atom) -> Limited<Holders<'a>> {
        let Context { pool, meter, .. } = &mut *self.builder.context;
        let inside = HashSet::<Atom>::from_iter(pool.atoms_below([carrier], meter)?);
        let load = self.watched.iter().filter(|it| inside.contains(&it.atom));
        Ok(Holders::new(pool.sort(carrier), load.collect()))
    }

    /// The normal forms of the values with these terms for their carriers, if the facts hold of them.
    fn solution(&mut self, terms: &HashMap<Atom, Sum>) -> Limited<Option<Assignment>> {
        let Context { pool, meter, .. } = &mut *self.builder.context;
        let real = |old, new, pool: &mut Pool| terms.get(&old).copied().unwrap_or_else(|| pool.lone(new));
        let values = pool.rebuild(&self.values, meter, real)?;
        let solution: Assignment =
            self.unknowns.iter().copied().zip(pool.normalise(&values, meter)?).collect();
        let is_solution = pool.admits(&solution, meter)?
            && pool.is_well_sorted(&solution, meter)?
            && Evaluator::new(&solution).all_hold(self.facts, pool, meter)?;
        Ok(is_solution.then_some(solution))
    }
}
