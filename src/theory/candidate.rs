//! Turns a valuation into a solution, or finds the lemmas that it breaks.
//!
//! The valuation passes every test while different representatives count as different atoms. So it
//! is right if the applications can be built in some order and come out different. Two that come
//! out equal *collide*. That leaves equations true, and may break the other literals.

use hashbrown::{HashMap, HashSet};

use super::atom_sorts::AtomSorts;
use super::context::Context;
use super::instances::Instances;
use super::lemma::{Checked, Lemma};
use super::ordering::break_path;
use super::reasons::Why;
use super::redexes;
use super::valuation::Valuation;
use crate::algebra::{Accumulator, Poly, Vector};
use crate::limits::{Limited, Stop};
use crate::term::{Atom, Evaluator, Inference, Kind, Node, Pool, Prop, Test, atoms};

struct Candidate {
    valuation: Valuation,
    instances: Instances,
    /// The colliding pairs whose arguments are equal as they stand. The other collisions follow from these.
    collisions: Vec<(Atom, Atom)>,
}

/// Which collisions get a lemma when a candidate fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Collisions {
    /// Those that break a literal.
    Harmful,
    All,
}

/// The valuation must pass the literals' tests. `block` lists the atoms of their block.
pub(super) fn judge(
    mut valuation: Valuation,
    sorts: &AtomSorts,
    literals: &[Prop],
    block: &[Atom],
    reported: Collisions,
    context: &mut Context,
) -> Limited<Checked> {
    let Valuation { solved, values } = &mut valuation;
    // Parameters keep applications apart.
    for &unknown in
        solved.unknowns.iter().filter(|&&it| !solved.applications.is_empty() && !solved.is_bound(it))
    {
        values.entry(unknown).or_insert_with(|| Vector::unit(context.pool.fresh(Kind::Parameter).0));
    }
    let instances = match Instances::new(&mut valuation, sorts, context)? {
        Ok(instances) => instances,
        Err(cycle) => {
            return Ok(Err(vec![break_path(
                Inference::Cycle,
                cycle,
                Why::default(),
                &mut valuation,
                context,
            )?]));
        }
    };
    let mut model = instances.assignment(&mut valuation, context)?;
    for &literal in literals.iter().filter(|literal| literal.is_positive()) {
        if let Node::Boolean(unknown) = context.pool[literal] {
            model.insert(unknown, context.pool.truth());
        }
    }
    let mut candidate = Candidate { collisions: collisions(&instances, &context.pool), valuation, instances };

    let (mut evaluator, mut broken) = (Evaluator::new(&model), Vec::new());
    for &literal in literals {
        let is_sure = match context.pool[literal] {
            Node::Test(Test::Zero, _, None) | Node::Span(..) if literal.is_positive() => true,
            Node::Deducible(..) | Node::Step(..) => true,
            Node::Occurs(..) | Node::Span(..) | Node::Within(..) => false,
            _ => candidate.collisions.is_empty(),
        };
        if !is_sure && !evaluator.holds(literal, &mut context.pool, &mut context.meter)? {
            broken.push(literal);
        }
    }
    log::trace!("the candidate breaks {}", context.pool.trace(&broken));
    let mut lemmas = match broken.is_empty() {
        true => redexes::lemmas(&mut candidate.valuation.solved, &model, &mut evaluator, context)?,
        false => candidate.explain(&broken, &mut evaluator, sorts, block, context)?,
    };
    if broken.is_empty() && lemmas.is_empty() {
        return Ok(Ok(model));
    }
    for &pair in candidate.collisions.iter().filter(|_| reported == Collisions::All) {
        let lemma = differ_or_merge(pair, &mut evaluator, context)?;
        lemmas.extend(lemmas.iter().all(|it| it.options != lemma.options).then_some(lemma));
    }
    let present: HashSet<Prop> = literals.iter().copied().collect();
    lemmas.retain(|lemma| !lemma.options.iter().any(|option| present.contains(option)));
    if lemmas.is_empty() { Err(Stop::Fault) } else { Ok(Err(lemmas)) }
}

