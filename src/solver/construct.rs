//! Builds terms and formulas.

use super::error::Error;
use super::graph::{Ids, Op};
use super::handle::{Formula, Function, Handle, Term};
use super::state::Solver;

/// # Terms
///
/// Like every method that takes a handle, these fail on one from another solver or a popped scope.
impl Solver {
    /// The term 0.
    pub fn zero(&mut self) -> Term {
        Term(self.nullary(Op::Sum))
    }

    /// The XOR of any number of terms.
    pub fn sum(&mut self, terms: &[Term]) -> Result<Term, Error> {
        self.make(Op::Sum, terms.iter().map(|term| term.0)).map(Term)
    }

    /// The homomorphism h, applied once.
    pub fn h(&mut self, term: Term) -> Result<Term, Error> {
        self.h_power(1, term)
    }

    /// The homomorphism h, applied `power` times. Fails past [`MAX_POWER`](crate::MAX_POWER).
    pub fn h_power(&mut self, power: usize, term: Term) -> Result<Term, Error> {
        self.make(Op::Power(power), [term.0]).map(Term)
    }

    /// A free function symbol, applied to as many terms as it takes. Each must have the sort of its place
    /// as it is written: a sum has the least sort with sums that holds its summands.
    pub fn apply(&mut self, function: Function, arguments: &[Term]) -> Result<Term, Error> {
        match self.graph[self.graph.find(function.0)?].op {
            Op::Function(expected) if expected != arguments.len() => {
                Err(Error::Arity { expected, found: arguments.len() })
            }
            _ => self
                .make(Op::Apply, [function.0].into_iter().chain(arguments.iter().map(|term| term.0)))
                .map(Term),
        }
    }

    /// The term `then` if the condition holds, and else `otherwise`.
    pub fn select(&mut self, condition: Formula, then: Term, otherwise: Term) -> Result<Term, Error> {
        self.make(Op::Select, [condition.0, then.0, otherwise.0]).map(Term)
    }
}

/// # Formulas
impl Solver {
    /// The two terms are equal modulo the theory.
    pub fn equal(&mut self, left: Term, right: Term) -> Result<Formula, Error> {
        self.equation(Op::Equal, left, right)
    }

    /// The two terms are equal, and the right one stays [irreducible](Solver::irreducible).
    pub fn asym_equal(&mut self, left: Term, right: Term) -> Result<Formula, Error> {
        self.equation(Op::AsymEqual, left, right)
    }

    /// No two of the terms are equal.
    pub fn distinct(&mut self, terms: &[Term]) -> Result<Formula, Error> {
        self.make(Op::Distinct, terms.iter().map(|term| term.0)).map(Formula)
    }

    /// Nothing cancels and no summand vanishes when the solution is put into the term's normal
    /// form. The term must hold no [`select`](Solver::select).
    pub fn irreducible(&mut self, term: Term) -> Result<Formula, Error> {
        self.make(Op::Irreducible, [term.0]).map(Formula)
    }

    /// The free constant is in the normal form of the term's value, at any depth.
    pub fn occurs(&mut self, constant: Term, term: Term) -> Result<Formula, Error> {
        self.make(Op::Occurs, [constant.0, term.0]).map(Formula)
    }

    /// The target is the sum of some of the generators, or 0. To allow h of a generator too, list that.
    pub fn in_span(&mut self, target: Term, generators: &[Term]) -> Result<Formula, Error> {
        self.make(Op::Span, [target].iter().chain(generators).map(|term| term.0)).map(Formula)
    }

    /// An attacker can make the target from the known terms, from 0 and from fresh values of its own. It adds
    /// terms, applies [public symbols](Solver::public_function), and uses h as its
    /// [kind](Solver::declare_homomorphism) allows. [`derivation`](Solver::derivation) says how.
    ///
    /// No assertion or assumption may ask for it to fail. If the known terms hold an unknown that the targets of
    /// such formulas do not determine, a check may end with [`Stop::Incomplete`](crate::Stop::Incomplete).
    pub fn deducible(&mut self, target: Term, known: &[Term]) -> Result<Formula, Error> {
        self.make(Op::Deducible, [target].iter().chain(known).map(|term| term.0)).map(Formula)
    }

    /// The formula `true` or `false`.
    pub fn truth(&mut self, truth: bool) -> Formula {
        Formula(self.nullary(if truth { Op::And } else { Op::Or }))
    }

    /// The formula does not hold.
    pub fn not(&mut self, formula: Formula) -> Result<Formula, Error> {
        self.connect(Op::Not, &[formula])
    }

    /// Every formula holds.
    pub fn and(&mut self, formulas: &[Formula]) -> Result<Formula, Error> {
        self.connect(Op::And, formulas)
    }

    /// Some formula holds.
    pub fn or(&mut self, formulas: &[Formula]) -> Result<Formula, Error> {
        self.connect(Op::Or, formulas)
    }

    /// Exactly one of the two holds.
    pub fn xor(&mut self, left: Formula, right: Formula) -> Result<Formula, Error> {
        self.connect(Op::Xor, &[left, right])
    }

    /// Both hold, or neither does.
    pub fn iff(&mut self, left: Formula, right: Formula) -> Result<Formula, Error> {
        self.xor(left, right).and_then(|differ| self.not(differ))
    }

    /// If the premise holds, so does the conclusion.
    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Result<Formula, Error> {
        self.not(premise).and_then(|denial| self.or(&[denial, conclusion]))
    }

    /// The formula `then` if the condition holds, and else `otherwise`.
    pub fn ite(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Result<Formula, Error> {
        self.connect(Op::Ite, &[condition, then, otherwise])
    }

    fn equation(&mut self, op: Op, left: Term, right: Term) -> Result<Formula, Error> {
        let difference = self.sum(&[left, right])?;
        self.make(op, [difference.0, left.0, right.0]).map(Formula)
    }

    fn connect(&mut self, op: Op, formulas: &[Formula]) -> Result<Formula, Error> {
        self.make(op, formulas.iter().map(|formula| formula.0)).map(Formula)
    }

    pub(super) fn nullary(&mut self, op: Op) -> Handle {
        let id = self.graph.nullary(op);
        self.graph.handle(id)
    }

    fn make(&mut self, op: Op, arguments: impl IntoIterator<Item = Handle>) -> Result<Handle, Error> {
        let mut ids = Ids::new();
        for handle in arguments {
            ids.push(self.graph.find(handle)?);
        }
        self.graph.make(op, ids).map(|id| self.graph.handle(id))
    }
}
