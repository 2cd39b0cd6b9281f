//! A block as linear constraints on each component, once it is known which applications are equal.

mod layout;
mod row;
mod scope;
mod span;
mod system;

pub(super) use layout::{Layout, Need, Piece};
pub(super) use row::{Owner, Row};
pub(super) use scope::Scope;
pub(super) use span::Span;
pub(super) use system::{Coordinates, System};

use crate::algebra::Vector;
use crate::term::Atom;

/// A substitution, as the vector of coordinates that each atom adds. An atom may come repeatedly.
pub(super) type Components = Vec<(Atom, Vector)>;
