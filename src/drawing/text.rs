//! Puts the states and letters into words, and into the order in which they are read.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;

use super::explore::StateGraph;
use super::state::{Condition, Image, Relation, State};
use super::{Arrow, Caption, NodeKind, PictureNode, SolutionAutomaton};
use crate::algebra::{Poly, Vector};
use crate::term::{Atom, Pool, Printable, Quoted, Sorts, atoms};

/// What the problem declares, in that order.
#[derive(Default)]
pub(crate) struct Declared {
    pub unknowns: Vec<Atom>,
    pub constants: Vec<Atom>,
    /// Of those, and of the free symbols.
    pub names: HashMap<Atom, Arc<str>>,
    pub homomorphism: Option<Arc<str>>,
}

/// The unknowns and the constants of one automaton as they are shown.
#[derive(Clone)]
pub(super) struct Legend {
    unknowns: Vec<(Atom, String)>,
    /// The fresh ones are the last.
    constants: Vec<(Atom, String)>,
    fresh: usize,
    homomorphism: String,
    sorts: Arc<Sorts>,
}

fn shown(name: &str) -> String {
    Printable(Quoted(name)).to_string()
}

/// The summands of a sum, from the names of its atoms with their coefficients.
fn written<'a>(summands: impl Iterator<Item = (String, &'a Poly)>, h: &str) -> String {
    let mut parts = Vec::new();
    for (name, factor) in summands {
        parts.extend(factor.powers().map(|power| match power {
            0 => name.clone(),
            1 => format!("{h}({name})"),
            _ => format!("{h}^{power}({name})"),
        }));
    }
    if parts.is_empty() { "0".to_owned() } else { parts.join(" + ") }
}

impl Declared {
    fn homomorphism(&self) -> String {
        shown(self.homomorphism.as_deref().unwrap_or("h"))
    }

    /// An unknown, a constant or an application.
    pub(super) fn atom(&self, atom: Atom, pool: &Pool) -> String {
        let argument = |sum: &Vector| {
            let summands =
                sum.entries().iter().map(|(index, factor)| (self.atom(Atom(*index), pool), factor));
            written(summands, &self.homomorphism())
        };
        let name = shown(&self.names[&pool.head(atom)]);
        let arguments = Vec::from_iter(pool.arguments(atom).iter().map(|&it| argument(&pool[it])));
        if arguments.is_empty() { name } else { format!("{name}({})", arguments.join(", ")) }
    }
}

impl Legend {
    pub fn new(declared: &Declared, pool: &Pool) -> Legend {
        let (unknowns, constants, fresh) = Default::default();
        Legend {
            unknowns,
            constants,
            fresh,
            homomorphism: declared.homomorphism(),
            sorts: pool.sorts().clone(),
        }
    }

    pub fn add_unknown(&mut self, unknown: Atom, name: String) {
        self.unknowns.push((unknown, name));
    }

    pub fn add_constant(&mut self, constant: Atom, name: String) {
        self.constants.push((constant, name));
    }

    pub fn add_fresh(&mut self, constant: Atom) {
        self.add_constant(constant, format!("@{}", self.fresh));
        self.fresh += 1;
    }

    pub fn unknowns(&self) -> impl Iterator<Item = Atom> {
        self.unknowns.iter().map(|entry| entry.0)
    }

    pub fn constants(&self) -> impl Iterator<Item = Atom> {
        self.constants.iter().map(|entry| entry.0)
    }

    /// A line for the sort of each fresh constant but the first, which is a `Term`.
    pub fn fresh_sorts(&self, pool: &Pool) -> impl Iterator<Item = String> {
        let sorted = self.constants.iter().skip(self.constants.len() + 1 - self.fresh);
        sorted.map(|(atom, name)| format!("{name} : {}", shown(self.sorts.name(pool.sort(*atom)))))
    }

    fn sum(&self, sum: &Vector) -> String {
        let all = self.unknowns.iter().chain(&self.constants);
        written(all.filter_map(|(atom, name)| Some((name.clone(), sum.get(atom.0)?))), &self.homomorphism)
    }

    fn atom(&self, atom: Atom) -> String {
        self.sum(&Vector::unit(atom.0))
    }

