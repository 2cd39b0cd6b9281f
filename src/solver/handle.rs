//! The handles by which callers name what a solver has built.

use super::Id;

/// A node of one solver's graph. The serial tells it from a later node in the same place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Handle {
    pub solver: u32,
    pub id: Id,
    pub serial: u64,
}

/// A term. It is valid in the solver that made it, until the scope it was made in is popped.
///
/// Equal handles are the same term; different handles may still be equal modulo the theory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(pub(super) Handle);

/// A formula. It is valid for as long as a [`Term`] made with it would be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Formula(pub(super) Handle);

/// A free function symbol. It is valid for as long as a [`Term`] made with it would be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Function(pub(super) Handle);

/// Something of either sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    Term(Term),
    Formula(Formula),
}

impl Expr {
    pub(super) fn handle(self) -> Handle {
        match self {
            Expr::Term(Term(handle)) | Expr::Formula(Formula(handle)) => handle,
        }
    }
}
