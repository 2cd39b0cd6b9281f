//! What the attacker can deduce from ground terms, by saturation, and how.
//!
//! Only subterms matter: a shortest derivation composes no application but those in the given terms, in the target and
//! in the left side of a rule that it uses, and a rule gives only a subterm or its ground right side. So the attacker's
//! knowledge is the span of what it was given, of the parameters, and of the subterms that it has composed or opened.
//! This shares nothing with the search, whose every model it checks.

use hashbrown::{HashMap, HashSet};

use super::attacker::HomomorphismKind;
use super::node::{Atom, Kind, Sum, Symbol, atoms};
use super::pool::{Pool, RewriteRule};
use super::sorts::SortId;
use crate::algebra::{Echelon, Hermite, Monomial, Poly, Vector, summands};
use crate::limits::{Limited, Meter};

/// The place of a move among those of a saturation. It is greater than the places of the moves that it uses.
pub(crate) type Derivation = usize;

#[derive(Clone, Debug)]
pub(crate) enum Move {
    /// The given term at this place.
    Given(usize),
    Parameter(Atom),
    /// Any value of the sort will do.
    Any(SortId),
    /// A sum of multiples, divided by a polynomial. With a private h, every polynomial is 1.
    Combine(Vec<(Derivation, Poly)>, Poly),
    /// A public symbol, after which the rules rewrite the result.
    Apply(Symbol, Vec<Derivation>),
}

/// In a row of the span, the index of the first generator, past those of all atoms.
const FIRST_GENERATOR: u32 = 1 << 31;

enum Span {
    Sums(Echelon<Monomial>),
    Multiples(Hermite),
}

/// After an error it must be dropped.
pub(crate) struct Saturation {
    pub moves: Vec<Move>,
    span: Span,
    generators: Vec<Derivation>,
    seen: HashSet<Atom>,
    /// The constants and applications among the subterms that are not in the span yet, in rising order.
    missing: Vec<Atom>,
    /// By their head, those that are.
    known: HashMap<Atom, Vec<Atom>>,
}

/// A way to hand over some patterns, as far as it has got.
#[derive(Clone, Default)]
struct Supply {
    patterns: Vec<Sum>,
    values: HashMap<Atom, Sum>,
    /// The patterns that known atoms stand for. The others are variables, or composed.
    anchors: HashMap<Sum, Atom>,
    /// The variables that the attacker must hand over itself.
    variables: Vec<Atom>,
}

impl Saturation {
    /// The terms must be ground normal forms.
    pub fn new(given: &[Vector], pool: &Pool, meter: &mut Meter) -> Limited<Saturation> {
        pool.assert_subterm_rules();
        let span = match pool.homomorphism {
            HomomorphismKind::Private => Span::Sums(Echelon::default()),
            _ => Span::Multiples(Hermite::within(0..FIRST_GENERATOR)),
        };
        let (moves, generators, seen, missing, known) = Default::default();
        let mut this = Saturation { moves, span, generators, seen, missing, known };
        let rights = pool.all_rules().iter().map(|rule| rule.right).filter(|&right| pool.is_ground(right));
        let roots = given.iter().chain(rights.map(|right| &pool[right])).flat_map(atoms);
        this.take_in(roots.collect(), pool, meter)?;
        for (place, term) in given.iter().enumerate() {
            this.learn(term, Move::Given(place), pool, meter)?;
        }
        Ok(this)
    }

