//! The hash-consing pool: the only maker of atoms and sums, so equal terms have equal numbers.

use std::ops::Index;
use std::sync::Arc;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::attacker::HomomorphismKind;
use super::interner::Interner;
use super::node::{Atom, Kind, Node, Sum, Symbol, atoms};
use super::opening::Openings;
use super::sorts::{SortId, Sorts};
use crate::algebra::Vector;
use crate::limits::{Limited, Meter};

/// How many terms a pool held at some time.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    atoms: usize,
    sums: usize,
    stored: usize,
}

/// What is known of an atom besides its kind.
#[derive(Clone, Copy, Default)]
struct Traits {
    /// For a symbol, the sort of its applications.
    sort: SortId,
    /// Whether it is free of unknowns at every depth.
    is_ground: bool,
    is_reduct: bool,
    /// The term that is just this atom, once it has been asked for.
    lone: Sum,
    /// Of a symbol.
    commutes: bool,
    heads_a_rule: bool,
    is_public: bool,
}

/// A rule of the signature. Its variables are unknowns that stand in no other term.
#[derive(Clone)]
pub(crate) struct RewriteRule {
    pub left: Atom,
    pub right: Sum,
    pub variables: Vec<Atom>,
    /// The variables that have a lower sort than each place where they stand. Any other one matches
    /// whatever well-sorted term is there.
    pub narrow: Vec<Atom>,
}

pub(crate) struct Pool {
    kinds: Interner<Kind>,
    traits: Vec<Traits>,
    sums: Interner<Vector>,
    pub(super) nodes: Interner<Node>,
    stored: usize,
    sorts: Arc<Sorts>,
    /// For each symbol that takes any sort but `Term`.
    argument_sorts: HashMap<Symbol, Arc<[SortId]>>,
    rules: Vec<RewriteRule>,
    rules_by_head: HashMap<Symbol, Vec<RewriteRule>>,
    /// For each reduct, the application that it is the normal form of.
    reduced: HashMap<Atom, Atom>,
    pub homomorphism: HomomorphismKind,
    pub(super) openings: Openings,
}

impl Default for Pool {
    fn default() -> Pool {
        Pool::new(Arc::default())
    }
}

impl Pool {
    pub fn new(sorts: Arc<Sorts>) -> Pool {
        Pool {
            kinds: Interner::starting_with(Kind::Parameter),
            traits: vec![Traits { is_ground: true, ..Traits::default() }],
            sums: Interner::starting_with(Vector::default()),
            nodes: Interner::starting_with(Node::And(SmallVec::new())),
            stored: 0,
            sorts,
            argument_sorts: HashMap::new(),
            rules: Vec::new(),
            rules_by_head: HashMap::new(),
            reduced: HashMap::new(),
            homomorphism: HomomorphismKind::default(),
            openings: Openings::default(),
        }
    }

    /// A new atom of sort `Term` that equals no other. Applications come from [`Pool::apply`].
    pub fn fresh(&mut self, kind: Kind) -> Atom {
        self.fresh_of_sort(kind, SortId::TERM)
    }

    pub fn fresh_of_sort(&mut self, kind: Kind, sort: SortId) -> Atom {
        let is_ground = matches!(kind, Kind::Named(_) | Kind::Parameter);
        self.traits.push(Traits { sort, is_ground, ..Traits::default() });
        self.kinds.values.push(kind);
        Atom(self.traits.len() as u32 - 1)
    }

    /// A new symbol. If no sorts are given for its arguments, they are all `Term`.
    pub fn fresh_symbol(
        &mut self,
        kind: Kind,
        arguments: &Arc<[SortId]>,
        result: SortId,
        commutes: bool,
    ) -> Symbol {
        let symbol = self.fresh_of_sort(kind, result);
        self.traits[symbol.0 as usize].commutes = commutes;
        self.argument_sorts.extend((!arguments.is_empty()).then(|| (symbol, arguments.clone())));
        symbol
    }

