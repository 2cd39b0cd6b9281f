//! Writes the script of an attacker who sees blocks and makes new ones from them by XOR.

use crate::script::Operator::{Equal, Free, InSpan, Ite, Or, Sum};
use crate::script::{Command, Declaration, Expr, Script, ZERO};

const CIPHER: &str = "E";

/// A way to say that a block is the sum of some of the given parts.
#[derive(Clone, Copy)]
pub enum Spelling {
    InSpan,
    /// A Boolean for each part says whether the sum has it.
    Ite,
    /// An unknown for each part is either that part or 0.
    Or,
}

pub struct Attacker {
    spelling: Spelling,
    /// Whether the attacker may also use the double of a block that it has seen.
    can_double: bool,
    /// What a chosen block may be a sum of.
    parts: Vec<Expr>,
    script: Script,
}

/// The block cipher, applied to a sum.
pub fn encrypt(summands: impl IntoIterator<Item = Expr>) -> Expr {
    Free(CIPHER).of([Sum.of(summands)])
}

impl Attacker {
    pub fn new(spelling: Spelling, can_double: bool) -> Attacker {
        let script = Script(vec![Command::Declare(Declaration::Function(CIPHER, 1))]);
        Attacker { spelling, can_double, parts: Vec::new(), script }
    }

    pub fn into_script(self) -> Script {
        self.script
    }

    pub fn require(&mut self, formula: Expr) {
        self.script.0.push(Command::Assert(formula));
    }

    /// A term that the attacker need not be able to make.
    pub fn unknown(&mut self) -> Expr {
        self.declare("x", Declaration::Unknown)
    }

    /// A new constant that the attacker knows.
    pub fn public(&mut self, stem: &str) -> Expr {
        let constant = self.declare(stem, Declaration::Constant);
        self.learn(constant)
    }

    /// A name for a term, which keeps the script small when the term is used often.
    pub fn define(&mut self, term: Expr) -> Expr {
        self.introduce("t", |name| Command::Define(name, term))
    }

    /// Shows a block to the attacker, and names it.
    pub fn see(&mut self, block: Expr) -> Expr {
        let name = self.define(block);
        self.learn(name)
    }

    /// A block that the attacker makes from what it has seen so far.
    pub fn choose(&mut self) -> Expr {
        let parts = self.parts.clone().into_iter();
        let summands: Vec<Expr> = match self.spelling {
            Spelling::InSpan => {
                let block = self.unknown();
                self.require(InSpan.of([block.clone()].into_iter().chain(parts)));
                return block;
            }
            Spelling::Ite => {
                parts.map(|part| Ite.of([self.declare("p", Declaration::Boolean), part, ZERO])).collect()
            }
            Spelling::Or => parts.map(|part| self.zero_or(part)).collect(),
        };
        self.define(Sum.of(summands))
    }

    pub fn choose_message(&mut self, blocks: usize) -> Vec<Expr> {
        (0..blocks).map(|_| self.choose()).collect()
    }

    fn zero_or(&mut self, part: Expr) -> Expr {
        let summand = self.unknown();
        self.require(Or.of([ZERO, part].map(|value| Equal.of([summand.clone(), value]))));
        summand
    }

    fn learn(&mut self, block: Expr) -> Expr {
        self.parts.push(block.clone());
        self.parts.extend(self.can_double.then(|| block.h(1)));
        block
    }

    fn declare(&mut self, stem: &str, kind: fn(String) -> Declaration) -> Expr {
        self.introduce(stem, |name| Command::Declare(kind(name)))
    }

    /// Adds a command that brings in a new name.
    fn introduce(&mut self, stem: &str, command: impl FnOnce(String) -> Command) -> Expr {
        let name = format!("{stem}{}", self.script.0.len());
        self.script.0.push(command(name.clone()));
        Expr::Name(name)
    }
}
