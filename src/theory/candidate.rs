//! Turns a valuation into a solution, or finds the lemmas that it breaks.
//!
//! The valuation passes every test while different representatives count as different atoms. So it
//! is right if the applications can be built in some order and come out different. Two that come
//! out equal *collide*. That leaves equations true, and may break the other literals.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::context::Context;
use super::lemma::{Checked, Lemma};
use super::ordering::Dependencies;
use super::valuation::Valuation;
use crate::algebra::{Accumulator, Poly, Vector};
use crate::limits::{Limited, Meter, Stop};
use crate::term::{Assignment, Atom, Evaluator, Kind, Node, Pool, Prop, Sum, Test, atoms};

struct Candidate {
    valuation: Valuation,
    dependencies: Dependencies,
    /// The term that each representative application stands for.
    instances: HashMap<Atom, Atom>,
    /// The colliding pairs whose arguments are equal as they stand. The other collisions follow from these.
    collisions: Vec<(Atom, Atom)>,
}

/// The valuation must pass the literals' tests. `block` lists the atoms of their block.
pub(crate) fn judge(
    mut valuation: Valuation,
    literals: &[Prop],
    block: &[Atom],
    context: &mut Context,
) -> Limited<Checked> {
    let Valuation { solved, values } = &mut valuation;
    // Parameters keep applications apart.
    for &unknown in
        solved.unknowns.iter().filter(|&&it| !solved.applications.is_empty() && !solved.is_bound(it))
    {
        values.entry(unknown).or_insert_with(|| Vector::unit(context.pool.fresh(Kind::Parameter).0));
    }
    let dependencies = Dependencies::new(&mut valuation, context)?;
    let order = match dependencies.order(&mut valuation, context)? {
        Ok(order) => order,
        Err(cycle) => return Ok(Err(vec![cycle])),
    };
    let mut candidate =
        Candidate { valuation, dependencies, instances: HashMap::new(), collisions: Vec::new() };
    candidate.build_applications(&order, context)?;
    let model = candidate.model(literals, context)?;

    let (mut evaluator, mut broken) = (Evaluator::new(&model), Vec::new());
    for &literal in literals {
        let is_sure = match context.pool[literal] {
            Node::Test(Test::Zero, _, None) | Node::Span(..) if literal.is_positive() => true,
            Node::Occurs(..) | Node::Span(..) => false,
            _ => candidate.collisions.is_empty(),
        };
        if !is_sure && !evaluator.holds(literal, &mut context.pool, &mut context.meter)? {
            broken.push(literal);
        }
    }
    if broken.is_empty() {
        return Ok(Ok(model));
    }
    let mut lemmas = candidate.explain(&broken, &mut evaluator, block, context)?;
    let present: HashSet<Prop> = literals.iter().copied().collect();
    lemmas.retain(|lemma| !lemma.options.iter().any(|option| present.contains(option)));
    if lemmas.is_empty() { Err(Stop::Fault) } else { Ok(Err(lemmas)) }
}

impl Candidate {
    fn build_applications(&mut self, order: &[Atom], context: &mut Context) -> Limited<()> {
        let Context { pool, meter, .. } = context;
        let mut origins = HashMap::with_capacity(order.len());
        self.instances.reserve(order.len());
        for &application in order {
            let Some(symbol) = pool.symbol(application) else { continue };
            let values = self.dependencies.arguments(application);
            let arguments = values.iter().map(|value| self.instantiate(value, pool, meter));
            let arguments: SmallVec<[Sum; 4]> = arguments.collect::<Limited<_>>()?;
            let instance = pool.apply(symbol, arguments);
            self.instances.insert(application, instance);
            let first = *origins.entry(instance).or_insert(application);
            if first != application && self.dependencies.arguments(first) == values {
                self.collisions.push((first, application));
            }
        }
        Ok(())
    }

    fn model(&mut self, literals: &[Prop], context: &mut Context) -> Limited<Assignment> {
        let Context { pool, meter, .. } = context;
        let mut model = Assignment::with_capacity(self.valuation.solved.unknowns.len());
        for unknown in std::mem::take(&mut self.valuation.solved.unknowns) {
            let value = self.valuation.value(&Vector::unit(unknown.0), pool, meter)?;
            model.insert(unknown, self.instantiate(&value, pool, meter)?);
        }
        for &literal in literals.iter().filter(|literal| literal.is_positive()) {
            if let Node::Boolean(unknown) = pool[literal] {
                model.insert(unknown, pool.truth());
            }
        }
        Ok(model)
    }

    fn instantiate(&self, value: &Vector, pool: &mut Pool, meter: &mut Meter) -> Limited<Sum> {
        let mut sum = Accumulator::default();
        for (index, poly) in value.entries() {
            sum.add(self.instances.get(&Atom(*index)).map_or(*index, |instance| instance.0), poly.clone());
        }
        meter.charge(10 + value.cost())?;
        Ok(pool.sum(sum.finish(meter)?))
    }

    /// Lemmas against the broken literals. Some may be obeyed by a literal that is broken itself, but
    /// not the one about the innermost collision.
    fn explain(
        &mut self,
        broken: &[Prop],
        evaluator: &mut Evaluator<'_>,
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
                    lemmas.push(Lemma::new(vec![literal], vec![!pool.zero(difference)]));
                }
                Node::Occurs(constant, sum) if self.collisions.is_empty() => {
                    let valuation = &mut self.valuation;
                    let lemma = self
                        .dependencies
                        .explain_occurrence(literal, constant, sum, block, valuation, context);
                    return Ok(vec![lemma?]);
                }
                Node::Test(Test::Zero, sum, None) => {
                    let (value, mut origins) =
                        (self.valuation.value(&pool[sum], pool, meter)?, HashMap::new());
                    for (atom, instance) in
                        atoms(&value).filter_map(|it| Some((it, self.instances.get(&it)?)))
                    {
                        let first = *origins.entry(instance).or_insert(atom);
                        pairs.extend((first != atom).then_some((first, atom)));
                    }
                }
                _ => needs_all = true,
            }
        }
        pairs.extend(self.collisions.iter().filter(|_| needs_all));
        pairs.sort_unstable();
        pairs.dedup();
        for pair in pairs {
            lemmas.push(differ_or_merge(pair, context)?);
        }
        Ok(lemmas)
    }
}

/// Two applications of one symbol differ in an argument, or are equal.
fn differ_or_merge((a, b): (Atom, Atom), Context { pool, meter, .. }: &mut Context) -> Limited<Lemma> {
    let mut options = Vec::new();
    for place in 0..pool.arguments(a).len() {
        options.push(!pool.equal(pool.arguments(a)[place], pool.arguments(b)[place], meter)?);
    }
    options.push(pool.same(a, b));
    Ok(Lemma::new(Vec::new(), options))
}
