//! Terms and formulas as they are written, with `let` and the definitions put in, and their sorts checked.

use std::collections::{HashMap, HashSet};

use super::{Meaning, Script, Type};
use crate::fuel::spend;
use crate::sexp::{MAX_DEPTH, Sexp, brief};
use crate::signature::{Kind, Sorts};
use crate::{Result, require};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Op {
    Symbol(usize),
    /// Of a definition or a rule, by its place.
    Parameter(usize, Type),
    /// This power of h, of the sum of the parts.
    Sum(usize),
    Ite,
    Not,
    And,
    Or,
    Xor,
    Implies,
    Equal,
    Distinct,
    AsymEqual,
    Irreducible,
    Occurs,
    InSpan,
    Deducible,
}

const CORE: [(&str, Op); 8] = [
    ("not", Op::Not),
    ("and", Op::And),
    ("or", Op::Or),
    ("xor", Op::Xor),
    ("=>", Op::Implies),
    ("=", Op::Equal),
    ("distinct", Op::Distinct),
    ("ite", Op::Ite),
];
const THEORY: [(&str, Op); 6] = [
    ("+", Op::Sum(0)),
    ("asym=", Op::AsymEqual),
    ("irreducible", Op::Irreducible),
    ("occurs", Op::Occurs),
    ("in-span", Op::InSpan),
    ("deducible", Op::Deducible),
];

pub struct Node {
    pub op: Op,
    pub parts: Vec<usize>,
    /// Those that a term has as it is written. A formula has none.
    pub sorts: Sorts,
    depth: usize,
    has_parameter: bool,
    has_ite: bool,
}

/// For each name, the nodes that it is bound to. The innermost is last.
pub(super) type Locals<'a> = HashMap<&'a str, Vec<usize>>;

