//! Hands the assertions, with both sides of each equation, to the solution automaton.

use hashbrown::HashSet;

use super::error::Error;
use super::graph::{Graph, Op};
use super::handle::Id;
use super::problem::{Workspace, first_refused};
use super::state::Solver;
use crate::Stop;
use crate::algebra::Vector;
use crate::drawing::{Declared, Excess, Halt, MAX_WRITTEN, Relation, Requirement, SolutionAutomaton};
use crate::term::{Atom, atoms};

/// Why there is no picture. It converts into an [`Error`], and its message says more: which limit the picture
/// would pass, or which construct cannot be drawn.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct DrawError(Obstacle);

#[derive(Clone, Debug, thiserror::Error)]
enum Obstacle {
    #[error("the solution automaton is too large to read: {0}")]
    TooLarge(Excess),
    #[error("assertion {} is not of the kind that has a picture: it {construct}", assertion + 1)]
    Construct { assertion: usize, construct: &'static str },
    #[error(transparent)]
    Other(#[from] Error),
}

impl From<Stop> for Obstacle {
    fn from(stop: Stop) -> Self {
        Self::Other(stop.into())
    }
}

impl From<DrawError> for Error {
    fn from(error: DrawError) -> Self {
        match error.0 {
            Obstacle::TooLarge(_) => Error::AutomatonTooLarge,
            Obstacle::Construct { assertion, .. } => Error::NotAConjunction { assertion },
            Obstacle::Other(error) => error,
        }
    }
}

/// For an assertion that holds this operator, in a place where it cannot be drawn.
fn refusal(assertion: usize, op: Op) -> Obstacle {
    let construct = match op {
        Op::Occurs => "asks for occurs to hold",
        Op::Irreducible => "asks for irreducible to fail",
        Op::AsymEqual => "asks for asym= to fail",
        Op::Span => "uses in-span",
        Op::Boolean => "uses a Boolean unknown",
        Op::Xor => "uses xor, = or distinct between formulas",
        Op::Ite | Op::Select => "uses ite",
        _ => "is no formula",
    };
    Obstacle::Construct { assertion, construct }
}

impl Solver {
    /// The automaton whose accepted paths are the ground solutions, or one for each case of the problem.
    ///
    /// The assertions may use `and`, `or`, free symbols and sorts. It needs no check, and changes nothing. One
    /// that no reader could follow is [`Error::AutomatonTooLarge`].
    pub fn solution_automaton(&mut self) -> Result<SolutionAutomaton, Error> {
        Ok(self.draw()?)
    }

    /// Like [`solution_automaton`](Self::solution_automaton), with an error that names the limit or the construct.
    pub fn draw(&mut self) -> Result<SolutionAutomaton, DrawError> {
        self.require_no_deduction().map_err(|error| DrawError(error.into()))?;
        let mut seen = HashSet::new();
        for (number, assertion) in self.assertions.iter().enumerate() {
            if let Some(op) = first_refused(&self.graph, assertion.formula, true, &mut seen) {
                return Err(DrawError(refusal(number, op)));
            }
        }
        let drawn = self.workspace().run(self, |workspace, solver| Ok(draw(workspace, solver)));
        drawn.unwrap_or_else(|stop| Err(stop.into())).map_err(DrawError)
    }
}

fn draw(workspace: &mut Workspace, solver: &Solver) -> Result<SolutionAutomaton, Obstacle> {
    let (graph, mut declared) = (&solver.graph, Declared::default());
    for id in graph.all_declared() {
        let atom = workspace.lowering.lower(graph, id, &mut workspace.context)?.atom;
        match graph[id].op {
            Op::Unknown => declared.unknowns.push(atom),
            Op::Constant => declared.constants.push(atom),
            Op::Homomorphism => declared.homomorphism = Some(graph.name(id).clone()),
            _ => {}
        }
        declared.names.insert(atom, graph.name(id).clone());
    }
    let mut reading = Reading { graph, workspace, assertion: 0, room: MAX_WRITTEN };
    let (mut parts, mut seen) = (Vec::new(), HashSet::new());
    for (number, assertion) in solver.assertions.iter().enumerate() {
        reading.assertion = number;
        // Conjunctions may be deep, and may repeat themselves.
        let mut pending = vec![assertion.formula];
        while let Some(id) = pending.pop() {
            match graph[id].op {
                _ if !seen.insert(id) => {}
                Op::And => pending.extend(graph[id].arguments.iter().rev()),
                _ => parts.push(reading.formula(id, true)?),
            }
        }
    }
    SolutionAutomaton::build(&Requirement::All(parts), &declared, &mut workspace.context).map_err(|halt| {
        match halt {
            Halt::TooLarge(excess) => Obstacle::TooLarge(excess),
            Halt::Stopped(stop) => stop.into(),
        }
    })
}

struct Reading<'a> {
    graph: &'a Graph,
    workspace: &'a mut Workspace,
    assertion: usize,
    /// How many more formulas and subterms may be read. That also bounds the depth of every recursion.
    room: usize,
}

impl Reading<'_> {
    fn spend(&mut self, size: usize) -> Result<(), Obstacle> {
        self.room = self.room.checked_sub(size).ok_or(Obstacle::TooLarge(Excess::Written))?;
        Ok(())
    }

