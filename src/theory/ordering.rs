//! The ordering constraints: which atoms stand inside which applications.
//!
//! An *edge* leads from a sum to each atom that has a nonzero coefficient in its value, and on
//! from an application to its arguments. A cycle of edges, a path to a forbidden constant and the
//! lack of a path to a required one each give a lemma about edges, which are guesses.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::context::Context;
use super::lemma::Lemma;
use super::reasons::Why;
use super::valuation::Valuation;
use crate::algebra::Vector;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool, Prop, Sum, Test, atoms};

/// The values of the arguments of each representative application.
pub(crate) struct Dependencies(pub HashMap<Atom, SmallVec<[Vector; 2]>>);

/// A sum, and an atom in its value.
pub(crate) type Edge = (Sum, Atom);

impl Dependencies {
    pub(super) fn new(valuation: &mut Valuation, context: &mut Context) -> Limited<Dependencies> {
        let Context { pool, meter, .. } = context;
        let mut arguments = HashMap::with_capacity(valuation.solved.applications.len());
        for place in 0..valuation.solved.applications.len() {
            let application = valuation.solved.applications[place];
            if !valuation.solved.is_bound(application) {
                let values =
                    pool.arguments(application).iter().map(|&sum| valuation.value(&pool[sum], pool, meter));
                arguments.insert(application, values.collect::<Limited<_>>()?);
            }
        }
        Ok(Dependencies(arguments))
    }

    pub fn arguments(&self, application: Atom) -> &[Vector] {
        self.0.get(&application).map_or(&[], |arguments| arguments)
    }

    fn edges<'a>(&'a self, application: Atom, pool: &'a Pool) -> impl Iterator<Item = Edge> + 'a {
        let arguments = pool.arguments(application).iter().zip(self.arguments(application));
        arguments.flat_map(|(&sum, value)| atoms(value).map(move |atom| (sum, atom)))
    }