    /// It takes only as many rounds of steps as the target needs, which keeps the derivation short.
    pub fn derive(
        &mut self,
        target: &Vector,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<Option<Derivation>> {
        self.take_in(atoms(target).collect(), pool, meter)?;
        loop {
            if let Some(derivation) = self.combination(target, pool, meter)? {
                return Ok(Some(derivation));
            }
            let before = self.generators.len();
            self.compose(pool, meter)?;
            for number in 0..pool.all_rules().len() {
                if pool.is_public(pool.all_rules()[number].left) {
                    self.open(&pool.all_rules()[number].clone(), pool, meter)?;
                }
            }
            if self.generators.len() == before {
                return Ok(None);
            }
        }
    }

    fn take_in(&mut self, mut roots: Vec<Atom>, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        roots.retain(|atom| !self.seen.contains(atom));
        for atom in pool.atoms_below(roots, meter)? {
            match pool[atom] {
                _ if !self.seen.insert(atom) => {}
                Kind::Parameter => self.learn(&Vector::unit(atom.0), Move::Parameter(atom), pool, meter)?,
                _ => self.missing.push(atom),
            }
        }
        self.missing.sort_unstable();
        Ok(())
    }

    /// Adds a term to the span, unless it is there.
    fn learn(&mut self, term: &Vector, how: Move, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        if self.express(term, pool, meter)?.is_none() {
            let source = Vector::unit(self.generators.len() as u32);
            match &mut self.span {
                Span::Sums(span) => drop(span.insert(summands(term, meter)?, meter)?),
                Span::Multiples(span) => {
                    drop(span.insert(term.clone().joined(FIRST_GENERATOR, &source), meter)?)
                }
            }
            let derivation = self.record(how);
            self.generators.push(derivation);
        }
        Ok(())
    }

    fn record(&mut self, how: Move) -> Derivation {
        self.moves.push(how);
        self.moves.len() - 1
    }

    /// A factor for each generator, and the polynomial by which their sum is to be divided.
    fn express(&self, term: &Vector, pool: &Pool, meter: &mut Meter) -> Limited<Option<(Vector, Poly)>> {
        match &self.span {
            Span::Sums(span) => Ok(span
                .recipe(term, meter)?
                .map(|places| (places.into_iter().map(|place| (place, Poly::one())).collect(), Poly::one()))),
            Span::Multiples(span) => {
                let mut rest = term.clone();
                let divisor =
                    span.reduce(&mut rest, pool.homomorphism == HomomorphismKind::Divisible, meter)?;
                Ok(span.pivot(&rest).is_none().then(|| (rest.tail(FIRST_GENERATOR), divisor)))
            }
        }
    }

    fn combination(&mut self, term: &Vector, pool: &Pool, meter: &mut Meter) -> Limited<Option<Derivation>> {
        let Some((factors, divisor)) = self.express(term, pool, meter)? else { return Ok(None) };
        let common = divisor.gcd(&factors.content(meter)?, meter)?;
        let factors = factors.divided(&common, meter)?.expect("it divides each factor");
        let parts =
            factors.entries().iter().map(|(place, it)| (self.generators[*place as usize], it.clone()));
        let (parts, divisor) = (Vec::from_iter(parts), divisor.divided(&common, meter)?.0);
        Ok(Some(match &parts[..] {
            [(only, factor)] if factor.is_one() && divisor.is_one() => *only,
            _ => self.record(Move::Combine(parts, divisor)),
        }))
    }

    fn has_all(&self, terms: &[Sum], pool: &Pool, meter: &mut Meter) -> Limited<bool> {
        for &term in terms {
            if self.express(&pool[term], pool, meter)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Composes each subterm that it can, and notes those that are in the span.
    fn compose(&mut self, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        for atom in std::mem::take(&mut self.missing) {
            let (term, arguments) = (Vector::unit(atom.0), pool.arguments(atom));
            if self.express(&term, pool, meter)?.is_none() {
                if !pool.is_public(atom) || !self.has_all(arguments, pool, meter)? {
                    self.missing.push(atom);
                    continue;
                }
                let mut parts = Vec::new();
                for &argument in arguments {
                    parts.extend(self.combination(&pool[argument], pool, meter)?);
                }
                self.learn(&term, Move::Apply(pool.head(atom), parts), pool, meter)?;
            }
            self.known.entry(pool.head(atom)).or_default().push(atom);
        }
        Ok(())
    }

    /// Tries each way to hand over the left side: each application in it is a known atom, or is composed.
    fn open(&mut self, rule: &RewriteRule, pool: &mut Pool, meter: &mut Meter) -> Limited<()> {
        let mut pending = vec![Supply { patterns: pool.arguments(rule.left).to_vec(), ..Supply::default() }];
        while let Some(mut supply) = pending.pop() {
            meter.charge(10 + supply.patterns.len() + supply.values.len())?;
            let Some(pattern) = supply.patterns.pop() else {
                self.rewrite(rule, &supply, pool, meter)?;
                continue;
            };
            let head = pool.only_atom(pattern).expect("a left side holds no sum");
            if pool.is_unknown(head) {
                supply.variables.push(head);
                pending.push(supply);
                continue;
            }
            for &atom in self.known.get(&pool.head(head)).into_iter().flatten() {
                let mut anchored = supply.clone();
                anchored.anchors.insert(pattern, atom);
                pending.extend(matches(head, atom, &mut anchored.values, pool, meter)?.then_some(anchored));
            }
            if pool.is_public(head) {
                supply.patterns.extend(pool.arguments(head));
                pending.push(supply);
            }
        }
        Ok(())
    }

    /// A right side with a variable that no anchor binds is one that the attacker has made itself.
    fn rewrite(
        &mut self,
        rule: &RewriteRule,
        supply: &Supply,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let on_the_right = pool.atoms_below(atoms(&pool[rule.right]), meter)?;
        let needed = Vec::from_iter(supply.variables.iter().filter_map(|it| supply.values.get(it).copied()));
        if on_the_right.iter().any(|it| pool.is_unknown(*it) && !supply.values.contains_key(it))
            || !self.has_all(&needed, pool, meter)?
        {
            return Ok(());
        }
        let value =
            |old, new, pool: &mut Pool| supply.values.get(&old).copied().unwrap_or_else(|| pool.lone(new));
        let result = pool.rebuild(&[rule.right], meter, value)?[0];
        if self.has_all(&[result], pool, meter)? {
            return Ok(());
        }
        let mut made = HashMap::<Sum, Derivation>::new();
        for atom in pool.atoms_below(pool.children(rule.left), meter)? {
            let pattern = pool.lone(atom);
            let anchor = supply.anchors.get(&pattern).map(|&anchor| pool.lone(anchor));
            let derivation = match anchor.or(supply.values.get(&atom).copied()) {
                Some(term) => self.combination(&pool[term], pool, meter)?,
                None if pool.is_unknown(atom) => Some(self.record(Move::Any(pool.sort(atom)))),
                None => composed(atom, &made, pool).map(|how| self.record(how)),
            };
            made.extend(derivation.map(|derivation| (pattern, derivation)));
        }
        let how = composed(rule.left, &made, pool).expect("every argument is handed over");
        self.learn(&pool[result], how, pool, meter)
    }
}

fn composed(pattern: Atom, made: &HashMap<Sum, Derivation>, pool: &Pool) -> Option<Move> {
    let parts: Option<Vec<_>> = pool.arguments(pattern).iter().map(|it| made.get(it).copied()).collect();
    parts.filter(|_| pool.is_public(pattern)).map(|parts| Move::Apply(pool.head(pattern), parts))
}

/// Extends the values of the variables so that the pattern becomes the atom, which has its head, if it can.
fn matches(
    pattern: Atom,
    atom: Atom,
    values: &mut HashMap<Atom, Sum>,
    pool: &Pool,
    meter: &mut Meter,
) -> Limited<bool> {
    let mut pending = Vec::from_iter(pool.argument_pairs(pattern, atom, false));
    while let Some((pattern, term)) = pending.pop() {
        meter.charge(4)?;
        let head = pool.only_atom(pattern).expect("a left side holds no sum");
        match pool.only_atom(term) {
            _ if pool.is_unknown(head) => {
                if *values.entry(head).or_insert(term) != term || !pool.has_sort(term, pool.sort(head)) {
                    return Ok(false);
                }
            }
            Some(atom) if pool.head(atom) == pool.head(head) => {
                pending.extend(pool.argument_pairs(head, atom, false));
            }
            _ => return Ok(false),
        }
    }
    Ok(true)
}
