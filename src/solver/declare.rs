//! Declares sorts, unknowns, constants and symbols.

use std::sync::Arc;

use super::error::{Error, MAX_SORTS};
use super::graph::Op;
use super::handle::{Formula, Function, Handle, Sort, Term};
use super::signature::Rank;
use super::state::Solver;
use crate::term::{HomomorphismKind, SortId};

/// # Declarations
///
/// Each call makes something new. A name serves only for printing, and may be repeated.
impl Solver {
    /// An unknown term, for the solver to find.
    pub fn unknown(&mut self, name: &str) -> Term {
        Term(self.declare(Op::Unknown, name, SortId::TERM))
    }

    /// A free constant, equal to nothing but itself.
    pub fn constant(&mut self, name: &str) -> Term {
        Term(self.declare(Op::Constant, name, SortId::TERM))
    }

    /// An unknown truth value.
    pub fn boolean(&mut self, name: &str) -> Formula {
        Formula(self.declare(Op::Boolean, name, SortId::TERM))
    }

    /// A free function symbol: injective, and distinct from every other symbol.
    pub fn function(&mut self, name: &str, arity: usize) -> Function {
        self.declare_function(name, arity, Rank::default())
    }

    /// Has values and pictures spell the homomorphism by this name, until the present scope is popped.
    /// It fails if that has been done, or if a live term uses the homomorphism.
    pub fn name_homomorphism(&mut self, name: &str) -> Result<(), Error> {
        self.declare_homomorphism(name, HomomorphismKind::default())
    }

    /// Like [`Solver::name_homomorphism`], and says what the attacker can do with it.
    ///
    /// Any kind but the default ends the model or the core of the last check, and must come before a
    /// [`deducible`](Solver::deducible) is asserted.
    pub fn declare_homomorphism(&mut self, name: &str, kind: HomomorphismKind) -> Result<(), Error> {
        if self.graph.signature.homomorphism.is_some() || self.graph.uses_homomorphism() {
            return Err(Error::LateHomomorphism);
        }
        self.set_homomorphism_kind(kind)?;
        let id = self.graph.declare(Op::Homomorphism, name, SortId::TERM);
        self.graph.signature.homomorphism = Some((id, name.into()));
        Ok(())
    }

    /// What the attacker can do with the homomorphism.
    pub fn homomorphism_kind(&self) -> HomomorphismKind {
        self.graph.signature.homomorphism_kind()
    }

    /// The kind lasts until the present scope is popped.
    pub(super) fn set_homomorphism_kind(&mut self, kind: HomomorphismKind) -> Result<(), Error> {
        if kind == self.homomorphism_kind() {
            return Ok(());
        } else if self.graph.signature.kind.is_some() || self.first_deduction().is_some() {
            return Err(Error::LateHomomorphismKind);
        }
        let name = self.homomorphism().unwrap_or("h").to_owned();
        self.graph.signature.kind = Some((self.graph.declare(Op::Homomorphism, &name, SortId::TERM), kind));
        self.graph.signature.version += 1;
        self.forget_answer();
        Ok(())
    }

    /// The name that the homomorphism has been given, if any.
    pub(crate) fn homomorphism(&self) -> Option<&str> {
        self.graph.signature.homomorphism.as_ref().map(|entry| &*entry.1)
    }

    fn declare(&mut self, op: Op, name: &str, sort: SortId) -> Handle {
        let id = self.graph.declare(op, name, sort);
        self.graph.handle(id)
    }

    fn declare_function(&mut self, name: &str, arity: usize, rank: Rank) -> Function {
        let handle = self.declare(Op::Function(arity), name, rank.result);
        self.graph.signature.add_function(handle.id, rank);
        Function(handle)
    }
}

/// # Sorts
///
/// A sort is a set of normal forms. An unknown, a constant, a parameter and an application have their
/// declared sort and every sort above it. Only a sort *with sums* adds 0, and is closed under `+` and h.
/// Every sort has endlessly many members that are not declared.
///
/// A new sort can give the assertions more solutions, so it ends the model or the core of the last check.
impl Solver {
    /// A sort below the given ones and below [`Sort::TERM`], without sums of its own.
    pub fn subsort(&mut self, name: &str, parents: &[Sort]) -> Result<Sort, Error> {
        self.declare_sort(name, parents, false)
    }

    /// A sort with sums, below the given ones and below [`Sort::TERM`].
    pub fn subsort_with_sums(&mut self, name: &str, parents: &[Sort]) -> Result<Sort, Error> {
        self.declare_sort(name, parents, true)
    }

    /// An unknown whose value has the sort.
    pub fn sorted_unknown(&mut self, name: &str, sort: Sort) -> Result<Term, Error> {
        Ok(Term(self.declare(Op::Unknown, name, self.graph.find_sort(sort)?)))
    }

