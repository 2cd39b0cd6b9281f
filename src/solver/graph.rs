//! Terms and formulas as the caller wrote them: a hash-consed stack, cut back by `pop`.
//!
//! Nothing is normalised here, so building takes constant time a node and needs no limit.

use std::hash::BuildHasher;
use std::ops::Index;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use hashbrown::{DefaultHashBuilder, HashSet, HashTable};
use smallvec::SmallVec;

use super::attacker::Deductions;
use super::error::{Error, MAX_POWER};
use super::handle::{Handle, Id, Sort};
use super::signature::Signature;
use crate::limits::{Stop, has_room};
use crate::term::SortId;

pub(super) type Ids = SmallVec<[Id; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Unknown,
    Constant,
    Boolean,
    /// A function symbol of this arity.
    Function(usize),
    Sort,
    /// Of a rule.
    Variable,
    /// Of a left and a right side.
    Rule,
    /// The naming of the homomorphism.
    Homomorphism,
    /// A parameter of a definition, by its position.
    Placeholder(usize, SortId),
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
    /// Of a target and what the attacker is given.
    Deducible,
}

impl Op {
    /// Whether the argument at this place counts both where it holds and where it fails.
    pub fn reads_both_ways(self, place: usize) -> bool {
        self == Op::Xor || (place == 0 && matches!(self, Op::Ite | Op::Select))
    }
}

pub(super) struct Written {
    pub op: Op,
    pub arguments: Ids,
    /// Whether a `Select` is in it.
    pub chooses: bool,
    /// Whether a `Placeholder` is in it.
    pub open: bool,
    /// Whether a `Variable` is in it.
    pub has_variable: bool,
    pub deductions: Deductions,
    /// A sort that the term has as it is written. It may have lower ones if it is a choice, or 0.
    pub sort: SortId,
    /// The least sort with sums that holds it, or `None` for 0.
    sort_with_sums: Option<SortId>,
    /// A bound on the powers of h outside applications.
    degree: u32,
    serial: u64,
    hash: u64,
}

pub(super) struct Graph {
    solver: u32,
    serial: u64,
    nodes: Vec<Written>,
    table: HashTable<Id>,
    hasher: DefaultHashBuilder,
    /// The declared nodes, in rising order, with their names.
    names: Vec<(Id, Arc<str>)>,
    pub signature: Signature,
}

impl Default for Graph {
    fn default() -> Graph {
        static SOLVERS: AtomicU32 = AtomicU32::new(0);
        let (serial, nodes, table, hasher, names, signature) = Default::default();
        Graph {
            solver: SOLVERS.fetch_add(1, Ordering::Relaxed),
            serial,
            nodes,
            table,
            hasher,
            names,
            signature,
        }
    }
}

impl Index<Id> for Graph {
    type Output = Written;

    fn index(&self, id: Id) -> &Written {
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

    /// Like [`Graph::find`], for what is to be asserted or evaluated.
    pub fn find_closed(&self, handle: Handle) -> Result<Id, Error> {
        self.find(handle)
            .and_then(|id| if self[id].has_variable { Err(Error::VariableOutsideRule) } else { Ok(id) })
    }

    pub fn find_sort(&self, sort: Sort) -> Result<SortId, Error> {
        sort.0.map_or(Ok(SortId::TERM), |handle| Ok(self[self.find(handle)?].sort))
    }

    pub fn sort_handle(&self, sort: SortId) -> Sort {
        Sort(sort.index().checked_sub(1).map(|place| self.handle(self.signature.sort_nodes[place])))
    }

    pub fn declare(&mut self, op: Op, name: &str, sort: SortId) -> Id {
        let id = self.nullary_with_hash(op, sort, self.hasher.hash_one(self.serial));
        self.names.push((id, name.into()));
        id
    }

    /// The declared nodes of one kind, in the order of their declaration.
    pub fn declared(&self, op: Op) -> impl Iterator<Item = Id> + '_ {
        self.declared_since(op, 0)
    }

