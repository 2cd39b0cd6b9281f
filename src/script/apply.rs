//! Applies an operator, a free symbol or a definition to its arguments, checking their sorts.

use std::ops::RangeInclusive;

use super::builtin::{Builtin, Type};
use super::fault::{At, Cause, Fault, Result, require_room};
use super::operand::{List, Operand, formulas, terms};
use super::run::Run;
use super::stacks::{Call, Callee};
use super::state::{Meaning, SessionState};
use crate::solver::Expr;
use crate::syntax::{Span, Step};
use crate::{Error, Formula, MAX_POWER, Solver, Term};

/// The most bytes that an application takes for each argument: in a list of handles that doubles, and in its node.
const ARGUMENT_SIZE: usize = 3 * size_of::<Expr>();

impl Run<'_, '_> {
    pub(super) fn arity(&self, callee: Callee) -> RangeInclusive<usize> {
        let count = match callee {
            Callee::Builtin(builtin) => return builtin.arity(),
            Callee::Function { arity, .. } => arity,
            Callee::Definition { index, .. } => parameters(self.state, index).len(),
        };
        count..=count
    }

    /// Replaces the arguments of the innermost call by its value.
    pub(super) fn close(&mut self, next: Option<&Step>) -> Result<()> {
        let Some(call @ Call { callee, span, first }) = self.state.stacks.calls.pop() else {
            return Ok(());
        };
        let (expected, found) = (self.arity(callee), self.state.stacks.operands.len() - first);
        if !expected.contains(&found) {
            let name = span.symbol(self.source).into();
            return Err(Fault::at(span, Cause::Arity { name, expected, found }));
        }
        if self.merge_into_parent(call, next) {
            return Ok(());
        }
        require_room(found, ARGUMENT_SIZE)?;
        let state = &mut *self.state;
        let arguments = &state.stacks.operands[first..];
        let expr = match callee {
            Callee::Builtin(builtin) => apply(&mut state.solver, builtin, arguments, span)?,
            Callee::Function { symbol, .. } => {
                let applied = state.solver.apply(symbol, &terms(arguments)?);
                let span = if let Err(Error::IllSorted { argument, .. }) = applied {
                    arguments[argument].span
                } else {
                    span
                };
                Expr::Term(applied.at(span)?)
            }
            Callee::Definition { index, body } => {
                let pairs = arguments.iter().zip(parameters(state, index));
                let exprs = pairs.map(|(argument, &sort)| argument.of_type(sort, &state.solver));
                let exprs: List<Expr> = exprs.collect::<Result<_>>()?;
                state.solver.expand(body, &exprs).at(span)?
            }
        };
        let open = arguments.iter().any(|argument| argument.open);
        state.stacks.operands.truncate(first);
        state.stacks.operands.push(Operand { expr, span, open });
        Ok(())
    }

    /// Leaves the work of a sum within a sum, or an `h` within an `h`, to the outer call.
    /// Building the normal form at each level of such a chain would take quadratic time.
    fn merge_into_parent(&mut self, call: Call, next: Option<&Step>) -> bool {
        use Builtin::{Plus, Power, Xor};
        let stacks = &mut self.state.stacks;
        let is_argument =
            matches!(next, Some(Step::Close | Step::Open(_) | Step::Name(_) | Step::Literal(_)));
        let parent = stacks.calls.last_mut().map(|parent| &mut parent.callee);
        let (true, Some(Callee::Builtin(outer)), Callee::Builtin(inner)) = (is_argument, parent, call.callee)
        else {
            return false;
        };
        let last_is_term = || stacks.operands.last().is_some_and(|it| it.is_term());
        match (*outer, inner) {
            // The outer call checks the sorts of the other summands.
            (Plus | Xor, Plus | Xor) => last_is_term(),
            (Power(m), Power(n)) if m + n <= MAX_POWER => {
                *outer = Power(m + n);
                true
            }
            _ => false,
        }
    }
}

fn parameters(state: &SessionState, definition: usize) -> &[Type] {
    match state.names.meaning(definition) {
        Meaning::Definition { parameters, .. } => parameters,
        _ => &[],
    }
}

/// `arguments` are as many as `builtin` takes.
fn apply(solver: &mut Solver, builtin: Builtin, arguments: &[Operand], span: Span) -> Result<Expr> {
    let term = |index: usize| arguments[index].term();
    let formula = |index: usize, solver: &Solver| arguments[index].formula(solver);
    let is_term = |index: usize| arguments[index].is_term();
    let as_term = |term: std::result::Result<Term, Error>| term.map(Expr::Term).at(span);
    let result = match builtin {
        Builtin::Xor if !is_term(0) => {
            let all = formulas(arguments, solver)?;
            all[1..].iter().try_fold(all[0], |sum, &next| solver.xor(sum, next))
        }
        Builtin::Plus | Builtin::Xor => return as_term(solver.sum(&terms(arguments)?)),
        Builtin::Power(power) => return as_term(solver.h_power(power, term(0)?)),
        Builtin::Ite if is_term(1) => return as_term(solver.select(formula(0, solver)?, term(1)?, term(2)?)),
        Builtin::Ite => solver.ite(formula(0, solver)?, formula(1, solver)?, formula(2, solver)?),
        Builtin::Truth(truth) => Ok(solver.truth(truth)),
        Builtin::Not => solver.not(formula(0, solver)?),
        Builtin::And => solver.and(&formulas(arguments, solver)?),
        Builtin::Or => solver.or(&formulas(arguments, solver)?),
        Builtin::Implies => {
            let all = formulas(arguments, solver)?;
            let (premises, conclusion) = (&all[..all.len() - 1], all[all.len() - 1]);
            premises.iter().try_rfold(conclusion, |rest, &premise| solver.implies(premise, rest))
        }
        Builtin::Equal if is_term(0) => chain(solver, &terms(arguments)?, Solver::equal),
        Builtin::Equal => chain(solver, &formulas(arguments, solver)?, Solver::iff),
        Builtin::Distinct if is_term(0) => solver.distinct(&terms(arguments)?),
        Builtin::Distinct => match formulas(arguments, solver)?[..] {
            [p, q] => solver.xor(p, q),
            _ => Ok(solver.truth(false)),
        },
        Builtin::AsymEqual => solver.asym_equal(term(0)?, term(1)?),
        Builtin::Irreducible => solver.irreducible(term(0)?),
        Builtin::InSpan => solver.in_span(term(0)?, &terms(&arguments[1..])?),
        Builtin::Deducible => solver.deducible(term(0)?, &terms(&arguments[1..])?),
        Builtin::Occurs => solver.occurs(term(0)?, term(1)?),
    };
    let span = match result {
        Err(Error::NotAConstant) => arguments[0].span,
        _ => span,
    };
    result.map(Expr::Formula).at(span)
}

/// Relates each item to the next.
fn chain<T: Copy>(
    solver: &mut Solver,
    items: &[T],
    relate: fn(&mut Solver, T, T) -> std::result::Result<Formula, Error>,
) -> std::result::Result<Formula, Error> {
    if let [a, b] = *items {
        return relate(solver, a, b);
    }
    let links = items.windows(2).map(|pair| relate(solver, pair[0], pair[1]));
    let links = links.collect::<std::result::Result<List<_>, _>>()?;
    solver.and(&links)
}
