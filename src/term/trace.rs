//! Shows literals in the log. The pool has no names, so an atom is a letter for its kind and its number.

use std::fmt;

use super::{Atom, Kind, Node, Pool, Prop, Sum, Test};

/// The most summands of one sum that are shown.
const LONGEST_SUM: usize = 12;

impl Pool {
    /// Displays formulas on one line. A connective or an application shows only its number.
    pub fn trace<'a>(&'a self, formulas: &'a [Prop]) -> impl fmt::Display + 'a {
        Traced { pool: self, formulas }
    }
}

struct Traced<'a> {
    pool: &'a Pool,
    formulas: &'a [Prop],
}

impl fmt::Display for Traced<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: Vec<String> = self.formulas.iter().map(|&formula| self.formula(formula)).collect();
        write!(out, "[{}]", shown.join(", "))
    }
}

impl Traced<'_> {
    fn formula(&self, formula: Prop) -> String {
        let node = &self.pool[formula];
        let (name, atom) = match *node {
            Node::Boolean(unknown) => ("true", Some(unknown)),
            Node::Test(Test::Zero, _, component) => ("zero", component),
            Node::Test(Test::Disjoint, _, component) => ("disjoint", component),
            Node::Occurs(constant, ..) => ("occurs", Some(constant)),
            Node::Within(..) => ("within", None),
            Node::Span(..) => ("span", None),
            Node::Deducible(..) => ("deducible", None),
            Node::Step(..) => ("step", None),
            Node::And(_) | Node::Xor(_) => ("formula", None),
        };
        let shown = if matches!(node, Node::Deducible(..)) { 1 } else { LONGEST_SUM };
        let mut parts: Vec<String> = node.sums().take(shown).map(|sum| self.sum(sum)).collect();
        if let Node::Deducible(_, stage) | Node::Step(_, _, stage) = node {
            parts.push(format!("{} known, {} excluded", stage.knowledge.terms.len(), stage.excluded.len()));
        }
        parts.extend(atom.map(|atom| self.atom(atom)));
        if let Node::Within(_, sort) = *node {
            parts.push(self.pool.sorts().name(sort).to_string());
        }
        parts.extend(node.is_connective().then(|| formula.index().to_string()));
        format!("{}{name}({})", if formula.is_positive() { "" } else { "¬" }, parts.join("; "))
    }

    fn sum(&self, sum: Sum) -> String {
        let shown = self.pool[sum].summands().take(LONGEST_SUM + 1).enumerate();
        let shown = shown.map(|(place, (index, power))| match power {
            _ if place == LONGEST_SUM => "...".to_owned(),
            0 => self.atom(Atom(index)),
            _ => format!("h^{power}({})", self.atom(Atom(index))),
        });
        shown.reduce(|sum, summand| format!("{sum} + {summand}")).unwrap_or_else(|| "0".to_owned())
    }

    fn atom(&self, atom: Atom) -> String {
        let letter = match self.pool[atom] {
            Kind::Unknown => 'x',
            Kind::Boolean => 'p',
            Kind::Atomic(_) => 'a',
            Kind::Named(_) => 'c',
            Kind::Parameter => '@',
            Kind::Application(..) => 'f',
        };
        format!("{letter}{}", atom.0)
    }
}
