//! The ways in which a call to the solver fails.

use crate::Stop;
use crate::drawing::{
    MAX_APPLICATIONS, MAX_CASES, MAX_CONSTANTS, MAX_STATES, MAX_SUMMANDS, MAX_TRANSITIONS, MAX_UNKNOWNS,
};
use crate::term::Quoted;

/// The most applications of h that may stand over one summand.
pub const MAX_POWER: usize = 1 << 20;
/// The most sorts that may be declared at one time.
pub(super) const MAX_SORTS: usize = 4096;
/// The most rules, and the most subterms on one side of a rule.
pub(super) const MAX_RULES: usize = 1000;
pub(super) const MAX_RULE_SIZE: usize = 1000;
/// The most summands, arguments and powers in divisors that the steps of a derivation have together.
pub(super) const MAX_DERIVATION_SIZE: usize = 1 << 20;

/// Why a call failed. A failed call changes nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A term, formula or function was made by another solver.
    #[error("the term belongs to another solver")]
    ForeignHandle,
    /// A term, formula or function was made in a scope that has been popped.
    #[error("the term belongs to a scope that was popped")]
    PoppedHandle,
    /// A function, or a [`Value`](super::Value) with parameters, was given the wrong number of terms.
    #[error("the number of arguments must be {expected}, but is {found}")]
    Arity {
        /// How many it takes.
        expected: usize,
        /// How many it was given.
        found: usize,
    },
    /// A summand would stand under more than [`MAX_POWER`] applications of h.
    #[error("the power of h is too high: the limit is {MAX_POWER}")]
    PowerTooHigh,
    /// The first argument of `occurs` is no free constant.
    #[error("the first argument of occurs must be a free constant")]
    NotAConstant,
    /// A term that must stay irreducible holds a choice between terms.
    #[error("ite cannot stand inside a term that must stay irreducible; move it outside the formula")]
    ChoiceInIrreducible,
    /// Expanding a definition would pass the limit on the size of terms.
    #[error("the definition is too large once expanded")]
    TooLarge,
    /// An argument does not have the sort of its place, as it is written.
    #[error("expected a term of sort {expected}, found one of sort {found}")]
    IllSorted {
        /// The argument's place, from 0.
        argument: usize,
        /// The name of the sort that it must have.
        expected: Box<str>,
        /// The name of a sort that it has.
        found: Box<str>,
    },
    /// A new sort would lie below two sorts with sums, neither of which is below the other.
    #[error(
        "the sorts {0} and {1} both have sums and would share this subsort, so one must be below the other"
    )]
    UnrelatedSums(Box<str>, Box<str>),
    /// A declaration would pass the limit on sorts.
    #[error("there are too many sorts: the limit is {MAX_SORTS}")]
    TooManySorts,
    /// A rule would pass a limit on the number or the size of rules, or on the work of checking their confluence.
    #[error(
        "the rules are too large: the limits are {MAX_RULES} rules, {MAX_RULE_SIZE} subterms on a side, \
         and a bounded effort for the check of confluence"
    )]
    RulesTooLarge,
    /// The left side of a rule is not of the kind that [`Solver::rule`](crate::Solver::rule) takes.
    #[error("the left side of the rule {0}")]
    RuleLeftSide(Box<str>),
    /// The right side of a rule is not of that kind.
    #[error("the right side of the rule {0}")]
    RuleRightSide(Box<str>),
    /// With a new rule or a new sort, a term would have two normal forms.
    #[error("the rules would not be confluent: {term} rewrites both to {} and to {}", normal_forms[0], normal_forms[1])]
    NotConfluent {
        /// The term, in SMT-LIB.
        term: Box<str>,
        /// Its normal forms.
        normal_forms: Box<[String; 2]>,
    },
    /// A [variable](crate::Solver::variable) stands in a formula, or in a term that is to be evaluated.
    #[error("a variable may stand only in a rule; a problem has unknowns")]
    VariableOutsideRule,
    /// The homomorphism was given a name when it had one already, or after it was used.
    #[error("the homomorphism can be named only once, and before any use of h")]
    LateHomomorphism,
    /// The kind of the homomorphism would change after it was set, or under an asserted `deducible`.
    #[error("the kind of the homomorphism can be set only once, and before deducible is asserted")]
    LateHomomorphismKind,
    /// A symbol without arguments was to be public.
    #[error(
        "only a symbol with arguments can be public; to give the attacker a constant, list it among the known \
         terms of deducible"
    )]
    PublicConstant,
    /// An assertion or an assumption asks for a `deducible` to fail. The text says where it stands.
    #[error(
        "deducible cannot be asked to fail, but it stands {0}; to show that a term stays secret, assert that it \
         is deducible and expect unsat"
    )]
    NegatedDeducible(&'static str),
    /// Unifiers, variants, solutions or their picture were asked for, and an assertion holds a `deducible`.
    #[error("assertion {} uses deducible, whose unifiers cannot be listed, counted or drawn", assertion + 1)]
    ListedDeducible {
        /// The assertion's place among those in force, from 0.
        assertion: usize,
    },
    /// The attacker is asked about while the public symbol of this name heads a rule that builds its right side.
    #[error(
        "deducible cannot be used while the public symbol {} heads a rule that builds its right side, since \
         deduction is then undecidable in general; the right side must be ground or a subterm of the left",
        Quoted(.0)
    )]
    PublicBuildingRule(Box<str>),
    /// A derivation would pass the limit on its size.
    #[error("the derivation is too large: the limit is {MAX_DERIVATION_SIZE} summands and arguments")]
    DerivationTooLarge,
    /// There was nothing to pop.
    #[error("there is no scope to pop")]
    NoScope,
    /// The last check did not answer `sat`, or the assertions have changed since.
    #[error("there is no model: the last check did not answer sat, or the assertions have changed since")]
    NoModel,
    /// The last check did not answer `unsat`, or the assertions have changed since.
    #[error("there is no core: the last check did not answer unsat, or the assertions have changed since")]
    NoCore,
    /// An assertion asks for `occurs` to hold, or for `irreducible` or `in_span` to fail, and so has no unifiers. For a
    /// picture, it is also one with a Boolean unknown, `xor`, `ite` or `in_span`.
    #[error(
        "assertion {} is not of the kind that has unifiers or a picture: it asks for occurs to hold, or for \
         irreducible, asym= or in-span to fail; a picture also takes no Boolean unknown, xor, ite or in-span",
        assertion + 1
    )]
    NotAConjunction {
        /// The assertion's place among those in force, from 0.
        assertion: usize,
    },
    /// A term whose variants were asked for has such a formula as the condition of a choice.
    #[error("term {} has an ite on occurs, irreducible, asym= or in-span, and so has no variants", term + 1)]
    NoVariants {
        /// The term's place, from 0.
        term: usize,
    },
    /// Ground solutions are listed only without free function symbols.
    #[error("assertion {} uses a free function symbol", assertion + 1)]
    FreeSymbol {
        /// The assertion's place among those in force, from 0.
        assertion: usize,
    },
    /// A picture was asked for, and a rule may rewrite an application that has an unknown inside.
    #[error("assertion {} has an application that a rule may rewrite, and so has no picture", assertion + 1)]
    Rewritable {
        /// The assertion's place among those in force, from 0.
        assertion: usize,
    },
    /// The solution automaton, or the problem itself, is too large for a picture that can be read.
    #[error(
        "the solution automaton is too large to read: a picture holds at most {MAX_STATES} states, \
         {MAX_TRANSITIONS} transitions, {MAX_UNKNOWNS} unknowns, {MAX_CONSTANTS} constants, \
         and {MAX_SUMMANDS} summands in a state, for each of at most {MAX_CASES} cases \
         of {MAX_APPLICATIONS} applications to unknowns"
    )]
    AutomatonTooLarge,
    /// A limit or an interrupt ended the work.
    #[error(transparent)]
    Stopped(#[from] Stop),
}