    /// A new unknown that stands for the normal form of an application.
    pub(super) fn fresh_reduct(&mut self, application: Atom) -> Atom {
        let reduct = self.fresh_of_sort(Kind::Unknown, self.sort(application));
        self.reduced.insert(reduct, application);
        self.traits[reduct.0 as usize].is_reduct = true;
        reduct
    }

    /// A new atomic unknown.
    pub fn atomic(&mut self, sort: SortId) -> Atom {
        let default = self.fresh_of_sort(Kind::Parameter, sort);
        self.fresh_of_sort(Kind::Atomic(default), sort)
    }

    /// The term that is just a new parameter.
    pub fn parameter(&mut self, sort: SortId) -> Sum {
        let parameter = self.fresh_of_sort(Kind::Parameter, sort);
        self.lone(parameter)
    }

    /// No rule is applied. The arguments of a commutative symbol are put in order.
    pub fn apply(&mut self, symbol: Symbol, mut arguments: SmallVec<[Sum; 4]>) -> Atom {
        let is_ground = arguments.iter().all(|&argument| self.is_ground(argument));
        let Traits { sort, commutes, .. } = self.traits[symbol.0 as usize];
        if commutes {
            arguments.sort_unstable();
        }
        let atom = Atom(self.kinds.intern(Kind::Application(symbol, arguments)));
        self.traits
            .resize(self.kinds.values.len(), Traits { sort, is_ground, commutes, ..Traits::default() });
        atom
    }

    pub fn sum(&mut self, vector: Vector) -> Sum {
        let (cost, before) = (vector.cost(), self.sums.values.len());
        let sum = Sum(self.sums.intern(vector));
        self.stored += cost * (self.sums.values.len() - before);
        sum
    }

    /// The term that is just this atom.
    pub fn lone(&mut self, atom: Atom) -> Sum {
        // A rewind may have given the number that was noted to another term.
        let noted = self.traits[atom.0 as usize].lone;
        if noted.0 as usize >= self.sums.values.len() || self.only_atom(noted) != Some(atom) {
            self.traits[atom.0 as usize].lone = self.sum(Vector::unit(atom.0));
        }
        self.traits[atom.0 as usize].lone
    }

    pub fn add(&mut self, a: Sum, b: Sum, meter: &mut Meter) -> Limited<Sum> {
        let vector = self[a].plus(&self[b], meter)?;
        Ok(self.sum(vector))
    }

    /// The atom of a term that is just that atom.
    pub fn only_atom(&self, sum: Sum) -> Option<Atom> {
        match self[sum].entries() {
            [(index, factor)] if factor.is_one() => Some(Atom(*index)),
            _ => None,
        }
    }

    /// Atomic unknowns do not count.
    pub fn is_unknown(&self, atom: Atom) -> bool {
        matches!(self[atom], Kind::Unknown | Kind::Boolean)
    }

    pub fn is_boolean(&self, atom: Atom) -> bool {
        matches!(self[atom], Kind::Boolean)
    }

    pub fn is_atomic(&self, atom: Atom) -> bool {
        matches!(self[atom], Kind::Atomic(_))
    }

    pub fn is_reduct(&self, atom: Atom) -> bool {
        self.traits[atom.0 as usize].is_reduct
    }

    /// The application that a reduct is the normal form of. Its arguments are flat.
    pub fn reduced(&self, atom: Atom) -> Option<Atom> {
        self.is_reduct(atom).then(|| self.reduced[&atom])
    }

    /// Whether a solution gives it a value: it is an unknown of any kind.
    pub fn takes_a_value(&self, atom: Atom) -> bool {
        matches!(self[atom], Kind::Unknown | Kind::Boolean | Kind::Atomic(_))
    }

    /// Whether it is an application or an atomic unknown.
    pub fn is_mergeable(&self, atom: Atom) -> bool {
        matches!(self[atom], Kind::Application(..) | Kind::Atomic(_))
    }

    pub fn is_open_application(&self, atom: Atom) -> bool {
        !self.is_ground_atom(atom) && self.symbol(atom).is_some()
    }

