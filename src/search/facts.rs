//! The stack of asserted conjuncts, with an index from each unknown up to the facts it is in.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::limits::{Limited, Meter};
use crate::term::{Atom, Node, Pool, Prop};

/// A point of the graph that leads from facts, through formulas and applications, to unknowns.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Vertex {
    Fact(u32),
    /// Unsigned.
    Formula(Prop),
    Atom(Atom),
}

/// Where a formula or an atom is used.
#[derive(Clone, Default)]
struct Uses {
    users: SmallVec<[Vertex; 2]>,
    first_fact: u32,
}

#[derive(Default)]
pub(super) struct Facts {
    list: Vec<Prop>,
    /// The facts with their numbers, and the conjunctions that they imply.
    taken: HashMap<Prop, u32>,
    /// The elements of `taken`, each with a number of facts that implies it.
    taken_trail: Vec<(Prop, usize)>,
    /// How many facts are in the index.
    linked: usize,
    /// Formulas at the even places, atoms at the odd ones.
    uses: Vec<Uses>,
    /// Each place in `uses` that gained a user, with the fact that caused it.
    link_trail: Vec<(u32, u32)>,
}

impl Vertex {
    fn place(self) -> Option<usize> {
        match self {
            Vertex::Fact(_) => None,
            Vertex::Formula(prop) => Some(2 * prop.index()),
            Vertex::Atom(atom) => Some(2 * atom.0 as usize + 1),
        }
    }
}

impl Facts {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn all(&self) -> &[Prop] {
        &self.list
    }

    pub fn select(&self, numbers: &[u32]) -> Vec<Prop> {
        numbers.iter().map(|&number| self.list[number as usize]).collect()
    }

    /// The numbers of some facts, in rising order.
    pub fn numbers(&self, facts: &[Prop]) -> Vec<u32> {
        let mut numbers: Vec<u32> = facts.iter().map(|fact| self.taken[fact]).collect();
        numbers.sort_unstable();
        numbers
    }

    /// Adds the conjuncts of the formula that are new.
    pub fn add(&mut self, formula: Prop, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        let before = self.taken_trail.len();
        let mut pending: SmallVec<[Prop; 16]> = SmallVec::from_slice(&[formula]);
        while let Some(prop) = pending.pop() {
            if self.taken.try_insert(prop, self.list.len() as u32).is_ok() {
                self.taken_trail.push((prop, 0));
                match &pool[prop] {
                    Node::And(parts) if prop.is_positive() => pending.extend(parts.iter().rev().copied()),
                    _ => self.list.push(prop),
                }
            }
        }
        for entry in &mut self.taken_trail[before..] {
            entry.1 = self.list.len();
        }
        meter.charge(4 * (self.taken_trail.len() - before))
    }

    /// `len` must be a length that an [`add`](Facts::add) has left.
    pub fn truncate(&mut self, len: usize) {
        self.list.truncate(len);
        self.linked = self.linked.min(len);
        while let Some((prop, _)) = self.taken_trail.pop_if(|entry| entry.1 > len) {
            self.taken.remove(&prop);
        }
        self.unlink_from(self.linked);
    }

    /// Brings the index up to date.
    pub fn link(&mut self, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        // A limit may have ended the last call within a fact.
        self.unlink_from(self.linked);
        let (mut pending, mut children) = (Vec::new(), Vec::new());
        while self.linked < self.len() {
            let fact = self.linked as u32;
            pending.push(Vertex::Fact(fact));
            while let Some(vertex) = pending.pop() {
                self.children(vertex, pool, &mut children);
                meter.charge(2 + 3 * children.len())?;
                for (child, place) in children.drain(..).filter_map(|child| Some((child, child.place()?))) {
                    if place >= self.uses.len() {
                        self.uses.resize(place + 1, Uses::default());
                    }
                    let uses = &mut self.uses[place];
                    if uses.users.is_empty() {
                        uses.first_fact = fact;
                        pending.push(child);
                    }
                    uses.users.push(vertex);
                    self.link_trail.push((place as u32, fact));
                }
            }
            self.linked += 1;
        }
        Ok(())
    }

    /// Appends what is directly below a vertex and can hold an unknown.
    pub fn children(&self, vertex: Vertex, pool: &Pool, found: &mut Vec<Vertex>) {
        let is_open = |atom: &Atom| !pool.is_ground_atom(*atom);
        match vertex {
            Vertex::Fact(fact) => found.push(Vertex::Formula(self.list[fact as usize].positive())),
            Vertex::Formula(prop) => {
                found.extend(pool[prop].parts().iter().map(|part| Vertex::Formula(part.positive())));
                found.extend(pool.mentions(prop).filter(is_open).map(Vertex::Atom));
            }
            Vertex::Atom(atom) => found.extend(pool.children(atom).filter(is_open).map(Vertex::Atom)),
        }
    }

    /// What is directly above a vertex of the index.
    pub fn users(&self, vertex: Vertex) -> &[Vertex] {
        vertex.place().map_or(&[], |place| &self.uses[place].users)
    }

    /// The earliest fact that holds an unknown of the index.
    pub fn first_fact(&self, unknown: Atom) -> usize {
        Vertex::Atom(unknown).place().map_or(0, |place| self.uses[place].first_fact as usize)
    }

    fn unlink_from(&mut self, fact: usize) {
        while let Some((place, _)) = self.link_trail.pop_if(|entry| entry.1 as usize >= fact) {
            self.uses[place as usize].users.pop();
        }
    }
}
