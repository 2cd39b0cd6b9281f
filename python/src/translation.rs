//! Copies expressions into one solver, and declares each symbol where it is first met.

use acunh::{Formula, Function, Solver, Sort, Term};
use hashbrown::DefaultHashBuilder;
use pyo3::prelude::*;

use crate::errors::exceptions::UnsupportedError;
use crate::errors::raise;
use crate::expr::{Class, Expr, Op, post_order};

type IndexMap<K, V> = indexmap::IndexMap<K, V, DefaultHashBuilder>;

#[derive(Clone, Copy)]
pub enum Handle {
    Sort(Sort),
    Function(Function),
    Term(Term),
    Formula(Formula),
}

/// Two stacks, which are cut back with the solver's scopes.
pub struct Translation {
    handles: IndexMap<Expr, Handle>,
    /// By the name that each has in the solver, which no other has.
    symbols: IndexMap<String, Expr>,
    pub homomorphism: String,
}

/// The heights of the stacks.
#[derive(Clone, Copy)]
pub struct Mark {
    handles: usize,
    symbols: usize,
}

impl Translation {
    pub fn new(homomorphism: &str) -> Translation {
        let (handles, symbols) = Default::default();
        Translation { handles, symbols, homomorphism: homomorphism.to_owned() }
    }

    pub fn mark(&self) -> Mark {
        Mark { handles: self.handles.len(), symbols: self.symbols.len() }
    }

    pub fn cut_back(&mut self, mark: Mark) {
        self.handles.truncate(mark.handles);
        self.symbols.truncate(mark.symbols);
    }

    pub fn symbols_since(&self, mark: Mark) -> impl Iterator<Item = &Expr> {
        self.symbols[mark.symbols..].values()
    }

    pub fn symbol(&self, name: &str) -> Option<&Expr> {
        self.symbols.get(name)
    }

    /// The unknown terms and truth values, in the order of their declaration.
    pub fn unknowns(&self) -> impl Iterator<Item = (&Expr, Handle)> {
        let unknowns = self.symbols.values().filter(|it| matches!(it.label.op, Op::Unknown | Op::Boolean));
        unknowns.map(|unknown| (unknown, self.handles[unknown]))
    }

    /// The nodes of the normal form that the solver does not have yet, each after its children.
    pub fn missing<'a>(&self, expr: &'a Expr) -> PyResult<Vec<&'a Expr>> {
        Ok(post_order([expr.normal()?], |node| !self.handles.contains_key(node)))
    }

    pub fn copy(&mut self, expr: &Expr, solver: &mut Solver) -> PyResult<Handle> {
        for node in self.missing(expr)? {
            if node.label.op == Op::Parameter {
                return Err(UnsupportedError::new_err(
                    "a parameter belongs to one answer; substitute an unknown or a constant for it",
                ));
            }
            let name = node.label.name.as_deref().map(|name| self.unused(name));
            let handle = self.build(node, name.as_deref().unwrap_or_default(), solver).map_err(raise)?;
            self.handles.insert(node.clone(), handle);
            self.symbols.extend(name.map(|name| (name, node.clone())));
        }
        Ok(self.handles[expr.normal()?])
    }

    pub fn term(&mut self, expr: &Expr, solver: &mut Solver) -> PyResult<Term> {
        self.copy(expr.require(Class::Term)?, solver).map(Handle::term)
    }

    pub fn formula(&mut self, expr: &Expr, solver: &mut Solver) -> PyResult<Formula> {
        self.copy(expr.require(Class::Formula)?, solver).map(Handle::formula)
    }

    /// A name that reads as nothing else in a printed value, where `let` binds `?t0`, `?t1` and so on.
    fn unused(&self, name: &str) -> String {
        let mut name = if name.starts_with('?') { format!("{name}'") } else { name.to_owned() };
        while name == "+" || name == self.homomorphism || self.symbols.contains_key(&name) {
            name.push('\'');
        }
        name
    }

    fn build(&self, node: &Expr, name: &str, solver: &mut Solver) -> Result<Handle, acunh::Error> {
        let parts: Vec<Handle> = node.children.iter().map(|child| self.handles[child]).collect();
        let number = node.label.number;
        match node.class {
            Class::Sort => match &each(&parts, Handle::sort)[..] {
                [] => Ok(Sort::TERM),
                parents if number == 0 => solver.subsort(name, parents),
                parents => solver.subsort_with_sums(name, parents),
            }
            .map(Handle::Sort),
            Class::Function => {
                let sorts = each(&parts, Handle::sort);
                let (domain, result) = (&sorts[..sorts.len() - 1], sorts[sorts.len() - 1]);
                match number {
                    0 => solver.sorted_function(name, domain, result),
                    _ => solver.commutative_function(name, domain[0], result),
                }
                .map(Handle::Function)
            }
            Class::Term => build_term(node, name, &parts, solver).map(Handle::Term),
            Class::Formula => build_formula(node, name, &parts, solver).map(Handle::Formula),
        }
    }
}

