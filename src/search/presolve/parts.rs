//! Recognises a span that is spelled as a sum of optional parts.
//!
//! A *part* is an unknown u with the fact that it is 0 or else g. That may be an `or`, an `ite` whose
//! Boolean stands nowhere else, or a span. If some parts have the same coefficient in every other term,
//! then only their sum matters, and it ranges over the span of all their generators. So the first
//! part takes that span, and the others become 0. In a model, the generators that make up the first one's value
//! are given back to the parts that they came from.

use hashbrown::{HashMap, HashSet};
use smallvec::{SmallVec, smallvec};

use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter, Stop};
use crate::search::disjunction::Disjunction;
use crate::term::{Assignment, Atom, Contents, Evaluator, Inference, Node, Pool, Prop, Sum, Test, atoms};
use crate::theory::Context;

struct Part {
    unknown: Atom,
    generators: SmallVec<[Sum; 1]>,
    /// The Boolean literal that holds where the part is its generator.
    switch: Option<Prop>,
}

/// Parts of which only the sum matters.
pub(super) struct SumOfParts(Vec<Part>);

/// Replaces the facts about parts by a span for each sum of them. `contents` has all atoms of the facts.
pub(super) fn merge(
    facts: &mut Vec<Prop>,
    disjunctions: &[Disjunction],
    contents: &Contents,
    context: &mut Context,
) -> Limited<Vec<SumOfParts>> {
    let parts = take_parts(facts, disjunctions, &mut context.pool, &mut context.meter)?;
    if parts.is_empty() {
        return Ok(Vec::new());
    }
    let sums = group(parts, facts, &contents.atoms, &context.pool, &mut context.meter)?;
    let mut zeros = Assignment::new();
    for SumOfParts(parts) in &sums {
        let pool = &mut context.pool;
        assert!(parts.len() == 1 || parts.iter().all(|part| !pool.is_reduct(part.unknown)));
        let target = pool.lone(parts[0].unknown);
        let span = pool.span(target, parts.iter().flat_map(|part| part.generators.iter().copied()));
        facts.push(context.implied(Inference::Inclusion, span));
        zeros.extend(parts[1..].iter().map(|part| (part.unknown, Sum::ZERO)));
    }
    if !zeros.is_empty() {
        *facts = context.pool.substitute(facts, &zeros, &mut context.meter)?;
    }
    Ok(sums)
}

/// Gives each part its share of the first one's value, and each switch its truth.
pub(super) fn distribute(sums: &[SumOfParts], model: &mut Assignment, context: &mut Context) -> Limited<()> {
    let Context { pool, meter, .. } = context;
    let (mut evaluator, mut shares) = (Evaluator::new(model), Vec::new());
    for SumOfParts(parts) in sums.iter().filter(|sum| sum.0.len() > 1 || sum.0[0].switch.is_some()) {
        let generators = Vec::from_iter(parts.iter().flat_map(|part| part.generators.iter().copied()));
        let target = pool.lone(parts[0].unknown);
        let recipe = evaluator.recipe(target, &generators, pool, meter)?.ok_or(Stop::Fault)?;
        let mut places = 0..;
        for part in parts {
            let mut share = Vector::default();
            for (&generator, place) in part.generators.iter().zip(&mut places) {
                if recipe.binary_search(&place).is_ok() {
                    share.add_scaled(&Poly::one(), &evaluator.value(generator, pool, meter)?, meter)?;
                }
            }
            if let Some(switch) = part.switch
                && let Node::Boolean(unknown) = pool[switch]
            {
                shares.push((
                    unknown,
                    if share.is_zero() == switch.is_positive() { Sum::ZERO } else { pool.truth() },
                ));
            }
            shares.push((part.unknown, pool.sum(share)));
        }
    }
    model.extend(shares);
    Ok(())
}

/// Gives the first part of each sum the total of them all.
#[cfg(test)]
pub(super) fn gather(sums: &[SumOfParts], model: &mut Assignment, context: &mut Context) -> Limited<()> {
    for SumOfParts(parts) in sums {
        let mut values = parts.iter().filter_map(|part| model.remove(&part.unknown));
        let total = values.try_fold(Sum::ZERO, |a, b| context.pool.add(a, b, &mut context.meter))?;
        model.insert(parts[0].unknown, total);
    }
    Ok(())
}

