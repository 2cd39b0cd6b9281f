//! A solver together with the statements that are in force in it, from which it can be built again.

use std::fmt;
use std::time::Duration;

use super::error::{Error, Result};
use super::label::{Kind, is_name};
use super::node::Expression;
use super::translation::{Mark, Translation};
use crate::{HomomorphismKind, Interrupter, Solver, Statistics};

/// What changes a [`Problem`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Statement {
    /// Declares the symbols of an expression.
    Declare(Expression),
    /// A [rule](Solver::rule), as its left and its right side.
    Rule(Expression, Expression),
    /// A formula that must hold, with the name by which a core may blame it.
    Assert(Expression, Option<String>),
    /// Says what the attacker can do with h. It may change only from the default, and only while no assertion
    /// holds a [`deducible`](Solver::deducible).
    Homomorphism(HomomorphismKind),
    /// Opens a scope.
    Push,
}

/// A [`Solver`] that takes and gives [`Expression`]s. It declares a symbol when it first meets it in a normal form.
pub struct Problem {
    pub(super) solver: Solver,
    pub(super) translation: Translation,
    /// The assumptions of the last check, to which its core refers.
    pub(super) assumed: Vec<Expression>,
    statements: Vec<Statement>,
    /// The number of statements and the translation's mark at each open `Push`.
    scopes: Vec<(usize, Mark)>,
}

/// # Statements
impl Problem {
    /// A problem with no statement and no limit, whose messages and pictures have this name for h.
    pub fn new(homomorphism: &str) -> Result<Problem> {
        let (solver, translation, assumed, statements, scopes) = Default::default();
        let mut problem = Problem { solver, translation, assumed, statements, scopes };
        match homomorphism {
            "h" => {}
            name if is_name(name) && name != "+" => problem.solver.name_homomorphism(name)?,
            name => return Err(Error::HomomorphismName(name.into())),
        }
        Ok(problem)
    }

    /// Makes all of the statements, or none.
    pub fn state(&mut self, statements: impl IntoIterator<Item = Statement>) -> Result<()> {
        self.atomically(|problem| statements.into_iter().try_for_each(|statement| problem.execute(statement)))
    }

    /// Those that are in force, in their order.
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    /// What the attacker can do with h.
    pub fn homomorphism_kind(&self) -> HomomorphismKind {
        self.solver.homomorphism_kind()
    }

    /// The number of open scopes.
    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    /// Closes so many scopes, and takes back their statements. Expressions stay valid.
    pub fn pop(&mut self, count: usize) -> Result<()> {
        let depth = self.depth().checked_sub(count).ok_or(crate::Error::NoScope)?;
        for (statements, mark) in self.scopes.drain(depth..).rev() {
            self.solver.pop()?;
            self.statements.truncate(statements);
            self.translation.cut_back(mark);
        }
        Ok(())
    }

    /// A new problem with the same limits and the first `count` statements, or all if there are fewer. It lacks
    /// the symbols that only a query has mentioned.
    pub fn replay(&self, count: usize) -> Result<Problem> {
        let mut copy = Problem::new(self.solver.homomorphism().unwrap_or("h"))?;
        let (timeout, memory_limit) = self.limits();
        copy.set_limits(timeout, memory_limit);
        self.statements.iter().take(count).try_for_each(|statement| copy.execute(statement.clone()))?;
        Ok(copy)
    }

    /// Sets the [timeout](Solver::set_timeout) and the [memory limit](Solver::set_memory_limit). They cover a query
    /// until the last expression of its answer is built.
    pub fn set_limits(&mut self, timeout: Option<Duration>, memory_limit: Option<u64>) {
        self.solver.set_timeout(timeout);
        self.solver.set_memory_limit(memory_limit);
    }

    /// The timeout and the memory limit.
    pub fn limits(&self) -> (Option<Duration>, Option<u64>) {
        let meter = &self.solver.engine.context.meter;
        (meter.timeout, meter.memory_limit)
    }

    /// A handle with which another thread can end a running query.
    pub fn interrupter(&self) -> Interrupter {
        self.solver.interrupter()
    }

    /// Where the time of the last check, listing or count went.
    pub fn statistics(&self) -> Statistics {
        self.solver.statistics()
    }

    /// Copies what a query is about into the solver. A sort that only a query mentions bears on later verdicts too,
    /// so it becomes a statement.
    pub(super) fn declaring_sorts<T>(
        &mut self,
        copy: impl FnOnce(&mut Translation, &mut Solver) -> Result<T>,
    ) -> Result<T> {
        self.atomically(|Problem { solver, translation, statements, .. }| {
            let mark = translation.mark();
            let handles = copy(translation, solver);
            let sorts = translation.symbols_since(mark).filter(|symbol| symbol.kind() == Kind::Sort);
            statements.extend(sorts.cloned().map(Statement::Declare));
            handles
        })
    }

    /// The solver cannot take back a declaration or an assertion, so a failure after one builds it anew.
    fn atomically<T>(&mut self, change: impl FnOnce(&mut Problem) -> Result<T>) -> Result<T> {
        let (count, mark) = (self.statements.len(), self.translation.mark());
        let result = change(self);
        let has_changed =
            self.statements.len() > count || self.translation.symbols_since(mark).next().is_some();
        if result.is_err() && has_changed {
            let interrupter = self.interrupter();
            *self = self.replay(count)?;
            self.solver.engine.context.meter.interrupter = interrupter;
        }
        result
    }

    fn execute(&mut self, statement: Statement) -> Result<()> {
        let Problem { solver, translation, .. } = self;
        match &statement {
            Statement::Declare(symbols) => translation.copy(symbols, solver).map(drop)?,
            Statement::Rule(left, right) => {
                let (left, right) = (translation.term(left, solver)?, translation.term(right, solver)?);
                solver.rule(left, right)?;
            }
            Statement::Assert(formula, name) => {
                let formula = translation.formula(formula, solver)?;
                match name {
                    Some(name) => solver.assert_named(name, formula)?,
                    None => solver.assert(formula)?,
                }
            }
            Statement::Homomorphism(kind) if *kind == solver.homomorphism_kind() => return Ok(()),
            Statement::Homomorphism(kind) => solver.set_homomorphism_kind(*kind)?,
            Statement::Push => {
                solver.push();
                self.scopes.push((self.statements.len(), translation.mark()));
            }
        }
        self.statements.push(statement);
        Ok(())
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Problem").field("solver", &self.solver).finish_non_exhaustive()
    }
}