fn collisions(instances: &Instances, pool: &Pool) -> Vec<(Atom, Atom)> {
    let (mut origins, mut collisions) = (HashMap::with_capacity(instances.order.len()), Vec::new());
    for &application in &instances.order {
        let first = *origins.entry(instances.atom(application)).or_insert(application);
        let [theirs, ours] = [first, application].map(|it| instances.dependencies.arguments(it));
        if first != application && (theirs == ours || (pool.commutes(first) && theirs.iter().rev().eq(ours)))
        {
            collisions.push((first, application));
        }
    }
    collisions
}

impl Candidate {
    /// Lemmas against the broken literals. Some may be obeyed by a literal that is broken itself, but
    /// not the one about the innermost collision.
    fn explain(
        &mut self,
        broken: &[Prop],
        evaluator: &mut Evaluator<'_>,
        sorts: &AtomSorts,
        block: &[Atom],
        context: &mut Context,
    ) -> Limited<Vec<Lemma>> {
        let (mut lemmas, mut pairs, mut needs_all) = (Vec::new(), Vec::new(), false);
        for &literal in broken {
            let Context { pool, meter, .. } = context;
            match pool[literal].clone() {
                Node::Span(target, generators) => {
                    let recipe = evaluator.recipe(target, &generators, pool, meter)?.ok_or(Stop::Fault)?;
                    let mut sum = Accumulator::default();
                    for part in recipe.iter().map(|&place| generators[place as usize]).chain([target]) {
                        sum.add_scaled(&Poly::one(), &pool[part], meter)?;
                    }
                    let difference = pool.sum(sum.finish(meter)?);
                    lemmas.push(Lemma::new(Inference::Recipe, vec![literal], vec![!pool.zero(difference)]));
                }
                Node::Occurs(constant, sum, _) if self.collisions.is_empty() => {
                    let valuation = &mut self.valuation;
                    let lemma = self
                        .instances
                        .dependencies
                        .explain_occurrence(literal, constant, sum, block, valuation, context);
                    return Ok(vec![lemma?]);
                }
                Node::Test(Test::Zero, sum, None) => {
                    let (value, mut origins) =
                        (self.valuation.value(&pool[sum], pool, meter)?, HashMap::new());
                    for (atom, instance) in
                        atoms(&value).filter_map(|it| Some((it, self.instances.atoms.get(&it)?)))
                    {
                        let first = *origins.entry(instance).or_insert(atom);
                        pairs.extend((first != atom).then_some((first, atom)));
                    }
                }
                Node::Within(sum, sort) => {
                    let before = lemmas.len();
                    for atom in atoms(&self.valuation.value(&pool[sum], pool, meter)?) {
                        let (instance, lone) = (self.instances.atom(atom), pool.lone(atom));
                        let is_inside = pool.within(lone, sort);
                        if literal.is_positive() && !pool.sorts().is_below(pool.sort(instance), sort) {
                            lemmas.push(Lemma::new(
                                Inference::Summand,
                                vec![literal],
                                vec![is_inside, pool.guess(Test::Zero, sum, atom)],
                            ));
                        } else if !literal.is_positive() && sorts.has_sort(atom, sort, pool).is_none() {
                            lemmas.push(Lemma::new(
                                Inference::Decision,
                                Vec::new(),
                                vec![!is_inside, is_inside],
                            ));
                        }
                    }
                    needs_all |= lemmas.len() == before;
                }
                _ => needs_all = true,
            }
        }
        pairs.extend(self.collisions.iter().filter(|_| needs_all));
        pairs.sort_unstable();
        pairs.dedup();
        for pair in pairs {
            lemmas.push(differ_or_merge(pair, evaluator, context)?);
        }
        Ok(lemmas)
    }
}

/// Two applications that collide differ in one of the pairs of arguments that are equal now, or are equal.
fn differ_or_merge(
    (a, b): (Atom, Atom),
    evaluator: &mut Evaluator<'_>,
    context: &mut Context,
) -> Limited<Lemma> {
    let Context { pool, meter, .. } = context;
    let is_crossed = pool.commutes(a) && {
        let firsts = pool.equal(pool.arguments(a)[0], pool.arguments(b)[0], meter)?;
        !evaluator.holds(firsts, pool, meter)?
    };
    let mut options = Vec::new();
    for (ours, theirs) in Vec::from_iter(pool.argument_pairs(a, b, is_crossed)) {
        options.push(!pool.equal(ours, theirs, meter)?);
    }
    options.push(pool.same(a, b));
    Ok(Lemma::new(Inference::Congruence, Vec::new(), options))
}
