//! A case: some formulas that are assumed beside a block's facts, with their equations solved.

use hashbrown::HashSet;

use super::congruence::Congruence;
use super::problem::{Block, Implicit};
use crate::algebra::Vector;
use crate::limits::Limited;
use crate::search::Search;
use crate::term::{Assignment, Atom, Node, Prop, Sum, atoms};
use crate::theory::{Context, SolvedForm};

#[derive(Clone, Default)]
pub(super) struct Case {
    /// The literals about terms, but for spans.
    pub literals: Vec<Prop>,
    pub solved: SolvedForm,
    /// Disjunctions of disequalities. Each is one demand, and needs no split.
    pub demands: Vec<Prop>,
    /// The demands that no formula can state: in each list, one of the congruences fails. The search does not see them.
    pub incongruences: Vec<Vec<Congruence>>,
    /// The other disjunctions about terms, and the spans.
    pub choices: Vec<Prop>,
    /// The unknowns that may still be atoms or sums, each with the fact that says so.
    pub open_sorts: Vec<(Atom, Prop)>,
    /// The reducts that may still be their applications or not, each with its definition.
    pub open_rewrites: Vec<(Atom, Prop)>,
    /// The formulas about Boolean unknowns alone, and one of their solutions. The answer leaves those out.
    pub booleans: Vec<Prop>,
    pub truths: Assignment,
    /// The guards on the way here that are no equations. The most general solution need not satisfy those.
    pub guards: Vec<Prop>,
    /// The cosets that were split off on the way here, each as its equations.
    pub cosets: Vec<Prop>,
}

impl Case {
    /// The case with more formulas, unless that is plainly contradictory.
    pub fn with(
        mut self,
        formulas: &[Prop],
        block: &Block,
        search: &mut Search,
        context: &mut Context,
    ) -> Limited<Option<Case>> {
        let Context { pool, meter, .. } = context;
        let (known_booleans, mut literals) = (self.booleans.len(), Vec::with_capacity(formulas.len()));
        let mut pending = Vec::from_iter(formulas.iter().rev().copied());
        while let Some(formula) = pending.pop() {
            meter.charge(8)?;
            match (&pool[formula], block.implicit.get(&formula)) {
                _ if formula == Prop::FALSE => return Ok(None),
                (Node::And(parts), _) if formula.is_positive() => {
                    pending.extend(pool.conjuncts(formula).into_iter().rev().filter(|_| !parts.is_empty()))
                }
                (Node::Boolean(_), _) => self.booleans.push(formula),
                (Node::Span(..), _) => self.choices.push(formula),
                (Node::Test(..) | Node::Occurs(..) | Node::Within(..), _) => {
                    self.literals.push(formula);
                    literals.push(formula);
                }
                (_, Some(&Implicit::Sort(unknown))) => self.open_sorts.push((unknown, formula)),
                (_, Some(&Implicit::Rewrite(reduct))) => self.open_rewrites.push((reduct, formula)),
                (Node::And(parts), None) if parts.iter().all(|&part| pool.equation(part).is_some()) => {
                    self.demands.push(formula);
                    literals.extend(parts.iter().map(|&part| !part));
                }
                _ if pool.is_propositional(formula, meter)? => self.booleans.push(formula),
                _ => self.choices.push(formula),
            }
        }
        // `irreducible` settles a rewrite by itself.
        let is_settled = |&(_, definition): &(Atom, Prop)| {
            pool.disjuncts(definition).into_iter().flatten().any(|it| literals.contains(&it))
        };
        self.open_rewrites.retain(|rewrite| !is_settled(rewrite));
        if self.booleans.len() > known_booleans {
            let Some(truths) = search.solve(&self.booleans, context)? else { return Ok(None) };
            self.truths = truths;
        }
        let demanded = self.incongruences.iter().flatten().flat_map(|it| atoms(&it.form));
        self.solved.take_in(
            block.unknowns.iter().copied().chain(demanded),
            &context.pool,
            &mut context.meter,
        )?;
        let Ok(solved) = std::mem::take(&mut self.solved).extended(&literals, context)? else {
            return Ok(None);
        };
        Ok(Some(Case { solved, ..self }))
    }

    /// All the formulas that are assumed, for the search.
    pub fn formulas(&self) -> Vec<Prop> {
        let implicit = self.open_sorts.iter().chain(&self.open_rewrites).map(|entry| &entry.1);
        [&self.literals, &self.demands, &self.choices, &self.booleans]
            .into_iter()
            .flatten()
            .chain(implicit)
            .copied()
            .collect()
    }

    /// A term with the solved equations put into it.
    pub fn resolve(&mut self, sum: Sum, Context { pool, meter, .. }: &mut Context) -> Limited<Vector> {
        Ok(self.solved.resolve(&pool[sum], meter)?.0)
    }

    pub fn value(&mut self, unknown: Atom, context: &mut Context) -> Limited<Vector> {
        Ok(self.solved.resolve(&Vector::unit(unknown.0), &mut context.meter)?.0)
    }

    /// The terms, and the resolved arguments of the applications in them at any depth.
    pub fn with_subterms(&mut self, mut terms: Vec<Vector>, context: &mut Context) -> Limited<Vec<Vector>> {
        let (mut seen, mut next) = (HashSet::new(), 0);
        while let Some(term) = terms.get(next) {
            let applications = Vec::from_iter(
                atoms(term).filter(|&it| context.pool.is_open_application(it) && seen.insert(it)),
            );
            for application in applications {
                for place in 0..context.pool.arguments(application).len() {
                    terms.push(self.resolve(context.pool.arguments(application)[place], context)?);
                }
            }
            next += 1;
        }
        Ok(terms)
    }

    /// The first open rewrite whose reduct is in one of the terms.
    pub fn rewrite_in(&self, terms: &[Vector]) -> Option<usize> {
        self.open_rewrites
            .iter()
            .position(|(reduct, _)| terms.iter().any(|term| term.get(reduct.0).is_some()))
    }
}
