//! The ways in which facts define atoms, each waiting for the atoms that it needs.

use std::collections::VecDeque;

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::limits::Limited;
use crate::search::disjunction::disjunctions;
use crate::term::{Atom, Node, Pool, Prop, Sum, Test, atoms};
use crate::theory::Context;

/// How many equations are tried for the total of one disjoint sum.
const MOST_TOTALS: usize = 8;

pub(super) enum Rule {
    /// A constant, or an application whose arguments are defined.
    Atom(Atom),
    /// The target is a sum of some generators, and all but one of the atoms are defined. An equation is
    /// such a fact without generators, and s = 0 ∨ t = 0 is one with the target s and the generator s + t.
    Span(Sum, Vec<Sum>),
    /// Disjoint summands add up to a defined total. None of them cancels, so each lies within the total.
    Confinement { disjoint: Sum, total: Sum },
}

#[derive(Default)]
pub(super) struct Agenda {
    /// Each rule, with the number of definitions that it still waits for.
    rules: Vec<(Option<Rule>, usize)>,
    watchers: HashMap<Atom, SmallVec<[usize; 4]>>,
    ready: VecDeque<Rule>,
}

impl Agenda {
    pub fn new(facts: &[Prop], block: &[Atom], Context { pool, meter, .. }: &mut Context) -> Limited<Agenda> {
        let mut agenda = Agenda::default();
        for &atom in block.iter().filter(|&&atom| !pool.is_unknown(atom)) {
            meter.charge(agenda.add(Rule::Atom(atom), pool))?;
        }
        let mut equations = HashMap::<Atom, SmallVec<[Sum; 4]>>::new();
        for &fact in facts.iter().filter(|fact| fact.is_positive()) {
            let rule = match &pool[fact] {
                Node::Span(target, generators) => Rule::Span(*target, generators.to_vec()),
                &Node::Test(Test::Zero, sum, None) => {
                    atoms(&pool[sum]).for_each(|atom| equations.entry(atom).or_default().push(sum));
                    Rule::Span(sum, Vec::new())
                }
                _ => continue,
            };
            meter.charge(agenda.add(rule, pool))?;
        }
        for disjunction in disjunctions(facts, pool, meter)? {
            if let Some([first, second]) = disjunction.equations(pool) {
                let rule = Rule::Span(first, vec![pool.add(first, second, meter)?]);
                meter.charge(agenda.add(rule, pool))?;
            }
        }
        for &fact in facts.iter().filter(|fact| fact.is_positive()) {
            let Node::Test(Test::Disjoint, disjoint, None) = pool[fact] else { continue };
            let unknowns = atoms(&pool[disjoint]).filter(|&atom| pool.is_unknown(atom));
            let fewest =
                unknowns.map(|it| equations.get(&it).map_or(&[][..], |it| it)).min_by_key(|it| it.len());
            for &equation in fewest.into_iter().flatten().take(MOST_TOTALS) {
                let rule = Rule::Confinement { disjoint, total: pool.add(equation, disjoint, meter)? };
                meter.charge(agenda.add(rule, pool))?;
            }
        }
        Ok(agenda)
    }

    pub fn next(&mut self) -> Option<Rule> {
        self.ready.pop_front()
    }

    /// Wakes the rules that waited only for this atom.
    pub fn notice(&mut self, defined: Atom) {
        for number in self.watchers.remove(&defined).unwrap_or_default() {
            let (rule, waiting) = &mut self.rules[number];
            *waiting = waiting.saturating_sub(1);
            self.ready.extend(rule.take_if(|_| *waiting == 0));
        }
    }

    /// Gives the work that it took.
    fn add(&mut self, rule: Rule, pool: &Pool) -> usize {
        let mut needed: Vec<Atom> = match &rule {
            Rule::Atom(atom) => pool.children(*atom).collect(),
            Rule::Span(target, others) => {
                others.iter().chain([target]).flat_map(|&it| atoms(&pool[it])).collect()
            }
            Rule::Confinement { total, .. } => atoms(&pool[*total]).collect(),
        };
        needed.sort_unstable();
        needed.dedup();
        match needed.len().saturating_sub(usize::from(matches!(rule, Rule::Span(..)))) {
            0 => self.ready.push_back(rule),
            waiting => {
                needed.iter().for_each(|&atom| self.watchers.entry(atom).or_default().push(self.rules.len()));
                self.rules.push((Some(rule), waiting));
            }
        }
        10 + 4 * needed.len()
    }
}
