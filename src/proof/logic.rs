//! The literals of a certificate. `docs/certificates.md` says what each means.
//!
//! Terms are the pool's, and are not flattened: an application of a rule's head stands for its normal form. The
//! checker restates a script's formulas just as the constructors here do, or it would not know the assertions again.

use std::ops::Not;

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;

use crate::algebra::{Poly, Vector};
use crate::limits::Limited;
use crate::term::{Atom, Kind, SortId, SortSet, Sum, atoms};
use crate::theory::Context;

/// A formula, or with the lowest bit its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn positive(self) -> Lit {
        Lit(self.0 & !1)
    }

    /// The number of the formula.
    pub fn index(self) -> usize {
        self.0 as usize / 2
    }

    /// A number for the formula with its sign.
    pub fn code(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// The number of a [`Form`].
pub(crate) type FormId = usize;

/// A linear map from values to polynomials.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Form {
    /// With `None` the form adds up bits, and each weight is a set of powers.
    pub modulus: Option<Poly>,
    /// By atom. A function symbol stands for all its applications.
    pub weights: Vector,
    pub is_by_symbol: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Formula {
    And(Box<[Lit]>),
    Boolean(Atom),
    Zero(Sum),
    Disjoint(Sum),
    Normal(Atom),
    Within(Sum, SortId),
    Occurs(Atom, Sum),
    Span(Sum, Box<[Sum]>),
    /// With the number of its outputs.
    Deducible(Sum, usize),
    /// With the terms that are barred too.
    First(Sum, usize, Box<[Sum]>),
    Vanishes(FormId, Sum),
    Tame(FormId, Sum, Box<[Atom]>),
    Fresh(Atom, Sum),
    Padded(Box<[(Sum, Atom)]>),
}

/// What an unknown of the pool stands for, if no script has declared it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Defined {
    Ite(Lit, Sum, Sum),
    /// An atom at which the literal fails.
    Witness(Lit),
    /// What a variable matches: the application, and the numbers of the rule and of its variable.
    Variable(Atom, usize, usize),
}

pub(crate) struct Logic<'a> {
    pub context: &'a mut Context,
    formulas: IndexSet<Formula, DefaultHashBuilder>,
    pub(super) forms: IndexSet<Form, DefaultHashBuilder>,
    /// Lists of outputs, each with its guard.
    pub(super) knowledges: IndexSet<Box<[(Lit, Sum)]>, DefaultHashBuilder>,
    pub(super) definitions: HashMap<Atom, Defined>,
    /// The `ite` that stand together in a sum as it is written.
    pub(super) sums_of_choices: Vec<Vec<Atom>>,
    /// The sorts of the arguments and of the result of each symbol that is declared.
    pub ranks: Vec<(Vec<SortId>, SortId)>,
    pub has_public_symbols: bool,
    defined: HashMap<Defined, Atom>,
    merges: HashMap<(Atom, Atom), Lit>,
    collisions: HashMap<(Atom, Atom), Lit>,
    irreducible: HashMap<Sum, Lit>,
}

impl<'a> Logic<'a> {
    pub fn new(context: &'a mut Context) -> Logic<'a> {
        let (forms, knowledges, definitions, sums_of_choices, ranks, defined, merges, irreducible) =
            Default::default();
        let formulas = IndexSet::from_iter([Formula::And(Box::default())]);
        Logic {
            context,
            formulas,
            forms,
            knowledges,
            definitions,
            sums_of_choices,
            ranks,
            has_public_symbols: false,
            defined,
            merges,
            collisions: HashMap::new(),
            irreducible,
        }
    }

    pub fn literal(&mut self, formula: Formula) -> Lit {
        Lit(2 * self.formulas.insert_full(formula).0 as u32)
    }

    /// The formula under the literal's sign.
    pub(super) fn formula(&self, literal: Lit) -> &Formula {
        &self.formulas[literal.index()]
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        match as_set(parts.into_iter().filter(|&part| part != Lit::TRUE)) {
            parts if parts.len() == 1 || parts.first() == Some(&!Lit::TRUE) => parts[0],
            parts => self.literal(Formula::And(parts)),
        }
    }

    pub fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let cases = [!self.and([condition, !then]), !self.and([!condition, !otherwise])];
        self.and(cases)
    }

    pub fn zero(&mut self, sum: Sum) -> Lit {
        if sum == Sum::ZERO { Lit::TRUE } else { self.literal(Formula::Zero(sum)) }
    }

