//! The ways in which a command fails, each with its message.

use std::ops::RangeInclusive;
use std::{fmt, io};

use crate::one_liner::OneLinerError;
use crate::syntax::{Abridged, Span, SyntaxError, room};
use crate::term::Quoted;

/// How many levels may be pushed at once.
pub(super) const MAX_SCOPES: usize = 1_000_000;

pub(super) type Result<T> = std::result::Result<T, Failure>;

pub(super) enum Failure {
    /// The command gets an error answer, and the script goes on.
    Script(Box<Fault>),
    /// Nothing more can be answered.
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub(super) struct Fault {
    pub(super) span: Span,
    pub(super) cause: Cause,
}

impl Fault {
    #[cold]
    pub(super) fn at(span: Span, cause: impl Into<Cause>) -> Failure {
        let cause = cause.into();
        Failure::Script(Box::new(Self { span, cause }))
    }
}

/// Gives a place to an error of the solver.
pub(super) trait At<T> {
    fn at(self, span: Span) -> Result<T>;
}

impl<T> At<T> for std::result::Result<T, crate::Error> {
    fn at(self, span: Span) -> Result<T> {
        self.map_err(|error| Fault::at(span, error))
    }
}

/// Fails unless there is [`room`] for so many items of so many bytes.
#[inline]
pub(super) fn require_room(items: usize, size: usize) -> Result<()> {
    room::require(items, size).map_err(|error| Fault::at(Span::START, error))
}

/// A name in a message.
#[derive(Debug)]
pub(super) struct Name(pub(super) String);

impl From<&str> for Name {
    fn from(name: &str) -> Self {
        // A message shows less than this of it.
        Self(name.chars().take(200).collect())
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Abridged(&Quoted(&self.0).to_string()).fmt(f)
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    #[error(transparent)]
    OneLiner(#[from] OneLinerError),
    #[error(transparent)]
    Solver(#[from] crate::Error),

    #[error("{0} is not declared")]
    Undeclared(Name),
    #[error("{0} is already declared")]
    Redeclared(Name),
    #[error("{0} is built in and cannot be declared")]
    DeclaredBuiltin(Name),
    #[error(
        "h is built in: it is the homomorphism, with h(x+y) = h(x)+h(y); give a hash another name, or first give the homomorphism one, as in (declare-homomorphism crc)"
    )]
    DeclaredH,
    #[error("{0} is reserved: names that start with @ stand for the parameters of a solution")]
    ReservedName(Name),
    #[error("the model has no parameter {0}")]
    NoSuchParameter(Name),
    #[error("a command that uses a parameter of the model cannot define a label")]
    LabelBesideParameter,
    #[error("{0} is bound twice in one list")]
    BoundTwice(Name),
    #[error("the label {0} names a term that uses a parameter of the definition or a variable of the rule")]
    OpenLabel(Name),

    #[error(
        "the sort {0} is not declared or not supported; the sorts are Term, Bool and those from declare-subsort"
    )]
    UnknownSort(String),
    #[error("{what} belongs to the theory of {theory}, which is not supported")]
    ForeignTheory { what: String, theory: &'static str },
    #[error("{name} is not declared, and the theory of {theory} is not supported")]
    ForeignName { name: Name, theory: &'static str },
    #[error(
        "the numeral {0} is not a term: arithmetic is not supported, and the only numeral is 0; declare-free gives other constants"
    )]
    Numeral(String),
    #[error("{what} is not in scope under the logic {logic}; use QF_ACUNH or ALL")]
    OutsideLogic { what: String, logic: Name },
    #[error("{0} is not supported; the only indexed name is (_ {1} n), with a numeral n")]
    Indexed(String, Name),
    #[error("expected a term of sort {expected}, found one of sort {found}")]
    WrongSort { expected: Name, found: Name },
    #[error(
        "a free symbol cannot take or give the sort Bool; only Term and its subsorts are supported there"
    )]
    BooleanFreeSymbol,
    #[error("Bool has no subsorts; a new sort goes below Term or below one of its subsorts")]
    BooleanSubsort,
    #[error("a rule cannot have a variable of sort Bool")]
    BooleanVariable,
    #[error("a commutative symbol takes two arguments of one sort")]
    CommutativeRank,
    #[error("the attribute {found} is not supported; this command takes {}", only(known))]
    Attribute { found: String, known: Vec<&'static str> },
    #[error("the homomorphism is just one of :private, :divisible and :public")]
    TwoKinds,
    #[error("the attribute {0} takes no value")]
    AttributeValue(&'static str),
    #[error(
        "the left side of the rule must be an application of a free symbol; to let {name} stand for a term, write (define-const {name} {sort} {right}) in place of its declaration"
    )]
    RuleForName { name: Name, sort: Name, right: String },
    #[error("the sort {0} is already declared")]
    SortRedeclared(Name),
    #[error("{name} takes {}, but is given {found}", arguments(expected))]
    Arity { name: Name, expected: RangeInclusive<usize>, found: usize },
    #[error("{name} takes {}; it goes inside the parentheses, as in ({name} x ...)", arguments(expected))]
    Unapplied { name: Name, expected: RangeInclusive<usize> },
    #[error("{0} takes no arguments; write it without parentheses")]
    NotAFunction(Name),

    #[error("the logic is already set; (reset) allows another")]
    LogicAlreadySet,
    #[error("set-logic must come before declarations, assertions and push")]
    LateLogic,
    #[error("cannot push: the limit is {MAX_SCOPES} levels")]
    TooManyScopes,
    #[error("cannot pop {asked}: the number of pushed levels is {open}")]
    TooFewScopes { asked: String, open: usize },
    #[error("the option {key} takes {wanted}")]
    OptionValue { key: String, wanted: &'static str },
    #[error("cannot open {path} for writing: {error}")]
    Channel { path: String, error: io::Error },

    #[error("the answer is {verdict}, but :status says {status}")]
    Status { verdict: &'static str, status: &'static str },
    #[error("there is no reason to give: the last query did not answer unknown")]
    NoReason,
    #[error("{0} has no unifiers: it asks for occurs to hold, or for irreducible, asym= or in-span to fail")]
    NotAConjunction(String),
    #[error("{0} uses a free function symbol, and get-solutions takes none; get-unifiers does")]
    FreeSymbol(String),
    #[error(
        "{0} uses deducible, whose unifiers cannot be listed, counted or drawn; check-sat finds one solution"
    )]
    ListedDeducible(String),
}

fn only(attributes: &[&str]) -> String {
    match attributes {
        [] => "none".to_owned(),
        [one] => format!("only {one}"),
        [others @ .., last] => format!("only {} and {last}", others.join(", ")),
    }
}

fn arguments(arity: &RangeInclusive<usize>) -> String {
    let (least, most) = (*arity.start(), *arity.end());
    let bound = if least < most { "at least " } else { "" };
    let plural = if least == 1 { "" } else { "s" };
    format!("{bound}{least} argument{plural}")
}
