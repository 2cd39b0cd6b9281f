//! The solution automaton of Lynch et al., and its picture.
//!
//! The problem is a [`requirement`]. It is split into [`cases`] without free symbols, and each has an automaton.
//! A [`state`] holds the conditions that remain, and a letter gives the lowest degree of each
//! unknown. The search says which [`letters`] still lead to a solution, so [`explore`] never meets
//! a dead state, and its work follows the size of the picture and not that of the alphabet.

mod cases;
mod dot;
mod excess;
mod explore;
mod layout;
mod letters;
mod requirement;
mod state;
mod svg;
mod text;

pub(crate) use excess::{
    Excess, Halt, MAX_APPLICATIONS, MAX_CASES, MAX_CONSTANTS, MAX_STATES, MAX_SUMMANDS, MAX_TRANSITIONS,
    MAX_UNKNOWNS, MAX_WRITTEN,
};
pub(crate) use requirement::Requirement;
pub(crate) use state::Relation;
pub(crate) use text::Declared;

use crate::theory::Context;
use cases::DrawnCase;

/// An automaton with one accepted path for each ground solution, and no state off such a path.
///
/// A state shows the conditions that remain. The first arrow says which unknowns are 0, and each
/// later one substitutes `x ↦ constants + h(x)`. Composing a path gives its solution. A problem
/// with free symbols, sorts or disjunctions may have several cases, each with an entry of its own.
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
    /// For each case: the entry, and then the states by their distance from it, with the accepting one last.
    nodes: Vec<PictureNode>,
    /// At most one for each pair of nodes.
    arrows: Vec<Arrow>,
}

/// Lines of text, in which no character is a control.
type Caption = Vec<String>;

#[derive(Clone, Debug)]
struct PictureNode {
    role: NodeKind,
    label: Caption,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum NodeKind {
    Entry,
    State,
    Accepting,
}

#[derive(Clone, Debug)]
struct Arrow {
    from: usize,
    to: usize,
    /// One substitution a line.
    label: Caption,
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

    /// One automaton for each case of the problem, side by side.
    pub(crate) fn build(
        problem: &Requirement,
        declared: &Declared,
        context: &mut Context,
    ) -> Result<SolutionAutomaton, Halt> {
        Excess::Unknowns.unless(declared.unknowns.len() <= MAX_UNKNOWNS)?;
        Excess::Constants.unless(declared.constants.len() <= MAX_CONSTANTS)?;
        let cases = cases::cases(problem, declared, context)?;
        let mut whole = SolutionAutomaton { nodes: Vec::new(), arrows: Vec::new() };
        for (number, DrawnCase { problem, legend, merges }) in (1..).zip(&cases) {
            let graph = explore::explore(problem, legend, context)?;
            let title = if cases.len() == 1 { "start".to_owned() } else { format!("case {number}") };
            let entry =
                [title].into_iter().chain(merges.iter().cloned()).chain(legend.fresh_sorts(&context.pool));
            let (part, first) = (text::label(&graph, problem, entry.collect(), legend), whole.nodes.len());
            whole.nodes.extend(part.nodes);
            let moved = |Arrow { from, to, label }| Arrow { from: first + from, to: first + to, label };
            whole.arrows.extend(part.arrows.into_iter().map(moved));
        }
        let nothing = || PictureNode { role: NodeKind::Entry, label: vec!["no solution".to_owned()] };
        whole.nodes.extend(cases.is_empty().then(nothing));
        Ok(whole)
    }
}
