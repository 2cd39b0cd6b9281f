//! How the attacker makes a term in a model: the moves of a saturation, as steps that stand alone.

mod print;

use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;

use super::engine::{Engine, Tidied};
use super::error::{Error, MAX_DERIVATION_SIZE};
use super::export::{export, named};
use super::graph::Graph;
use super::handle::{Function, Term};
use super::state::Solver;
use super::value::Value;
use crate::Stop;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Move, Pool, Saturation, SortId, Sum};
use crate::theory::Context;

/// One step of the attacker. Its *premises* are the places of earlier steps.
///
/// The types of parameters and symbols differ only in the module [`expression`](crate::expression).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step<Parameter = Value, Symbol = Function> {
    /// The known term at this place, from 0.
    Known(usize),
    /// A fresh value of the attacker's own, which is a parameter of the model.
    Parameter(Parameter),
    /// The XOR of the premises. With none it is 0.
    Sum(Vec<usize>),
    /// A power of h.
    Power {
        /// How many times h is applied.
        power: usize,
        /// What it is applied to.
        premise: usize,
    },
    /// The t for which p(h)·t is the premise.
    Divide {
        /// The powers of h that add up to p, rising.
        powers: Vec<usize>,
        /// What is divided.
        premise: usize,
    },
    /// A public symbol, applied to the premises. The rules then rewrite the result.
    Apply(Symbol, Vec<usize>),
}

impl<Parameter, Symbol> Step<Parameter, Symbol> {
    /// The places of the steps whose results it uses.
    pub fn premises(&self) -> &[usize] {
        match self {
            Step::Known(_) | Step::Parameter(_) => &[],
            Step::Sum(premises) | Step::Apply(_, premises) => premises,
            Step::Power { premise, .. } | Step::Divide { premise, .. } => std::slice::from_ref(premise),
        }
    }

    pub(super) fn map<P, S>(
        self,
        parameter: impl FnOnce(Parameter) -> Limited<P>,
        symbol: impl FnOnce(Symbol) -> Limited<S>,
    ) -> Limited<Step<P, S>> {
        Ok(match self {
            Step::Known(place) => Step::Known(place),
            Step::Parameter(it) => Step::Parameter(parameter(it)?),
            Step::Sum(premises) => Step::Sum(premises),
            Step::Power { power, premise } => Step::Power { power, premise },
            Step::Divide { powers, premise } => Step::Divide { powers, premise },
            Step::Apply(it, premises) => Step::Apply(symbol(it)?, premises),
        })
    }
}

/// The steps by which the attacker makes a term. It outlives the solver.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub(super) steps: Vec<Step>,
    names: HashMap<Function, Arc<str>>,
    homomorphism: Arc<str>,
}

impl Derivation {
    /// Each step once, after its premises. The last one makes the target, and each other one is needed for that.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }
}

impl Solver {
    /// How the attacker makes the target's value from the values of the known terms, in the model of the last
    /// check. It is `None` if the target is not [deducible](Solver::deducible) there.
    ///
    /// ```
    /// use acunh::{Solver, Sort, Verdict};
    ///
    /// let mut solver = Solver::new();
    /// let hash = solver.public_function("hash", &[Sort::TERM], Sort::TERM)?;
    /// let (nonce, secret) = (solver.constant("nonce"), solver.constant("secret"));
    /// let pad = solver.apply(hash, &[nonce])?;
    /// let sent = solver.sum(&[pad, secret])?;
    /// let leaks = solver.deducible(secret, &[nonce, sent])?;
    /// assert_eq!(solver.check_assuming(&[leaks])?, Verdict::Sat);
    ///
    /// let derivation = solver.derivation(secret, &[nonce, sent])?.unwrap();
    /// assert_eq!(derivation.display(&["nonce", "sent"])?.to_string(), "(+ sent (hash nonce))");
    /// assert!(solver.derivation(secret, &[sent])?.is_none());
    /// # Ok::<(), acunh::Error>(())
    /// ```
    pub fn derivation(&mut self, target: Term, known: &[Term]) -> Result<Option<Derivation>, Error> {
        self.graph.require_decidable_attacker()?;
        self.evaluate([target].iter().chain(known).map(|term| term.0), |sums, _, engine, graph, tidied| {
            let Context { pool, meter, .. } = &mut engine.context;
            let Some(moves) = moves(sums[0], &sums[1..], pool, meter)? else { return Ok(Ok(None)) };
            let Some(steps) = steps(&moves, tidied.numbering.atoms(), pool, meter)? else {
                return Ok(Err(Error::DerivationTooLarge));
            };
            Ok(Ok(Some(exported(steps, engine, graph, tidied)?)))
        })?
    }
}

