//! A case that needs no more splitting, and the making and checking of its members.

use std::sync::Arc;

use hashbrown::HashMap;

use super::case::Case;
use super::count::Size;
use super::family::{Family, Words};
use super::problem::Block;
use super::system::System;
use super::words::WordCache;
use crate::algebra::{Accumulator, Vector};
use crate::limits::{Limited, Stop};
use crate::term::{Assignment, Atom, Evaluator, Kind, Prop, Sum, atoms};
use crate::theory::{AtomSorts, Context, Instances, SolvedForm, Valuation, Values};

/// A unifier of a block, which has passed the evaluator.
pub(super) struct Member {
    /// Of the visible unknowns, in their order.
    pub values: Vec<Sum>,
    /// With the hidden unknowns, as the visible ones determine them.
    pub assignment: Assignment,
    /// What it was made from.
    pub words: Words,
}

/// What the members of a case share.
pub(super) struct Template {
    /// Each open reduct is bound to its application, and each unknown that is left and no coordinate has a parameter.
    pub valuation: Valuation,
    sorts: AtomSorts,
    truths: Assignment,
    /// The applications that the case takes to be no redexes.
    normal: Vec<Atom>,
    has_open_rewrites: bool,
}

pub(super) struct Leaf {
    /// The equations of the case. Every member is their most general solution, or an instance of it.
    pub equations: Vec<Prop>,
    /// Those that have been made so far.
    pub members: Vec<Member>,
    /// `None` if that most general solution is the only member.
    pub linear: Option<Box<LinearLeaf>>,
}

pub(super) struct LinearLeaf {
    pub case: Arc<Case>,
    pub template: Template,
    pub family: Family,
    /// `None` if it is finite, and has not been counted.
    pub size: Option<Size>,
    /// Whether each choice of words gives a solution. Otherwise a collision or a redex may spoil some. Both stay in
    /// every instance, so a spoilt member covers no solution of this case.
    pub is_exact: bool,
    /// Whether one member may cover another, because they differ in a coordinate that the answer does not show.
    pub may_repeat: bool,
    pub is_exhausted: bool,
}

