//! Writes a check as a script, for a certificate to be about.

use std::fmt::Write;

use hashbrown::{HashMap, HashSet};

use super::engine::Asked;
use super::graph::{Graph, Op};
use super::handle::Id;
use crate::limits::{Limited, Meter};
use crate::term::{HomomorphismKind, Quoted, SortId};

/// The names that a script has from the start.
const BUILT_IN: &str =
    "Bool Term true false not and or xor => = distinct ite + h asym= irreducible occurs in-span deducible";

/// A name for each declared node. They differ from each other, and none starts with `$`, as those of subterms do.
pub(super) struct Transcript(HashMap<Id, String>);

impl Transcript {
    pub fn new(graph: &Graph) -> Transcript {
        let mut taken = HashSet::<String>::from_iter(BUILT_IN.split(' ').map(String::from));
        let name = |id: Id| {
            let mut name = graph.name(id).trim_start_matches(['@', '$']).replace(['|', '\r'], "_");
            while !taken.insert(name.clone()) {
                name = format!("{name}!{}", id.0);
            }
            (id, Quoted(&name).to_string())
        };
        Transcript(graph.all_declared().map(name).collect())
    }

    pub fn name(&self, id: Id) -> &str {
        &self.0[&id]
    }

    pub fn script(&self, asked: Asked<'_>, meter: &mut Meter) -> Limited<String> {
        let (graph, mut text) = (asked.graph, String::new());
        let formulas =
            Vec::from_iter((0..asked.assertions.len() + asked.assumptions.len()).map(|it| asked.formula(it)));
        self.declare(graph, &mut text);
        for &rule in &graph.signature.rules {
            let (sides, nodes) = (&graph[rule].arguments, graph.reached(&graph[rule].arguments));
            let variables = nodes.iter().filter(|&&id| graph[id].op == Op::Variable);
            let variables =
                variables.map(|&id| format!("({} {})", self.name(id), self.sort(graph, graph[id].sort)));
            let [left, right] = [sides[0], sides[1]].map(|side| self.with_bindings(graph, side));
            let _ = writeln!(text, "(declare-rule ({}) {left} {right})", Vec::from_iter(variables).join(" "));
        }
        for id in graph.reached(&formulas).into_iter().filter(|id| !self.0.contains_key(id)) {
            meter.charge(40 + 10 * graph[id].arguments.len())?;
            let is_term = matches!(graph[id].op, Op::Sum | Op::Power(_) | Op::Apply | Op::Select);
            let _ = writeln!(
                text,
                "(define-const ${} {} {})",
                id.0,
                if is_term { "Term" } else { "Bool" },
                self.node(graph, id)
            );
        }
        for assertion in asked.assertions {
            let _ = writeln!(text, "(assert {})", self.list(&[assertion.formula]));
        }
        let _ = writeln!(text, "(check-sat-assuming ({}))", self.list(asked.assumptions));
        Ok(text)
    }

    fn declare(&self, graph: &Graph, text: &mut String) {
        let signature = &graph.signature;
        text.push_str(match signature.homomorphism_kind() {
            HomomorphismKind::Public => "",
            HomomorphismKind::Private => "(declare-homomorphism h :private)\n",
            HomomorphismKind::Divisible => "(declare-homomorphism h :divisible)\n",
        });
        let sorts = |sorts: &mut dyn Iterator<Item = SortId>| {
            Vec::from_iter(sorts.map(|it| self.sort(graph, it))).join(" ")
        };
        let attribute = |is_set: bool, text| if is_set { text } else { "" };
        for id in graph.all_declared() {
            let (name, sort) = (self.name(id), graph[id].sort);
            let _ = match graph[id].op {
                Op::Unknown => writeln!(text, "(declare-var {name} {})", self.sort(graph, sort)),
                Op::Constant => writeln!(text, "(declare-free {name} {})", self.sort(graph, sort)),
                Op::Boolean => writeln!(text, "(declare-var {name} Bool)"),
                Op::Function(0) => {
                    writeln!(text, "(declare-free {name} {})", self.sort(graph, signature.rank(id).result))
                }
                Op::Function(arity) => {
                    let rank = signature.rank(id);
                    let (places, result) =
                        (sorts(&mut (0..arity).map(|it| rank.argument(it))), self.sort(graph, rank.result));
                    let (commutes, public) =
                        (attribute(rank.commutes, " :commutative"), attribute(rank.is_public, " :public"));
                    writeln!(text, "(declare-fun {name} ({places}) {result}{commutes}{public})")
                }
                Op::Sort => {
                    let parents = &signature.sort_parents[sort.index() - 1];
                    let parents =
                        sorts(&mut parents.iter().copied().chain(parents.is_empty().then_some(SortId::TERM)));
                    writeln!(
                        text,
                        "(declare-subsort {name} {parents}{})",
                        attribute(signature.sorts.has_sums(sort), " :sums")
                    )
                }
                _ => Ok(()),
            };
        }
    }

    fn sort(&self, graph: &Graph, sort: SortId) -> &str {
        sort.index().checked_sub(1).map_or("Term", |place| self.name(graph.signature.sort_nodes[place]))
    }

    fn list(&self, ids: &[Id]) -> String {
        Vec::from_iter(ids.iter().map(|id| self.0.get(id).cloned().unwrap_or_else(|| format!("${}", id.0))))
            .join(" ")
    }

    /// A node over the names of its arguments.
    fn node(&self, graph: &Graph, id: Id) -> String {
        let (power, arguments) = (
            if let Op::Power(power) = graph[id].op { format!("(_ h {power})") } else { String::new() },
            &graph[id].arguments[..],
        );
        let (operator, arguments) = match (graph[id].op, arguments) {
            (Op::Sum, []) => return "0".to_owned(),
            (Op::Apply, [constant]) => return self.name(*constant).to_owned(),
            (Op::Distinct, [] | [_]) => return "true".to_owned(),
            (Op::Apply, _) => (self.name(arguments[0]), &arguments[1..]),
            (Op::Equal, _) => ("=", &arguments[1..]),
            (Op::AsymEqual, _) => ("asym=", &arguments[1..]),
            (Op::Sum, _) => ("+", arguments),
            (Op::Power(_), _) => (&*power, arguments),
            (Op::Select | Op::Ite, _) => ("ite", arguments),
            (Op::Not, _) => ("not", arguments),
            (Op::And, _) => ("and", arguments),
            (Op::Or, _) => ("or", arguments),
            (Op::Xor, _) => ("xor", arguments),
            (Op::Distinct, _) => ("distinct", arguments),
            (Op::Irreducible, _) => ("irreducible", arguments),
            (Op::Occurs, _) => ("occurs", arguments),
            (Op::Span, _) => ("in-span", arguments),
            (Op::Deducible, _) => ("deducible", arguments),
            _ => unreachable!("any other node is declared, and has a name"),
        };
        format!("({operator} {})", self.list(arguments))
    }

    /// A term with a `let` for each subterm.
    fn with_bindings(&self, graph: &Graph, root: Id) -> String {
        let inner = Vec::from_iter(graph.reached(&[root]).into_iter().filter(|id| !self.0.contains_key(id)));
        let bindings = String::from_iter(
            inner.iter().map(|&id| format!("(let ((${} {})) ", id.0, self.node(graph, id))),
        );
        format!("{bindings}{}{}", self.list(&[root]), ")".repeat(inner.len()))
    }
}