    /// Those after the first so many declarations of any kind.
    pub fn declared_since(&self, op: Op, earlier: usize) -> impl Iterator<Item = Id> + '_ {
        self.names.iter().skip(earlier).map(|entry| entry.0).filter(move |&id| self[id].op == op)
    }

    pub fn all_declared(&self) -> impl Iterator<Item = Id> + '_ {
        self.names.iter().map(|entry| entry.0)
    }

    pub fn declarations(&self) -> usize {
        self.names.len()
    }

    /// The name of a declared node.
    pub fn name(&self, id: Id) -> &Arc<str> {
        &self.names[self.names.partition_point(|entry| entry.0 < id)].1
    }

    /// The node of an operator without arguments.
    pub fn nullary(&mut self, op: Op) -> Id {
        let hash = self.hasher.hash_one((op, &[] as &[Id]));
        let sort = if let Op::Placeholder(_, sort) = op { sort } else { SortId::TERM };
        self.lookup(op, &[], hash).unwrap_or_else(|| self.nullary_with_hash(op, sort, hash))
    }

    pub fn make(&mut self, op: Op, arguments: Ids) -> Result<Id, Error> {
        let hash = self.hasher.hash_one((op, &arguments[..]));
        if let Some(id) = self.lookup(op, &arguments, hash) {
            return Ok(id);
        }
        self.require_room(arguments.len())?;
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
            Op::Occurs if !matches!(self[arguments[0]].op, Op::Constant | Op::Placeholder(..)) => {
                return Err(Error::NotAConstant);
            }
            _ => {}
        }
        let chooses = op == Op::Select || nodes().any(|node| node.chooses);
        let open = nodes().any(|node| node.open);
        let has_variable = nodes().any(|node| node.has_variable);
        let deductions = Deductions::of(op, nodes().map(|node| node.deductions));
        let (sort, sort_with_sums) = self.sorts_of(op, &arguments)?;
        let (degree, serial) = (degree as u32, self.serial);
        let id = self.push(Written {
            op,
            arguments,
            chooses,
            open,
            has_variable,
            deductions,
            sort,
            sort_with_sums,
            degree,
            serial,
            hash,
        });
        self.signature.occurrences.extend((op == Op::Occurs).then_some(id));
        Ok(id)
    }

    /// Under `ulimit -v`, fails before a new node would abort the process. It asks only now and then.
    fn require_room(&self, arguments: usize) -> Result<(), Error> {
        const STRIDE: usize = 1 << 12;
        let len = self.nodes.len() + 1;
        if !len.is_multiple_of(STRIDE) && arguments < STRIDE {
            return Ok(());
        }
        let growth = if len >= self.nodes.capacity() { len * size_of::<Written>() } else { 0 };
        if has_room(growth as u64, None) { Ok(()) } else { Err(Stop::Memory.into()) }
    }

    /// Fails unless the term has the sort as it is written. The error gives it this place.
    pub fn require_sort(&self, term: Id, sort: SortId, argument: usize) -> Result<(), Error> {
        let sorts = &self.signature.sorts;
        if sorts.is_below(self[term].sort, sort) {
            return Ok(());
        }
        let (mut pending, mut seen) = (vec![term], HashSet::new());
        while let Some(node) = pending.pop().map(|id| &self[id]) {
            match Graph::alternatives(node.op, &node.arguments) {
                _ if sorts.is_below(node.sort, sort) => {}
                _ if node.sort_with_sums.is_none() && sorts.holds_zero(sort) => {}
                [] => {
                    let [expected, found] = [sort, node.sort].map(|it| Box::from(&**sorts.name(it)));
                    return Err(Error::IllSorted { argument, expected, found });
                }
                terms => pending.extend(terms.iter().filter(|&&id| seen.insert(id))),
            }
        }
        Ok(())
    }

    /// The terms of which a node is just one or another.
    fn alternatives(op: Op, arguments: &[Id]) -> &[Id] {
        match (op, arguments) {
            (Op::Select, _) => &arguments[1..],
            (Op::Sum | Op::Power(0), [_]) => arguments,
            _ => &[],
        }
    }

    /// The two sorts of a new node, if its arguments are well sorted.
    fn sorts_of(&self, op: Op, arguments: &[Id]) -> Result<(SortId, Option<SortId>), Error> {
        let sorts = &self.signature.sorts;
        if op == Op::Apply && self.signature.has_sorts() {
            let rank = self.signature.rank(arguments[0]);
            for (place, &argument) in arguments[1..].iter().enumerate() {
                self.require_sort(argument, rank.argument(place), place)?;
            }
            return Ok((rank.result, Some(sorts.least_with_sums(rank.result))));
        }
        let terms = &arguments[usize::from(op == Op::Select)..];
        let with_sums =
            terms.iter().filter_map(|&id| self[id].sort_with_sums).reduce(|a, b| sorts.join_with_sums(a, b));
        let sort = match Graph::alternatives(op, arguments) {
            [first, rest @ ..] if rest.iter().all(|&id| self[id].sort == self[*first].sort) => {
                self[*first].sort
            }
            _ => with_sums.unwrap_or_default(),
        };
        Ok((sort, if op == Op::Apply { Some(SortId::TERM) } else { with_sums }))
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
        self.signature.truncate(len);
    }

    /// The nodes that `root` reaches through nodes that pass `wanted`, in rising order.
    pub fn below(&self, root: Id, wanted: impl Fn(&Written) -> bool) -> Vec<Id> {
        let mut found = Vec::from_iter(wanted(&self[root]).then_some(root));
        let (mut seen, mut next) = (HashSet::new(), 0);
        while let Some(&id) = found.get(next) {
            found.extend(self[id].arguments.iter().filter(|&&id| wanted(&self[id]) && seen.insert(id)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// The nodes that some roots reach, in rising order.
    pub fn reached(&self, roots: &[Id]) -> Vec<Id> {
        let (mut seen, mut pending) = (HashSet::new(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                pending.extend(&self[id].arguments);
            }
        }
        let mut found = Vec::from_iter(seen);
        found.sort_unstable();
        found
    }

    pub fn uses_homomorphism(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node.op, Op::Power(1..)))
    }

    fn lookup(&self, op: Op, arguments: &[Id], hash: u64) -> Option<Id> {
        self.table.find(hash, |&id| self[id].op == op && self[id].arguments[..] == *arguments).copied()
    }

    fn nullary_with_hash(&mut self, op: Op, sort: SortId, hash: u64) -> Id {
        self.push(Written {
            op,
            arguments: Ids::new(),
            chooses: false,
            open: matches!(op, Op::Placeholder(..)),
            has_variable: op == Op::Variable,
            deductions: Deductions::default(),
            sort,
            sort_with_sums: (op != Op::Sum).then(|| self.signature.sorts.least_with_sums(sort)),
            degree: 0,
            serial: self.serial,
            hash,
        })
    }

    fn push(&mut self, node: Written) -> Id {
        let (id, hash) = (Id(self.nodes.len() as u32), node.hash);
        self.serial += 1;
        self.nodes.push(node);
        self.table.insert_unique(hash, id, |id| self.nodes[id.0 as usize].hash);
        id
    }
}
