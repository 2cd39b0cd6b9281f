//! The commands that set the logic, and declare or define sorts, names and rules.

use super::builtin::{Type, foreign_theory};
use super::fault::{At, Cause, Fault, Result};
use super::operand::{List, terms};
use super::run::{COMMAND, Reply, Run};
use super::state::Meaning;
use crate::solver::Expr;
use crate::syntax::{Span, Step, words};
use crate::{Error, HomomorphismKind, Sort, Term};

impl Run<'_, '_> {
    pub(super) fn set_logic(&mut self, name: Span) -> Result<Reply> {
        let state = &mut *self.state;
        if state.logic.is_some() {
            return Err(Fault::at(COMMAND, Cause::LogicAlreadySet));
        }
        if state.names.len() + state.sorts.len() + state.assertions.len() + state.scopes.len() > 0 {
            return Err(Fault::at(COMMAND, Cause::LateLogic));
        }
        state.logic = Some(name.symbol(self.source).into());
        Ok(Reply::Success)
    }

    pub(super) fn declare(&mut self, name: Span, sort: Span, attribute: Option<Span>) -> Result<Reply> {
        let name = self.fresh_name(name)?;
        let is_public = attribute.is_some_and(|span| span.text(self.source) == ":public");
        let commutes = !is_public && self.has_attribute(attribute, ":commutative")?;
        let arity = self.tree.arguments.len();
        let meaning = if arity == 0 && !commutes && !is_public {
            Meaning::Unknown(match self.sort(sort)? {
                Type::Term(sort) => Expr::Term(self.state.solver.sorted_unknown(name, sort).at(COMMAND)?),
                Type::Bool => Expr::Formula(self.state.solver.boolean(name)),
            })
        } else {
            let (arguments, result) = (
                self.argument_sorts(|| Cause::BooleanFreeSymbol)?,
                self.term_sort(sort, || Cause::BooleanFreeSymbol)?,
            );
            let symbol = match (attribute, &arguments[..]) {
                _ if is_public => self.state.solver.public_function(name, &arguments, result),
                (None, _) => self.state.solver.sorted_function(name, &arguments, result),
                (Some(_), &[first, second]) if first == second => {
                    self.state.solver.commutative_function(name, first, result)
                }
                (Some(span), _) => return Err(Fault::at(span, Cause::CommutativeRank)),
            };
            Meaning::Function { symbol: symbol.at(COMMAND)?, arity }
        };
        self.state.names.push(name, meaning);
        Ok(Reply::Success)
    }

    pub(super) fn declare_const(&mut self, name: Span, sort: Span) -> Result<Reply> {
        let reply = self.declare(name, sort, None)?;
        if self.sort(sort)? == Type::Term(Sort::TERM) {
            self.state.slips.declared_const(self.state.names.len() - 1);
        }
        Ok(reply)
    }

    pub(super) fn declare_free(&mut self, name: Span, sort: Span) -> Result<Reply> {
        self.state.slips.declared_free();
        let name = self.fresh_name(name)?;
        let constant = self
            .state
            .solver
            .sorted_constant(name, self.term_sort(sort, || Cause::BooleanFreeSymbol)?)
            .at(COMMAND)?;
        self.state.names.push(name, Meaning::Constant(constant));
        Ok(Reply::Success)
    }

    pub(super) fn declare_homomorphism(&mut self, span: Span, attribute: Option<Span>) -> Result<Reply> {
        if !self.state.has_theory() {
            return Err(Fault::at(COMMAND, self.outside_logic("the homomorphism")));
        }
        let name = if span.symbol(self.source) == "h" && self.state.homomorphism() == "h" {
            "h"
        } else {
            self.fresh_name(span)?
        };
        let kind = match attribute.map(|span| span.text(self.source)) {
            Some(":divisible") => HomomorphismKind::Divisible,
            _ if self.has_attribute(attribute, ":private")? => HomomorphismKind::Private,
            _ => HomomorphismKind::Public,
        };
        self.state.solver.declare_homomorphism(name, kind).at(COMMAND)?;
        self.state.names.push(name, Meaning::Homomorphism);
        Ok(Reply::Success)
    }

    pub(super) fn declare_subsort(&mut self, name: Span, attribute: Option<Span>) -> Result<Reply> {
        let (text, has_sums) = (self.fresh_sort_name(name)?, self.has_attribute(attribute, ":sums")?);
        let (parents, solver) = (self.argument_sorts(|| Cause::BooleanSubsort)?, &mut self.state.solver);
        let sort =
            if has_sums { solver.subsort_with_sums(text, &parents) } else { solver.subsort(text, &parents) };
        self.state.sorts.push(text, Type::Term(sort.at(name)?));
        Ok(Reply::Success)
    }

