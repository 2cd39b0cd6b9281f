//! Sorts, symbols, terms and formulas as one immutable graph that belongs to no solver.
//!
//! Building a node takes constant time, and its normal form is computed when it is first needed. Nothing
//! recurses on the graph, not even dropping it, so depth is bounded by memory alone.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use hashbrown::HashSet;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::errors::raise;
use crate::normal_form::intern;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Op {
    /// Of its parents.
    Sort,
    /// Of the sorts of its arguments, and that of its result.
    Function,
    /// This and the next three are of their sort.
    Unknown,
    Variable,
    Constant,
    Parameter,
    Boolean,
    /// Of a function and its arguments.
    Apply,
    Sum,
    Power,
    /// Of a condition, and two terms or two formulas.
    If,
    /// Of two terms or two formulas.
    Equal,
    Asym,
    Distinct,
    Irreducible,
    Occurs,
    InSpan,
    Not,
    And,
    Or,
    Xor,
    Implies,
}

/// What Python and pickles call each operator, in the order of [`Op`].
const KINDS: [(Op, &str); 22] = [
    (Op::Sort, "sort"),
    (Op::Function, "function"),
    (Op::Unknown, "unknown"),
    (Op::Variable, "variable"),
    (Op::Constant, "constant"),
    (Op::Parameter, "parameter"),
    (Op::Boolean, "boolean"),
    (Op::Apply, "application"),
    (Op::Sum, "sum"),
    (Op::Power, "h"),
    (Op::If, "if"),
    (Op::Equal, "equal"),
    (Op::Asym, "asym"),
    (Op::Distinct, "distinct"),
    (Op::Irreducible, "irreducible"),
    (Op::Occurs, "occurs"),
    (Op::InSpan, "in_span"),
    (Op::Not, "not"),
    (Op::And, "and"),
    (Op::Or, "or"),
    (Op::Xor, "xor"),
    (Op::Implies, "implies"),
];

impl Op {
    pub fn kind(self) -> &'static str {
        KINDS[self as usize].1
    }

    pub fn is_named(self) -> bool {
        self <= Op::Boolean && self != Op::Parameter
    }

    pub fn is_linear(self) -> bool {
        matches!(self, Op::Sum | Op::Power)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Sort,
    Function,
    Term,
    Formula,
}

/// All of a node but its children.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label {
    pub op: Op,
    pub name: Option<Arc<str>>,
    /// The power of h, the number of a parameter, or 1 for a sort with sums and a commutative function.
    pub number: usize,
}

impl Label {
    pub fn new(kind: &str, name: Option<&str>, number: usize) -> PyResult<Label> {
        let Some(&(op, _)) = KINDS.iter().find(|entry| entry.1 == kind) else {
            return Err(PyValueError::new_err(format!("no expression has the kind {kind:?}")));
        };
        if name.is_some() != op.is_named() || name.is_some_and(|name| !is_name(name)) {
            return Err(PyValueError::new_err(format!(
                "{:?} is no name: a name is not empty, does not start with @, \
                 and has no |, \\ or control character",
                name.unwrap_or_default()
            )));
        }
        Ok(Label { op, name: name.map(Arc::from), number })
    }

    pub fn numbered(op: Op, number: usize) -> Label {
        Label { op, name: None, number }
    }

    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or_default()
    }
}

impl From<Op> for Label {
    fn from(op: Op) -> Label {
        Label::numbered(op, 0)
    }
}

/// Whether SMT-LIB can spell it.
pub fn is_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('@')
        && !name.contains(|c: char| c.is_control() || "|\\".contains(c))
}

pub struct Node {
    pub label: Label,
    pub children: Vec<Expr>,
    pub class: Class,
    /// A bound on the powers of h outside applications.
    degree: usize,
    pub form: Form,
}

pub enum Form {
    /// With its normal form, once that is known.
    Written(OnceLock<Expr>),
    /// No other live node has this label and these children. The hash is the same in every process.
    Normal { hash: u64, height: usize },
}

/// A node, compared by address. Among normal forms that is comparison by value.
#[derive(Clone)]
pub struct Expr(pub Arc<Node>);

impl Node {
    /// The children must suit the label.
    pub fn new(label: Label, children: Vec<Expr>, form: Form) -> Node {
        let class = match label.op {
            Op::Sort => Class::Sort,
            Op::Function => Class::Function,
            Op::Unknown | Op::Variable | Op::Constant | Op::Parameter => Class::Term,
            Op::Apply | Op::Sum | Op::Power => Class::Term,
            Op::If => children[1].class,
            _ => Class::Formula,
        };
        let degree = match label.op {
            Op::Power => children[0].degree.saturating_add(label.number),
            Op::Sum | Op::If => children.iter().map(|child| child.degree).max().unwrap_or(0),
            _ => 0,
        };
        Node { label, children, class, degree, form }
    }

