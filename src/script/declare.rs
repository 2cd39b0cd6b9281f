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
        let [commutes, public] = self.attributes(attribute, [":commutative", ":public"])?;
        let arity = self.tree.arguments.len();
        if let (0, Some(span)) = (arity, public) {
            return Err(Fault::at(span, Error::PublicConstant));
        }
        let meaning = if arity == 0 && commutes.is_none() {
            Meaning::Unknown(match self.sort(sort)? {
                Type::Term(sort) => Expr::Term(self.state.solver.sorted_unknown(name, sort).at(COMMAND)?),
                Type::Bool => Expr::Formula(self.state.solver.boolean(name)),
            })
        } else {
            let (arguments, result) = (
                self.argument_sorts(|| Cause::BooleanFreeSymbol)?,
                self.term_sort(sort, || Cause::BooleanFreeSymbol)?,
            );
            let solver = &mut self.state.solver;
            let symbol = match (commutes, &arguments[..]) {
                (None, _) if public.is_some() => solver.public_function(name, &arguments, result),
                (None, _) => solver.sorted_function(name, &arguments, result),
                (Some(_), &[first, second]) if first == second => match public {
                    Some(_) => solver.public_commutative_function(name, first, result),
                    None => solver.commutative_function(name, first, result),
                },
                (Some(span), _) => return Err(Fault::at(span, Cause::CommutativeRank)),
            };
            Meaning::Function { symbol: symbol.at(COMMAND)?, arity }
        };
        self.state.names.push(name, meaning);
        Ok(Reply::Success)
    }

    pub(super) fn declare_const(&mut self, name: Span, sort: Span, attribute: Option<Span>) -> Result<Reply> {
        let reply = self.declare(name, sort, attribute)?;
        if self.sort(sort)? == Type::Term(Sort::TERM) {
            self.state.slips.declared_const(self.state.names.len() - 1);
        }
        Ok(reply)
    }

    pub(super) fn declare_free(&mut self, name: Span, sort: Span, attribute: Option<Span>) -> Result<Reply> {
        self.state.slips.declared_free();
        let name = self.fresh_name(name)?;
        if let Some(span) = attribute.filter(|span| span.text(self.source).starts_with(":public")) {
            return Err(Fault::at(span, Error::PublicConstant));
        }
        self.attributes(attribute, [])?;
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
        let kind = match self.attributes(attribute, [":private", ":divisible", ":public"])? {
            [None, None, _] => HomomorphismKind::Public,
            [Some(_), None, None] => HomomorphismKind::Private,
            [None, Some(_), None] => HomomorphismKind::Divisible,
            _ => return Err(Fault::at(attribute.unwrap_or(COMMAND), Cause::TwoKinds)),
        };
        self.state.solver.declare_homomorphism(name, kind).at(COMMAND)?;
        self.state.names.push(name, Meaning::Homomorphism);
        Ok(Reply::Success)
    }

    pub(super) fn declare_subsort(&mut self, name: Span, attribute: Option<Span>) -> Result<Reply> {
        let (text, has_sums) =
            (self.fresh_sort_name(name)?, self.attributes(attribute, [":sums"])?[0].is_some());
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
            Err(Error::RuleRightSide(_) | Error::PublicBuildingRule(_)) => self.tree.roots[1],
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

    /// Where each of the known attributes stands. Any other word is an error.
    fn attributes<const N: usize>(
        &self,
        all: Option<Span>,
        known: [&'static str; N],
    ) -> Result<[Option<Span>; N]> {
        let (mut found, mut last) = ([None; N], "");
        for span in all.into_iter().flat_map(|all| words(all, self.source)) {
            let word = span.text(self.source);
            let Some(place) = known.iter().position(|&it| it == word) else {
                // `:public` is no answer to one who asks for a law.
                let offered = known.into_iter().filter(|&it| word != ":associative" || it != ":public");
                let cause = match word.starts_with(':') {
                    true => Cause::Attribute { found: self.quote(span), known: offered.collect() },
                    false => Cause::AttributeValue(last),
                };
                return Err(Fault::at(span, cause));
            };
            found[place].get_or_insert(span);
            last = known[place];
        }
        Ok(found)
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
