//! The rules. Each takes a solution in which all literals of a nogood hold, its *hypotheses*, and finds a
//! contradiction.
//!
//! This file has what the rules may take as plain.

pub mod attacker;
pub mod boolean;
pub mod component;
pub mod equality;
pub mod forms;
pub mod pads;
pub mod rewriting;
pub mod summands;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::fuel::spend;
use crate::poly::{Poly, add_entry, add_scaled};
use crate::store::{Base, Formula, Literal, Place, Store, Term, Vector};
use crate::{Result, require};

pub struct Step<'a, 'b> {
    store: &'b mut Store<'a>,
    hypotheses: HashSet<Literal>,
    /// For some bases, a vector that has the same value by one of the hypotheses.
    bindings: HashMap<usize, Vector>,
}

impl<'a, 'b> Step<'a, 'b> {
    /// A binding is a hypothesis b + t = 0, and the base b, which it lets the rule replace by t.
    pub fn new(store: &'b mut Store<'a>, nogood: &[Literal], bindings: &[(Literal, Term)]) -> Result<Self> {
        let hypotheses = nogood.iter().copied().chain([Literal::TRUE]).collect();
        let mut step = Step { store, hypotheses, bindings: HashMap::new() };
        for &(equation, bound) in bindings {
            let Formula::Zero(sum) = *step.hypothesis(equation, true)? else {
                return Err("a binding is no equation".into());
            };
            let base = crate::store::only(&step.store.vector(bound)).ok_or("a binding is not of one base")?;
            let mut value = Vector::from([(base, Poly::one())]);
            add_scaled(&mut value, &Poly::one(), &step.store.vector(sum))?;
            step.bindings.insert(base, value);
        }
        Ok(step)
    }

    fn has(&self, literal: Literal) -> bool {
        self.hypotheses.contains(&literal)
    }

    /// The formula of a hypothesis that has this sign.
    fn hypothesis(&self, literal: Literal, is_positive: bool) -> Result<Rc<Formula>> {
        require(self.has(literal), "a literal of the witness is not in the nogood")?;
        require(literal.is_positive() == is_positive, "a literal has the wrong sign")?;
        Ok(self.store.formula(literal))
    }

    fn affirms(&mut self, formula: Formula) -> Result<bool> {
        self.store.literal(formula).map(|literal| self.has(literal))
    }

    fn denies(&mut self, formula: Formula) -> Result<bool> {
        self.store.literal(formula).map(|literal| self.has(!literal))
    }

    /// A vector with the same value, in which each bound base is replaced once.
    fn rewritten(&self, vector: &Vector) -> Result<Vector> {
        let mut sum = Vector::new();
        for (base, factor) in vector {
            match self.bindings.get(base) {
                Some(value) => add_scaled(&mut sum, factor, value)?,
                None => add_entry(&mut sum, *base, factor)?,
            }
        }
        Ok(sum)
    }

    fn rewrite(&mut self, term: Term) -> Result<Term> {
        let vector = self.rewritten(&self.store.vector(term))?;
        self.store.term(vector)
    }

    /// Whether the values are plainly equal: by a hypothesis, or after the bindings.
    fn equal(&mut self, a: Term, b: Term) -> Result<bool> {
        let equation = self.store.equation(a, b)?;
        Ok(self.has(equation) || self.rewrite(a)? == self.rewrite(b)?)
    }

    /// Whether a hypothesis says that the values differ.
    fn unequal(&mut self, a: Term, b: Term) -> Result<bool> {
        self.store.equation(a, b).map(|equation| self.has(!equation))
    }

    /// The symbol and arguments of a constant or a normal application. Its value is the atom with that symbol and the
    /// values of those arguments.
    fn shape(&mut self, term: Term) -> Result<Option<(usize, Vec<Term>)>> {
        let Some(shape) = self.store.application(term) else { return Ok(None) };
        spend(shape.1.len())?;
        Ok(self.affirms(Formula::Normal(term))?.then_some(shape))
    }

    fn require_shape(&mut self, term: Term) -> Result<(usize, Vec<Term>)> {
        self.shape(term)?.ok_or("a term is no constant and no normal application".into())
    }

    fn is_atom(&mut self, term: Term) -> Result<bool> {
        Ok(matches!(self.store.only_base(term).as_deref(), Some(Base::Witness(_)))
            || self.shape(term)?.is_some())
    }

    /// The term after the bindings, which must be an atom.
    fn atom(&mut self, term: Term) -> Result<Term> {
        let atom = self.rewrite(term)?;
        require(self.is_atom(atom)?, "a term is not known to be an atom").map(|()| atom)
    }

    /// Whether the coefficient of a place in a term's value is 1 or 0, if it is plainly one of those. That takes the
    /// term to be an atom. A place that is a term must be an atom too.
    fn coefficient(&mut self, term: Term, place: Place) -> Result<Option<bool>> {
        let head = self.shape(term)?.map(|shape| shape.0);
        let atom = match place {
            Place::Head(symbol) => return Ok(head.map(|head| head == symbol)),
            Place::Atom(atom) if atom == term => return Ok(Some(true)),
            Place::Atom(atom) => atom,
        };
        let differs = head.zip(self.shape(atom)?).is_some_and(|(ours, theirs)| ours != theirs.0)
            || (self.store.traits(term).is_fixed && self.store.traits(atom).is_fixed)
            || (self.is_atom(term)? && self.unequal(term, atom)?);
        Ok(differs.then_some(false))
    }
}
