//! Copies expressions into one solver, and declares each symbol where it is first met.

use hashbrown::DefaultHashBuilder;
use indexmap::{IndexMap, IndexSet};

use super::error::{Error, Result};
use super::label::{Class, Kind, Label};
use super::node::Expression;
use crate::solver::handle::Id;
use crate::{Formula, Function, Solver, Sort, Term};

type Built<T> = std::result::Result<T, crate::Error>;

/// What an expression is in a solver.
#[derive(Clone, Copy)]
pub(crate) enum Handle {
    Sort(Sort),
    Function(Function),
    Term(Term),
    Formula(Formula),
}

/// Stacks that are cut back with the solver's scopes.
#[derive(Default)]
pub(crate) struct Translation {
    handles: IndexMap<Expression, Handle, DefaultHashBuilder>,
    /// The symbol of each of the solver's declarations.
    pub(super) symbols: IndexMap<Id, Expression, DefaultHashBuilder>,
    /// What messages and pictures call each of those.
    names: IndexSet<String, DefaultHashBuilder>,
}

/// The heights of the stacks.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    handles: usize,
    symbols: usize,
}

impl Translation {
    pub(super) fn mark(&self) -> Mark {
        Mark { handles: self.handles.len(), symbols: self.symbols.len() }
    }

    pub(super) fn cut_back(&mut self, mark: Mark) {
        self.handles.truncate(mark.handles);
        self.symbols.truncate(mark.symbols);
        self.names.truncate(mark.symbols);
    }

    pub(super) fn symbols_since(&self, mark: Mark) -> impl Iterator<Item = &Expression> {
        self.symbols[mark.symbols..].values()
    }

    /// In the order of their declaration.
    pub(crate) fn declared(&self) -> impl Iterator<Item = (&Expression, Handle)> {
        self.symbols.values().map(|symbol| (symbol, self.handles[symbol]))
    }

    /// The nodes of the normal form that the solver does not have yet, each after its children.
    pub(super) fn missing<'a>(&self, expression: &'a Expression) -> Result<Vec<&'a Expression>> {
        Ok(Expression::below([expression.normal()?], |node| !self.handles.contains_key(node)))
    }

    pub(crate) fn copy(&mut self, expression: &Expression, solver: &mut Solver) -> Result<Handle> {
        for node in self.missing(expression)? {
            if node.kind() == Kind::Parameter {
                return Err(Error::Parameter);
            }
            let name = node.label().name().map(|name| self.unused(name, solver));
            let handle = self.build(node, name.as_deref().unwrap_or_default(), solver)?;
            self.handles.insert(node.clone(), handle);
            if let (Some(name), Some(id)) = (name, handle.id()) {
                self.symbols.insert(id, node.clone());
                self.names.insert(name);
            }
        }
        Ok(self.handles[expression.normal()?])
    }

    pub(super) fn term(&mut self, term: &Expression, solver: &mut Solver) -> Result<Term> {
        self.copy(term.require(Class::Term)?, solver).map(Handle::term)
    }

    pub(super) fn formula(&mut self, formula: &Expression, solver: &mut Solver) -> Result<Formula> {
        self.copy(formula.require(Class::Formula)?, solver).map(Handle::formula)
    }

    /// The name, with as many primes as it takes to read as nothing else.
    fn unused(&self, name: &str, solver: &Solver) -> String {
        let (mut name, taken) = (name.to_owned(), ["+", "Term", solver.homomorphism().unwrap_or("h")]);
        while taken.contains(&&*name) || self.names.contains(&name) {
            name.push('\'');
        }
        name
    }

    fn build(&self, node: &Expression, name: &str, solver: &mut Solver) -> Built<Handle> {
        let parts: Vec<Handle> = node.children().iter().map(|child| self.handles[child]).collect();
        let label = node.label();
        match node.class() {
            Class::Sort => match &each(&parts, Handle::sort)[..] {
                [] => Ok(Sort::TERM),
                parents if label.has(Label::SUMS) => solver.subsort_with_sums(name, parents),
                parents => solver.subsort(name, parents),
            }
            .map(Handle::Sort),
            Class::Function => {
                let sorts = each(&parts, Handle::sort);
                let (domain, result) = (&sorts[..sorts.len() - 1], sorts[sorts.len() - 1]);
                match (label.has(Label::COMMUTATIVE), label.has(Label::PUBLIC)) {
                    (false, false) => solver.sorted_function(name, domain, result),
                    (false, true) => solver.public_function(name, domain, result),
                    (true, false) => solver.commutative_function(name, domain[0], result),
                    (true, true) => solver.public_commutative_function(name, domain[0], result),
                }
                .map(Handle::Function)
            }
            Class::Term => build_term(node, name, &parts, solver).map(Handle::Term),
            Class::Formula => build_formula(node, name, &parts, solver).map(Handle::Formula),
        }
    }
}

