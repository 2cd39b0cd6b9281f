//! Backs an `unsat` by a certificate.

use hashbrown::HashMap;

use super::answer::Answer;
use super::engine::{Asked, Engine};
use super::error::Error;
use super::graph::{Graph, Op};
use super::handle::Id;
use super::lower::Lowering;
use super::state::Solver;
use super::transcript::Transcript;
use crate::Stop;
use crate::algebra::{Accumulator, Poly};
use crate::limits::{Limited, Meter};
use crate::proof::{Formula, Lines, Lit, Logic, Names, Obstacle, refute};
use crate::term::{Pool, Quoted, Sum};
use crate::theory::Context;

/// The search for a certificate may cost this much, and this many times what the check did.
const EFFORT: u64 = 2_000_000_000;
const EFFORT_FACTOR: u64 = 20;

/// A proof that a check has no solution, with the script that it is about.
///
/// Write both to files, and `acunh-check SCRIPT FILE` checks them with no trust in the solver. A name that the script
/// could not declare, or that two symbols share, gets a suffix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    script: String,
    text: String,
}

impl Certificate {
    /// The declarations, rules, assertions and assumptions of the check, in SMT-LIB.
    pub fn script(&self) -> &str {
        &self.script
    }

    /// The certificate itself.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl Solver {
    /// Proves that the last check, which answered [`Unsat`](crate::Verdict::Unsat), has no solution.
    ///
    /// This is a query of its own, and the check has paid nothing for it. It fails with
    /// [`Error::NoCertificate`] where the solver finds no proof by the rules that the checker knows.
    ///
    /// ```
    /// let mut solver = acunh::Solver::new();
    /// let (x, a) = (solver.unknown("x"), solver.constant("a"));
    /// let hx = solver.h(x)?;
    /// let equation = solver.equal(hx, a)?;
    /// assert_eq!(solver.check_assuming(&[equation])?, acunh::Verdict::Unsat);
    /// let certificate = solver.certificate()?;
    /// assert!(acunh_check::check(certificate.script().as_bytes(), certificate.text().as_bytes()).is_ok());
    /// # Ok::<(), acunh::Error>(())
    /// ```
    pub fn certificate(&mut self) -> Result<Certificate, Error> {
        let transcript = Transcript::new(&self.graph);
        let text = self.certify(1, |id| transcript.name(id).to_owned())?;
        let script = self.with_engine(|engine, asked| transcript.script(asked, engine.as_mut()))?;
        Ok(Certificate { script, text })
    }

    /// The certificate for the check of this number in a script, which has declared each name as it is.
    pub(crate) fn certificate_of_check(&mut self, number: usize) -> Result<String, Error> {
        let names = HashMap::<Id, _>::from_iter(
            self.graph.all_declared().map(|id| (id, self.graph.name(id).clone())),
        );
        self.certify(number, |id| Quoted(&names[&id]).to_string())
    }

    pub(crate) fn is_refuted(&self) -> bool {
        matches!(self.answer, Answer::Core(_))
    }

    fn certify(&mut self, number: usize, name: impl Fn(Id) -> String) -> Result<String, Error> {
        if !self.is_refuted() {
            return Err(Error::NoRefutation);
        }
        let Lines { text, version } =
            self.with_engine(|engine, asked| prove(engine, asked, name))?.map_err(Error::NoCertificate)?;
        Ok(format!("(certificate :version {version} :check {number}{text})\n"))
    }
}

/// Refutes the formulas that the check has needed. If the rules fall short of that, the others may help.
fn prove(
    engine: &mut Engine,
    asked: Asked<'_>,
    name: impl Fn(Id) -> String,
) -> Limited<Result<Lines, Obstacle>> {
    let ((core, effort), count) = (asked.refuted(engine)?, asked.assertions.len() + asked.assumptions.len());
    let formulas = Vec::from_iter(core.iter().map(|&place| asked.formula(place)));
    match prove_of(&formulas, effort, engine, asked, &name)? {
        Err(Obstacle::Deduction | Obstacle::NoRule) if core.len() < count => prove_of(
            &Vec::from_iter((0..count).map(|place| asked.formula(place))),
            effort,
            engine,
            asked,
            &name,
        ),
        lines => Ok(lines),
    }
}