    /// A free constant of the sort.
    pub fn sorted_constant(&mut self, name: &str, sort: Sort) -> Result<Term, Error> {
        Ok(Term(self.declare(Op::Constant, name, self.graph.find_sort(sort)?)))
    }

    /// A variable of the sort, which may stand only in [rules](Solver::rule).
    pub fn variable(&mut self, name: &str, sort: Sort) -> Result<Term, Error> {
        Ok(Term(self.declare(Op::Variable, name, self.graph.find_sort(sort)?)))
    }

    /// A free function symbol with an argument of each given sort.
    pub fn sorted_function(
        &mut self,
        name: &str,
        arguments: &[Sort],
        result: Sort,
    ) -> Result<Function, Error> {
        let rank = self.rank(arguments, result)?;
        Ok(self.declare_function(name, arguments.len(), rank))
    }

    /// Like [`Solver::sorted_function`], for a symbol that the [attacker](Solver::deducible) may apply. It takes
    /// at least one argument, for every constant is secret.
    pub fn public_function(
        &mut self,
        name: &str,
        arguments: &[Sort],
        result: Sort,
    ) -> Result<Function, Error> {
        if arguments.is_empty() {
            return Err(Error::PublicConstant);
        }
        let rank = self.rank(arguments, result)?;
        Ok(self.declare_function(name, arguments.len(), Rank { is_public: true, ..rank }))
    }

    /// A symbol that is both [public](Solver::public_function) and [commutative](Solver::commutative_function).
    pub fn public_commutative_function(
        &mut self,
        name: &str,
        arguments: Sort,
        result: Sort,
    ) -> Result<Function, Error> {
        let rank = self.rank(&[arguments; 2], result)?;
        Ok(self.declare_function(name, 2, Rank { commutes: true, is_public: true, ..rank }))
    }

    /// A symbol with two arguments of one sort, and the axiom f(s, t) = f(t, s).
    pub fn commutative_function(
        &mut self,
        name: &str,
        arguments: Sort,
        result: Sort,
    ) -> Result<Function, Error> {
        let rank = self.rank(&[arguments; 2], result)?;
        Ok(self.declare_function(name, 2, Rank { commutes: true, ..rank }))
    }

    /// The sort with which an unknown was declared, or a sort that any other term has as it is written.
    pub(crate) fn sort_name(&self, term: Term) -> Result<&str, Error> {
        Ok(self.graph.signature.sorts.name(self.graph[self.graph.find(term.0)?].sort))
    }

    pub(crate) fn name_of_sort(&self, sort: Sort) -> Result<&str, Error> {
        Ok(self.graph.signature.sorts.name(self.graph.find_sort(sort)?))
    }

    /// Fails unless the term has the sort as it is written.
    pub(crate) fn require_sort(&self, term: Term, sort: Sort) -> Result<(), Error> {
        self.graph.require_sort(self.graph.find(term.0)?, self.graph.find_sort(sort)?, 0)
    }

    fn rank(&self, arguments: &[Sort], result: Sort) -> Result<Rank, Error> {
        let arguments = match arguments.iter().all(|&sort| sort == Sort::TERM) {
            true => Arc::default(),
            false => arguments.iter().map(|&sort| self.graph.find_sort(sort)).collect::<Result<_, _>>()?,
        };
        Ok(Rank { arguments, result: self.graph.find_sort(result)?, ..Rank::default() })
    }

    fn declare_sort(&mut self, name: &str, parents: &[Sort], has_sums: bool) -> Result<Sort, Error> {
        let parents: Vec<SortId> =
            parents.iter().map(|&sort| self.graph.find_sort(sort)).collect::<Result<_, _>>()?;
        if self.graph.signature.sort_nodes.len() == MAX_SORTS {
            return Err(Error::TooManySorts);
        }
        let sorts = Arc::make_mut(&mut self.graph.signature.sorts);
        let sort = sorts.declare(name, &parents, has_sums).map_err(|pair| {
            let [a, b] = pair.map(|sort| Box::from(&**sorts.name(sort)));
            Error::UnrelatedSums(a, b)
        })?;
        let handle = self.declare(Op::Sort, name, sort);
        self.graph.signature.sort_nodes.push(handle.id);
        // Two sorts can meet in the new one, or in 0, and so two rules can overlap where they did not.
        let first_to_check = if has_sums || parents.len() > 1 { 0 } else { self.graph.signature.rules.len() };
        self.graph.signature.sort_parents.push(parents);
        self.extend_signature(handle.id, first_to_check)?;
        Ok(Sort(Some(handle)))
    }
}
