//! Puts the states and letters into words, and into the order in which they are read.

use std::collections::BTreeMap;

use super::explore::Graph;
use super::state::{Condition, Image, Relation, State};
use super::{Arrow, Label, Node, Role, SolutionAutomaton};
use crate::algebra::{Poly, Vector};
use crate::term::{Atom, Printable, Quoted, atoms};

/// The unknowns and the constants as they are shown, each in the order of their declaration.
pub(crate) struct Names {
    unknowns: Vec<(Atom, String)>,
    /// The fresh constant is the last.
    constants: Vec<(Atom, String)>,
}

impl Names {
    pub fn new(unknowns: &[(Atom, &str)], constants: &[(Atom, &str)], fresh: Atom) -> Names {
        let show = |&(atom, name): &(Atom, &str)| (atom, Printable(Quoted(name)).to_string());
        Names {
            unknowns: unknowns.iter().map(show).collect(),
            constants: constants.iter().chain([&(fresh, "@0")]).map(show).collect(),
        }
    }

    pub(super) fn unknowns(&self) -> impl Iterator<Item = Atom> {
        self.unknowns.iter().map(|entry| entry.0)
    }

    pub(super) fn constants(&self) -> impl Iterator<Item = Atom> {
        self.constants.iter().map(|entry| entry.0)
    }

    fn sum(&self, sum: &Vector) -> String {
        let mut summands = Vec::new();
        for (atom, name) in self.unknowns.iter().chain(&self.constants) {
            summands.extend(sum.get(atom.0).into_iter().flat_map(Poly::powers).map(|power| match power {
                0 => name.clone(),
                1 => format!("h({name})"),
                _ => format!("h^{power}({name})"),
            }));
        }
        if summands.is_empty() { "0".to_owned() } else { summands.join(" + ") }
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
        }
    }

    /// The conditions, and a line for each open unknown that they do not show.
    fn state(&self, state: &State) -> Label {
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

pub(super) fn label(graph: &Graph, problem: &State, names: &Names) -> SolutionAutomaton {
    let order = reading_order(graph);
    let node_of = |state: usize| 1 + order.iter().take_while(|&&other| other != state).count();
    let entry = if order.is_empty() { "no solution" } else { "start" };
    let is_asymmetric = problem.conditions.iter().any(|it| it.relation == Relation::AsymEqual);
    let solved = if is_asymmetric { "0 =↓ 0" } else { "0 = 0" };

    let mut nodes = vec![Node { role: Role::Entry, label: vec![entry.to_owned()] }];
    let mut labels = BTreeMap::<(usize, usize), Label>::new();
    for (zeros, to) in &graph.entries {
        let line = names.substitution(zeros.iter().map(|&zero| (zero, Vector::default())));
        labels.entry((0, node_of(*to))).or_default().extend((!zeros.is_empty()).then_some(line));
    }
    for &from in &order {
        nodes.push(match &graph.states[from] {
            state if state.unknowns.is_empty() => {
                Node { role: Role::Accepting, label: vec![solved.to_owned()] }
            }
            state => Node { role: Role::State, label: names.state(state) },
        });
        for (letter, to) in sorted(&graph.transitions[from]) {
            labels.entry((node_of(from), node_of(*to))).or_default().push(names.letter(letter));
        }
    }
    let arrows = labels.into_iter().map(|((from, to), label)| Arrow { from, to, label }).collect();
    SolutionAutomaton { nodes, arrows }
}

/// Breadth first, and then those with fewer open unknowns later, so that most arrows point onward.
fn reading_order(graph: &Graph) -> Vec<usize> {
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
