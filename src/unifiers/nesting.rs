//! Finds a way for a family's words to nest that no solution has.
//!
//! An *edge* leads from a term to each atom in its value. A path of edges must not lead from an application back
//! to itself, nor from a term to a constant that is kept out of it. The search checks that for one valuation. Here
//! its check gets every edge that some member may have. If it finds no such path, every member gives terms.

use hashbrown::{HashMap, HashSet};

use super::family::{Family, Role};
use super::system::System;
use super::words::WordCache;
use crate::algebra::{Poly, Vector};
use crate::limits::Limited;
use crate::term::{Atom, Node, Prop, Sum};
use crate::theory::{self, Context, Dependencies, Edge, SolvedForm};

/// A set with more words than this is taken to have every edge that it could.
const MOST_WORDS: usize = 64;

/// The edges of an improper path, if there may be one.
pub(super) fn improper_path(
    literals: &[Prop],
    solved: &mut SolvedForm,
    (system, family): (&System<'_>, &Family),
    cache: &mut WordCache,
    context: &mut Context,
) -> Limited<Option<Vec<Edge>>> {
    let restriction = |&literal: &Prop| {
        if let Node::Occurs(constant, sum, _) = context.pool[literal] { Some((constant, sum)) } else { None }
    };
    let restrictions = Vec::from_iter(literals.iter().filter_map(restriction));
    let mut applications = solved.applications.clone();
    applications.retain(|&it| {
        context.pool.is_open_application(it) && !solved.is_bound(it)
            || context.pool.is_ground_atom(it) && !restrictions.is_empty()
    });
    if applications.is_empty() {
        return Ok(None);
    }
    let bars =
        system.constraints.linear.iter().filter_map(|it| Some((it.component()?, it.operands.first()?)));
    let mut edges = PossibleEdges {
        family,
        cache,
        barred: bars.collect(),
        targets: applications.iter().copied().chain(restrictions.iter().map(|it| it.0)).collect(),
    };
    let mut arguments = HashMap::with_capacity(applications.len());
    for &application in &applications {
        let sums = context.pool.arguments(application).to_vec();
        arguments.insert(
            application,
            sums.into_iter().map(|sum| edges.from(sum, solved, context)).collect::<Limited<_>>()?,
        );
    }
    let dependencies = Dependencies(arguments);
    for (constant, sum) in restrictions {
        let path = dependencies.path(
            sum,
            &edges.from(sum, solved, context)?,
            constant,
            &context.pool,
            &mut context.meter,
        )?;
        if !path.is_empty() {
            return Ok(Some(path));
        }
    }
    Ok(dependencies.order(&applications, &context.pool, &mut context.meter)?.err())
}

struct PossibleEdges<'a> {
    family: &'a Family,
    cache: &'a mut WordCache,
    /// The atoms that a constraint keeps out of a term.
    barred: HashSet<(Atom, &'a Vector)>,
    /// The atoms that a path can go on from, or end at.
    targets: HashSet<Atom>,
}

impl PossibleEdges<'_> {
    /// A vector that has each target which some member may put into the term.
    fn from(
        &mut self,
        sum: Sum,
        solved: &mut SolvedForm,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Vector> {
        let (term, _) = solved.resolve(&pool[sum], meter)?;
        // The coefficient of each target, or `None` if that depends on the member.
        let own = term.entries().iter().filter(|entry| self.targets.contains(&Atom(entry.0)));
        let mut coefficients: HashMap<Atom, Option<Poly>> =
            own.map(|(index, poly)| (Atom(*index), Some(poly.clone()))).collect();
        for factor in &self.family.factors {
            meter.charge(4)?;
            let Role::Word(atom) = factor.role else { continue };
            if !self.targets.contains(&atom)
                || factor.unknowns.iter().all(|&unknown| term.get(unknown).is_none())
            {
                continue;
            }
            let form = theory::linear_part(&term, &Vec::from_iter(factor.unknowns.iter().copied().map(Atom)));
            let mut values = Vec::new();
            if let Some(words) = self.cache[factor.set.id].all(MOST_WORDS, meter)? {
                values = words
                    .map(|word| form.dot(&factor.set.place(word, meter)?, meter))
                    .collect::<Limited<_>>()?;
                values.dedup();
            }
            let coefficient = coefficients.entry(atom).or_insert(Some(Poly::default()));
            match (coefficient.as_mut(), &values[..]) {
                (Some(fixed), [only]) => fixed.add(only, meter)?,
                _ => *coefficient = None,
            }
        }
        coefficients.retain(|&atom, it| {
            it.as_ref().is_none_or(|it| !it.is_zero()) && !self.barred.contains(&(atom, &term))
        });
        Ok(coefficients.into_keys().map(|atom| (atom.0, Poly::one())).collect())
    }
}
