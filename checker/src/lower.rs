//! Restates what a script has written as the terms and literals of the store.

use std::collections::HashMap;

use crate::Result;
use crate::fuel::spend;
use crate::poly::Poly;
use crate::script::{Node, Op};
use crate::store::{Base, Formula, Literal, Store, Term, only};

pub struct Lowering<'a, 'b> {
    store: &'b mut Store<'a>,
    nodes: &'a [Node],
    terms: HashMap<usize, Term>,
    literals: HashMap<usize, Literal>,
    irreducible: HashMap<Term, Literal>,
}

impl<'a, 'b> Lowering<'a, 'b> {
    pub fn new(store: &'b mut Store<'a>, nodes: &'a [Node]) -> Self {
        let (terms, literals, irreducible) = Default::default();
        Lowering { store, nodes, terms, literals, irreducible }
    }

    /// The normal form, with the unknowns and each `ite` taken for atoms.
    fn term(&mut self, node: usize) -> Result<Term> {
        if let Some(&term) = self.terms.get(&node) {
            return Ok(term);
        }
        let Node { op, parts, .. } = &self.nodes[node];
        let terms = parts[usize::from(*op == Op::Ite)..]
            .iter()
            .map(|&it| self.term(it))
            .collect::<Result<Vec<_>>>()?;
        let term = match *op {
            Op::Symbol(symbol) => self.store.reduce(symbol, terms)?,
            Op::Sum(power) => self.store.sum(power, &terms)?,
            _ => {
                let condition = self.literal(parts[0])?;
                self.store.lone(Base::Ite(condition, terms[0], terms[1]))?
            }
        };
        self.terms.insert(node, term);
        Ok(term)
    }

    pub fn literal(&mut self, node: usize) -> Result<Literal> {
        if let Some(&literal) = self.literals.get(&node) {
            return Ok(literal);
        }
        let Node { op, parts, .. } = &self.nodes[node];
        let literal = if parts.first().is_some_and(|&first| self.nodes[first].sorts != 0) {
            let terms = parts.iter().map(|&part| self.term(part)).collect::<Result<Vec<_>>>()?;
            self.relation(*op, &terms)?
        } else {
            let literals = parts.iter().map(|&part| self.literal(part)).collect::<Result<Vec<_>>>()?;
            self.connective(*op, literals)?
        };
        self.literals.insert(node, literal);
        Ok(literal)
    }

    fn and(&mut self, parts: impl IntoIterator<Item = Literal>) -> Result<Literal> {
        self.store.literal(Formula::And(parts.into_iter().collect()))
    }

    fn ite(&mut self, condition: Literal, then: Literal, otherwise: Literal) -> Result<Literal> {
        let cases = [!self.and([condition, !then])?, !self.and([!condition, !otherwise])?];
        self.and(cases)
    }

    fn xor(&mut self, a: Literal, b: Literal) -> Result<Literal> {
        self.ite(a, !b, b)
    }

    fn connective(&mut self, op: Op, parts: Vec<Literal>) -> Result<Literal> {
        match (op, &parts[..]) {
            (Op::Symbol(symbol), _) => self.store.literal(Formula::Boolean(symbol)),
            (Op::Not, &[only]) => Ok(!only),
            (Op::And, _) => self.and(parts),
            (Op::Or, _) => Ok(!self.and(parts.iter().map(|&part| !part))?),
            (Op::Ite, &[condition, then, otherwise]) => self.ite(condition, then, otherwise),
            (Op::Xor, [first, rest @ ..]) => rest.iter().try_fold(*first, |sum, &next| self.xor(sum, next)),
            (Op::Implies, [premises @ .., last]) => {
                premises.iter().try_rfold(*last, |rest, &premise| Ok(!self.and([premise, !rest])?))
            }
            (Op::Equal, _) => {
                let links =
                    parts.windows(2).map(|it| Ok(!self.xor(it[0], it[1])?)).collect::<Result<Vec<_>>>()?;
                self.and(links)
            }
            (Op::Distinct, &[a, b]) => self.xor(a, b),
            (Op::Distinct, _) => Ok(!Literal::TRUE),
            _ => Err("a formula has no meaning".into()),
        }
    }

    fn relation(&mut self, op: Op, terms: &[Term]) -> Result<Literal> {
        let (first, others) = (terms[0], &terms[1..]);
        let parts = match op {
            Op::Equal => {
                terms.windows(2).map(|it| self.store.equation(it[0], it[1])).collect::<Result<_>>()?
            }
            Op::Distinct => {
                let pairs = (0..terms.len()).flat_map(|a| (0..a).map(move |b| (terms[a], terms[b])));
                pairs.map(|(a, b)| Ok(!self.store.equation(a, b)?)).collect::<Result<_>>()?
            }
            Op::AsymEqual => vec![self.store.equation(first, others[0])?, self.irreducible(others[0])?],
            Op::Irreducible => vec![self.irreducible(first)?],
            Op::Occurs => vec![self.store.literal(Formula::Occurs(first, others[0]))?],
            Op::InSpan => vec![self.store.literal(Formula::Span(first, others.to_vec()))?],
            Op::Deducible => {
                let outputs = others.iter().map(|&term| self.output(term)).collect();
                vec![self.store.literal(Formula::Deducible(first, outputs))?]
            }
            _ => return Err("a formula has no meaning".into()),
        };
        self.and(parts)
    }

    /// To be given (ite p k 0) is to be given k if p holds.
    fn output(&self, term: Term) -> (Literal, Term) {
        match self.store.only_base(term).as_deref() {
            Some(&Base::Ite(guard, then, Term::ZERO)) => (guard, then),
            _ => (Literal::TRUE, term),
        }
    }

    /// Nothing cancels: the summands are disjoint, and an unknown is not 0 unless it is the whole term. Each application
    /// is normal, and its arguments are irreducible.
    fn irreducible(&mut self, term: Term) -> Result<Literal> {
        if self.store.traits(term).is_fixed {
            return Ok(Literal::TRUE);
        } else if let Some(&known) = self.irreducible.get(&term) {
            return Ok(known);
        }
        let (vector, mut parts) = (self.store.vector(term), Vec::new());
        spend(vector.values().map(Poly::words).sum())?;
        if vector.values().flat_map(Poly::powers).nth(1).is_some() {
            parts.push(self.store.literal(Formula::Disjoint(term))?);
        }
        for &base in vector.keys() {
            let lone = self.store.unit(base)?;
            if let Some((_, arguments)) = self.store.application(lone) {
                parts.push(self.store.literal(Formula::Normal(lone))?);
                arguments.into_iter().try_for_each(|it| self.irreducible(it).map(|it| parts.push(it)))?;
            } else if only(&vector).is_none() {
                parts.push(!self.store.literal(Formula::Zero(lone))?);
            }
        }
        let literal = self.and(parts)?;
        self.irreducible.insert(term, literal);
        Ok(literal)
    }
}