    pub fn equation(&mut self, a: Sum, b: Sum) -> Limited<Lit> {
        let difference = self.context.pool.add(a, b, &mut self.context.meter)?;
        Ok(self.zero(difference))
    }

    /// Two different atoms are equal.
    pub(super) fn merge(&mut self, a: Atom, b: Atom) -> Lit {
        if let Some(&known) = self.merges.get(&(a.min(b), a.max(b))) {
            return known;
        }
        let difference = self.context.pool.sum(Vector::from_iter([(a.0, Poly::one()), (b.0, Poly::one())]));
        let merge = self.zero(difference);
        self.merges.insert((a.min(b), a.max(b)), merge);
        merge
    }

    /// Whether two applications could have the same symbol and equal arguments.
    pub(super) fn may_collide(&self, a: Atom, b: Atom) -> bool {
        let pool = &self.context.pool;
        pool.head(a) == pool.head(b) && !(pool.is_ground_atom(a) && pool.is_ground_atom(b))
    }

    /// Two applications of one symbol have equal arguments. If the symbol commutes: they are equal.
    pub(super) fn collision(&mut self, a: Atom, b: Atom) -> Limited<Lit> {
        if let Some(&known) = self.collisions.get(&(a.min(b), a.max(b))) {
            return Ok(known);
        } else if self.context.pool.commutes(a) {
            return Ok(self.merge(a, b));
        }
        let pairs = Vec::from_iter(self.context.pool.argument_pairs(a, b, false));
        let equations = pairs.into_iter().map(|(a, b)| self.equation(a, b)).collect::<Limited<Vec<_>>>()?;
        let collision = self.and(equations);
        self.collisions.insert((a.min(b), a.max(b)), collision);
        Ok(collision)
    }

    pub(super) fn fresh(&mut self, atom: Atom, term: Sum) -> Lit {
        if term == Sum::ZERO { Lit::TRUE } else { self.literal(Formula::Fresh(atom, term)) }
    }

    /// The term that a span, an equation or a `fresh` is about.
    pub(super) fn target(&self, literal: Lit) -> Sum {
        match *self.formula(literal) {
            Formula::Zero(it) | Formula::Span(it, _) | Formula::Deducible(it, _) | Formula::Fresh(_, it) => {
                it
            }
            _ => Sum::ZERO,
        }
    }