    /// The applications, each after those inside it, or else the edges of a cycle.
    pub fn order(
        &self,
        applications: &[Atom],
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Result<Vec<Atom>, Vec<Edge>>> {
        let roots = applications.iter().rev().filter(|&atom| self.0.contains_key(atom));
        // `None` ends the visit of the last application on the path.
        let mut pending: Vec<Option<Edge>> = roots.map(|&atom| Some((Sum::ZERO, atom))).collect();
        let (mut order, mut path) = (Vec::with_capacity(self.0.len()), Vec::<Edge>::new());
        let mut is_done = HashMap::with_capacity(self.0.len());
        while let Some(step) = pending.pop() {
            meter.charge(5)?;
            match step.map(|edge| (edge, is_done.get(&edge.1))) {
                None => {
                    let left = path.pop().map(|edge| edge.1);
                    is_done.extend(left.map(|atom| (atom, true)));
                    order.extend(left);
                }
                Some((_, Some(true))) => {}
                Some((edge, Some(false))) => {
                    let cycle =
                        path.iter().rev().take_while(|earlier| earlier.1 != edge.1).copied().chain([edge]);
                    return Ok(Err(cycle.collect()));
                }
                Some((edge, None)) => {
                    is_done.insert(edge.1, false);
                    path.push(edge);
                    pending.push(None);
                    pending.extend(
                        self.edges(edge.1, pool).filter(|edge| self.0.contains_key(&edge.1)).map(Some),
                    );
                }
            }
        }
        Ok(Ok(order))
    }

    /// The edges of a path from a sum, which has this value, to the constant. Empty if there is none.
    pub fn path(
        &self,
        sum: Sum,
        value: &Vector,
        constant: Atom,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Vec<Edge>> {
        let reached = self.reach(sum, value, pool, meter)?;
        let path = std::iter::successors(Some(constant), |atom| reached.get(atom)?.1);
        Ok(path.filter_map(|atom| Some((reached.get(&atom)?.0, atom))).collect())
    }

    /// Each atom that a sum reaches, with the sum it is first seen in and the application around that.
    fn reach(
        &self,
        sum: Sum,
        value: &Vector,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<HashMap<Atom, (Sum, Option<Atom>)>> {
        let mut queue: Vec<Atom> = atoms(value).collect();
        let mut reached: HashMap<_, _> = queue.iter().map(|&atom| (atom, (sum, None))).collect();
        let mut next = 0;
        while let Some(&atom) = queue.get(next) {
            meter.charge(10)?;
            let is_new = |edge: &Edge| reached.try_insert(edge.1, (edge.0, Some(atom))).is_ok();
            queue.extend(self.edges(atom, pool).filter(is_new).map(|edge| edge.1));
            next += 1;
        }
        Ok(reached)
    }

    /// The lemma for a literal about an occurrence that the candidate gets wrong.
    pub(super) fn explain_occurrence(
        &self,
        literal: Prop,
        constant: Atom,
        sum: Sum,
        block: &[Atom],
        valuation: &mut Valuation,
        context: &mut Context,
    ) -> Limited<Lemma> {
        let value = valuation.value(&context.pool[sum], &context.pool, &mut context.meter)?;
        let given = valuation.solved.reasons.given(literal);
        if !literal.is_positive() {
            let path = self.path(sum, &value, constant, &context.pool, &mut context.meter)?;
            return break_path(path, given, valuation, context);
        }
        let reached = self.reach(sum, &value, &context.pool, &mut context.meter)?;
        let (mut sources, mut targets) = (vec![sum], vec![constant]);
        for &application in block.iter().filter(|&&atom| context.pool.symbol(atom).is_some()) {
            match reached.contains_key(&valuation.solved.representative(application, &mut context.meter)?.0) {
                true => sources.extend(context.pool.arguments(application)),
                false => targets.push(application),
            }
        }
        open_path(&sources, &targets, given, valuation, context)
    }
}

/// The lemma that one of the edges is missing. An edge that the equations force is no option.
pub(super) fn break_path(
    edges: Vec<Edge>,
    given: Why,
    valuation: &mut Valuation,
    context: &mut Context,
) -> Limited<Lemma> {
    let Context { pool, meter, .. } = context;
    let (mut whys, mut options) = (vec![given], Vec::new());
    for (sum, atom) in edges {
        let (resolved, why) = valuation.solved.resolve(&pool[sum], meter)?;
        if atoms(&resolved).any(|other| other != atom && pool.may_become(other, atom)) {
            options.push(pool.guess(Test::Zero, sum, atom));
        } else {
            whys.push(why);
        }
    }
    Ok(Lemma::new(valuation.solved.reasons.literals(whys), options))
}

/// The lemma that a new edge leads from a source to a target.
///
/// A solution could also hide the constant in an application that the block does not mention. But
/// a far power of the constant, with a parameter, does all that such an application can, so some
/// solution obeys the lemma. That argument is about this block, and so the lemma is not valid.
fn open_path(
    sources: &[Sum],
    targets: &[Atom],
    given: Why,
    valuation: &mut Valuation,
    context: &mut Context,
) -> Limited<Lemma> {
    let Context { pool, meter, .. } = context;
    let (mut whys, mut options, mut seen) = (vec![given], Vec::new(), HashSet::new());
    let mut may_hide = false;
    for &sum in sources.iter().filter(|&&sum| seen.insert(sum)) {
        let (resolved, why) = valuation.solved.resolve(&pool[sum], meter)?;
        whys.push(why);
        may_hide |= atoms(&resolved).any(|atom| pool.takes_a_value(atom));
        for &target in targets {
            meter.charge(10 + resolved.entries().len())?;
            if atoms(&resolved).any(|atom| pool.may_become(atom, target)) {
                options.push(!pool.guess(Test::Zero, sum, target));
            }
        }
    }
    Ok(Lemma { is_valid: !may_hide, ..Lemma::new(valuation.solved.reasons.literals(whys), options) })
}