/// The last move makes the target. Others may be needless.
fn moves(target: Sum, known: &[Sum], pool: &mut Pool, meter: &mut Meter) -> Limited<Option<Vec<Move>>> {
    if let Some(place) = known.iter().position(|&term| term == target && term != Sum::ZERO) {
        return Ok(Some(vec![Move::Given(place)]));
    }
    let copy = |&term: &Sum| meter.charge(pool[term].cost()).map(|()| pool[term].clone());
    let given: Vec<_> = known.iter().map(copy).collect::<Limited<_>>()?;
    let mut saturation = Saturation::new(&given, pool, meter)?;
    let last = saturation.derive(&pool[target].clone(), pool, meter)?;
    Ok(last.map(|last| {
        saturation.moves.truncate(last + 1);
        saturation.moves
    }))
}

/// Which moves the last one rests on, or `None` if they are too large.
fn needed(moves: &[Move]) -> Option<Vec<bool>> {
    let (mut needed, mut size) = (vec![false; moves.len()], 0);
    needed[moves.len() - 1] = true;
    for (place, made) in moves.iter().enumerate().rev() {
        match made {
            _ if !needed[place] => {}
            Move::Combine(parts, divisor) => {
                size += parts.iter().map(|part| part.1.weight()).sum::<usize>() + divisor.weight() - 1;
                parts.iter().for_each(|part| needed[part.0] = true);
            }
            Move::Apply(_, parts) => {
                size += parts.len();
                parts.iter().for_each(|&part| needed[part] = true);
            }
            Move::Given(_) | Move::Parameter(_) | Move::Any(_) => {}
        }
    }
    (size <= MAX_DERIVATION_SIZE).then_some(needed)
}

type Steps = IndexSet<Step<Sum, Atom>, DefaultHashBuilder>;

/// The steps for the last move, or `None` if they are too large. It uses the model's parameters where it can.
fn steps(
    moves: &[Move],
    mut parameters: Vec<Atom>,
    pool: &mut Pool,
    meter: &mut Meter,
) -> Limited<Option<Steps>> {
    let Some(needed) = needed(moves) else { return Ok(None) };
    let (mut steps, mut places) = (Steps::default(), vec![0; moves.len()]);
    let mut add = |step| meter.charge(16).map(|()| steps.insert_full(step).0);
    for (place, made) in moves.iter().enumerate().filter(|it| needed[it.0]) {
        places[place] = match made {
            Move::Given(known) => add(Step::Known(*known))?,
            Move::Parameter(parameter) => add(Step::Parameter(pool.lone(*parameter)))?,
            Move::Any(sort) if pool.sorts().holds_zero(*sort) => add(Step::Sum(Vec::new()))?,
            Move::Any(sort) => add(Step::Parameter(any_parameter(*sort, &mut parameters, pool)))?,
            Move::Apply(symbol, parts) => {
                add(Step::Apply(*symbol, parts.iter().map(|&part| places[part]).collect()))?
            }
            Move::Combine(parts, divisor) => {
                let mut summands = Vec::new();
                for (part, factor) in parts {
                    for (power, premise) in factor.powers().map(|power| (power, places[*part])) {
                        summands.push(if power == 0 {
                            premise
                        } else {
                            add(Step::Power { power, premise })?
                        });
                    }
                }
                let premise = if let [only] = summands[..] { only } else { add(Step::Sum(summands))? };
                match divisor.is_one() {
                    true => premise,
                    false => add(Step::Divide { powers: divisor.powers().collect(), premise })?,
                }
            }
        };
    }
    Ok(Some(steps))
}

fn any_parameter(sort: SortId, parameters: &mut Vec<Atom>, pool: &mut Pool) -> Sum {
    if let Some(&atom) = parameters.iter().find(|&&atom| pool.sorts().is_below(pool.sort(atom), sort)) {
        return pool.lone(atom);
    }
    let parameter = pool.parameter(sort);
    parameters.extend(pool.only_atom(parameter));
    parameter
}

fn exported(steps: Steps, engine: &mut Engine, graph: &Graph, tidied: &mut Tidied) -> Limited<Derivation> {
    let Engine { lowering, context, .. } = engine;
    let parameter = |step: &Step<Sum, Atom>| if let Step::Parameter(it) = step { Some(*it) } else { None };
    let parameters = Vec::from_iter(steps.iter().filter_map(parameter));
    tidied.numbering.extend(&parameters, graph, lowering, context)?;
    let mut values = export(&parameters, &tidied.numbering, graph, lowering, context)?.into_iter();
    let mut names = HashMap::new();
    let mut function = |symbol| {
        let id = named(symbol, lowering, &context.pool).ok_or(Stop::Fault)?;
        names.insert(Function(graph.handle(id)), graph.name(id).clone());
        Ok(Function(graph.handle(id)))
    };
    let steps = steps.into_iter().map(|step| step.map(|_| values.next().ok_or(Stop::Fault), &mut function));
    let steps = steps.collect::<Limited<_>>()?;
    let homomorphism = graph.signature.homomorphism.as_ref().map_or("h".into(), |entry| entry.1.clone());
    Ok(Derivation { steps, names, homomorphism })
}
