//! The terms and literals of one certificate, and what they mean.
//!
//! A *value* is a well-sorted normal form: a sum of *atoms*, with coefficients in GF(2)\[h\]. An atom is a constant, a
//! parameter, or a free symbol that is applied to values and is no redex. A solution gives each unknown a value of its
//! sort. That gives every term here a value, and every literal a truth. Equal things have equal numbers.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Not;
use std::rc::Rc;

use crate::fuel::spend;
use crate::poly::{Combination, Poly, add_scaled};
use crate::signature::{Kind, Pattern, Rule, Signature, Sorts};
use crate::{Result, require};

/// A linear combination of bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(usize);

/// The coefficient of each base, by its number.
pub type Vector = Combination<usize>;

/// A formula, or with the lowest bit its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(usize);

#[derive(PartialEq, Eq, Hash)]
pub enum Base {
    /// An unknown or a constant, or else the normal form of an application.
    Symbol(usize, Vec<Term>),
    Ite(Literal, Term, Term),
    /// An atom. If the literal is false because of some atoms, it is one of those: see the rule `witness`.
    Witness(Literal),
    /// Of an application, a rule and its variable: what that matches if the rule applies, and else any value of its
    /// sort.
    Variable(Term, usize, usize),
    /// A variable of a critical pair, with its sort. It stands in no certificate.
    Generic(usize, usize),
}

/// What a form looks at.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    /// The coefficient of the term's value if that is an atom, and else 0.
    Atom(Term),
    /// The sum of the coefficients of all atoms with this symbol.
    Head(usize),
}

/// A map from values to polynomials that is linear over GF(2).
#[derive(PartialEq, Eq, Hash)]
pub struct Form {
    /// With a modulus, which may be 0, the form is the sum of each weight times its place's coefficient, modulo that.
    /// Without, it is the parity of the powers that each weight shares with its place's coefficient.
    pub modulus: Option<Poly>,
    pub weights: Combination<Place>,
}

#[derive(PartialEq, Eq, Hash)]
pub enum Formula {
    And(Vec<Literal>),
    Boolean(usize),
    Zero(Term),
    /// The values of the term's summands h^k(base) share no summand.
    Disjoint(Term),
    /// The application's symbol, applied to the values of its arguments, is no redex.
    Normal(Term),
    /// Each atom of the value has the sort.
    Within(Term, usize),
    /// The constant, which comes first, is in the value at some depth.
    Occurs(Term, Term),
    /// The value is the sum of some of the others.
    Span(Term, Vec<Term>),
    /// The attacker can make the value from those of the *outputs* whose guards hold.
    Deducible(Term, Vec<(Literal, Term)>),
    /// Likewise, and it never gives a public symbol an argument that has the value of one of these *barred* terms.
    First(Term, Vec<(Literal, Term)>, Vec<Term>),
    Vanishes(Rc<Form>, Term),
    /// Each atom of the value that a rule lets the attacker open is the value of one of these *anchors*, or else all
    /// its arguments are tame in this sense and the form vanishes on them. The recursion ends, as arguments are
    /// smaller.
    Tame(Rc<Form>, Vec<Term>, Term),
    /// The value of the first term is not an atom of the second's, at any depth.
    Fresh(Term, Term),
    /// Outputs, each with its *pad*: a constant or a normal application that is a summand of it, and of no earlier one.
    Padded(Vec<(Term, Term)>),
}

impl Term {
    pub const ZERO: Term = Term(0);
}

impl Literal {
    pub const TRUE: Literal = Literal(0);

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

/// A rule, and what its variables match.
type Match<'a> = (&'a Rule, Vec<Option<Term>>);

struct Table<T>(Vec<Rc<T>>, HashMap<Rc<T>, usize>);

impl<T: Eq + Hash> Table<T> {
    fn new(first: Option<T>) -> Table<T> {
        let mut table = Table(Vec::new(), HashMap::new());
        first.map(|first| table.number(first));
        table
    }

    fn number(&mut self, item: T) -> usize {
        *self.1.entry(Rc::new(item)).or_insert_with_key(|item| {
            self.0.push(item.clone());
            self.0.len() - 1
        })
    }
}

/// What a base or a term is in every solution.
#[derive(Clone, Copy)]
pub struct Traits {
    pub sorts: Sorts,
    /// It is made of constants and symbols and holds no redex, so it is its own value. Two that differ have two values.
    pub is_fixed: bool,
}

pub struct Store<'a> {
    pub signature: &'a Signature,
    bases: Table<Base>,
    terms: Table<Vector>,
    formulas: Table<Formula>,
    /// For each base, the term that is just that.
    units: Vec<Term>,
    base_traits: Vec<Traits>,
    term_traits: Vec<Traits>,
}

