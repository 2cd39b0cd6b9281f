//! Normal forms modulo ACUNh and commutativity, hash-consed so that equality is a comparison of addresses.
//!
//! A normal term is an atom, a power of h over an atom, or an ordered sum of none or several of those.
//! Only the root of a nest of sums and powers is normalised: its coefficient, a polynomial in h, is pushed
//! down to the atoms. So a sum that grew one summand at a time costs its length and not the square of it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use hashbrown::{HashMap, HashTable};
use pyo3::prelude::*;

use crate::errors::exceptions::TooLargeError;
use crate::expr::{Expr, Form, Label, Node, Op, post_order};

/// The summands that one normalisation may handle, and how many more each written node earns it.
const BUDGET: usize = 1 << 24;
const BUDGET_PER_NODE: usize = 16;

/// Locked only under the GIL, so a fork never finds it held. Dead entries go when the table is full.
static NORMAL_FORMS: Mutex<HashTable<(u64, Weak<Node>)>> = Mutex::new(HashTable::new());

/// The one normal node with this label and these children, which must be normal.
pub fn intern(label: Label, children: Vec<Expr>) -> Expr {
    let (mut hasher, mut height) = (DefaultHasher::new(), 0);
    label.hash(&mut hasher);
    for (child_height, child_hash) in children.iter().map(Expr::fingerprint) {
        hasher.write_u64(child_hash);
        height = height.max(child_height + 1);
    }
    let hash = hasher.finish();
    let mut table = NORMAL_FORMS.lock().unwrap_or_else(PoisonError::into_inner);
    let is_same = |node: &Arc<Node>| node.label == label && node.children == children;
    if let Some(node) = table.iter_hash(hash).filter_map(|entry| entry.1.upgrade()).find(is_same) {
        return Expr(node);
    }
    if table.len() == table.capacity() {
        table.retain(|entry| entry.1.strong_count() > 0);
        let room = table.len().max(64);
        table.reserve(room, |entry| entry.0);
    }
    let node = Arc::new(Node::new(label, children, Form::Normal { hash, height }));
    table.insert_unique(hash, (hash, Arc::downgrade(&node)), |entry| entry.0);
    Expr(node)
}

impl Expr {
    pub fn normal(&self) -> PyResult<&Expr> {
        if let Some(normal) = self.known_normal() {
            return Ok(normal);
        }
        let written = post_order([self], |node| node.known_normal().is_none());
        let mut budget = BUDGET + BUDGET_PER_NODE * written.len();
        for node in written.into_iter().filter(|node| !node.label.op.is_linear()) {
            let children = node.children.iter().map(|child| collapse(child, &mut budget).cloned());
            let mut children: Vec<Expr> = children.collect::<PyResult<_>>()?;
            if node.label.op == Op::Apply && children[0].label.number != 0 {
                children[1..].sort_by(|a, b| a.order().cmp(&b.order()));
            }
            node.remember(intern(node.label.clone(), children));
        }
        collapse(self, &mut budget)
    }

    /// The height and the hash of a normal form.
    pub fn fingerprint(&self) -> (usize, u64) {
        match self.form {
            Form::Normal { hash, height } => (height, hash),
            Form::Written(_) => unreachable!("only normal forms are hashed"),
        }
    }

    /// Each summand h^k(atom) of a normal term.
    pub fn summands(&self) -> impl Iterator<Item = (usize, &Expr)> {
        let summands = if self.label.op == Op::Sum { &self.children } else { std::slice::from_ref(self) };
        summands.iter().map(|summand| match summand.label.op {
            Op::Power => (summand.label.number, &summand.children[0]),
            _ => (0, summand),
        })
    }

    /// A total order on normal forms. The address decides only between two whose hashes collide.
    fn order(&self) -> impl Ord + '_ {
        let symbol = if self.label.op == Op::Apply { self.children[0].label.name() } else { "" };
        (&self.label, symbol, self.fingerprint(), Arc::as_ptr(&self.0))
    }

    fn known_normal(&self) -> Option<&Expr> {
        match &self.form {
            Form::Written(normal) => normal.get(),
            Form::Normal { .. } => Some(self),
        }
    }

    fn remember(&self, normal: Expr) -> &Expr {
        match &self.form {
            Form::Written(cell) => cell.get_or_init(|| normal),
            Form::Normal { .. } => self,
        }
    }
}

/// The normal form of a node in which only sums and powers still lack theirs.
fn collapse<'a>(root: &'a Expr, budget: &mut usize) -> PyResult<&'a Expr> {
    if let Some(normal) = root.known_normal() {
        return Ok(normal);
    }
    let mut spend = |summands: usize| {
        let left = budget.checked_sub(summands);
        left.map(|left| *budget = left).ok_or_else(|| TooLargeError::new_err("the normal form is too large"))
    };
    // A coefficient is the list of its powers of h.
    let mut coefficients: HashMap<&Expr, Vec<usize>> = HashMap::from_iter([(root, vec![0])]);
    let mut summands = Vec::new();
    for node in post_order([root], |node| node.known_normal().is_none()).into_iter().rev() {
        let mut powers = coefficients.remove(node).unwrap_or_default();
        powers.sort_unstable();
        let shift = if node.label.op == Op::Power { node.label.number } else { 0 };
        let powers: Vec<usize> = uncancelled(&powers).map(|power| power + shift).collect();
        for child in &node.children {
            let Some(normal) = child.known_normal() else {
                spend(powers.len())?;
                coefficients.entry(child).or_default().extend(&powers);
                continue;
            };
            for (inner, atom) in normal.summands() {
                spend(powers.len().max(1))?;
                summands.extend(powers.iter().map(|outer| (atom, inner + outer)));
            }
        }
    }
    summands.sort_unstable_by(|a, b| (a.0.order(), a.1).cmp(&(b.0.order(), b.1)));
    let summands = uncancelled(&summands).map(|&(atom, power)| match power {
        0 => atom.clone(),
        _ => intern(Label::numbered(Op::Power, power), vec![atom.clone()]),
    });
    Ok(root.remember(match <[Expr; 1]>::try_from(summands.collect::<Vec<_>>()) {
        Ok([only]) => only,
        Err(summands) => intern(Op::Sum.into(), summands),
    }))
}

/// The members that a sorted list has an odd number of times.
fn uncancelled<T: PartialEq>(sorted: &[T]) -> impl Iterator<Item = &T> {
    sorted.chunk_by(T::eq).filter(|run| run.len() % 2 == 1).map(|run| &run[0])
}