/// Finds the parts, and removes their facts.
fn take_parts(
    facts: &mut Vec<Prop>,
    disjunctions: &[Disjunction],
    pool: &mut Pool,
    meter: &mut Meter,
) -> Limited<Vec<Part>> {
    let uses = if disjunctions.iter().any(|it| it.condition.is_some()) {
        uses(facts, pool, meter)?
    } else {
        HashMap::new()
    };
    let (mut parts, mut unknowns, mut taken) = (Vec::new(), HashSet::new(), HashSet::<Prop>::new());
    for disjunction in disjunctions {
        let Some(sums) = disjunction.equations(pool) else { continue };
        let is_private = |condition: Prop| {
            matches!(pool[condition], Node::Boolean(_))
                && uses[&condition.positive()] == 2
                && disjunction.facts.iter().all(|fact| uses[&fact.positive()] == 1)
        };
        let zero_option = |place: usize| {
            let unknown = lone_unknown(sums[place], pool)?;
            pool[sums[1 - place]].get(unknown.0).is_some_and(Poly::is_one).then_some((place, unknown))
        };
        if let Some((place, unknown)) = (0..2).find_map(zero_option)
            && disjunction.condition.is_none_or(is_private)
            && unknowns.insert(unknown)
        {
            let switch = disjunction.condition.map(|condition| condition.signed(place == 1));
            parts.push(Part { unknown, generators: smallvec![pool.add(sums[0], sums[1], meter)?], switch });
            taken.extend(&disjunction.facts);
        }
    }
    for &fact in facts.iter().filter(|fact| fact.is_positive()) {
        if let Node::Span(target, generators) = &pool[fact]
            && let Some(unknown) = lone_unknown(*target, pool).filter(|&unknown| unknowns.insert(unknown))
        {
            parts.push(Part { unknown, generators: generators[..].into(), switch: None });
            taken.insert(fact);
        }
    }
    facts.retain(|fact| !taken.contains(fact));
    Ok(parts)
}

fn lone_unknown(sum: Sum, pool: &Pool) -> Option<Atom> {
    pool.only_atom(sum).filter(|&atom| pool.is_unknown(atom))
}

/// How often each unsigned formula is a fact or an operand.
fn uses(facts: &[Prop], pool: &Pool, meter: &mut Meter) -> Limited<HashMap<Prop, u32>> {
    let (mut uses, mut pending) = (HashMap::with_capacity(3 * facts.len()), facts.to_vec());
    while let Some(prop) = pending.pop() {
        meter.charge(3)?;
        let count = uses.entry(prop.positive()).or_insert(0);
        pending.extend(pool[prop].parts().iter().filter(|_| *count == 0));
        *count += 1;
    }
    Ok(uses)
}

/// Groups the parts by partition refinement: each term parts those whose coefficients in it differ.
fn group(
    parts: Vec<Part>,
    others: &[Prop],
    block: &[Atom],
    pool: &Pool,
    meter: &mut Meter,
) -> Limited<Vec<SumOfParts>> {
    let predicates = pool.predicates(others, meter)?;
    let mut terms = Vec::from_iter(predicates.iter().flat_map(|&predicate| pool[predicate].sums()));
    // The theory check knows what a reduct stands for, even where no fact of the block says so.
    let behind = pool.atoms_behind(block.iter().copied(), meter)?;
    terms.extend(behind.iter().flat_map(|&atom| pool.arguments(pool.reduced(atom).unwrap_or(atom))));
    terms.extend(parts.iter().flat_map(|part| &part.generators));
    terms.sort_unstable();
    terms.dedup();

    let mut cells: HashMap<Atom, usize> = parts.iter().map(|part| (part.unknown, 0)).collect();
    let (mut fresh, mut refined) = (1.., HashMap::new());
    for term in terms {
        meter.charge(2 + 2 * pool[term].entries().len())?;
        refined.clear();
        for (index, factor) in pool[term].entries() {
            if let Some(cell) = cells.get_mut(&Atom(*index)) {
                *cell = *refined.entry((*cell, factor)).or_insert_with(|| fresh.next().unwrap_or_default());
            }
        }
    }
    // So a reduct must keep its meaning.
    cells.extend(behind.into_iter().filter(|&atom| pool.is_reduct(atom)).zip(&mut fresh));
    // Disjointness looks at each summand alone.
    for &predicate in &predicates {
        if let Node::Test(Test::Disjoint, sum, _) = pool[predicate] {
            cells.extend(atoms(&pool[sum]).zip(&mut fresh));
        }
    }
    let (mut sums, mut places) = (Vec::<SumOfParts>::new(), HashMap::new());
    for part in parts {
        let place = *places.entry(cells[&part.unknown]).or_insert(sums.len());
        sums.resize_with(sums.len().max(place + 1), || SumOfParts(Vec::new()));
        sums[place].0.push(part);
    }
    Ok(sums)
}
