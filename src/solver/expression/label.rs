//! What may stand at the top of an expression, and the children that it takes.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::error::{Error, Result};

/// The operator of an [`Expression`](super::Expression). Each says what its children are.
///
/// Summands are ordered by their kinds, so a new kind goes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// A sort: its parents.
    Sort,
    /// A free function symbol: the sorts of its arguments, and that of its result.
    Function,
    /// An unknown term: its sort.
    Unknown,
    /// A variable of rules: its sort.
    Variable,
    /// A free constant: its sort.
    Constant,
    /// A parameter of an answer: its sort.
    Parameter,
    /// An unknown truth value: none.
    Boolean,
    /// An application: a function and its arguments.
    Apply,
    /// XOR: any number of terms.
    Sum,
    /// A power of h: a term.
    Power,
    /// A choice: a condition, and two terms or two formulas.
    If,
    /// Equality: two terms or two formulas.
    Equal,
    /// An [asymmetric equation](crate::Solver::asym_equal): its two sides.
    Asym,
    /// [No two are equal](crate::Solver::distinct): any number of terms.
    Distinct,
    /// [Irreducibility](crate::Solver::irreducible): a term.
    Irreducible,
    /// An [occurrence](crate::Solver::occurs): a constant and a term.
    Occurs,
    /// Membership of a [span](crate::Solver::in_span): the target and the generators.
    InSpan,
    /// Negation: a formula.
    Not,
    /// Conjunction: any number of formulas.
    And,
    /// Disjunction: any number of formulas.
    Or,
    /// Exclusive or: two formulas.
    Xor,
    /// Implication: a premise and a conclusion.
    Implies,
    /// [Deducibility](crate::Solver::deducible): the target and what the attacker is given.
    Deducible,
}

/// In the order of [`Kind`]. Stored tables hold these names, so none may change.
const NAMES: [(Kind, &str); 23] = [
    (Kind::Sort, "sort"),
    (Kind::Function, "function"),
    (Kind::Unknown, "unknown"),
    (Kind::Variable, "variable"),
    (Kind::Constant, "constant"),
    (Kind::Parameter, "parameter"),
    (Kind::Boolean, "boolean"),
    (Kind::Apply, "application"),
    (Kind::Sum, "sum"),
    (Kind::Power, "h"),
    (Kind::If, "if"),
    (Kind::Equal, "equal"),
    (Kind::Asym, "asym"),
    (Kind::Distinct, "distinct"),
    (Kind::Irreducible, "irreducible"),
    (Kind::Occurs, "occurs"),
    (Kind::InSpan, "in_span"),
    (Kind::Not, "not"),
    (Kind::And, "and"),
    (Kind::Or, "or"),
    (Kind::Xor, "xor"),
    (Kind::Implies, "implies"),
    (Kind::Deducible, "deducible"),
];

impl Kind {
    /// A word for it that stays the same in every release, and that [`str::parse`] reads.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    pub(super) fn is_named(self) -> bool {
        self <= Kind::Boolean && self != Kind::Parameter
    }

    pub(super) fn is_linear(self) -> bool {
        matches!(self, Kind::Sum | Kind::Power)
    }
}

impl std::str::FromStr for Kind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Kind> {
        NAMES
            .iter()
            .find(|entry| entry.1 == name)
            .map(|entry| entry.0)
            .ok_or_else(|| Error::Kind(name.into()))
    }
}

/// What an [`Expression`](super::Expression) stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// A sort of terms.
    Sort,
    /// A free function symbol.
    Function,
    /// A term.
    Term,
    /// A formula.
    Formula,
}

/// All of an [`Expression`](super::Expression) but its children.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label {
    pub(super) kind: Kind,
    pub(super) name: Option<Arc<str>>,
    pub(super) number: usize,
}

impl Label {
    /// The flag of a sort that holds 0 and is closed under XOR and h.
    pub const SUMS: usize = 1;
    /// The flag of a function with f(s, t) = f(t, s).
    pub const COMMUTATIVE: usize = 1;
    /// The flag of a function that the attacker may apply.
    pub const PUBLIC: usize = 2;

    /// Sorts, functions, unknowns, variables and constants have a name, and nothing else has. The number is the
    /// power of h, the number of a parameter, the sum of the flags of a sort or a function, and else 0.
    pub fn new(kind: Kind, name: Option<&str>, number: usize) -> Result<Label> {
        if name.is_some() != kind.is_named() || name.is_some_and(|name| !is_name(name)) {
            return Err(Error::Name(name.unwrap_or_default().into()));
        }
        Ok(Label { kind, name: name.map(Arc::from), number })
    }

    /// The operator.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The name of a symbol.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// As in [`Label::new`].
    pub fn number(&self) -> usize {
        self.number
    }

    /// Whether a sort or a function has the flag.
    pub fn has(&self, flag: usize) -> bool {
        self.number & flag != 0
    }

    pub(super) fn numbered(kind: Kind, number: usize) -> Label {
        Label { kind, name: None, number }
    }

    /// The class of the first child, that of the others, and how many there are. `last` is the class of the
    /// last child, for the kinds that take both terms and formulas.
    pub(super) fn children(&self, last: Class) -> (Class, Class, RangeInclusive<usize>) {
        use Class::{Formula, Function, Sort, Term};
        const ANY: usize = usize::MAX;
        match self.kind {
            Kind::Sort if self.name() == Some("Term") && self.number == Label::SUMS => (Sort, Sort, 0..=ANY),
            Kind::Sort => (Sort, Sort, 1..=ANY),
            Kind::Function => (Sort, Sort, 2..=ANY),
            Kind::Unknown | Kind::Variable | Kind::Constant | Kind::Parameter => (Sort, Sort, 1..=1),
            Kind::Boolean => (Sort, Sort, 0..=0),
            Kind::Apply => (Function, Term, 1..=ANY),
            Kind::Sum | Kind::Distinct => (Term, Term, 0..=ANY),
            Kind::Power | Kind::Irreducible => (Term, Term, 1..=1),
            Kind::If => (Formula, last, 3..=3),
            Kind::Equal => (last, last, 2..=2),
            Kind::Asym | Kind::Occurs => (Term, Term, 2..=2),
            Kind::InSpan | Kind::Deducible => (Term, Term, 1..=ANY),
            Kind::Not => (Formula, Formula, 1..=1),
            Kind::And | Kind::Or => (Formula, Formula, 0..=ANY),
            Kind::Xor | Kind::Implies => (Formula, Formula, 2..=2),
        }
    }
}

/// The label without a name, whose number is 0.
impl From<Kind> for Label {
    fn from(kind: Kind) -> Label {
        Label::numbered(kind, 0)
    }
}

/// Whether SMT-LIB can spell it.
pub(super) fn is_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('@')
        && !name.contains(|c: char| c.is_control() || "|\\".contains(c))
}
