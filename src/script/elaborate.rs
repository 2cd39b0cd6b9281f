//! Runs a command's steps to get terms of the solver, binding `let`, parameters and labels.

use super::fault::{Cause, Fault, Result, require_room};
use super::operand::Operand;
use super::run::Run;
use super::stacks::{Call, Stacks};
use super::state::Meaning;
use crate::solver::Expr;
use crate::syntax::{Step, room};

/// The most bytes that one more binding or label takes, when the tables of names double.
const NAME_SIZE: usize = 256;

impl Run<'_, '_> {
    /// The value of each root of the tree, given what stands for the tree's parameters.
    pub(super) fn elaborate(&mut self, parameters: &[Expr]) -> Result<&[Operand]> {
        let stacks = &mut self.state.stacks;
        stacks.operands.clear();
        stacks.calls.clear();
        stacks.deductions.clear();
        stacks.locals.truncate(0);
        stacks.bindings.clear();
        for (&(span, _), &expr) in self.tree.parameters.iter().zip(parameters) {
            stacks.bindings.push((span, Operand { expr, span, open: true }));
        }
        self.bind(parameters.len())?;
        let mut steps = self.tree.steps.as_slice();
        while let [step, rest @ ..] = steps {
            if steps.len().is_multiple_of(room::STRIDE) {
                self.require_room_to_double()?;
            }
            self.step(*step, rest.first())?;
            self.state.note_deduction();
            steps = rest;
        }
        Ok(&self.state.stacks.operands)
    }

    fn require_room_to_double(&self) -> Result<()> {
        let Stacks { operands, calls, locals, bindings, deductions } = &self.state.stacks;
        let names = locals.len() + bindings.len() + self.state.names.len();
        let stacks = size_of_val(&operands[..]) + size_of_val(&calls[..]) + size_of_val(&deductions[..]);
        require_room(stacks + (names + room::STRIDE) * NAME_SIZE, 1)
    }

    fn step(&mut self, step: Step, next: Option<&Step>) -> Result<()> {
        match step {
            Step::Name(identifier) => {
                let operand = self.operand(identifier)?;
                self.state.stacks.operands.push(operand);
            }
            Step::Literal(span) => {
                let expr = Expr::Term(self.literal(span)?);
                self.state.stacks.operands.push(Operand { expr, span, open: false });
            }
            Step::Open(identifier) => {
                let call = Call {
                    callee: self.callee(identifier, next)?,
                    span: identifier.name,
                    first: self.state.stacks.operands.len(),
                };
                self.state.stacks.calls.push(call);
            }
            Step::Close => self.close(next)?,
            Step::Binding(name) => {
                let stacks = &mut self.state.stacks;
                stacks.bindings.extend(stacks.operands.pop().map(|operand| (name, operand)));
            }
            Step::Bind(count) => self.bind(count)?,
            Step::Unbind(count) => {
                let locals = &mut self.state.stacks.locals;
                locals.truncate(locals.len() - count);
            }
            Step::Label(span) => {
                let (name, operand) = (self.fresh_name(span)?, self.top());
                if operand.open {
                    return Err(Fault::at(span, Cause::OpenLabel(name.into())));
                }
                self.state.names.push(name, Meaning::Label(operand.expr));
            }
            Step::Ascribe(sort) => {
                self.top().of_type(self.sort(sort)?, &self.state.solver)?;
            }
        }
        Ok(())
    }

    fn top(&self) -> Operand {
        let operands = &self.state.stacks.operands;
        operands[operands.len() - 1]
    }

    fn bind(&mut self, count: usize) -> Result<()> {
        let Stacks { locals, bindings, .. } = &mut self.state.stacks;
        let outer = locals.len();
        for (span, operand) in bindings.drain(bindings.len() - count..) {
            let name = span.symbol(self.source);
            if locals.push(name, operand).is_some_and(|hidden| hidden >= outer) {
                return Err(Fault::at(span, Cause::BoundTwice(name.into())));
            }
        }
        Ok(())
    }
}
