//! The hash-consing pool: the only maker of atoms and sums, so equal terms have equal numbers.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::{DefaultHashBuilder, HashTable};
use smallvec::SmallVec;

use super::Node;
use crate::algebra::Vector;
use crate::limits::{Limited, Meter};

/// A basis element of the module of terms. It is greater than the atoms in its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Atom(pub u32);

/// A term in normal form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Sum(u32);

/// A free function symbol: an atom that stands only at the head of applications.
pub(crate) type Symbol = Atom;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// An unknown of sort Term.
    Unknown,
    /// An unknown of sort Bool. It stands in no term.
    Boolean,
    /// A free constant or function symbol, with a number by which its maker knows it.
    Named(u32),
    /// A variable of a solution. To the search it is one more constant.
    Parameter,
    Application(Symbol, SmallVec<[Sum; 4]>),
}

/// The atoms of a vector that stands for a term.
pub(crate) fn atoms(vector: &Vector) -> impl Iterator<Item = Atom> + '_ {
    vector.indices().map(Atom)
}

/// Numbers values in the order of their arrival.
pub(super) struct Interner<T> {
    pub values: Vec<T>,
    /// Each shared value's number and hash.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl<T: Hash + Eq> Interner<T> {
    fn starting_with(first: T) -> Self {
        let mut interner =
            Interner { values: Vec::new(), table: HashTable::new(), hasher: Default::default() };
        interner.intern(first);
        interner
    }

    pub fn intern(&mut self, value: T) -> u32 {
        let hash = self.hasher.hash_one(&value) as u32;
        let same = |entry: &(u32, u32)| entry.1 == hash && self.values[entry.0 as usize] == value;
        let next = self.values.len() as u32;
        let number =
            self.table.entry(spread(hash), same, |entry| spread(entry.1)).or_insert((next, hash)).get().0;
        if number == next {
            self.values.push(value);
        }
        number
    }

    fn truncate(&mut self, len: usize) {
        for (value, number) in self.values.drain(len..).zip(len as u32..) {
            let hash = spread(self.hasher.hash_one(&value) as u32);
            if let Ok(entry) = self.table.find_entry(hash, |entry| entry.0 == number) {
                entry.remove();
            }
        }
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// How many terms a pool held at some time.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    atoms: usize,
    sums: usize,
    stored: usize,
}

pub(crate) struct Pool {
    kinds: Interner<Kind>,
    /// For each atom, whether it is free of unknowns at every depth.
    ground: Vec<bool>,
    sums: Interner<Vector>,
    pub(super) nodes: Interner<Node>,
    stored: usize,
}

impl Default for Pool {
    fn default() -> Pool {
        Pool {
            kinds: Interner::starting_with(Kind::Parameter),
            ground: vec![true],
            sums: Interner::starting_with(Vector::default()),
            nodes: Interner::starting_with(Node::And(SmallVec::new())),
            stored: 0,
        }
    }
}

impl Atom {
    /// Stands only in [`Pool::truth`].
    pub const TRUTH: Atom = Atom(0);
}

impl Sum {
    pub const ZERO: Sum = Sum(0);
}

impl Pool {
    /// A new atom that equals no other. Applications come from [`Pool::apply`].
    pub fn fresh(&mut self, kind: Kind) -> Atom {
        self.ground.push(!matches!(kind, Kind::Unknown | Kind::Boolean));
        self.kinds.values.push(kind);
        Atom(self.ground.len() as u32 - 1)
    }

    pub fn apply(&mut self, symbol: Symbol, arguments: SmallVec<[Sum; 4]>) -> Atom {
        let ground = arguments.iter().all(|&argument| self.is_ground(argument));
        let atom = Atom(self.kinds.intern(Kind::Application(symbol, arguments)));
        self.ground.resize(self.kinds.values.len(), ground);
        atom
    }

    pub fn sum(&mut self, vector: Vector) -> Sum {
        let (cost, before) = (vector.cost(), self.sums.values.len());
        let sum = Sum(self.sums.intern(vector));
        self.stored += cost * (self.sums.values.len() - before);
        sum
    }

    /// The term that is just this atom.
    pub fn lone(&mut self, atom: Atom) -> Sum {
        self.sum(Vector::unit(atom.0))
    }

    pub fn add(&mut self, a: Sum, b: Sum, meter: &mut Meter) -> Limited<Sum> {
        let vector = self[a].plus(&self[b], meter)?;
        Ok(self.sum(vector))
    }

    pub fn is_unknown(&self, atom: Atom) -> bool {
        matches!(self[atom], Kind::Unknown | Kind::Boolean)
    }

    pub fn is_boolean(&self, atom: Atom) -> bool {
        matches!(self[atom], Kind::Boolean)
    }

    /// Whether some instance of `atom` can hold the instance of `other` as a summand.
    pub fn may_become(&self, atom: Atom, other: Atom) -> bool {
        atom == other
            || self.is_unknown(atom)
            || self.symbol(atom).is_some_and(|symbol| self.symbol(other) == Some(symbol))
    }

    /// Whether two different atoms that are no unknowns can have the same instance.
    pub fn may_merge(&self, a: Atom, b: Atom) -> bool {
        self.symbol(a).is_some_and(|symbol| self.symbol(b) == Some(symbol))
            && !(self.is_ground_atom(a) && self.is_ground_atom(b))
    }

    /// The value of a Boolean unknown that is true.
    pub fn truth(&mut self) -> Sum {
        self.lone(Atom::TRUTH)
    }

    /// The head of an application.
    pub fn symbol(&self, atom: Atom) -> Option<Symbol> {
        match self[atom] {
            Kind::Application(symbol, _) => Some(symbol),
            _ => None,
        }
    }

    /// The arguments of an application, and nothing for any other atom.
    pub fn arguments(&self, atom: Atom) -> &[Sum] {
        match &self[atom] {
            Kind::Application(_, arguments) => arguments,
            _ => &[],
        }
    }

    /// The atoms in the arguments of an application.
    pub fn children(&self, atom: Atom) -> impl Iterator<Item = Atom> + '_ {
        self.arguments(atom).iter().flat_map(|&argument| atoms(&self[argument]))
    }

    pub fn is_ground_atom(&self, atom: Atom) -> bool {
        self.ground[atom.0 as usize]
    }

    pub fn is_ground(&self, sum: Sum) -> bool {
        atoms(&self[sum]).all(|atom| self.is_ground_atom(atom))
    }

    pub fn mark(&self) -> Mark {
        Mark { atoms: self.ground.len(), sums: self.sums.values.len(), stored: self.stored }
    }

    /// Frees the terms made since the mark. Nothing may refer to them, not even a formula.
    pub fn rewind(&mut self, mark: Mark) {
        self.kinds.truncate(mark.atoms);
        self.ground.truncate(mark.atoms);
        self.sums.truncate(mark.sums);
        self.stored = mark.stored;
    }

    /// A measure of the memory that the pool holds.
    pub fn size(&self) -> usize {
        self.ground.len() + self.stored + self.nodes.values.len()
    }
}

impl Index<Atom> for Pool {
    type Output = Kind;

    fn index(&self, atom: Atom) -> &Kind {
        &self.kinds.values[atom.0 as usize]
    }
}

impl Index<Sum> for Pool {
    type Output = Vector;

    fn index(&self, sum: Sum) -> &Vector {
        &self.sums.values[sum.0 as usize]
    }
}