/// Works in a pool of its own. `effort` is what the check took.
fn prove_of(
    formulas: &[Id],
    effort: u64,
    engine: &mut Engine,
    asked: Asked<'_>,
    name: impl Fn(Id) -> String,
) -> Limited<Result<Lines, Obstacle>> {
    let pool = Pool::new(asked.graph.signature.sorts.clone());
    let own = std::mem::replace(&mut engine.context.pool, pool);
    let lines = Meter::budgeted(&mut engine.context, EFFORT + EFFORT_FACTOR * effort, |context| {
        let sorts = ["Term".to_owned()]
            .into_iter()
            .chain(asked.graph.signature.sort_nodes.iter().map(|&id| name(id)));
        let mut names = Names { sorts: sorts.collect(), ..Names::default() };
        let (mut lowering, nodes) = (Lowering::default(), asked.graph.reached(formulas));
        lowering.load_rules(asked.graph, context)?;
        let mut restated =
            Restated { logic: Logic::new(context), terms: HashMap::new(), literals: HashMap::new() };
        nodes.into_iter().try_for_each(|id| restated.add(asked.graph, id, &mut lowering))?;
        names
            .symbols
            .extend(asked.graph.all_declared().filter_map(|id| Some((lowering.get(id)?.atom, name(id)))));
        for &(id, ref rank) in &asked.graph.signature.functions {
            let Op::Function(arity) = asked.graph[id].op else { continue };
            restated.logic.has_public_symbols |= rank.is_public;
            restated.logic.ranks.push(((0..arity).map(|place| rank.argument(place)).collect(), rank.result));
        }
        let assertions = Vec::from_iter(formulas.iter().map(|id| restated.literals[id]));
        refute(restated.logic, &assertions, &names)
    });
    engine.context.pool = own;
    Ok(lines?.unwrap_or(Err(Obstacle::TooHard)))
}

/// The graph's nodes as a certificate has them.
struct Restated<'a> {
    logic: Logic<'a>,
    terms: HashMap<Id, Sum>,
    literals: HashMap<Id, Lit>,
}

impl Restated<'_> {
    /// Its arguments must have been added.
    fn add(&mut self, graph: &Graph, id: Id, lowering: &mut Lowering) -> Limited<()> {
        let (op, arguments, logic) = (graph[id].op, &graph[id].arguments, &mut self.logic);
        let terms = Vec::from_iter(arguments.iter().filter_map(|it| self.terms.get(it).copied()));
        let literals = Vec::from_iter(arguments.iter().filter_map(|it| self.literals.get(it).copied()));
        let Context { pool, meter, .. } = &mut *logic.context;
        meter.charge(20 + 4 * arguments.len())?;
        let term = match op {
            Op::Function(_) => return lowering.lower(graph, id, logic.context).map(drop),
            Op::Unknown | Op::Constant => lowering.lower(graph, id, logic.context)?.sum,
            Op::Apply => {
                let application =
                    pool.apply(lowering.get(arguments[0]).ok_or(Stop::Fault)?.atom, terms.into());
                pool.reduce(application, meter)?
            }
            Op::Sum | Op::Power(_) => {
                let (mut total, factor) =
                    (Accumulator::default(), if let Op::Power(it) = op { it } else { 0 });
                terms
                    .iter()
                    .try_for_each(|&term| total.add_scaled(&Poly::monomial(factor), &pool[term], meter))?;
                let sum = pool.sum(total.finish(meter)?);
                logic.note_summands(&terms);
                sum
            }
            Op::Select => logic.select(literals[0], terms[0], terms[1]),
            _ => {
                let literal = match op {
                    Op::Boolean => {
                        let unknown = lowering.lower(graph, id, logic.context)?.atom;
                        logic.literal(Formula::Boolean(unknown))
                    }
                    _ => formula(op, &terms, &literals, logic)?,
                };
                self.literals.insert(id, literal);
                return Ok(());
            }
        };
        self.terms.insert(id, term);
        Ok(())
    }
}

fn formula(op: Op, terms: &[Sum], literals: &[Lit], logic: &mut Logic<'_>) -> Limited<Lit> {
    Ok(match op {
        Op::Not => !literals[0],
        Op::And => logic.and(literals.iter().copied()),
        Op::Or => !logic.and(literals.iter().map(|&part| !part)),
        Op::Xor => logic.ite(literals[0], !literals[1], literals[1]),
        Op::Ite => logic.ite(literals[0], literals[1], literals[2]),
        Op::Equal => logic.zero(terms[0]),
        Op::AsymEqual => {
            let parts = [logic.zero(terms[0]), logic.irreducible(terms[2])?];
            logic.and(parts)
        }
        Op::Distinct => {
            let pairs = (0..terms.len()).flat_map(|a| (0..a).map(move |b| (terms[a], terms[b])));
            let parts = pairs.map(|(a, b)| Ok(!logic.equation(a, b)?)).collect::<Limited<Vec<_>>>()?;
            logic.and(parts)
        }
        Op::Irreducible => logic.irreducible(terms[0])?,
        Op::Occurs => {
            let constant = logic.context.pool.only_atom(terms[0]).ok_or(Stop::Fault)?;
            logic.literal(Formula::Occurs(constant, terms[1]))
        }
        Op::Span => logic.span(terms[0], terms[1..].iter().copied()),
        Op::Deducible => logic.deducible(terms[0], terms[1..].iter().copied()),
        _ => return Err(Stop::Fault),
    })
}
