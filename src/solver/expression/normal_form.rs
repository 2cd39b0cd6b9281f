//! Normal forms modulo ACUNh and commutativity, hash-consed so that equality is a comparison of addresses.
//!
//! A normal term is an atom, a power of h over an atom, or an ordered sum of none or several of those.
//! Only the root of a nest of sums and powers is normalised: its coefficient, a polynomial in h, is pushed
//! down to the atoms. So a sum that grew one summand at a time costs its length and not the square of it.

use std::cell::Cell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError, Weak};

use hashbrown::{HashMap, HashTable};

use super::error::{Error, Result};
use super::label::{Kind, Label};
use super::node::{Expression, Form, Node};

/// The summands that one normalisation may handle, and how many more each written node earns it.
const BUDGET: usize = 1 << 24;
const BUDGET_PER_NODE: usize = 16;

/// Each normal node with its hash. Dead entries go when the table is full.
type NormalForms = HashTable<(u64, Weak<Node>)>;

/// A fork waits for this lock and holds it, so that the child never finds it held by a thread that it lacks.
fn normal_forms() -> MutexGuard<'static, NormalForms> {
    static TABLE: Mutex<NormalForms> = Mutex::new(HashTable::new());
    static AT_FORK: Once = Once::new();
    thread_local!(static HELD: Cell<Option<MutexGuard<'static, NormalForms>>> = const { Cell::new(None) });
    extern "C" fn hold() {
        let _ = HELD.try_with(|held| held.set(Some(TABLE.lock().unwrap_or_else(PoisonError::into_inner))));
    }
    extern "C" fn let_go() {
        let _ = HELD.try_with(Cell::take);
    }
    // SAFETY: the handlers only take and release a lock, under which nothing forks.
    AT_FORK.call_once(|| _ = unsafe { libc::pthread_atfork(Some(hold), Some(let_go), Some(let_go)) });
    TABLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The one normal node with this label and these children, which must be normal.
pub(super) fn intern(label: Label, children: Vec<Expression>) -> Expression {
    let (mut hasher, mut height) = (DefaultHasher::new(), 0);
    label.hash(&mut hasher);
    for (child_height, child_hash) in children.iter().map(Expression::height_and_hash) {
        hasher.write_u64(child_hash);
        height = height.max(child_height + 1);
    }
    let hash = hasher.finish();
    let mut table = normal_forms();
    let is_same = |node: &Arc<Node>| node.label == label && node.children == children;
    if let Some(node) = table.iter_hash(hash).filter_map(|entry| entry.1.upgrade()).find(is_same) {
        return Expression(node);
    }
    if table.len() == table.capacity() {
        table.retain(|entry| entry.1.strong_count() > 0);
        let room = table.len().max(64);
        table.reserve(room, |entry| entry.0);
    }
    let node = Arc::new(Node::new(label, children, Form::Normal { hash, height }));
    table.insert_unique(hash, (hash, Arc::downgrade(&node)), |entry| entry.0);
    Expression(node)
}

impl Expression {
    /// The normal form modulo ACUNh and commutativity. It knows no solver's rules, and leaves connectives as they are.
    ///
    /// A normal term is an *atom*, a power of h over an atom, or a sum of none or several of those.
    pub fn normal(&self) -> Result<&Expression> {
        if let Some(normal) = self.known_normal() {
            return Ok(normal);
        }
        let written = Expression::below([self], |node| node.known_normal().is_none());
        let mut budget = BUDGET + BUDGET_PER_NODE * written.len();
        for node in written.into_iter().filter(|node| !node.kind().is_linear()) {
            let children = node.children().iter().map(|child| collapse(child, &mut budget).cloned());
            node.remember(normal_node(node.label().clone(), children.collect::<Result<_>>()?));
        }
        collapse(self, &mut budget)
    }

    /// A hash of the normal form, which is the same in every process.
    pub fn fingerprint(&self) -> Result<u64> {
        Ok(self.normal()?.height_and_hash().1)
    }

    fn height_and_hash(&self) -> (usize, u64) {
        match self.0.form {
            Form::Normal { hash, height } => (height, hash),
            Form::Written(_) => unreachable!("only normal forms are hashed"),
        }
    }

    /// Each summand h^k(s) of a term as it was written, as k and s. In a normal form, each s is an atom.
    pub fn summands(&self) -> impl Iterator<Item = (usize, &Expression)> {
        let summands = if self.kind() == Kind::Sum { self.children() } else { std::slice::from_ref(self) };
        summands.iter().map(|summand| match summand.kind() {
            Kind::Power => (summand.label().number, &summand.children()[0]),
            _ => (0, summand),
        })
    }

    /// A total order on normal forms. The address decides only between two whose hashes collide.
    pub(super) fn order(&self) -> impl Ord + '_ {
        let symbol = if self.kind() == Kind::Apply { self.children()[0].name() } else { "" };
        (self.label(), symbol, self.height_and_hash(), Arc::as_ptr(&self.0))
    }

    fn known_normal(&self) -> Option<&Expression> {
        match &self.0.form {
            Form::Written(normal) => normal.get(),
            Form::Normal { .. } => Some(self),
        }
    }

    fn remember(&self, normal: Expression) -> &Expression {
        match &self.0.form {
            Form::Written(cell) => {
                // No fork may catch the cell half set.
                let _no_fork = normal_forms();
                cell.get_or_init(|| normal)
            }
            Form::Normal { .. } => self,
        }
    }
}

