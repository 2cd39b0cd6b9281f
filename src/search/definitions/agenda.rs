//! The ways in which facts define atoms, each waiting for the atoms that it needs.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::limits::Limited;
use crate::search::disjunction::disjunctions;
use crate::search::numbers::MOST_TOTALS;
use crate::term::{Atom, Node, Pool, Prop, Sum, Test, atoms};
use crate::theory::Context;

pub(super) enum Definer {
    /// A constant, or an application whose arguments are defined.
    Atom(Atom),
    /// The target is a sum of some generators, and all but one of the atoms are defined. An equation is
    /// such a fact without generators, and s = 0 ∨ t = 0 is one with the target s and the generator s + t. More
    /// equations give more generators.
    /// It defines that atom if that is an unknown. If it is an application, it [matches](super::matches) that.
    Span(Sum, Vec<Sum>),
    /// Disjoint summands add up to a defined total. None of them cancels, so each lies within the total.
    Confinement { disjoint: Sum, total: Sum },
    /// It comes up once when all but one of its atoms are defined, and once when all but those of its target are.
    Inversion { inversion: Inversion, awaits_target: bool },
}

/// The choice that a rule such as dec(k, enc(k, m)) → m leaves: the target is the application, or else the term
/// equals a pattern that has the target for an argument. The choice v = dec(k, x) ∨ x = enc(k, v) is one
/// with the target v, and one with the target x. The application and the term are defined.
#[derive(Clone, Copy)]
pub(super) struct Inversion {
    pub target: Sum,
    pub application: Atom,
    pub term: Sum,
    pub pattern: Atom,
    /// That of the target among the pattern's arguments.
    pub place: usize,
    /// The sum of the term and the pattern.
    pub equation: Sum,
}

impl Inversion {
    /// The atoms that must be defined.
    pub fn given<'a>(&self, pool: &'a Pool) -> impl Iterator<Item = Atom> + use<'a> {
        atoms(&pool[self.term]).chain([self.application])
    }

    fn of([kept, equation]: [Sum; 2], pool: &mut Pool) -> Option<Inversion> {
        let newest = |sum: Sum| {
            pool[sum].entries().iter().rfind(|it| it.1.is_one() && pool.symbol(Atom(it.0)).is_some())
        };
        let (application, pattern) = (Atom(newest(kept)?.0), Atom(newest(equation)?.0));
        let [target, term] = [(kept, application), (equation, pattern)].map(|(sum, atom)| {
            let mut rest = pool[sum].clone();
            rest.remove(atom.0);
            pool.sum(rest)
        });
        let place = pool.arguments(pattern).iter().position(|&argument| argument == target)?;
        (!pool.commutes(pattern)).then_some(Inversion { target, application, term, pattern, place, equation })
    }
}

#[derive(Default)]
pub(super) struct Agenda {
    /// Each definer, with the number of definitions that it still waits for.
    definers: Vec<(Option<Definer>, usize)>,
    watchers: HashMap<Atom, SmallVec<[usize; 4]>>,
    ready: VecDeque<Definer>,
    defined: HashSet<Atom>,
}