    fn release(&mut self, orphans: &mut Vec<Expr>) {
        orphans.append(&mut self.children);
        if let Form::Written(normal) = &mut self.form {
            orphans.extend(normal.take());
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.children);
        self.release(&mut orphans);
        while let Some(orphan) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(orphan.0) {
                node.release(&mut orphans);
            }
        }
    }
}

impl Expr {
    /// The one way to build from what Python gives: it checks the number and the classes of the children.
    pub fn new(label: impl Into<Label>, children: Vec<Expr>) -> PyResult<Expr> {
        let label = label.into();
        require_children(&label, &children)?;
        if label.op <= Op::Boolean {
            return Ok(intern(label, children));
        }
        let node = Node::new(label, children, Form::Written(OnceLock::new()));
        if node.degree > acunh::MAX_POWER {
            return Err(raise(acunh::Error::PowerTooHigh));
        }
        Ok(Expr(Arc::new(node)))
    }

    /// The sort `Term`, the only one without parents.
    pub fn top_sort() -> Expr {
        intern(Label { op: Op::Sort, name: Some("Term".into()), number: 1 }, Vec::new())
    }
}

fn require_children(label: &Label, children: &[Expr]) -> PyResult<()> {
    use Class::{Formula, Function, Sort, Term};
    const ANY: usize = usize::MAX;
    let last = if children.last().is_some_and(|child| child.class == Formula) { Formula } else { Term };
    let (first, rest, counts) = match label.op {
        Op::Sort => (Sort, Sort, usize::from(label.name() != "Term" || label.number != 1)..=ANY),
        Op::Function if label.number == 0 => (Sort, Sort, 2..=ANY),
        Op::Function => (Sort, Sort, 3..=3),
        Op::Unknown | Op::Variable | Op::Constant | Op::Parameter => (Sort, Sort, 1..=1),
        Op::Boolean => (Sort, Sort, 0..=0),
        Op::Apply => (Function, Term, 1..=ANY),
        Op::Sum | Op::Distinct => (Term, Term, 0..=ANY),
        Op::Power | Op::Irreducible => (Term, Term, 1..=1),
        Op::If => (Formula, last, 3..=3),
        Op::Equal => (last, last, 2..=2),
        Op::Asym | Op::Occurs => (Term, Term, 2..=2),
        Op::InSpan => (Term, Term, 1..=ANY),
        Op::Not => (Formula, Formula, 1..=1),
        Op::And | Op::Or => (Formula, Formula, 0..=ANY),
        Op::Xor | Op::Implies => (Formula, Formula, 2..=2),
    };
    if !counts.contains(&children.len()) {
        return Err(PyTypeError::new_err(format!(
            "{} cannot have {} parts",
            label.op.kind(),
            children.len()
        )));
    }
    for (place, child) in children.iter().enumerate() {
        child.require(if place == 0 { first } else { rest })?;
    }
    if let (Op::Apply, [function, arguments @ ..]) = (label.op, children) {
        let (name, arity, found) = (function.label.name(), function.children.len() - 1, arguments.len());
        if arity != found {
            return Err(PyTypeError::new_err(format!("{name} has arity {arity}, but was given {found}")));
        }
    }
    Ok(())
}

impl Expr {
    pub fn require(&self, class: Class) -> PyResult<&Expr> {
        match self.class == class {
            true => Ok(self),
            false => Err(PyTypeError::new_err(format!("expected a {class:?}, found a {:?}", self.class))),
        }
    }
}

/// Each node that the roots reach through `wanted` nodes, once, and after its children.
pub fn post_order<'a>(
    roots: impl IntoIterator<Item = &'a Expr>,
    wanted: impl Fn(&Expr) -> bool,
) -> Vec<&'a Expr> {
    let (mut order, mut seen, mut path) = (Vec::new(), HashSet::new(), Vec::new());
    for root in roots {
        if wanted(root) && seen.insert(root) {
            path.push((root, root.children.iter()));
        }
        while let Some((node, children)) = path.last_mut() {
            match children.find(|&child| wanted(child) && seen.insert(child)) {
                Some(child) => path.push((child, child.children.iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}

impl Deref for Expr {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}
