//! The solution automaton of Lynch et al., and its picture.
//!
//! A [`state`] holds the conditions that remain, and a letter gives the lowest degree of each
//! unknown. The search says which [`letters`] still lead to a solution, so [`explore`] never meets
//! a dead state, and its work follows the size of the picture and not that of the alphabet.

mod dot;
mod explore;
mod layout;
mod letters;
mod state;
mod svg;
mod text;

pub(crate) use state::{Condition, Relation};
pub(crate) use text::Names;

use crate::limits::Limited;
use crate::theory::Context;
use state::State;

pub(crate) const MAX_STATES: usize = 40;
pub(crate) const MAX_TRANSITIONS: usize = 80;
pub(crate) const MAX_UNKNOWNS: usize = 12;
pub(crate) const MAX_CONSTANTS: usize = 32;
/// In the conditions of one state, each of which counts for one more.
pub(crate) const MAX_SUMMANDS: usize = 200;

/// An automaton with one accepted path for each ground solution, and no state off such a path.
///
/// A state shows the conditions that remain. The first arrow says which unknowns are 0, and each
/// later one substitutes `x ↦ constants + h(x)`. Composing a path gives its solution.
///
/// ```
/// let mut solver = acunh::Solver::new();
/// let (x, a) = (solver.unknown("x"), solver.constant("a"));
/// let equation = solver.equal(x, a)?;
/// solver.assert(equation)?;
/// assert!(solver.solution_automaton()?.to_dot().contains("{x ↦ a}"));
/// # Ok::<(), acunh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SolutionAutomaton {
    /// The entry, and then the states by their distance from it, with the accepting one last.
    nodes: Vec<Node>,
    /// At most one for each pair of nodes.
    arrows: Vec<Arrow>,
}

/// Lines of text, in which no character is a control.
type Label = Vec<String>;

#[derive(Clone, Debug)]
struct Node {
    role: Role,
    label: Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Entry,
    State,
    Accepting,
}

#[derive(Clone, Debug)]
struct Arrow {
    from: usize,
    to: usize,
    /// One substitution a line.
    label: Label,
}

impl SolutionAutomaton {
    /// The picture in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        dot::Dot(self).to_string()
    }

    /// The picture as an SVG document.
    pub fn to_svg(&self) -> String {
        svg::Svg(&layout::arrange(self)).to_string()
    }

    /// The automaton of the conditions, or `None` if it is too large to read.
    pub(crate) fn build(
        conditions: Vec<Condition>,
        names: &Names,
        context: &mut Context,
    ) -> Limited<Option<SolutionAutomaton>> {
        let problem = State { conditions, unknowns: names.unknowns().collect() };
        let graph = explore::explore(&problem, names, context)?;
        Ok(graph.map(|graph| text::label(&graph, &problem, names)))
    }
}
