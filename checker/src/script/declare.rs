//! The commands that declare and define.

use std::collections::{BTreeSet, HashMap};

use super::expression::Locals;
use super::{Meaning, Op, Script, Type};
use crate::confluence::require_confluence;
use crate::fuel::spend;
use crate::sexp::Sexp;
use crate::signature::{Kind, Pattern, Ring, Rule, Symbol};
use crate::{Result, require};

/// The most symbols and variables in one rule.
const MAX_RULE_SIZE: usize = 500;

impl<'a> Script<'a> {
    pub(super) fn declare(&mut self, verb: &str, operands: &[Sexp<'a>]) -> Result<()> {
        let is_attribute = |item: &&Sexp<'_>| item.word().is_ok_and(|word| word.starts_with(':'));
        let (operands, attributes) =
            operands.split_at(operands.len() - operands.iter().rev().take_while(is_attribute).count());
        let attributes = attributes.iter().map(Sexp::word).collect::<Result<BTreeSet<_>>>()?;
        let attribute = &*Vec::from_iter(attributes).join(" ");
        match (verb, operands, attribute) {
            ("declare-var" | "declare-const", [name, sort], "") => self.declare_unknown(name, sort),
            ("declare-fun", [name, Sexp::List(none), sort], "") if none.is_empty() => {
                self.declare_unknown(name, sort)
            }
            ("declare-free", [name, sort], "") => self.declare_free(name, &[], sort, ""),
            (
                "declare-fun",
                [name, Sexp::List(places), sort],
                "" | ":public" | ":commutative" | ":commutative :public",
            ) if !places.is_empty() => self.declare_free(name, places, sort, attribute),
            ("define-const", [name, sort, body], "") => self.define(name, &[], sort, body),
            ("define-fun", [name, parameters, sort, body], "") => {
                self.define(name, parameters.list()?, sort, body)
            }
            ("declare-rule", [variables, left, right], "") => {
                self.declare_rule(variables.list()?, left, right)
            }
            ("declare-homomorphism", [name], "" | ":public") => {
                self.declare_homomorphism(name, Ring::Polynomials)
            }
            ("declare-homomorphism", [name], ":private") => self.declare_homomorphism(name, Ring::Bits),
            ("declare-homomorphism", [name], ":divisible") => {
                self.declare_homomorphism(name, Ring::Fractions)
            }
            ("declare-sort", [name] | [name, Sexp::Word("0")], "") if name.name()? == "Term" => {
                require(self.has_theory(), "the logic has no terms")
            }
            ("define-sort", [name, Sexp::List(none), sort], "") if none.is_empty() => {
                self.name_sort(name, self.type_named(sort)?)
            }
            ("declare-subsort", [name, parents @ ..], "" | ":sums") if !parents.is_empty() => {
                let parents = parents.iter().map(|it| self.sort_named(it)).collect::<Result<Vec<_>>>()?;
                let sort = self.signature.declare_sort(&parents, attribute == ":sums")?;
                self.name_sort(name, Some(sort))?;
                require_confluence(&self.signature, 0)
            }
            _ => Err("the command has no such form".into()),
        }
    }

    pub(super) fn name(&mut self, name: &Sexp<'a>, meaning: Meaning) -> Result<()> {
        let name = name.name()?;
        let may_hide = ["in-span", "deducible"].contains(&name)
            || (name == "h" && matches!(meaning, Meaning::Homomorphism));
        require(!name.starts_with('@') && (may_hide || !self.is_builtin(name)), "the name is reserved")?;
        self.names.add(name, meaning)
    }

    fn name_sort(&mut self, name: &Sexp<'a>, meaning: Type) -> Result<()> {
        require(self.type_named(name).is_err(), "the sort is declared twice")?;
        self.sort_names.add(name.name()?, meaning)
    }

    fn declare_symbol(&mut self, name: &Sexp<'a>, symbol: Symbol) -> Result<()> {
        self.signature.symbols.push(symbol);
        self.name(name, Meaning::Symbol(self.signature.symbols.len() - 1))
    }

    fn declare_unknown(&mut self, name: &Sexp<'a>, sort: &Sexp<'a>) -> Result<()> {
        let (kind, sort) = self.type_named(sort)?.map_or((Kind::Boolean, 0), |sort| (Kind::Unknown, sort));
        self.declare_symbol(
            name,
            Symbol { kind, arguments: Vec::new(), sort, commutes: false, is_public: false },
        )
    }

    fn declare_free(
        &mut self,
        name: &Sexp<'a>,
        places: &[Sexp<'a>],
        sort: &Sexp<'a>,
        attribute: &str,
    ) -> Result<()> {
        let arguments = places.iter().map(|it| self.sort_named(it)).collect::<Result<Vec<_>>>()?;
        let (sort, commutes, is_public) =
            (self.sort_named(sort)?, attribute.contains(":commutative"), attribute.contains(":public"));
        require(
            !commutes || matches!(arguments[..], [a, b] if a == b),
            "it needs two arguments of one sort",
        )?;
        self.declare_symbol(name, Symbol { kind: Kind::Free, arguments, sort, commutes, is_public })
    }

    fn declare_homomorphism(&mut self, name: &Sexp<'a>, ring: Ring) -> Result<()> {
        spend(self.nodes.len())?;
        let is_used = self.nodes.iter().any(|node| matches!(node.op, Op::Sum(1..)))
            || (ring != Ring::default() && self.is_asserted(Op::Deducible)?);
        require(self.has_theory() && self.homomorphism.is_none() && !is_used, "it comes too late")?;
        self.name(name, Meaning::Homomorphism)?;
        (self.homomorphism, self.signature.ring) = (Some(name.name()?), ring);
        Ok(())
    }

    fn parameters(&mut self, written: &[Sexp<'a>]) -> Result<(Vec<Type>, Locals<'a>)> {
        let (mut types, mut locals) = (Vec::new(), HashMap::new());
        for parameter in written {
            let [name, sort] = parameter.list()? else {
                return Err("a parameter is a name and a sort".into());
            };
            let sort = self.type_named(sort)?;
            let node = self.make(Op::Parameter(types.len(), sort), Vec::new())?;
            require(locals.insert(name.name()?, vec![node]).is_none(), "a name is bound twice")?;
            types.push(sort);
        }
        Ok((types, locals))
    }

    fn define(
        &mut self,
        name: &Sexp<'a>,
        parameters: &[Sexp<'a>],
        sort: &Sexp<'a>,
        body: &Sexp<'a>,
    ) -> Result<()> {
        let (types, mut locals) = self.parameters(parameters)?;
        let body = self.typed(body, self.type_named(sort)?, &mut locals)?;
        self.name(name, Meaning::Definition(types, body))
    }

    fn declare_rule(&mut self, variables: &[Sexp<'a>], left: &Sexp<'a>, right: &Sexp<'a>) -> Result<()> {
        let ((types, mut locals), mut room) = (self.parameters(variables)?, MAX_RULE_SIZE);
        let left = self.typed(left, Some(0), &mut locals)?;
        let Op::Symbol(head) = self.nodes[left].op else {
            return Err("the left side is no application".into());
        };
        let right = self.typed(right, Some(self.signature.symbols[head].sort), &mut locals)?;
        // The variables are numbered in the order in which they first stand in the left side.
        let mut order = Vec::new();
        let left = self.pattern(left, &mut order, &mut room)?;
        let variables =
            order.iter().map(|&it| types[it]).collect::<Option<Vec<_>>>().ok_or("a variable is Boolean")?;
        let rule = Rule { left, right: self.pattern(right, &mut order, &mut room)?, variables };
        require(order.len() == rule.variables.len(), "the right side has a variable that the left lacks")?;
        self.require_form(&rule)?;
        require(!self.is_asserted(Op::Symbol(head))?, "an assertion uses the rule's head already")?;
        self.signature.rules.push(rule);
        require_confluence(&self.signature, self.signature.rules.len() - 1)
    }

    fn pattern(&self, node: usize, order: &mut Vec<usize>, room: &mut usize) -> Result<Pattern> {
        *room = room.checked_sub(1).ok_or("the rule is too large")?;
        let parts =
            self.nodes[node].parts.iter().map(|&it| self.pattern(it, order, room)).collect::<Result<_>>()?;
        match self.nodes[node].op {
            Op::Symbol(symbol) if self.signature.symbols[symbol].kind == Kind::Free => {
                Ok(Pattern::Apply(symbol, parts))
            }
            Op::Sum(power) => Ok(Pattern::Sum(power, parts)),
            Op::Parameter(place, _) => {
                order.extend((!order.contains(&place)).then_some(place));
                Ok(Pattern::Variable(order.iter().take_while(|&&it| it != place).count()))
            }
            _ => Err("a rule holds an unknown or an ite".into()),
        }
    }

    /// With these conditions, one step at the root of an application of normal forms gives a normal form.
    fn require_form(&self, rule: &Rule) -> Result<()> {
        let is_plain = |pattern: &Pattern| match pattern {
            Pattern::Apply(symbol, _) => !self.signature.symbols[*symbol].commutes,
            other => matches!(other, Pattern::Variable(_)),
        };
        let inner = rule.left.subterms();
        require(
            !inner.is_empty() && is_plain(&rule.left) && inner.into_iter().all(is_plain),
            "the left side is not plain",
        )?;
        let all = || self.signature.rules.iter().chain([rule]);
        for built in all().filter(|it| !it.left.subterms().contains(&&it.right)).map(|it| &it.right) {
            for part in built.subterms().into_iter().chain([built]) {
                spend(10 + self.signature.rules.len())?;
                require(
                    all().all(|it| it.left.head() != part.head()),
                    "a right side builds the head of a rule",
                )?;
            }
        }
        spend(MAX_RULE_SIZE * self.signature.rules.len())
    }

    fn is_asserted(&self, op: Op) -> Result<bool> {
        spend(self.nodes.len())?;
        let (mut seen, mut pending) = (vec![false; self.nodes.len()], self.assertions.clone());
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                spend(self.nodes[node].parts.len())?;
                pending.extend(&self.nodes[node].parts);
            }
        }
        Ok(self.nodes.iter().zip(seen).any(|(node, seen)| seen && node.op == op))
    }
}
