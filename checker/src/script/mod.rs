//! Runs a script's commands, to find what each check asks.
//!
//! A script with a mistake does not state the problem that was meant. So once a declaration or an assertion cannot be
//! read, every check is refused until `pop` or a reset would have freed that command.

mod declare;
mod expression;

use std::collections::HashMap;

pub use expression::{Node, Op};

use crate::sexp::{Reader, Sexp, brief};
use crate::signature::{Ring, Signature};
use crate::{Result, require};

#[derive(Clone)]
pub enum Meaning {
    Symbol(usize),
    /// The types of its parameters, and its body. A label is a definition too.
    Definition(Vec<Type>, usize),
    Homomorphism,
}

/// A sort, or with `None` Bool.
pub type Type = Option<usize>;

/// Names, in the order of their declaration.
pub struct Names<'a, T> {
    order: Vec<&'a str>,
    pub meanings: HashMap<&'a str, T>,
}

impl<T> Default for Names<'_, T> {
    fn default() -> Self {
        Names { order: Vec::new(), meanings: HashMap::new() }
    }
}

impl<'a, T> Names<'a, T> {
    fn add(&mut self, name: &'a str, meaning: T) -> Result<()> {
        require(!self.meanings.contains_key(name), "a name is declared twice")?;
        self.meanings.insert(name, meaning);
        self.order.push(name);
        Ok(())
    }

    fn truncate(&mut self, length: usize) {
        self.order.drain(length.min(self.order.len())..).for_each(|name| drop(self.meanings.remove(name)));
    }
}

/// The lengths to which `pop` cuts back.
#[derive(Clone, Copy, Default)]
struct Level {
    assertions: usize,
    nodes: usize,
    names: usize,
    sort_names: usize,
    subsorts: usize,
    symbols: usize,
    rules: usize,
}

#[derive(Default)]
pub struct Script<'a> {
    pub signature: Signature,
    pub nodes: Vec<Node>,
    pub names: Names<'a, Meaning>,
    sort_names: Names<'a, Type>,
    assertions: Vec<usize>,
    levels: Vec<Level>,
    logic: Option<&'a str>,
    homomorphism: Option<&'a str>,
    global_declarations: bool,
    /// The first command that could not be read: its depth among the levels, and what is wrong.
    mistake: Option<(usize, String)>,
}

impl<'a> Script<'a> {
    /// Runs the commands up to the next check. Gives the formulas that this is about, or else why it has none.
    pub fn next_check(&mut self, reader: &mut Reader<'a>) -> Result<Result<Vec<usize>>> {
        loop {
            let token = reader.token()?.ok_or("it has too few checks")?;
            require(token == "(", "a command must start with a parenthesis")?;
            let command = reader.rest_of_list()?;
            let [Sexp::Word(verb), operands @ ..] = &command[..] else { continue };
            require(*verb != "exit" || !operands.is_empty(), "it has too few checks")?;
            let has_label = || operands.iter().any(|it| it.mentions(":named"));
            if ["check-sat", "check-sat-assuming"].contains(verb) {
                let asked = self.asked(verb, operands);
                if let (Err(cause), true) = (&asked, has_label()) {
                    self.note_mistake(true, cause, reader);
                }
                return Ok(self.mistake.as_ref().map_or(asked, |mistake| Err(mistake.1.clone())));
            } else if verb.starts_with("get-") && has_label() {
                self.note_mistake(true, "a label stands in a query", reader);
            } else if let Err(cause) = self.run(verb, operands) {
                self.note_mistake(*verb != "assert" || has_label(), &cause, reader);
            }
        }
    }

    fn note_mistake(&mut self, declares: bool, cause: &str, reader: &Reader<'_>) {
        let depth = if declares && self.global_declarations { 0 } else { 1 + self.levels.len() };
        if self.mistake.as_ref().is_none_or(|earlier| earlier.0 > depth) {
            self.mistake =
                Some((depth, format!("in the command that ends on line {}, {cause}", reader.line())));
        }
    }

