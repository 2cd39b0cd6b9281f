//! The graph of expressions.
//!
//! Building a node takes constant time, and its normal form is computed when it is first needed. Nothing
//! recurses on the graph, not even dropping it, so depth is bounded by memory alone.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use hashbrown::{HashMap, HashSet};

use super::error::{Error, Result};
use super::label::{Class, Kind, Label};
use super::normal_form::intern;
use crate::MAX_POWER;

/// A sort, a function, a term or a formula that belongs to no solver. A clone shares its graph.
///
/// `==` and `Hash` go by address, in constant time. Each [normal form](Expression::normal) has one address, so
/// for those they go by value. Symbols and the answers of a [`Problem`](super::Problem) are normal forms.
#[derive(Clone)]
pub struct Expression(pub(super) Arc<Node>);

pub(super) struct Node {
    pub label: Label,
    pub children: Vec<Expression>,
    class: Class,
    /// A bound on the powers of h outside applications.
    degree: usize,
    pub form: Form,
}

pub(super) enum Form {
    /// With its normal form, once that is known.
    Written(OnceLock<Expression>),
    /// No other live node has this label and these children. The hash is the same in every process.
    Normal { hash: u64, height: usize },
}

impl Node {
    /// The children must suit the label.
    pub fn new(label: Label, children: Vec<Expression>, form: Form) -> Node {
        let class = match label.kind {
            Kind::Sort => Class::Sort,
            Kind::Function => Class::Function,
            Kind::Unknown | Kind::Variable | Kind::Constant | Kind::Parameter => Class::Term,
            Kind::Apply | Kind::Sum | Kind::Power => Class::Term,
            Kind::If => children[1].class(),
            _ => Class::Formula,
        };
        let degree = match label.kind {
            Kind::Power => children[0].0.degree.saturating_add(label.number),
            Kind::Sum | Kind::If => children.iter().map(|child| child.0.degree).max().unwrap_or(0),
            _ => 0,
        };
        Node { label, children, class, degree, form }
    }

    fn release(&mut self, orphans: &mut Vec<Expression>) {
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

impl Expression {
    /// Checks the number and the classes of the children. Their sorts are checked by the solver that gets them.
    pub fn new(label: impl Into<Label>, children: Vec<Expression>) -> Result<Expression> {
        let label = label.into();
        require_children(&label, &children)?;
        if label.kind <= Kind::Boolean {
            return Ok(intern(label, children));
        }
        let node = Node::new(label, children, Form::Written(OnceLock::new()));
        if node.degree > MAX_POWER {
            return Err(crate::Error::PowerTooHigh.into());
        }
        Ok(Expression(Arc::new(node)))
    }

    /// The sort `Term`, the only one without parents.
    pub fn top_sort() -> Expression {
        intern(Label { kind: Kind::Sort, name: Some("Term".into()), number: Label::SUMS }, Vec::new())
    }

    /// What stands at the top, as it was written.
    pub fn label(&self) -> &Label {
        &self.0.label
    }

    /// The kind of the label.
    pub fn kind(&self) -> Kind {
        self.0.label.kind
    }

    /// What stands right below the top, as it was written. [`Kind`] says what that is.
    pub fn children(&self) -> &[Expression] {
        &self.0.children
    }

    /// What it stands for.
    pub fn class(&self) -> Class {
        self.0.class
    }

    /// Whether it is a term or a formula.
    pub fn has_value(&self) -> bool {
        matches!(self.class(), Class::Term | Class::Formula)
    }

    /// Each node that the roots reach through `wanted` nodes: once, and after its children.
    pub fn below<'a>(
        roots: impl IntoIterator<Item = &'a Expression>,
        wanted: impl Fn(&Expression) -> bool,
    ) -> Vec<&'a Expression> {
        let (mut order, mut seen, mut path) = (Vec::new(), HashSet::new(), Vec::new());
        for root in roots {
            if wanted(root) && seen.insert(root) {
                path.push((root, root.children().iter()));
            }
            while let Some((node, children)) = path.last_mut() {
                match children.find(|&child| wanted(child) && seen.insert(child)) {
                    Some(child) => path.push((child, child.children().iter())),
                    None => {
                        order.push(*node);
                        path.pop();
                    }
                }
            }
        }
        order
    }

    /// Replaces each key in the normal form by its image, all at once. No key may be a sum or a power of h.
    pub fn substitute(
        &self,
        pairs: impl IntoIterator<Item = (Expression, Expression)>,
    ) -> Result<Expression> {
        let mut images = HashMap::new();
        for (key, image) in pairs {
            let key = key.normal()?;
            if key.kind().is_linear() || !key.has_value() {
                return Err(Error::NotReplaceable);
            }
            images.insert(key.clone(), image.require(key.class())?.clone());
        }
        let root = self.normal()?;
        for node in Expression::below([root], |node| node.has_value() && !images.contains_key(node)) {
            let children = node.children().iter().map(|child| images.get(child).unwrap_or(child).clone());
            let image = Expression::new(node.label().clone(), children.collect())?;
            images.insert(node.clone(), image);
        }
        Ok(images.get(root).unwrap_or(root).clone())
    }

    /// Itself, if it has the class.
    pub fn require(&self, class: Class) -> Result<&Expression> {
        if self.class() == class { Ok(self) } else { Err(Error::Class(class, self.class())) }
    }

    /// The name of a symbol, and else nothing.
    pub(crate) fn name(&self) -> &str {
        self.label().name().unwrap_or_default()
    }
}

fn require_children(label: &Label, children: &[Expression]) -> Result<()> {
    if label.kind.is_named() && label.name.is_none() {
        return Err(Error::Name("".into()));
    }
    let ends_in_formula = children.last().is_some_and(|child| child.class() == Class::Formula);
    let (first, rest, counts) = label.children(if ends_in_formula { Class::Formula } else { Class::Term });
    if !counts.contains(&children.len()) {
        return Err(Error::Children(label.kind, children.len()));
    }
    for (place, child) in children.iter().enumerate() {
        child.require(if place == 0 { first } else { rest })?;
    }
    match (label.kind, children) {
        (Kind::Function, [left, right, _]) if left == right => Ok(()),
        (Kind::Function, _) if label.has(Label::COMMUTATIVE) => Err(Error::CommutativeRank),
        (Kind::Apply, [function, arguments @ ..]) if function.children().len() != children.len() => {
            Err(Error::Arity(function.name().into(), function.children().len() - 1, arguments.len()))
        }
        _ => Ok(()),
    }
}

impl PartialEq for Expression {
    fn eq(&self, other: &Expression) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Expression {}

impl Hash for Expression {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

/// Shows the [table](Expression::to_table), whose size is that of the graph.
impl fmt::Debug for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(super::table::tabulate(&[self]).0).finish()
    }
}
