//! Writes the automaton in Graphviz's DOT language.

use std::fmt;

use super::{Arrow, NodeKind, SolutionAutomaton};

pub(super) struct Dot<'a>(pub &'a SolutionAutomaton);

impl fmt::Display for Dot<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "digraph solutions {{")?;
        writeln!(out, "  node [shape=box, style=rounded, fontname=monospace];")?;
        writeln!(out, "  edge [fontname=monospace];")?;
        for (number, node) in self.0.nodes.iter().enumerate() {
            let look = match node.role {
                NodeKind::Entry => ", shape=plaintext",
                NodeKind::State => "",
                NodeKind::Accepting => ", peripheries=2",
            };
            writeln!(out, "  q{number} [label=\"{}\"{look}];", escape(&node.label))?;
        }
        for Arrow { from, to, label } in &self.0.arrows {
            writeln!(out, "  q{from} -> q{to} [label=\"{}\"];", escape(label))?;
        }
        writeln!(out, "}}")
    }
}

/// Graphviz expands backslash sequences and HTML entities in a label.
fn escape(lines: &[String]) -> String {
    let escape = |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    lines.iter().map(escape).collect::<Vec<_>>().join("\\n")
}