    fn asked(&mut self, verb: &str, operands: &[Sexp<'a>]) -> Result<Vec<usize>> {
        let assumptions = match (verb, operands) {
            ("check-sat", []) => &[],
            ("check-sat-assuming", [assumptions]) => assumptions.list()?,
            _ => return Err("the check has the wrong form".into()),
        };
        crate::fuel::spend(self.assertions.len() / 8)?;
        let assumptions = assumptions.iter().map(|it| self.typed(it, None, &mut HashMap::new()));
        Ok([assumptions.collect::<Result<_>>()?, self.assertions.clone()].concat())
    }

    /// A command that is neither a declaration nor an assertion changes nothing if it has the wrong form.
    fn run(&mut self, verb: &'a str, operands: &[Sexp<'a>]) -> Result<()> {
        let count = operands.first().map_or(Some(1), |it| it.number().ok()).unwrap_or(usize::MAX);
        match (verb, operands) {
            ("assert", [formula]) => {
                let formula = self.typed(formula, None, &mut HashMap::new())?;
                self.assertions.push(formula);
            }
            ("push", [] | [_]) if count <= 1_000_000 - self.levels.len() => {
                crate::fuel::spend(8 * count)?;
                self.levels.extend(std::iter::repeat_n(self.level(), count));
            }
            ("pop", [] | [_]) if (1..=self.levels.len()).contains(&count) => {
                let level = self.levels.split_off(self.levels.len() - count)[0];
                self.cut_back(level, self.levels.len() + 1);
            }
            ("reset-assertions", []) => {
                self.levels.clear();
                self.cut_back(Level::default(), 0);
            }
            ("reset", []) => *self = Script::default(),
            ("set-option", [Sexp::Word(":global-declarations"), flag]) => match flag.name() {
                Ok(flag @ ("true" | "false")) => self.global_declarations = flag == "true",
                _ => return Err("the option takes true or false".into()),
            },
            ("set-logic", [name]) => {
                let used = self.names.order.len() + self.sort_names.order.len() + self.assertions.len();
                if self.logic.is_none() && used + self.levels.len() == 0 {
                    self.logic = name.name().ok();
                }
            }
            _ if ["declare", "define", "assert"].iter().any(|start| verb.starts_with(start)) => {
                return self.declare(verb, operands).map_err(|cause| format!("{}: {cause}", brief(verb)));
            }
            _ => {}
        }
        Ok(())
    }

    fn level(&self) -> Level {
        Level {
            assertions: self.assertions.len(),
            nodes: self.nodes.len(),
            names: self.names.order.len(),
            sort_names: self.sort_names.order.len(),
            subsorts: self.signature.sorts.len() - 1,
            symbols: self.signature.symbols.len(),
            rules: self.signature.rules.len(),
        }
    }

    /// Frees what came after the level, which includes any mistake of a greater depth.
    fn cut_back(&mut self, level: Level, depth: usize) {
        self.assertions.truncate(level.assertions);
        if self.global_declarations {
            return;
        }
        self.mistake.take_if(|mistake| mistake.0 > depth);
        self.nodes.truncate(level.nodes);
        self.names.truncate(level.names);
        self.sort_names.truncate(level.sort_names);
        self.signature.sorts.truncate(1 + level.subsorts);
        self.signature.symbols.truncate(level.symbols);
        self.signature.rules.truncate(level.rules);
        if self.homomorphism.take_if(|name| !self.names.meanings.contains_key(name)).is_some() {
            self.signature.ring = Ring::default();
        }
    }

    fn has_theory(&self) -> bool {
        matches!(self.logic, None | Some("QF_ACUNH" | "ALL"))
    }

    pub fn type_named(&self, name: &Sexp<'_>) -> Result<Type> {
        match name.name()? {
            "Bool" => Ok(None),
            "Term" if self.has_theory() => Ok(Some(0)),
            name => self
                .sort_names
                .meanings
                .get(name)
                .copied()
                .ok_or_else(|| format!("{} is no sort", brief(name))),
        }
    }

    pub fn sort_named(&self, name: &Sexp<'_>) -> Result<usize> {
        self.type_named(name)?.ok_or("Bool stands where a sort of terms must".into())
    }
}
