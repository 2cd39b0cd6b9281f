//! The handles by which callers name what a solver has built.

/// The place of a node in a graph, which is greater than those of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Id(pub u32);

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

/// A sort of terms. A declared one is valid for as long as a [`Term`] made with it would be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sort(pub(super) Option<Handle>);

impl Sort {
    /// The sort of all terms, which is valid in every solver. It has sums.
    pub const TERM: Sort = Sort(None);
}

/// A term or a formula.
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