impl<'a> Script<'a> {
    fn operator(&self, name: &str) -> Option<Op> {
        let h = Some(("h", Op::Sum(1))).filter(|_| self.homomorphism.is_none());
        let theory = THEORY.into_iter().chain(h).filter(|_| self.has_theory());
        CORE.into_iter().chain(theory).find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub(super) fn is_builtin(&self, name: &str) -> bool {
        name == "true" || name == "false" || self.operator(name).is_some()
    }

    fn has_type(&self, node: usize, expected: Type) -> Result<usize> {
        let sorts = self.nodes[node].sorts;
        require(expected.map_or(sorts == 0, |sort| sorts >> sort & 1 == 1), "a term has the wrong sort")
            .map(|()| node)
    }

    pub(super) fn typed(
        &mut self,
        text: &Sexp<'a>,
        expected: Type,
        locals: &mut Locals<'a>,
    ) -> Result<usize> {
        let node = self.read(text, locals)?;
        self.has_type(node, expected)
    }

    fn read(&mut self, text: &Sexp<'a>, locals: &mut Locals<'a>) -> Result<usize> {
        let items = match text {
            Sexp::Word("0") if self.has_theory() => return self.make(Op::Sum(0), Vec::new()),
            Sexp::Word(_) => return self.lone_name(text.name()?, locals),
            Sexp::List(items) => items,
        };
        match &items[..] {
            [Sexp::Word("let"), bindings, body] => self.read_let(bindings.list()?, body, locals),
            [Sexp::Word("as"), name @ Sexp::Word(_), sort] => {
                self.typed(name, self.type_named(sort)?, locals)
            }
            [Sexp::Word("!"), term, attributes @ ..] => {
                let node = self.read(term, locals)?;
                self.label(node, attributes).map(|()| node)
            }
            [callee, arguments @ ..] => {
                let parts = arguments.iter().map(|it| self.read(it, locals)).collect::<Result<_>>()?;
                self.call(callee, parts, locals)
            }
            [] => Err("a term is an empty list".into()),
        }
    }

    fn read_let(&mut self, bindings: &[Sexp<'a>], body: &Sexp<'a>, locals: &mut Locals<'a>) -> Result<usize> {
        let (mut bound, mut names) = (Vec::new(), HashSet::new());
        for binding in bindings {
            let [name, term] = binding.list()? else { return Err("a binding is a name and a term".into()) };
            require(names.insert(name.name()?), "a name is bound twice")?;
            bound.push((name.name()?, self.read(term, locals)?));
        }
        require(!bound.is_empty(), "a let binds nothing")?;
        bound.into_iter().for_each(|(name, node)| locals.entry(name).or_default().push(node));
        let body = self.read(body, locals);
        for name in names {
            locals.entry(name).or_default().pop();
        }
        body
    }

    fn label(&mut self, node: usize, mut attributes: &[Sexp<'a>]) -> Result<()> {
        let is_keyword = |item: &Sexp<'_>| item.word().is_ok_and(|word| word.starts_with(':'));
        loop {
            attributes = match attributes {
                [Sexp::Word(":named"), name, rest @ ..] if !self.nodes[node].has_parameter => {
                    self.name(name, Meaning::Definition(Vec::new(), node)).map(|()| rest)?
                }
                [key, rest @ ..] if is_keyword(key) && !key.mentions(":named") => {
                    &rest[usize::from(rest.first().is_some_and(|value| !is_keyword(value)))..]
                }
                _ => return Err("an attribute has the wrong form".into()),
            };
            if attributes.is_empty() {
                return Ok(());
            }
        }
    }

    fn lone_name(&mut self, name: &str, locals: &Locals<'a>) -> Result<usize> {
        match (locals.get(name).and_then(|it| it.last()), self.names.meanings.get(name)) {
            (Some(&node), _) => Ok(node),
            (_, Some(&Meaning::Symbol(symbol))) => self.make(Op::Symbol(symbol), Vec::new()),
            (_, Some(Meaning::Definition(types, body))) if types.is_empty() => Ok(*body),
            _ if name == "true" => self.make(Op::And, Vec::new()),
            _ if name == "false" => self.make(Op::Or, Vec::new()),
            _ => Err(format!("{} names no term", brief(name))),
        }
    }

    fn call(&mut self, callee: &Sexp<'a>, parts: Vec<usize>, locals: &Locals<'a>) -> Result<usize> {
        match callee.list().unwrap_or_default() {
            [Sexp::Word("as"), inner, sort] if !inner.mentions("as") => {
                let node = self.call(inner, parts, locals)?;
                return self.has_type(node, self.type_named(sort)?);
            }
            [Sexp::Word("_"), name, power] if name.name()? == self.homomorphism.unwrap_or("h") => {
                require(parts.len() == 1 && power.number()? <= 1 << 20, "a power of h has the wrong form")?;
                return self.make(Op::Sum(power.number()?), parts);
            }
            _ => {}
        }
        let name = callee.name()?;
        let no_function = || format!("{} is no function of so many arguments", brief(name));
        let op = match self.names.meanings.get(name).cloned() {
            _ if locals.get(name).is_some_and(|it| !it.is_empty()) => None,
            Some(Meaning::Definition(types, body)) if types.len() == parts.len() && !parts.is_empty() => {
                parts.iter().zip(types).try_for_each(|(&part, sort)| self.has_type(part, sort).map(drop))?;
                return self.instance(body, &parts, &mut HashMap::new());
            }
            Some(Meaning::Definition(..)) => None,
            Some(Meaning::Symbol(symbol)) => Some(Op::Symbol(symbol)),
            Some(Meaning::Homomorphism) => Some(Op::Sum(1)),
            None => self.operator(name),
        };
        match (op.ok_or_else(no_function)?, &parts[..]) {
            (Op::Symbol(_) | Op::Sum(_), []) | (Op::Sum(1), [_, _, ..]) => Err(no_function()),
            (Op::Xor, [first, ..]) if self.nodes[*first].sorts != 0 => self.make(Op::Sum(0), parts),
            (op, _) => self.make(op, parts),
        }
    }

    /// The body of a definition, with the arguments in the place of its parameters.
    fn instance(
        &mut self,
        node: usize,
        arguments: &[usize],
        done: &mut HashMap<usize, usize>,
    ) -> Result<usize> {
        let copy = match self.nodes[node].op {
            _ if !self.nodes[node].has_parameter => return Ok(node),
            _ if done.contains_key(&node) => return Ok(done[&node]),
            Op::Parameter(place, _) => arguments[place],
            op => {
                let parts =
                    self.nodes[node].parts.clone().into_iter().map(|it| self.instance(it, arguments, done));
                let parts = parts.collect::<Result<_>>()?;
                self.make(op, parts)?
            }
        };
        done.insert(node, copy);
        Ok(copy)
    }

    pub(super) fn make(&mut self, op: Op, parts: Vec<usize>) -> Result<usize> {
        spend(40 + 4 * parts.len())?;
        let nodes = || parts.iter().map(|&part| &self.nodes[part]);
        let sorts = self.sorts_of(op, &Vec::from_iter(nodes().map(|node| node.sorts)))?;
        let depth = 1 + nodes().map(|node| node.depth).max().unwrap_or(0);
        require(depth < MAX_DEPTH, "a term is nested too deeply")?;
        let has_parameter = matches!(op, Op::Parameter(..)) || nodes().any(|node| node.has_parameter);
        let has_ite = (op == Op::Ite && sorts != 0) || nodes().any(|node| node.has_ite);
        if let Op::AsymEqual | Op::Irreducible = op {
            require(nodes().next_back().is_some_and(|it| !it.has_ite), "an ite must stay irreducible")?;
        } else if op == Op::Occurs {
            let is_constant = |node: &Node| match node.op {
                Op::Symbol(symbol) => {
                    self.signature.symbols[symbol].kind == Kind::Free && node.parts.is_empty()
                }
                op => matches!(op, Op::Parameter(..)),
            };
            require(is_constant(&self.nodes[parts[0]]), "occurs needs a constant")?;
        }
        self.nodes.push(Node { op, parts, sorts, depth, has_parameter, has_ite });
        Ok(self.nodes.len() - 1)
    }

    fn sorts_of(&self, op: Op, parts: &[Sorts]) -> Result<Sorts> {
        let (terms, formulas) = (!parts.contains(&0), parts.iter().all(|&sorts| sorts == 0));
        let fits = match (op, parts) {
            (Op::Symbol(symbol), []) if self.signature.symbols[symbol].kind == Kind::Boolean => true,
            (Op::Symbol(symbol), _) => return self.signature.sorts_of_application(symbol, parts),
            (Op::Parameter(_, sort), _) => return Ok(sort.map_or(0, |it| self.signature.sorts[it].above)),
            (Op::Sum(0), [only]) if terms => return Ok(*only),
            (Op::Sum(_), _) if terms => return Ok(self.signature.sorts_of_sum(parts.iter().copied())),
            (Op::Ite, [0, a, b]) if (*a == 0) == (*b == 0) => return Ok(a & b),
            (Op::Not, [_]) | (Op::And | Op::Or, _) | (Op::Xor, [_, ..]) | (Op::Implies, [_, _, ..]) => {
                formulas
            }
            (Op::Equal | Op::Distinct, [_, _, ..]) => terms || formulas,
            (Op::AsymEqual | Op::Occurs, [_, _]) | (Op::Irreducible, [_]) => terms,
            (Op::InSpan | Op::Deducible, [_, ..]) => terms,
            _ => false,
        };
        require(fits, "an operator has the wrong number or sorts of arguments").map(|()| 0)
    }
}