impl Template {
    pub fn new(
        case: &Case,
        mut solved: SolvedForm,
        sorts: AtomSorts,
        is_coordinate: impl Fn(Atom) -> bool,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Template> {
        let is_normal =
            |&it: &Atom| !pool.rules(it).is_empty() && !pool.is_ground_atom(it) && !solved.is_bound(it);
        let normal = Vec::from_iter(solved.applications.iter().copied().filter(is_normal));
        for (reduct, application) in
            case.open_rewrites.iter().filter_map(|it| Some((it.0, pool.reduced(it.0)?)))
        {
            if !solved.is_bound(reduct) {
                solved.take_in([application].into_iter(), pool, meter)?;
                solved.bind(reduct, Vector::unit(application.0), Default::default());
            }
        }
        let free = solved.unknowns.iter().filter(|&&it| !solved.is_bound(it) && !is_coordinate(it));
        let values = free
            .map(|&it| (it, Vector::unit(pool.fresh_of_sort(Kind::Parameter, pool.sort(it)).0)))
            .collect();
        let (truths, has_open_rewrites) = (case.truths.clone(), !case.open_rewrites.is_empty());
        Ok(Template { valuation: Valuation { solved, values }, sorts, truths, normal, has_open_rewrites })
    }

    /// Whether a member could make a redex of an application that the case takes to be normal. A rule is harmless
    /// if it needs an argument to be an application of a symbol which neither that argument nor any word has.
    pub fn risks_a_redex(
        &mut self,
        system: &System<'_>,
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<bool> {
        for &application in &self.normal {
            'rules: for rule in pool.rules(application) {
                for (pattern, argument) in pool.argument_pairs(rule.left, application, false) {
                    let Some(symbol) = pool.only_atom(pattern).and_then(|it| pool.symbol(it)) else {
                        continue;
                    };
                    let (term, _) = self.valuation.solved.resolve(&pool[argument], meter)?;
                    let words =
                        system.clusters_in(&term).flat_map(|cluster| system.named[cluster].iter().copied());
                    if !words.chain(atoms(&term)).any(|atom| pool.head(atom) == symbol) {
                        continue 'rules;
                    }
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn into_parts(self) -> (SolvedForm, AtomSorts) {
        (self.valuation.solved, self.sorts)
    }

    /// The member with these words and generators, if it is a solution of the block.
    pub fn member(
        &mut self,
        words: Words,
        generators: &Words,
        block: &Block,
        context: &mut Context,
    ) -> Limited<Option<Member>> {
        let coordinates = values(words.iter().chain(generators), context)?;
        let added = Vec::from_iter(coordinates.keys().copied());
        self.valuation.values.extend(coordinates);
        let assignment = self.assignment(context);
        added.iter().for_each(|coordinate| drop(self.valuation.values.remove(coordinate)));
        let Some(mut assignment) = assignment? else { return Ok(None) };

        let Context { pool, meter, .. } = context;
        if pool.has_sorts()
            && !assignment.iter().all(|(&unknown, &value)| pool.has_sort(value, pool.sort(unknown)))
        {
            return Ok(None);
        }
        if self.has_open_rewrites {
            let terms = Vec::from_iter(block.unknowns.iter().map(|unknown| assignment[unknown]));
            assignment.extend(block.unknowns.iter().copied().zip(pool.normalise(&terms, meter)?));
        }
        if pool.has_rules() {
            pool.evaluate_reducts(&block.unknowns, &mut assignment, meter)?;
        }
        for (twin, unknown) in &block.twins {
            assignment.insert(*twin, assignment[unknown]);
        }
        assignment.extend(&self.truths);
        let mut evaluator = Evaluator::new(&assignment);
        for &fact in block.facts.iter().filter(|&fact| !block.implicit.contains_key(fact)) {
            if !evaluator.holds(fact, pool, meter)? {
                return Ok(None);
            }
        }
        Ok(Some(Member {
            values: block.visible.iter().map(|unknown| assignment[unknown]).collect(),
            assignment,
            words,
        }))
    }

    /// Gives `None` if an application would stand inside itself, or a normal one would be a redex.
    fn assignment(&mut self, context: &mut Context) -> Limited<Option<Assignment>> {
        let Ok(instances) = Instances::new(&mut self.valuation, &self.sorts, context)? else {
            return Ok(None);
        };
        if self.normal.iter().any(|&it| context.pool.matching_rule(instances.atom(it)).is_some()) {
            return Ok(None);
        }
        instances.assignment(&mut self.valuation, context).map(Some)
    }
}

/// The values of the coordinates, from each atom's coefficients in them.
fn values<'a>(words: impl Iterator<Item = &'a (Atom, Vector)>, context: &mut Context) -> Limited<Values> {
    let mut sums = HashMap::<Atom, Accumulator>::new();
    for (atom, word) in words {
        word.entries()
            .iter()
            .for_each(|(unknown, poly)| sums.entry(Atom(*unknown)).or_default().add(atom.0, poly.clone()));
    }
    sums.into_iter().map(|(unknown, sum)| Ok((unknown, sum.finish(&mut context.meter)?))).collect()
}

impl LinearLeaf {
    /// The member with these words. In an exact family, one that is no solution is a fault.
    pub fn member(&mut self, words: Words, block: &Block, context: &mut Context) -> Limited<Option<Member>> {
        let member = self.template.member(words, &self.family.parameters.generators, block, context)?;
        if member.is_none() && self.is_exact { Err(Stop::Fault) } else { Ok(member) }
    }
}

impl Leaf {
    /// Makes one more member, unless none is left. An endless family may have few solutions among its members, so
    /// after `most_spoilt` others in a row this fails with [`Stop::Effort`]. After an error no member is lost: the
    /// family moves on only once its words are made into one, or found to be spoilt.
    pub fn grow(
        &mut self,
        most_spoilt: usize,
        block: &Block,
        cache: &mut WordCache,
        context: &mut Context,
    ) -> Limited<bool> {
        let Some(linear) = self.linear.as_deref_mut().filter(|linear| !linear.is_exhausted) else {
            return Ok(false);
        };
        for _ in 0..=most_spoilt {
            let Some(words) = linear.family.peek(cache, context)? else {
                linear.is_exhausted = true;
                return Ok(false);
            };
            let member = linear.member(words, block, context)?;
            linear.family.advance();
            if let Some(member) = member {
                self.members.push(member);
                return Ok(true);
            }
        }
        Err(Stop::Effort)
    }

    pub fn exceeds(&self, count: usize) -> bool {
        self.linear.as_ref().is_some_and(|linear| linear.size.as_ref().is_none_or(|it| it.exceeds(count)))
    }

    pub fn is_infinite(&self) -> bool {
        self.linear.as_ref().is_some_and(|linear| linear.size == Some(Size::Infinite))
    }
}
