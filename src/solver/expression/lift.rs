//! Makes expressions of what was written in a solver: the inverse of a translation.
//!
//! Symbols that are declared alike become one. So the solver's unknowns, constants, functions and sorts must
//! each differ in name, as those of a script do.

use hashbrown::HashMap;

use super::error::Result;
use super::label::{Kind, Label};
use super::node::Expression;
use super::problem::Statement;
use super::translation::Translation;
use crate::Solver;
use crate::solver::Expr;
use crate::solver::graph::{Graph, Op};
use crate::solver::handle::Id;
use crate::term::SortId;

impl Solver {
    /// The declarations, rules and assertions that are in force, without their scopes.
    pub(crate) fn statements(&self) -> Result<Vec<Statement>> {
        let (graph, lifted) = (&self.graph, lift(&self.graph, &Translation::default())?);
        let symbols =
            graph.all_declared().filter(|&id| !matches!(graph[id].op, Op::Variable | Op::Homomorphism));
        let rules = graph.signature.rules.iter().map(|&rule| &graph[rule].arguments);
        let declarations = symbols.map(|id| Statement::Declare(lifted[&id].clone()));
        let rules = rules.map(|sides| Statement::Rule(lifted[&sides[0]].clone(), lifted[&sides[1]].clone()));
        let assertions = self.assertions.iter().map(|assertion| {
            Statement::Assert(
                lifted[&assertion.formula].clone(),
                assertion.label.as_deref().map(String::from),
            )
        });
        let kind = self.homomorphism().map(|_| Statement::Homomorphism(self.homomorphism_kind()));
        Ok(kind.into_iter().chain(declarations).chain(rules).chain(assertions).collect())
    }

    /// The term or formula, in which the symbols that came by the translation are the original ones.
    pub(crate) fn expression(&self, root: Expr, translation: &Translation) -> Result<Expression> {
        Ok(lift(&self.graph, translation)?[&self.graph.find(root.handle())?].clone())
    }
}

/// The expression of each symbol, term and formula that holds no parameter of a definition.
fn lift(graph: &Graph, translation: &Translation) -> Result<HashMap<Id, Expression>> {
    let (signature, top) = (&graph.signature, Expression::top_sort());
    let mut lifted: HashMap<Id, Expression> = HashMap::new();
    for id in (0..graph.len() as u32).map(Id).filter(|&id| !graph[id].open) {
        let node = &graph[id];
        let sort = |sort: SortId| graph.sort_handle(sort).0.map_or(&top, |it| &lifted[&it.id]).clone();
        let symbol = |kind, flags, sorts: Vec<SortId>| match translation.symbols.get(&id) {
            Some(original) => Ok(original.clone()),
            None => Expression::new(
                Label::new(kind, Some(graph.name(id)), flags)?,
                sorts.into_iter().map(sort).collect(),
            ),
        };
        let over = |label: Label, parts: &[Id]| {
            Expression::new(label, parts.iter().map(|part| lifted[part].clone()).collect())
        };
        let plain = |kind: Kind| over(kind.into(), &node.arguments);
        let expression = match node.op {
            Op::Rule | Op::Homomorphism | Op::Placeholder(..) => continue,
            Op::Sort => {
                let parents = &signature.sort_parents[node.sort.index() - 1];
                let flags = if signature.sorts.has_sums(node.sort) { Label::SUMS } else { 0 };
                symbol(
                    Kind::Sort,
                    flags,
                    if parents.is_empty() { vec![SortId::TERM] } else { parents.clone() },
                )
            }
            Op::Function(arity) => {
                let rank = signature.rank(id);
                let sorts = (0..arity).map(|place| rank.argument(place)).chain([rank.result]);
                let flags = usize::from(rank.commutes) * Label::COMMUTATIVE
                    + usize::from(rank.is_public) * Label::PUBLIC;
                symbol(Kind::Function, flags, sorts.collect())
            }
            Op::Unknown => symbol(Kind::Unknown, 0, vec![node.sort]),
            Op::Constant => symbol(Kind::Constant, 0, vec![node.sort]),
            Op::Variable => symbol(Kind::Variable, 0, vec![node.sort]),
            Op::Boolean => symbol(Kind::Boolean, 0, Vec::new()),
            Op::Power(power) => over(Label::numbered(Kind::Power, power), &node.arguments),
            Op::Equal => over(Kind::Equal.into(), &node.arguments[1..]),
            Op::AsymEqual => over(Kind::Asym.into(), &node.arguments[1..]),
            Op::Sum => plain(Kind::Sum),
            Op::Apply => plain(Kind::Apply),
            Op::Select | Op::Ite => plain(Kind::If),
            Op::Not => plain(Kind::Not),
            Op::And => plain(Kind::And),
            Op::Or => plain(Kind::Or),
            Op::Xor => plain(Kind::Xor),
            Op::Distinct => plain(Kind::Distinct),
            Op::Irreducible => plain(Kind::Irreducible),
            Op::Occurs => plain(Kind::Occurs),
            Op::Deducible => plain(Kind::Deducible),
            Op::Span => plain(Kind::InSpan),
        }?;
        lifted.insert(id, expression);
    }
    Ok(lifted)
}