fn build_term(node: &Expr, name: &str, parts: &[Handle], solver: &mut Solver) -> Result<Term, acunh::Error> {
    match (node.label.op, parts) {
        (Op::Unknown, &[Handle::Sort(sort)]) => solver.sorted_unknown(name, sort),
        (Op::Constant, &[Handle::Sort(sort)]) => solver.sorted_constant(name, sort),
        (Op::Variable, &[Handle::Sort(sort)]) => solver.variable(name, sort),
        (Op::Apply, [Handle::Function(function), rest @ ..]) => {
            solver.apply(*function, &each(rest, Handle::term))
        }
        (Op::Sum, _) => solver.sum(&each(parts, Handle::term)),
        (Op::Power, [term]) => solver.h_power(node.label.number, term.term()),
        (Op::If, [condition, then, otherwise]) => {
            solver.select(condition.formula(), then.term(), otherwise.term())
        }
        _ => unreachable!("{CHECKED}"),
    }
}

fn build_formula(
    node: &Expr,
    name: &str,
    parts: &[Handle],
    solver: &mut Solver,
) -> Result<Formula, acunh::Error> {
    use Handle::{Formula as F, Term as T};
    match (node.label.op, parts) {
        (Op::Boolean, _) => Ok(solver.boolean(name)),
        (Op::Equal, &[T(left), T(right)]) => solver.equal(left, right),
        (Op::Equal, &[F(left), F(right)]) => solver.iff(left, right),
        (Op::Asym, &[T(left), T(right)]) => solver.asym_equal(left, right),
        (Op::Distinct, _) => solver.distinct(&each(parts, Handle::term)),
        (Op::Irreducible, &[T(term)]) => solver.irreducible(term),
        (Op::Occurs, &[T(constant), T(term)]) => solver.occurs(constant, term),
        (Op::InSpan, [T(target), rest @ ..]) => solver.in_span(*target, &each(rest, Handle::term)),
        (Op::Not, &[F(formula)]) => solver.not(formula),
        (Op::And, _) => solver.and(&each(parts, Handle::formula)),
        (Op::Or, _) => solver.or(&each(parts, Handle::formula)),
        (Op::Xor, &[F(left), F(right)]) => solver.xor(left, right),
        (Op::Implies, &[F(premise), F(conclusion)]) => solver.implies(premise, conclusion),
        (Op::If, &[F(condition), F(then), F(otherwise)]) => solver.ite(condition, then, otherwise),
        _ => unreachable!("{CHECKED}"),
    }
}

const CHECKED: &str = "the children of a node were checked when it was built";

fn each<T>(handles: &[Handle], unwrap: fn(Handle) -> T) -> Vec<T> {
    handles.iter().copied().map(unwrap).collect()
}

impl Handle {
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