    /// Clients declare `Term` before they use it. No other sort is uninterpreted, as SMT-LIB's are.
    pub(super) fn declare_sort(&mut self, name: Span, arity: Option<Span>) -> Reply {
        let is_plain = arity.is_none_or(|arity| arity.numeral(self.source) == Some(0));
        match name.symbol(self.source) {
            "Term" if is_plain && self.state.has_theory() => Reply::Success,
            _ => self.unsupported_form(),
        }
    }

    pub(super) fn define_sort(&mut self, name: Span, sort: Span) -> Result<Reply> {
        let body = sort.symbol(self.source);
        if !self.tree.arguments.is_empty()
            || body.starts_with('(')
            || (self.sort(sort).is_err() && foreign_theory(body).is_some())
        {
            return Ok(self.unsupported_form());
        }
        let (name, sort) = (self.fresh_sort_name(name)?, self.sort(sort)?);
        self.state.sorts.push(name, sort);
        Ok(Reply::Success)
    }

    pub(super) fn declare_rule(&mut self) -> Result<Reply> {
        let mut variables = Vec::new();
        for &(name, sort) in &self.tree.parameters {
            let sort = self.term_sort(sort, || Cause::BooleanVariable)?;
            variables.push(Expr::Term(self.state.solver.variable(name.symbol(self.source), sort).at(name)?));
        }
        let sides = terms(self.elaborate(&variables)?)?;
        self.refuse_rule_for_a_name(sides[1])?;
        let declared = self.state.solver.rule(sides[0], sides[1]);
        let span = match declared {
            Err(Error::RuleLeftSide(_)) => self.tree.roots[0],
            Err(Error::RuleRightSide(_)) => self.tree.roots[1],
            _ => COMMAND,
        };
        declared.map(|()| Reply::Success).at(span)
    }

    /// A rule that rewrites a constant or an unknown to a fixed term is meant as a definition.
    fn refuse_rule_for_a_name(&self, right: Term) -> Result<()> {
        let (state, roots) = (&*self.state, &self.tree.roots);
        if let Step::Name(left) = self.tree.steps[0]
            && left.name == roots[0]
            && state.stacks.operands.iter().all(|side| !side.open)
            && let name = left.name.symbol(self.source)
            && let Some(index) = state.names.find(name)
            && matches!(state.names.meaning(index), Meaning::Constant(_) | Meaning::Unknown(_))
        {
            let sort = state.solver.sort_name(right).at(roots[1])?.into();
            let cause = Cause::RuleForName { name: name.into(), sort, right: self.quote(roots[1]) };
            return Err(Fault::at(roots[0], cause));
        }
        Ok(())
    }

    pub(super) fn define(&mut self, name: Span, sort: Span) -> Result<Reply> {
        self.fresh_name(name)?;
        let sorts = self.tree.parameters.iter().map(|&(_, sort)| self.sort(sort));
        let (parameters, sort): (Box<[Type]>, _) = (sorts.collect::<Result<_>>()?, self.sort(sort)?);
        let solver = &mut self.state.solver;
        let placeholder = |(position, sort): (usize, &Type)| match *sort {
            Type::Term(sort) => solver.placeholder_term(position, sort).map(Expr::Term).at(COMMAND),
            Type::Bool => Ok(Expr::Formula(solver.placeholder_formula(position))),
        };
        let placeholders: Vec<Expr> =
            parameters.iter().enumerate().map(placeholder).collect::<Result<_>>()?;
        let body = self.elaborate(&placeholders)?[0];
        let body = body.of_type(sort, &self.state.solver)?;
        // A label in the body may have taken the name.
        let name = self.fresh_name(name)?;
        self.state.names.push(name, Meaning::Definition { parameters, body });
        Ok(Reply::Success)
    }

    fn has_attribute(&self, attribute: Option<Span>, known: &'static str) -> Result<bool> {
        let mut words = attribute.into_iter().flat_map(|all| words(all, self.source));
        match words.find(|word| word.text(self.source) != known) {
            Some(span) if span.text(self.source).starts_with(':') => {
                Err(Fault::at(span, Cause::Attribute { found: self.quote(span), known }))
            }
            Some(span) => Err(Fault::at(span, Cause::AttributeValue(known))),
            None => Ok(attribute.is_some()),
        }
    }

    fn argument_sorts(&self, if_boolean: fn() -> Cause) -> Result<List<Sort>> {
        self.tree.arguments.iter().map(|&span| self.term_sort(span, if_boolean)).collect()
    }

    fn term_sort(&self, span: Span, if_boolean: fn() -> Cause) -> Result<Sort> {
        match self.sort(span)? {
            Type::Term(sort) => Ok(sort),
            Type::Bool => Err(Fault::at(span, if_boolean())),
        }
    }
}