impl Agenda {
    pub fn new(facts: &[Prop], block: &[Atom], Context { pool, meter, .. }: &mut Context) -> Limited<Agenda> {
        let mut agenda = Agenda::default();
        for &atom in block.iter().filter(|&&atom| !pool.takes_a_value(atom)) {
            meter.charge(agenda.add(Definer::Atom(atom), pool))?;
        }
        let mut equations = HashMap::<Atom, SmallVec<[Sum; 4]>>::new();
        for &fact in facts.iter().filter(|fact| fact.is_positive()) {
            let definer = match &pool[fact] {
                Node::Span(target, generators) => Definer::Span(*target, generators.to_vec()),
                &Node::Test(Test::Zero, sum, None) => {
                    atoms(&pool[sum]).for_each(|atom| equations.entry(atom).or_default().push(sum));
                    Definer::Span(sum, Vec::new())
                }
                _ => continue,
            };
            meter.charge(agenda.add(definer, pool))?;
        }
        for disjunction in disjunctions(facts, pool, meter)? {
            if let Some([first, second]) = disjunction.equations(pool) {
                let inversions = [[first, second], [second, first]].map(|pair| Inversion::of(pair, pool));
                let mut definers = Vec::from_iter(inversions.into_iter().flatten().flat_map(|inversion| {
                    [true, false].map(|awaits_target| Definer::Inversion { inversion, awaits_target })
                }));
                if definers.is_empty() {
                    definers.push(Definer::Span(first, vec![pool.add(first, second, meter)?]));
                }
                definers.into_iter().try_for_each(|definer| meter.charge(agenda.add(definer, pool)))?;
            } else if let Some(sums) =
                disjunction.options.iter().map(|&it| pool.equation(it)).collect::<Option<Vec<_>>>()
                && !sums.is_empty()
            {
                let others =
                    sums[1..].iter().map(|&sum| pool.add(sums[0], sum, meter)).collect::<Limited<_>>()?;
                meter.charge(agenda.add(Definer::Span(sums[0], others), pool))?;
            }
        }
        for &fact in facts.iter().filter(|fact| fact.is_positive()) {
            let Node::Test(Test::Disjoint, disjoint, None) = pool[fact] else { continue };
            let unknowns = atoms(&pool[disjoint]).filter(|&atom| pool.is_unknown(atom));
            let fewest =
                unknowns.map(|it| equations.get(&it).map_or(&[][..], |it| it)).min_by_key(|it| it.len());
            for &equation in fewest.into_iter().flatten().take(MOST_TOTALS) {
                let definer = Definer::Confinement { disjoint, total: pool.add(equation, disjoint, meter)? };
                meter.charge(agenda.add(definer, pool))?;
            }
        }
        Ok(agenda)
    }

    pub fn next(&mut self) -> Option<Definer> {
        self.ready.pop_front()
    }

    /// An inversion needs every application so far to have a class.
    pub fn drop_inversions(&mut self) {
        self.ready.retain(|it| !matches!(it, Definer::Inversion { .. }));
        for (definer, _) in &mut self.definers {
            definer.take_if(|it| matches!(it, Definer::Inversion { .. }));
        }
    }

    /// Wakes the definers that waited only for this atom.
    pub fn notice(&mut self, defined: Atom) {
        self.defined.insert(defined);
        for number in self.watchers.remove(&defined).unwrap_or_default() {
            let (definer, waiting) = &mut self.definers[number];
            *waiting = waiting.saturating_sub(1);
            self.ready.extend(definer.take_if(|_| *waiting == 0));
        }
    }

    /// Gives the work that it took.
    pub fn add(&mut self, definer: Definer, pool: &Pool) -> usize {
        let mut needed: Vec<Atom> = match &definer {
            Definer::Atom(atom) => pool.children(*atom).collect(),
            Definer::Span(target, others) => {
                others.iter().chain([target]).flat_map(|&it| atoms(&pool[it])).collect()
            }
            Definer::Inversion { inversion, awaits_target } => inversion
                .given(pool)
                .chain(atoms(&pool[inversion.target]).filter(|_| *awaits_target))
                .collect(),
            Definer::Confinement { total, .. } => atoms(&pool[*total]).collect(),
        };
        needed.retain(|atom| !self.defined.contains(atom));
        needed.sort_unstable();
        needed.dedup();
        match needed.len().saturating_sub(usize::from(matches!(
            definer,
            Definer::Span(..) | Definer::Inversion { awaits_target: true, .. }
        ))) {
            0 => self.ready.push_back(definer),
            waiting => {
                needed
                    .iter()
                    .for_each(|&atom| self.watchers.entry(atom).or_default().push(self.definers.len()));
                self.definers.push((Some(definer), waiting));
            }
        }
        10 + 4 * needed.len()
    }
}