    fn condition(&self, condition: &Condition) -> String {
        let (left, right) = (self.sum(&condition.left), self.sum(&condition.right));
        match condition.relation {
            Relation::Equal => format!("{left} = {right}"),
            Relation::AsymEqual => format!("{left} =↓ {right}"),
            Relation::Distinct => format!("{left} ≠ {right}"),
            Relation::Irreducible => format!("{right} irreducible"),
            Relation::Lacks(constant) => format!("{} ∉ {right}", self.atom(constant)),
            Relation::Within(sort) => format!("{right} : {}", shown(self.sorts.name(sort))),
        }
    }

    /// The conditions, and a line for each open unknown that they do not show.
    fn state(&self, state: &State) -> Caption {
        let unseen =
            state.unknowns.iter().filter(|&&unknown| state.sides().flat_map(atoms).all(|it| it != unknown));
        let conditions = state.conditions.iter().map(|condition| self.condition(condition));
        conditions.chain(unseen.map(|&unknown| format!("{} ≠ 0", self.atom(unknown)))).collect()
    }

    fn substitution(&self, pairs: impl Iterator<Item = (Atom, Vector)>) -> String {
        let pairs = pairs.map(|(unknown, value)| format!("{} ↦ {}", self.atom(unknown), self.sum(&value)));
        format!("{{{}}}", pairs.collect::<Vec<_>>().join(", "))
    }

    fn letter(&self, letter: &[Image]) -> String {
        self.substitution(letter.iter().map(|image| {
            let rest = image.continues.then(|| (image.unknown.0, Poly::monomial(1)));
            let constants = image.constants.iter().map(|constant| (constant.0, Poly::one()));
            (image.unknown, constants.chain(rest).collect())
        }))
    }
}

/// The automaton of one case, whose entry has this label.
pub(super) fn label(
    graph: &StateGraph,
    problem: &State,
    entry: Caption,
    names: &Legend,
) -> SolutionAutomaton {
    let order = reading_order(graph);
    let node_of = |state: usize| 1 + order.iter().take_while(|&&other| other != state).count();
    let is_asymmetric = problem.conditions.iter().any(|it| it.relation == Relation::AsymEqual);
    let solved = if is_asymmetric { "0 =↓ 0" } else { "0 = 0" };

    let mut nodes = vec![PictureNode { role: NodeKind::Entry, label: entry }];
    let mut labels = BTreeMap::<(usize, usize), Caption>::new();
    for (zeros, to) in &graph.entries {
        let line = names.substitution(zeros.iter().map(|&zero| (zero, Vector::default())));
        labels.entry((0, node_of(*to))).or_default().extend((!zeros.is_empty()).then_some(line));
    }
    for &from in &order {
        nodes.push(match &graph.states[from] {
            state if state.unknowns.is_empty() => {
                PictureNode { role: NodeKind::Accepting, label: vec![solved.to_owned()] }
            }
            state => PictureNode { role: NodeKind::State, label: names.state(state) },
        });
        for (letter, to) in sorted(&graph.transitions[from]) {
            labels.entry((node_of(from), node_of(*to))).or_default().push(names.letter(letter));
        }
    }
    let arrows = labels.into_iter().map(|((from, to), label)| Arrow { from, to, label }).collect();
    SolutionAutomaton { nodes, arrows }
}

/// Breadth first, and then those with fewer open unknowns later, so that most arrows point onward.
fn reading_order(graph: &StateGraph) -> Vec<usize> {
    let mut order: Vec<usize> = sorted(&graph.entries).map(|entry| entry.1).collect();
    let mut next = 0;
    while let Some(&from) = order.get(next) {
        for (_, to) in sorted(&graph.transitions[from]) {
            if !order.contains(to) {
                order.push(*to);
            }
        }
        next += 1;
    }
    order.sort_by_key(|&state| std::cmp::Reverse(graph.states[state].unknowns.len()));
    order
}

fn sorted<T: Ord>(items: &[T]) -> impl Iterator<Item = &T> {
    let mut items: Vec<&T> = items.iter().collect();
    items.sort_unstable();
    items.into_iter()
}