impl<'a> Store<'a> {
    pub fn new(signature: &'a Signature) -> Store<'a> {
        Store {
            signature,
            bases: Table::new(None),
            terms: Table::new(Some(Vector::new())),
            formulas: Table::new(Some(Formula::And(Vec::new()))),
            units: Vec::new(),
            base_traits: Vec::new(),
            term_traits: vec![Traits { sorts: signature.sorts_of_sum([].into_iter()), is_fixed: true }],
        }
    }

    pub fn base(&self, number: usize) -> Rc<Base> {
        self.bases.0[number].clone()
    }

    pub fn vector(&self, term: Term) -> Rc<Vector> {
        self.terms.0[term.0].clone()
    }

    /// The formula under the literal's sign.
    pub fn formula(&self, literal: Literal) -> Rc<Formula> {
        self.formulas.0[literal.0 / 2].clone()
    }

    pub fn traits(&self, term: Term) -> Traits {
        self.term_traits[term.0]
    }

    /// The base of a term that is just that base.
    pub fn only_base(&self, term: Term) -> Option<Rc<Base>> {
        only(&self.vector(term)).map(|base| self.base(base))
    }

    /// The symbol and arguments of a term that is just a constant or an application.
    pub fn application(&self, term: Term) -> Option<(usize, Vec<Term>)> {
        match &*self.only_base(term)? {
            Base::Symbol(it, arguments) if self.signature.symbols[*it].kind == Kind::Free => {
                Some((*it, arguments.clone()))
            }
            _ => None,
        }
    }

    pub fn term(&mut self, vector: Vector) -> Result<Term> {
        spend(60 + vector.values().map(|poly| 10 + poly.words()).sum::<usize>())?;
        let traits = || vector.keys().map(|&base| self.base_traits[base]);
        let sorts = match only(&vector) {
            Some(base) => self.base_traits[base].sorts,
            None => self.signature.sorts_of_sum(traits().map(|it| it.sorts)),
        };
        let traits = Traits { sorts, is_fixed: traits().all(|it| it.is_fixed) };
        let term = Term(self.terms.number(vector));
        self.term_traits.resize(self.terms.0.len(), traits);
        Ok(term)
    }

    pub fn unit(&self, base: usize) -> Result<Term> {
        spend(10).map(|()| self.units[base])
    }

    /// The term that is just this base.
    pub fn lone(&mut self, mut base: Base) -> Result<Term> {
        let (signature, mut is_fixed) = (self.signature, false);
        let sorts = match &mut base {
            Base::Symbol(symbol, arguments) => {
                let declared = &signature.symbols[*symbol];
                require(declared.kind != Kind::Boolean, "a Boolean stands in a term")?;
                spend(4 * arguments.len() + signature.rules.len())?;
                if declared.commutes {
                    arguments.sort_unstable();
                }
                let sorts = Vec::from_iter(arguments.iter().map(|&it| self.traits(it).sorts));
                let sorts = signature.sorts_of_application(*symbol, &sorts)?;
                is_fixed = declared.kind == Kind::Free
                    && arguments.iter().all(|&it| self.traits(it).is_fixed)
                    && self.matching_rule(*symbol, arguments)?.is_none();
                sorts
            }
            Base::Ite(_, then, otherwise) => self.traits(*then).sorts & self.traits(*otherwise).sorts,
            Base::Witness(_) => 1,
            Base::Variable(_, rule, variable) => {
                let sort = signature.rules.get(*rule).and_then(|rule| rule.variables.get(*variable));
                signature.sorts[*sort.ok_or("there is no such variable of a rule")?].above
            }
            Base::Generic(_, sort) => signature.sorts[*sort].above,
        };
        let number = self.bases.number(base);
        self.base_traits.resize(self.bases.0.len(), Traits { sorts, is_fixed });
        if number == self.units.len() {
            let unit = self.term(Vector::from([(number, Poly::one())]))?;
            self.units.push(unit);
        }
        spend(60).and(self.unit(number))
    }

    /// This power of h, of the sum of the parts.
    pub fn sum(&mut self, power: usize, parts: &[Term]) -> Result<Term> {
        let (mut total, factor) = (Vector::new(), Poly::monomial(power)?);
        parts.iter().try_for_each(|&part| add_scaled(&mut total, &factor, &self.vector(part)))?;
        self.term(total)
    }

    /// The application, rewritten if a rule matches it as it is written.
    pub fn reduce(&mut self, symbol: usize, arguments: Vec<Term>) -> Result<Term> {
        match self.matching_rule(symbol, &arguments)? {
            Some((rule, values)) => self.instance(&rule.right, &values),
            None => self.lone(Base::Symbol(symbol, arguments)),
        }
    }

    /// The pattern with terms for its variables. No rule is applied.
    pub fn instance(&mut self, pattern: &Pattern, values: &[Option<Term>]) -> Result<Term> {
        let parts =
            pattern.parts().iter().map(|part| self.instance(part, values)).collect::<Result<Vec<_>>>()?;
        match *pattern {
            Pattern::Variable(variable) => values[variable].ok_or("a variable has no value".into()),
            Pattern::Apply(symbol, _) => self.lone(Base::Symbol(symbol, parts)),
            Pattern::Sum(power, _) => self.sum(power, &parts),
        }
    }

    fn matching_rule(&self, symbol: usize, arguments: &[Term]) -> Result<Option<Match<'a>>> {
        for (_, rule) in self.signature.rules_of(symbol) {
            spend(20 * rule.left.subterms().len() * (1 + rule.variables.len()))?;
            let mut values = vec![None; rule.variables.len()];
            if rule
                .left
                .parts()
                .iter()
                .zip(arguments)
                .all(|(part, &it)| self.matches(rule, part, it, &mut values))
            {
                return Ok(Some((rule, values)));
            }
        }
        Ok(None)
    }