    /// Whether some instance of `atom` can hold the instance of `other` as a summand.
    pub fn may_become(&self, atom: Atom, other: Atom) -> bool {
        self.is_unknown(atom) || self.head(atom) == self.head(other) || self.may_merge(atom, other)
    }

    /// Whether two different atoms that are no unknowns can have the same instance.
    pub fn may_merge(&self, a: Atom, b: Atom) -> bool {
        match (&self[a], &self[b]) {
            (Kind::Application(f, _), Kind::Application(g, _)) => {
                f == g && !(self.is_ground_atom(a) && self.is_ground_atom(b))
            }
            (Kind::Atomic(_), _) => self.may_have_sort(b, self.sort(a)),
            (_, Kind::Atomic(_)) => self.may_have_sort(a, self.sort(b)),
            _ => false,
        }
    }

    /// Like [`Pool::may_merge`], with a look at what is written in the arguments.
    pub fn may_unify(&self, a: Atom, b: Atom) -> bool {
        /// How many pairs of applications are looked into.
        const EFFORT: usize = 16;
        let mut pending = SmallVec::<[(Atom, Atom); 8]>::from_slice(&[(a, b)]);
        for _ in 0..EFFORT {
            let Some((a, b)) = pending.pop() else { break };
            if !self.may_merge(a, b) {
                return false;
            } else if self.commutes(a) || self.is_atomic(a) || self.is_atomic(b) {
                continue;
            }
            for (ours, theirs) in self.argument_pairs(a, b, false).filter(|pair| pair.0 != pair.1) {
                let both = || atoms(&self[ours]).chain(atoms(&self[theirs]));
                let is_left = |atom: Atom| self[ours].get(atom.0) != self[theirs].get(atom.0);
                let left = SmallVec::<[Atom; 8]>::from_iter(both().filter(|&atom| is_left(atom)));
                match left[..] {
                    _ if left.iter().any(|&atom| self.takes_a_value(atom)) => {}
                    [a, b] if a != b => pending.push((a, b)),
                    _ if left.iter().any(|&atom| self.symbol(atom).is_none()) => return false,
                    _ => {}
                }
            }
        }
        true
    }

    /// The value of a Boolean unknown that is true.
    pub fn truth(&mut self) -> Sum {
        self.lone(Atom::TRUTH)
    }

    /// The head of an application.
    pub fn symbol(&self, atom: Atom) -> Option<Symbol> {
        match self[atom] {
            Kind::Application(symbol, _) => Some(symbol),
            _ => None,
        }
    }

    /// The symbol of an application, and any other atom itself.
    pub fn head(&self, atom: Atom) -> Atom {
        self.symbol(atom).unwrap_or(atom)
    }

    pub fn commutes(&self, application: Atom) -> bool {
        self.traits[application.0 as usize].commutes
    }

    /// The arguments of two applications of one symbol, side by side.
    pub fn argument_pairs(
        &self,
        a: Atom,
        b: Atom,
        is_crossed: bool,
    ) -> impl Iterator<Item = (Sum, Sum)> + '_ {
        let theirs = self.arguments(b);
        self.arguments(a)
            .iter()
            .enumerate()
            .map(move |(place, &ours)| (ours, theirs[place ^ usize::from(is_crossed)]))
    }

    /// The arguments of an application, and nothing for any other atom.
    pub fn arguments(&self, atom: Atom) -> &[Sum] {
        match &self[atom] {
            Kind::Application(_, arguments) => arguments,
            _ => &[],
        }
    }

    /// The atoms in the arguments of an application.
    pub fn children(&self, atom: Atom) -> impl Iterator<Item = Atom> + '_ {
        self.arguments(atom).iter().flat_map(|&argument| atoms(&self[argument]))
    }

    pub fn is_ground_atom(&self, atom: Atom) -> bool {
        self.traits[atom.0 as usize].is_ground
    }

    pub fn is_ground(&self, sum: Sum) -> bool {
        atoms(&self[sum]).all(|atom| self.is_ground_atom(atom))
    }

    pub fn mark(&self) -> Mark {
        Mark { atoms: self.traits.len(), sums: self.sums.values.len(), stored: self.stored }
    }

    /// Frees the terms made since the mark. Nothing may refer to them, not even a formula.
    pub fn rewind(&mut self, mark: Mark) {
        self.kinds.truncate(mark.atoms);
        self.traits.truncate(mark.atoms);
        self.sums.truncate(mark.sums);
        self.stored = mark.stored;
    }

    /// A measure of the memory that the pool holds.
    pub fn size(&self) -> usize {
        self.traits.len() + self.stored + self.nodes.values.len()
    }
}