    fn formula(&mut self, id: Id, is_positive: bool) -> Result<Requirement, Obstacle> {
        self.spend(1)?;
        let node = &self.graph[id];
        let join =
            |is_all: bool, parts| if is_all { Requirement::All(parts) } else { Requirement::Any(parts) };
        let equality = |is_equal: bool| if is_equal { Relation::Equal } else { Relation::Distinct };
        Ok(match (node.op, &node.arguments[..]) {
            _ if node.chooses => return Err(refusal(self.assertion, Op::Select)),
            (Op::Not, &[part]) => self.formula(part, !is_positive)?,
            (Op::And | Op::Or, parts) => {
                let parts =
                    parts.iter().map(|&part| self.formula(part, is_positive)).collect::<Result<_, _>>()?;
                join((node.op == Op::And) == is_positive, parts)
            }
            (Op::Equal, &[_, left, right]) => self.sides(equality(is_positive), left, right)?,
            (Op::AsymEqual, &[_, left, right]) => self.sides(Relation::AsymEqual, left, right)?,
            (Op::Irreducible, &[term]) => Requirement::of(Relation::Irreducible, &self.term(term)?),
            (Op::Occurs, &[constant, term]) => {
                let constant = atoms(&self.term(constant)?).next().ok_or(Error::NotAConstant)?;
                Requirement::of(Relation::Lacks(constant), &self.term(term)?)
            }
            (Op::Distinct, terms) => {
                let pairs = (0..terms.len()).flat_map(|b| (0..b).map(move |a| (terms[a], terms[b])));
                let parts = pairs.map(|(a, b)| self.sides(equality(!is_positive), a, b));
                join(is_positive, parts.collect::<Result<_, _>>()?)
            }
            (op, _) => return Err(refusal(self.assertion, op)),
        })
    }

    fn sides(&mut self, relation: Relation, left: Id, right: Id) -> Result<Requirement, Obstacle> {
        let (left, right) = (self.term(left)?, self.term(right)?);
        Ok(self.decomposed(relation, &left, &right))
    }

    /// Two applications of one free symbol compare as their arguments do.
    fn decomposed(&self, relation: Relation, left: &Vector, right: &Vector) -> Requirement {
        let pool = &self.workspace.context.pool;
        let application = |side: &Vector| match side.entries() {
            [(index, factor)] if factor.is_one() => {
                Some(Atom(*index)).filter(|&it| !pool.arguments(it).is_empty())
            }
            _ => None,
        };
        match (application(left), application(right)) {
            (Some(a), Some(b)) if pool.head(a) == pool.head(b) && !pool.commutes(a) => {
                let parts = pool
                    .argument_pairs(a, b, false)
                    .map(|(a, b)| self.decomposed(relation, &pool[a], &pool[b]));
                let join = if relation == Relation::Distinct { Requirement::Any } else { Requirement::All };
                join(parts.collect())
            }
            _ => Requirement::between(relation, left, right),
        }
    }

    fn term(&mut self, id: Id) -> Result<Vector, Obstacle> {
        let sum = self.workspace.lowering.lower(self.graph, id, &mut self.workspace.context)?.sum;
        let mut pending = vec![sum];
        while let Some(sum) = pending.pop() {
            self.spend(self.workspace.context.pool[sum].weight().max(1))?;
            let pool = &self.workspace.context.pool;
            for atom in atoms(&pool[sum]) {
                if pool.is_open_application(atom) && !pool.rules(atom).is_empty() {
                    return Err(Error::Rewritable { assertion: self.assertion }.into());
                }
                pending.extend(pool.arguments(atom));
            }
        }
        Ok(self.workspace.context.pool[sum].clone())
    }
}