fn build_term(node: &Expression, name: &str, parts: &[Handle], solver: &mut Solver) -> Built<Term> {
    match (node.kind(), parts) {
        (Kind::Unknown, &[Handle::Sort(sort)]) => solver.sorted_unknown(name, sort),
        (Kind::Constant, &[Handle::Sort(sort)]) => solver.sorted_constant(name, sort),
        (Kind::Variable, &[Handle::Sort(sort)]) => solver.variable(name, sort),
        (Kind::Apply, [Handle::Function(function), rest @ ..]) => {
            solver.apply(*function, &each(rest, Handle::term))
        }
        (Kind::Sum, _) => solver.sum(&each(parts, Handle::term)),
        (Kind::Power, [term]) => solver.h_power(node.label().number, term.term()),
        (Kind::If, [condition, then, otherwise]) => {
            solver.select(condition.formula(), then.term(), otherwise.term())
        }
        _ => unreachable!("{CHECKED}"),
    }
}

fn build_formula(node: &Expression, name: &str, parts: &[Handle], solver: &mut Solver) -> Built<Formula> {
    use Handle::{Formula as F, Term as T};
    match (node.kind(), parts) {
        (Kind::Boolean, _) => Ok(solver.boolean(name)),
        (Kind::Equal, &[T(left), T(right)]) => solver.equal(left, right),
        (Kind::Equal, &[F(left), F(right)]) => solver.iff(left, right),
        (Kind::Asym, &[T(left), T(right)]) => solver.asym_equal(left, right),
        (Kind::Distinct, _) => solver.distinct(&each(parts, Handle::term)),
        (Kind::Irreducible, &[T(term)]) => solver.irreducible(term),
        (Kind::Occurs, &[T(constant), T(term)]) => solver.occurs(constant, term),
        (Kind::Deducible, [T(target), rest @ ..]) => solver.deducible(*target, &each(rest, Handle::term)),
        (Kind::InSpan, [T(target), rest @ ..]) => solver.in_span(*target, &each(rest, Handle::term)),
        (Kind::Not, &[F(formula)]) => solver.not(formula),
        (Kind::And, _) => solver.and(&each(parts, Handle::formula)),
        (Kind::Or, _) => solver.or(&each(parts, Handle::formula)),
        (Kind::Xor, &[F(left), F(right)]) => solver.xor(left, right),
        (Kind::Implies, &[F(premise), F(conclusion)]) => solver.implies(premise, conclusion),
        (Kind::If, &[F(condition), F(then), F(otherwise)]) => solver.ite(condition, then, otherwise),
        _ => unreachable!("{CHECKED}"),
    }
}

const CHECKED: &str = "the children of a node were checked when it was built";

fn each<T>(handles: &[Handle], unwrap: fn(Handle) -> T) -> Vec<T> {
    handles.iter().copied().map(unwrap).collect()
}

impl Handle {
    /// Its place in the solver's graph. The sort `Term` has none.
    fn id(self) -> Option<Id> {
        match self {
            Handle::Sort(sort) => sort.0.map(|handle| handle.id),
            Handle::Function(function) => Some(function.0.id),
            Handle::Term(term) => Some(term.0.id),
            Handle::Formula(formula) => Some(formula.0.id),
        }
    }

    fn sort(self) -> Sort {
        if let Handle::Sort(sort) = self { sort } else { unreachable!("{CHECKED}") }
    }

    fn term(self) -> Term {
        if let Handle::Term(term) = self { term } else { unreachable!("{CHECKED}") }
    }

    fn formula(self) -> Formula {
        if let Handle::Formula(formula) = self { formula } else { unreachable!("{CHECKED}") }
    }
}
