//! Terms and formulas as the caller wrote them: a hash-consed stack, cut back by `pop`.
//!
//! Nothing is normalised here, so building takes constant time a node and needs no limit.

use std::hash::BuildHasher;
use std::ops::Index;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use hashbrown::{DefaultHashBuilder, HashSet, HashTable};
use smallvec::SmallVec;

use super::Error;
use super::handle::Handle;

/// The most applications of h that may stand over one summand.
pub const MAX_POWER: usize = 1 << 20;

/// The place of a node, which is greater than those of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Id(pub u32);

pub(super) type Ids = SmallVec<[Id; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Unknown,
    Constant,
    Boolean,
    /// A function symbol of this arity.
    Function(usize),
    /// A parameter of a definition, by its position.
    Placeholder(usize),
    Sum,
    Power(usize),
    /// Of a function and its arguments.
    Apply,
    /// Of a condition and two terms.
    Select,
    Not,
    And,
    Or,
    Xor,
    Ite,
    /// Of the sum of two sides, and the two sides.
    Equal,
    /// Like `Equal`.
    AsymEqual,
    Distinct,
    Irreducible,
    /// Of a constant and a term.
    Occurs,
    /// Of a target and its generators.
    Span,
}

pub(super) struct Node {
    pub op: Op,
    pub arguments: Ids,
    /// Whether a `Select` is in it.
    pub chooses: bool,
    /// Whether a `Placeholder` is in it.
    pub open: bool,
    /// A bound on the powers of h outside applications.
    degree: u32,
    serial: u64,
    hash: u64,
}

pub(super) struct Graph {
    solver: u32,
    serial: u64,
    nodes: Vec<Node>,
    table: HashTable<Id>,
    hasher: DefaultHashBuilder,
    /// The declared nodes, in rising order, with their names.
    names: Vec<(Id, Arc<str>)>,
}

impl Default for Graph {
    fn default() -> Graph {
        static SOLVERS: AtomicU32 = AtomicU32::new(0);
        let (serial, nodes, table, hasher, names) = Default::default();
        Graph { solver: SOLVERS.fetch_add(1, Ordering::Relaxed), serial, nodes, table, hasher, names }
    }
}

impl Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn handle(&self, id: Id) -> Handle {
        Handle { solver: self.solver, id, serial: self[id].serial }
    }

    /// The node of a handle, if it is this graph's and still here.
    pub fn find(&self, handle: Handle) -> Result<Id, Error> {
        match self.nodes.get(handle.id.0 as usize) {
            _ if handle.solver != self.solver => Err(Error::ForeignHandle),
            Some(node) if node.serial == handle.serial => Ok(handle.id),
            _ => Err(Error::PoppedHandle),
        }
    }

    pub fn declare(&mut self, op: Op, name: &str) -> Id {
        let id = self.leaf_with_hash(op, self.hasher.hash_one(self.serial));
        self.names.push((id, name.into()));
        id
    }

    /// The declared nodes of one kind, in the order of their declaration.
    pub fn declared(&self, op: Op) -> impl Iterator<Item = Id> + '_ {
        self.names.iter().map(|entry| entry.0).filter(move |&id| self[id].op == op)
    }

    /// The name of a declared node.
    pub fn name(&self, id: Id) -> &Arc<str> {
        &self.names[self.names.partition_point(|entry| entry.0 < id)].1
    }

    /// The node of an operator without arguments.
    pub fn leaf(&mut self, op: Op) -> Id {
        let hash = self.hasher.hash_one((op, &[] as &[Id]));
        self.lookup(op, &[], hash).unwrap_or_else(|| self.leaf_with_hash(op, hash))
    }

    pub fn make(&mut self, op: Op, arguments: Ids) -> Result<Id, Error> {
        let hash = self.hasher.hash_one((op, &arguments[..]));
        if let Some(id) = self.lookup(op, &arguments, hash) {
            return Ok(id);
        }
        let nodes = || arguments.iter().map(|&id| &self[id]);
        let highest = nodes().map(|node| node.degree as usize).max().unwrap_or(0);
        let degree = match op {
            Op::Power(power) => highest.saturating_add(power),
            Op::Sum | Op::Select => highest,
            _ => 0,
        };
        match op {
            _ if degree > MAX_POWER => return Err(Error::PowerTooHigh),
            Op::AsymEqual | Op::Irreducible if nodes().next_back().is_some_and(|term| term.chooses) => {
                return Err(Error::ChoiceInIrreducible);
            }
            Op::Occurs if !matches!(self[arguments[0]].op, Op::Constant | Op::Placeholder(_)) => {
                return Err(Error::NotAConstant);
            }
            _ => {}
        }
        let chooses = op == Op::Select || nodes().any(|node| node.chooses);
        let open = nodes().any(|node| node.open);
        Ok(self.push(Node { op, arguments, chooses, open, degree: degree as u32, serial: self.serial, hash }))
    }

    pub fn truncate(&mut self, len: usize) {
        while self.nodes.len() > len
            && let Some(node) = self.nodes.pop()
        {
            if let Ok(entry) = self.table.find_entry(node.hash, |id| id.0 as usize == self.nodes.len()) {
                entry.remove();
            }
        }
        self.names.truncate(self.names.partition_point(|entry| (entry.0.0 as usize) < len));
    }

    /// The nodes that `root` reaches through nodes that pass `wanted`, in rising order.
    pub fn below(&self, root: Id, wanted: impl Fn(&Node) -> bool) -> Vec<Id> {
        let mut found = Vec::from_iter(wanted(&self[root]).then_some(root));
        let (mut seen, mut next) = (HashSet::new(), 0);
        while let Some(&id) = found.get(next) {
            found.extend(self[id].arguments.iter().filter(|&&id| wanted(&self[id]) && seen.insert(id)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    fn lookup(&self, op: Op, arguments: &[Id], hash: u64) -> Option<Id> {
        self.table.find(hash, |&id| self[id].op == op && self[id].arguments[..] == *arguments).copied()
    }

    fn leaf_with_hash(&mut self, op: Op, hash: u64) -> Id {
        let open = matches!(op, Op::Placeholder(_));
        self.push(Node {
            op,
            arguments: Ids::new(),
            chooses: false,
            open,
            degree: 0,
            serial: self.serial,
            hash,
        })
    }

    fn push(&mut self, node: Node) -> Id {
        let (id, hash) = (Id(self.nodes.len() as u32), node.hash);
        self.serial += 1;
        self.nodes.push(node);
        self.table.insert_unique(hash, id, |id| self.nodes[id.0 as usize].hash);
        id
    }
}