    fn matches(&self, rule: &Rule, pattern: &Pattern, term: Term, values: &mut [Option<Term>]) -> bool {
        if let Pattern::Variable(variable) = *pattern {
            let is_plain = |&base: &usize| !matches!(*self.base(base), Base::Ite(..));
            let fits = || {
                self.traits(term).sorts >> rule.variables[variable] & 1 == 1
                    && self.vector(term).keys().all(is_plain)
            };
            return *values[variable].get_or_insert(term) == term
                && (!self.signature.is_narrow(rule, variable) || fits());
        }
        self.application(term).is_some_and(|(symbol, arguments)| {
            pattern.head() == Some(symbol)
                && pattern
                    .parts()
                    .iter()
                    .zip(arguments)
                    .all(|(part, it)| self.matches(rule, part, it, values))
        })
    }

    /// The formula, with its lists in order, and folded if that shows it to be true, false, or one of its parts.
    pub fn literal(&mut self, mut formula: Formula) -> Result<Literal> {
        spend(30)?;
        match &mut formula {
            Formula::And(parts) => {
                as_set(parts, |&part| part != Literal::TRUE)?;
                if parts.len() == 1 || parts.first() == Some(&!Literal::TRUE) {
                    return Ok(parts[0]);
                }
            }
            Formula::Zero(Term::ZERO) | Formula::Fresh(_, Term::ZERO) => return Ok(Literal::TRUE),
            Formula::Padded(pads) if pads.is_empty() => return Ok(Literal::TRUE),
            Formula::Padded(pads) => spend(4 * pads.len())?,
            Formula::Normal(term) => {
                let (symbol, _) = self.application(*term).ok_or("only an application can be normal")?;
                spend(self.signature.rules.len())?;
                if self.traits(*term).is_fixed || self.signature.rules_of(symbol).next().is_none() {
                    return Ok(Literal::TRUE);
                }
            }
            Formula::Occurs(constant, _) => {
                require(
                    self.application(*constant).is_some_and(|it| it.1.is_empty()),
                    "occurs needs a constant",
                )?;
            }
            Formula::Span(target, generators) => {
                as_set(generators, |&it| it != Term::ZERO)?;
                if generators.is_empty() {
                    return self.literal(Formula::Zero(*target));
                }
            }
            Formula::Deducible(_, outputs) => as_set(outputs, |it| it.1 != Term::ZERO)?,
            Formula::First(_, outputs, barred) => {
                as_set(outputs, |it| it.1 != Term::ZERO).and(as_set(barred, |_| true))?;
            }
            Formula::Tame(form, anchors, _) => as_set(anchors, |_| true).and(spend(form.size()))?,
            Formula::Vanishes(form, _) => spend(form.size())?,
            _ => {}
        }
        Ok(Literal(2 * self.formulas.number(formula)))
    }

    pub fn equation(&mut self, a: Term, b: Term) -> Result<Literal> {
        let difference = self.sum(0, &[a, b])?;
        self.literal(Formula::Zero(difference))
    }

    /// The atom is not in the term's value.
    pub fn absent(&mut self, term: Term, atom: Term) -> Result<Literal> {
        let weights = Combination::from([(Place::Atom(atom), Poly::one())]);
        self.literal(Formula::Vanishes(Rc::new(Form { modulus: Some(Poly::default()), weights }), term))
    }
}

impl Form {
    pub fn size(&self) -> usize {
        self.weights.values().chain(&self.modulus).map(|poly| 4 + poly.words()).sum()
    }
}

/// The number of the base, if the vector is just that base.
pub fn only(vector: &Vector) -> Option<usize> {
    vector.first_key_value().filter(|first| vector.len() == 1 && first.1.is_one()).map(|first| *first.0)
}

fn as_set<T: Ord>(items: &mut Vec<T>, matters: impl Fn(&T) -> bool) -> Result<()> {
    items.retain(matters);
    items.sort_unstable();
    items.dedup();
    spend(4 * items.len())
}