/// The signature.
impl Pool {
    pub fn sorts(&self) -> &Arc<Sorts> {
        &self.sorts
    }

    /// Whether there is any sort but `Term`.
    pub fn has_sorts(&self) -> bool {
        self.sorts.len() > 1
    }

    /// The sort with which the atom was declared.
    pub fn sort(&self, atom: Atom) -> SortId {
        self.traits[atom.0 as usize].sort
    }

    pub fn argument_sort(&self, application: Atom, place: usize) -> SortId {
        self.argument_sorts.get(&self.head(application)).map_or(SortId::TERM, |sorts| sorts[place])
    }

    /// Whether some instance of the atom is an atom of the sort.
    pub fn may_have_sort(&self, atom: Atom, sort: SortId) -> bool {
        match self[atom] {
            Kind::Unknown => true,
            Kind::Atomic(_) => self.sorts.share_a_subsort(self.sort(atom), sort),
            _ => self.sorts.is_below(self.sort(atom), sort),
        }
    }

    /// Whether the term has the sort as it stands, and so in every instance that keeps its unknowns' sorts.
    pub fn has_sort(&self, sum: Sum, sort: SortId) -> bool {
        self.vector_has_sort(&self[sum], sort)
    }

    pub fn vector_has_sort(&self, vector: &Vector, sort: SortId) -> bool {
        let all_below = |upper| atoms(vector).all(|atom| self.sorts.is_below(self.sort(atom), upper));
        sort == SortId::TERM
            || (matches!(vector.entries(), [(_, factor)] if factor.is_one()) && all_below(sort))
            || self.sorts.greatest_with_sums(sort).any(all_below)
    }

    /// Lets the attacker apply a symbol that heads no rule yet.
    pub fn publish(&mut self, symbol: Symbol) {
        assert!(!self.traits[symbol.0 as usize].heads_a_rule);
        self.traits[symbol.0 as usize].is_public = true;
    }

    /// Whether the atom is an application of a symbol that the attacker may apply.
    pub fn is_public(&self, atom: Atom) -> bool {
        self.symbol(atom).is_some_and(|symbol| self.traits[symbol.0 as usize].is_public)
    }

    pub fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    /// In the order of their declaration.
    pub fn all_rules(&self) -> &[RewriteRule] {
        &self.rules
    }

    /// The rules for the symbol of an application.
    pub fn rules(&self, application: Atom) -> &[RewriteRule] {
        let symbol = self.symbol(application).filter(|symbol| self.traits[symbol.0 as usize].heads_a_rule);
        symbol.map_or(&[], |symbol| &self.rules_by_head[&symbol])
    }

    pub(super) fn record_rule(&mut self, rule: RewriteRule) {
        let symbol = self.head(rule.left);
        self.traits[symbol.0 as usize].heads_a_rule = true;
        self.rules_by_head.entry(symbol).or_default().push(rule.clone());
        self.rules.push(rule);
        self.list_openings(self.rules.len() - 1);
    }
}

impl Index<Atom> for Pool {
    type Output = Kind;

    fn index(&self, atom: Atom) -> &Kind {
        &self.kinds.values[atom.0 as usize]
    }
}

impl Index<Sum> for Pool {
    type Output = Vector;

    fn index(&self, sum: Sum) -> &Vector {
        &self.sums.values[sum.0 as usize]
    }
}
