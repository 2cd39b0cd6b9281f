//! A solver together with the statements that are in force in it, from which it can be built again.

use std::time::Duration;

use acunh::Solver;
use pyo3::prelude::*;

use crate::errors::exceptions::StateError;
use crate::errors::raise;
use crate::expr::{Expr, Op};
use crate::translation::{Mark, Translation};

#[derive(Clone)]
pub enum Statement {
    Declare(Expr),
    Rule(Expr, Expr),
    Assert(Expr, Option<String>),
    Push,
}

#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub timeout: Option<Duration>,
    pub memory: Option<u64>,
}

pub struct Problem {
    pub solver: Solver,
    pub translation: Translation,
    /// The assumptions of the last check, to which its core refers.
    pub assumed: Vec<Expr>,
    statements: Vec<Statement>,
    /// The number of statements and the translation's mark at each open `Push`.
    scopes: Vec<(usize, Mark)>,
    limits: Limits,
}

impl Problem {
    pub fn new(homomorphism: &str, limits: Limits) -> PyResult<Problem> {
        let (solver, assumed, statements, scopes) = Default::default();
        let translation = Translation::new(homomorphism);
        let mut problem = Problem { solver, translation, assumed, statements, scopes, limits };
        if homomorphism != "h" {
            problem.solver.name_homomorphism(homomorphism).map_err(raise)?;
        }
        problem.set_limits(limits);
        Ok(problem)
    }

    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
        self.solver.set_timeout(limits.timeout);
        self.solver.set_memory_limit(limits.memory);
    }

    /// A new solver with the first statements, and without the symbols that only a query has mentioned.
    pub fn replay(&self, count: usize) -> PyResult<Problem> {
        let mut copy = Problem::new(&self.translation.homomorphism, self.limits)?;
        self.statements[..count].iter().try_for_each(|statement| copy.execute(statement.clone()))?;
        Ok(copy)
    }

    pub fn snapshot(&self) -> PyResult<Problem> {
        self.replay(self.statements.len())
    }

    /// Makes all of the statements, or none.
    pub fn state(&mut self, statements: impl IntoIterator<Item = Statement>) -> PyResult<()> {
        self.atomically(|problem| statements.into_iter().try_for_each(|statement| problem.execute(statement)))
    }

    pub fn pop(&mut self) -> PyResult<()> {
        self.solver.pop().map_err(raise)?;
        if let Some((count, mark)) = self.scopes.pop() {
            self.statements.truncate(count);
            self.translation.cut_back(mark);
        }
        Ok(())
    }

    /// A sort that only an assumption mentions bears on later verdicts too, so it becomes a statement.
    pub fn assumptions(&mut self, formulas: &[Expr]) -> PyResult<Vec<acunh::Formula>> {
        self.atomically(|Problem { solver, translation, statements, .. }| {
            let mark = translation.mark();
            let handles = formulas.iter().map(|formula| translation.formula(formula, solver)).collect();
            let sorts = translation.symbols_since(mark).filter(|symbol| is_subsort(symbol));
            statements.extend(sorts.cloned().map(Statement::Declare));
            handles
        })
    }

    /// Declaring a sort would end the model that the expression is to be evaluated in.
    pub fn require_declared_sorts(&self, expr: &Expr) -> PyResult<()> {
        match self.translation.missing(expr)?.into_iter().find(|node| is_subsort(node)) {
            Some(sort) => Err(StateError::new_err(format!(
                "the last check did not know the sort {}; declare it before the check",
                sort.label.name()
            ))),
            None => Ok(()),
        }
    }

    /// The solver cannot take back a declaration or an assertion, so a failure after one builds it anew.
    fn atomically<T>(&mut self, change: impl FnOnce(&mut Problem) -> PyResult<T>) -> PyResult<T> {
        let (count, mark) = (self.statements.len(), self.translation.mark());
        let result = change(self);
        let has_changed =
            self.statements.len() > count || self.translation.symbols_since(mark).next().is_some();
        if result.is_err() && has_changed {
            *self = self.replay(count)?;
        }
        result
    }

    fn execute(&mut self, statement: Statement) -> PyResult<()> {
        let Problem { solver, translation, .. } = self;
        match &statement {
            Statement::Declare(expr) => translation.copy(expr, solver).map(drop)?,
            Statement::Rule(left, right) => {
                let (left, right) = (translation.term(left, solver)?, translation.term(right, solver)?);
                solver.rule(left, right).map_err(raise)?;
            }
            Statement::Assert(formula, name) => {
                let formula = translation.formula(formula, solver)?;
                match name {
                    Some(name) => solver.assert_named(name, formula).map_err(raise)?,
                    None => solver.assert(formula).map_err(raise)?,
                }
            }
            Statement::Push => {
                solver.push();
                self.scopes.push((self.statements.len(), translation.mark()));
            }
        }
        self.statements.push(statement);
        Ok(())
    }
}

fn is_subsort(expr: &Expr) -> bool {
    expr.label.op == Op::Sort && !expr.children.is_empty()
}
