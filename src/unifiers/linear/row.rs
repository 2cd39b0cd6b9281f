//! Terms as affine forms, from which each component takes its own constant.

use super::Scope;
use crate::algebra::Vector;
use crate::automaton::Form;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Sum};

/// A term, split into what it takes from the coordinates and its own constants and classes.
#[derive(Clone, Default)]
pub(in crate::unifiers) struct Row {
    pub unknowns: Vector,
    pub atoms: Vector,
}

impl Row {
    pub fn coordinate(index: u32) -> Row {
        Row { unknowns: Vector::unit(index), atoms: Vector::default() }
    }

    pub fn plus(&self, other: &Row, meter: &mut Meter) -> Limited<Row> {
        let unknowns = self.unknowns.plus(&other.unknowns, meter)?;
        Ok(Row { unknowns, atoms: self.atoms.plus(&other.atoms, meter)? })
    }

    /// The row in the component of an atom, or without one in that of a parameter.
    pub fn form(&self, atom: Option<Atom>, scope: &Scope) -> Form {
        let constant = atom.and_then(|atom| self.atoms.get(atom.0)).cloned().unwrap_or_default();
        Form { unknowns: scope.narrow(&self.unknowns), constant }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::unifiers) enum Owner {
    /// The term is an argument of this class.
    Class(Atom),
    /// This constant must not occur in the term.
    Restriction(Atom),
}

impl Owner {
    /// The constant of a restriction.
    pub fn restricted(self) -> Option<Atom> {
        match self {
            Owner::Class(_) => None,
            Owner::Restriction(constant) => Some(constant),
        }
    }
}

/// A term that not every atom may stand in.
pub(in crate::unifiers) struct Holder {
    pub owner: Owner,
    pub sum: Sum,
    pub row: Row,
}