/// The normal form of a node in which only sums and powers still lack theirs.
fn collapse<'a>(root: &'a Expression, budget: &mut usize) -> Result<&'a Expression> {
    if let Some(normal) = root.known_normal() {
        return Ok(normal);
    }
    let mut spend = |summands: usize| {
        let left = budget.checked_sub(summands);
        left.map(|left| *budget = left).ok_or(Error::TooLarge)
    };
    // A coefficient is the list of its powers of h.
    let mut coefficients: HashMap<&Expression, Vec<usize>> = HashMap::from_iter([(root, vec![0])]);
    let mut summands = Vec::new();
    for node in Expression::below([root], |node| node.known_normal().is_none()).into_iter().rev() {
        let mut powers = coefficients.remove(node).unwrap_or_default();
        powers.sort_unstable();
        let shift = if node.kind() == Kind::Power { node.label().number } else { 0 };
        let powers: Vec<usize> = uncancelled(&powers).map(|power| power + shift).collect();
        for child in node.children() {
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
    let summands = uncancelled(&summands).map(|&(atom, power)| normal_summand(power, atom));
    Ok(root.remember(normal_sum(summands.collect())))
}

/// The normal form of anything but a sum or a power, given those of its children.
pub(super) fn normal_node(label: Label, mut children: Vec<Expression>) -> Expression {
    if label.kind == Kind::Apply && children[0].label().has(Label::COMMUTATIVE) {
        children[1..].sort_by(|a, b| a.order().cmp(&b.order()));
    }
    intern(label, children)
}

pub(super) fn normal_summand(power: usize, atom: &Expression) -> Expression {
    if power == 0 { atom.clone() } else { intern(Label::numbered(Kind::Power, power), vec![atom.clone()]) }
}

/// The summands must be normal, and rise strictly by the [order](Expression::order) of their atoms and then by power.
pub(super) fn normal_sum(summands: Vec<Expression>) -> Expression {
    let sum = match <[Expression; 1]>::try_from(summands) {
        Ok([only]) => only,
        Err(summands) => intern(Kind::Sum.into(), summands),
    };
    debug_assert!(sum.summands().map(|(power, atom)| (atom.order(), power)).is_sorted_by(|a, b| a < b));
    sum
}

/// The members that a sorted list has an odd number of times.
fn uncancelled<T: PartialEq>(sorted: &[T]) -> impl Iterator<Item = &T> {
    sorted.chunk_by(T::eq).filter(|run| run.len() % 2 == 1).map(|run| &run[0])
}