    /// Those of a span, or all the outputs of a `deducible`.
    pub(super) fn generators(&self, literal: Lit) -> Vec<Sum> {
        match *self.formula(literal) {
            Formula::Span(_, ref generators) => generators.to_vec(),
            Formula::Deducible(_, knowledge) => self.knowledges[knowledge].iter().map(|it| it.1).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether the right side of some rule is neither 0 nor a part of its left side.
    pub(super) fn has_building_rules(&self) -> bool {
        let pool = &self.context.pool;
        pool.all_rules().iter().any(|rule| {
            rule.right != Sum::ZERO
                && !pool.only_atom(rule.right).is_some_and(|it| self.subpatterns(rule.left).contains(&it))
        })
    }

    /// It is true of any atom that is no application of a rule's head to a term with an unknown.
    pub(super) fn normal(&mut self, atom: Atom) -> Lit {
        let pool = &self.context.pool;
        let is_plain = pool.rules(atom).is_empty() || pool.is_ground_atom(atom);
        if is_plain { Lit::TRUE } else { self.literal(Formula::Normal(atom)) }
    }

    pub fn span(&mut self, target: Sum, generators: impl IntoIterator<Item = Sum>) -> Lit {
        match as_set(generators.into_iter().filter(|&sum| sum != Sum::ZERO)) {
            none if none.is_empty() => self.zero(target),
            generators => self.literal(Formula::Span(target, generators)),
        }
    }

    pub fn deducible(&mut self, target: Sum, known: impl Iterator<Item = Sum>) -> Lit {
        let output =
            |term: Sum| match self.context.pool.only_atom(term).and_then(|it| self.definitions.get(&it)) {
                Some(&Defined::Ite(guard, then, Sum::ZERO)) => (guard, then),
                _ => (Lit::TRUE, term),
            };
        let outputs = as_set(known.map(output).filter(|output| output.1 != Sum::ZERO));
        let knowledge = self.knowledges.insert_full(outputs).0;
        self.literal(Formula::Deducible(target, knowledge))
    }

    /// The atom is no summand of the term's value.
    pub(super) fn absent(&mut self, term: Sum, atom: Atom) -> Lit {
        let form =
            Form { modulus: Some(Poly::default()), weights: Vector::unit(atom.0), is_by_symbol: false };
        let form = self.forms.insert_full(form).0;
        self.literal(Formula::Vanishes(form, term))
    }

    pub fn irreducible(&mut self, sum: Sum) -> Limited<Lit> {
        let Context { pool, meter, .. } = &mut *self.context;
        let below = pool.atoms_below(atoms(&pool[sum]), meter)?;
        // Each application comes after those inside it.
        for term in Vec::from_iter(below.iter().flat_map(|&atom| pool.arguments(atom)).copied().chain([sum]))
        {
            if !self.irreducible.contains_key(&term) {
                let literal = self.irreducible_at_top(term);
                self.irreducible.insert(term, literal);
            }
        }
        Ok(self.irreducible[&sum])
    }

    fn irreducible_at_top(&mut self, sum: Sum) -> Lit {
        if self.context.pool.is_ground(sum) {
            return Lit::TRUE;
        }
        let (vector, mut parts) = (self.context.pool[sum].clone(), Vec::new());
        parts.extend((vector.weight() > 1).then(|| self.literal(Formula::Disjoint(sum))));
        for atom in atoms(&vector) {
            let lone = self.context.pool.lone(atom);
            if !self.context.pool.is_unknown(atom) {
                parts.push(self.normal(atom));
                parts.extend(
                    self.context.pool.arguments(atom).iter().map(|argument| self.irreducible[argument]),
                );
            } else if lone != sum {
                parts.push(!self.zero(lone));
            }
        }
        self.and(parts)
    }

    pub fn select(&mut self, condition: Lit, then: Sum, otherwise: Sum) -> Sum {
        let atom = self.define(Defined::Ite(condition, then, otherwise), SortId::TERM);
        self.context.pool.lone(atom)
    }

    pub fn note_summands(&mut self, summands: &[Sum]) {
        let is_choice = |atom: &Atom| matches!(self.definitions.get(atom), Some(Defined::Ite(..)));
        let choices =
            as_set(summands.iter().filter_map(|&sum| self.context.pool.only_atom(sum)).filter(is_choice));
        self.sums_of_choices.extend((choices.len() > 1).then(|| choices.into()));
    }

    /// The sorts of the applications in which the constant can occur.
    pub(super) fn holders(&self, constant: Atom) -> SortSet {
        let (pool, mut found) = (&self.context.pool, SortSet::new());
        let is_new = |(places, result): &(Vec<SortId>, SortId), found: &SortSet| {
            let admits = |&place: &SortId| {
                pool.sorts().is_below(pool.sort(constant), place)
                    || !pool.sorts().below(place).is_disjoint(found)
            };
            !found.contains(result.index()) && places.iter().any(admits)
        };
        while let Some((_, result)) = self.ranks.iter().find(|rank| is_new(rank, &found)) {
            found.grow_and_insert(result.index());
        }
        found
    }

    pub(super) fn witness(&mut self, failed: Lit) -> Atom {
        self.define(Defined::Witness(failed), SortId::TERM)
    }

    pub(super) fn is_witness(&self, atom: Atom) -> bool {
        self.context.pool.is_unknown(atom) && matches!(self.definitions.get(&atom), Some(Defined::Witness(_)))
    }

    pub(super) fn define(&mut self, definition: Defined, sort: SortId) -> Atom {
        *self.defined.entry(definition).or_insert_with(|| {
            let atom = self.context.pool.fresh_of_sort(Kind::Unknown, sort);
            self.definitions.insert(atom, definition);
            atom
        })
    }

    /// The pattern of each constant, application and variable of a left side, in the order in which they are written.
    pub(super) fn subpatterns(&self, left: Atom) -> Vec<Atom> {
        let (pool, mut found, mut pending) = (&self.context.pool, Vec::new(), vec![left]);
        while let Some(pattern) = pending.pop() {
            found.push(pattern);
            pending.extend(pool.arguments(pattern).iter().rev().filter_map(|&part| pool.only_atom(part)));
        }
        found
    }
}

pub(super) fn as_set<T: Ord>(items: impl IntoIterator<Item = T>) -> Box<[T]> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items.into()
}
